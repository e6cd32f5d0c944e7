//! Leaks that the check must report. They use a dealt card, so they also show that the mark on the
//! seeds lasts through the whole protocol.

use std::hint::black_box;

use crate::deal::deal;
use crate::secrets::send;

pub(crate) fn garbled_card() -> u16 {
    let [mut host, guest] = deal(1, &[1]).remove(0);
    host.read(&[0], &send(&guest.reveal(&[0]).unwrap())).unwrap()[0]
}

pub(crate) fn leak(card: u16) {
    branch_on(card);
    index_by(card);
}

#[inline(never)]
fn branch_on(card: u16) {
    if card < 26 {
        println!("  a low card");
    }
}

#[inline(never)]
fn index_by(card: u16) {
    black_box(black_box(&[0_u8; 64])[usize::from(card % 64)]);
}
