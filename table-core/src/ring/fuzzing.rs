//! The bodies of the fuzz targets for ring tables. Each panics if its input breaks a promise.

use std::cell::Cell;
use std::rc::Rc;

use nodealer_poker::Game;

use super::RingSave;
use super::harness::{TIMEOUT, TestTable, settings};
use super::wire::{Down, Up};
use crate::codec::{decode, encode};
use crate::heads_up::fuzzing::round_trip;
use crate::{Command, Receipts, TableEvent, printable};

/// A message of either direction, or the files of a saved table, must decode without a panic, and a
/// message must encode to what decodes the same.
pub fn ring_message(bytes: &[u8]) {
    round_trip::<Up>(bytes);
    round_trip::<Down>(bytes);
    RingSave::read([bytes, &[]]).ok();
}

/// Receipts of either kind are refused in printable words, or show no chip made or lost.
pub fn receipts(bytes: &[u8]) {
    match Receipts::verify(bytes) {
        Ok(Receipts::Ring(table)) => {
            assert_eq!(table.players.iter().map(|it| it.net).sum::<i64>(), 0)
        }
        Ok(Receipts::HeadsUp(verified)) => assert_eq!(verified.net.host + verified.net.guest, 0),
        Err(error) => assert_eq!(printable(&error.to_string()), error.to_string()),
    }
}

/// A hand of three, in which the script changes bytes of the messages to and from guest 2. Each
/// four of its bytes say which message, where in it, and how.
pub fn ring_seat(script: &[u8]) {
    let changes: Rc<[[u8; 4]]> = script.as_chunks().0.into();
    let count = Rc::new(Cell::new(0u8));
    let alter = move |index: usize, mut bytes: Vec<u8>| {
        let number =
            if index == 2 { count.replace(count.get().saturating_add(1)) } else { u8::MAX };
        for &[_, high, low, flip] in changes.iter().filter(|change| change[0] % 96 == number) {
            let place = usize::from(u16::from_be_bytes([high, low])) % bytes.len();
            bytes[place] ^= flip;
        }
        bytes
    };
    let mut table = TestTable::new(settings(Game::Holdem, 1), 3);
    let alter_up = alter.clone();
    table.on_up =
        Box::new(move |index, up| decode(&alter_up(index, encode(&up))).into_iter().collect());
    table.on_down =
        Box::new(move |index, down| decode(&alter(index, encode(&down))).into_iter().collect());
    table.command(0, Command::Start);
    for _ in 0..3 {
        table.play_on();
        table.wait(TIMEOUT);
    }
    for player in &table.players {
        // Nobody signed what was changed, so it can prove nothing against them.
        assert!(!player.events.iter().any(|event| matches!(event, TableEvent::Convicted { .. })));
        assert_eq!(
            player.outcome.as_ref().map_or(0, |outcome| outcome.net.values().sum::<i64>()),
            0
        );
    }
}
