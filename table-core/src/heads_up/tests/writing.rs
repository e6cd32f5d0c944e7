//! The order of a machine's outputs, on which surviving a crash or a full disk rests.

use nodealer_mpc::Seat::{self, Host};

use super::resuming::Run;
use super::rogue::{in_hand, positions, seated};
use crate::codec::decode;
use crate::heads_up::harness::{Disk, Setup, Side};
use crate::heads_up::wire::Message;
use crate::{Ending, Fault, FileOp, Output, SavedMatchError};

fn place(side: &Side, is_wanted: fn(&Output) -> bool) -> usize {
    side.done.iter().position(is_wanted).unwrap()
}

fn is_bar(output: &Output) -> bool {
    matches!(output, Output::File(FileOp::BarSave(_)))
}

/// The honest guest, with the host's opening of its cards still due.
fn awaiting_cards() -> Side {
    let mut honest = seated(Host, &Setup::default());
    honest.hear(Message::Ready(super::rogue::ready(Host, 1, 0)));
    honest
}

#[test]
fn every_step_and_ready_is_on_the_disk_before_it_is_sent() {
    let mut run = Run::new(1);
    while run.step() {}
    for seat in Seat::BOTH {
        let side = &run.pair.sides[seat];
        let (mut resumed, mut steps, mut dealt) = (Side::new(seat, &side.setup), 0, 0);
        for (index, output) in side.done.iter().enumerate() {
            let Output::Send(bytes) = output else { continue };
            match decode(bytes) {
                Some(Message::Step(_)) => steps += 1,
                Some(Message::Ready(ready)) => dealt = ready.claim.hand,
                _ => continue,
            }
            let disk = Disk::after(&side.done[..index]);
            resumed.resume(Disk { save: disk.synced.clone(), ..disk }).unwrap();
            let progress = resumed.played().unwrap().state.progress();
            assert!(progress.sent >= steps && progress.dealt >= dealt, "{progress:?}");
        }
        assert!(steps > 10 && dealt == 3);
    }
}

#[test]
fn nothing_is_sent_or_erased_after_a_failed_write() {
    let mut failures = 0;
    for writes in 0.. {
        let mut run = Run::new(1);
        let before = run.pair.sides.host.done.len();
        run.pair.sides.host.writes_left = writes;
        while run.step() {}
        let host = &run.pair.sides.host;
        let mut files =
            (before..host.done.len()).filter(|&index| matches!(host.done[index], Output::File(_)));
        let failed = files.nth(writes).unwrap();
        if let Output::File(FileOp::DeleteSave) = host.done[failed] {
            break;
        }
        assert_ending!(host, Ending::Storage(_));
        assert!(matches!(host.done[failed + 1..], [Output::HangUp]), "{:?}", &host.done[failed..]);
        assert!(host.has_save());
        failures += 1;
    }
    assert!(failures > 60, "{failures}");
}

#[test]
fn a_save_is_erased_only_after_the_last_messages_have_gone() {
    let mut run = Run::new(1);
    while run.step() {}
    for side in [&run.pair.sides.host, &run.pair.sides.guest] {
        assert!(matches!(side.done[..], [.., Output::HangUp, Output::File(FileOp::DeleteSave)]));
    }
}

#[test]
fn a_save_is_barred_before_the_player_or_the_peer_learns_of_a_failed_check() {
    let mut honest = in_hand(Host, &Setup::default());
    honest.done.clear();
    honest.peer_opens(&[0]);
    let bar = place(&honest, is_bar);
    assert!(bar < place(&honest, |output| !matches!(output, Output::File(_))));
    assert!(honest.disk.is_barred && honest.disk.save.iter().all(Vec::is_empty));
}

#[test]
fn a_crash_before_the_bar_gives_no_second_guess() {
    let mut honest = awaiting_cards();
    honest.peer_opens(&positions(Host)[..5]);
    let disk = Disk::after(&honest.done[..place(&honest, is_bar)]);
    assert!(matches!(honest.resume(disk), Err(SavedMatchError::Barred(_))));
}

#[test]
fn a_full_disk_gives_no_second_guess() {
    let mut honest = awaiting_cards();
    honest.writes_left = 0;
    honest.peer_opens(&positions(Host)[..5]);
    assert_fault!(honest, Fault::Hand(_));
    assert!(honest.disk.is_barred);
}
