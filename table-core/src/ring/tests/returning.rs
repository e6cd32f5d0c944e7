//! What a host can make a seat believe that has been away.

use std::num::NonZeroU64;

use super::cheating_host::{lineup, move_chips};
use super::*;
use crate::Settings;
use crate::ring::standing::Standing;

/// Guest 1 has just reconnected, in the first hand, and is told that it missed some hands.
fn after_a_cut(change: impl Fn(&mut Standing)) -> Room {
    let mut room = dealt(Game::Holdem, 3, 9);
    room.cut(1);
    room.reconnect(1);
    let mut base = Standing { hands: 4, ..room.seat(0).unwrap().roster.clone() };
    change(&mut base);
    room.tell(1, &lineup(base));
    room
}

#[test]
fn a_seat_that_was_away_takes_no_loss_on_the_hosts_word() {
    let room = after_a_cut(|base| move_chips(base, 2, 0, 50));
    assert!(room.ending(1).is_none());
    assert_eq!(room.count(1, |event| matches!(event, TableEvent::Warning(_))), 1);
    let room = after_a_cut(|base| move_chips(base, 1, 0, 1));
    assert!(matches!(room.fault(1), Fault::InventedStack));
}

#[test]
fn a_seat_that_was_away_takes_no_chips_from_nowhere() {
    let room = after_a_cut(|base| (base.members[0].stack, base.members[0].net) = (201, 1));
    assert!(matches!(room.fault(1), Fault::InventedStack));
    let room = after_a_cut(|base| base.members[0].stack = u64::MAX);
    assert!(matches!(room.fault(1), Fault::InventedStack));
}

#[test]
fn an_older_record_is_refused() {
    let mut room = dealt(Game::Holdem, 3, 9);
    let old = room.seat(0).unwrap().roster.clone();
    (0..2).for_each(|_| _ = room.act(Action::Fold));
    room.cut(1);
    room.reconnect(1);
    room.tell(1, &lineup(old));
    assert!(matches!(room.fault(1), Fault::OlderRecord));
}

#[test]
fn a_seat_cannot_be_deleted_or_have_the_button_moved() {
    let mut room = dealt(Game::Holdem, 3, 9);
    (0..2).for_each(|_| _ = room.act(Action::Fold));
    let record = room.seat(0).unwrap().record().clone();
    let mut without_us = Standing { hands: 4, ..record.clone() };
    move_chips(&mut without_us, 2, 1, 1);
    without_us.members.remove(1);
    for base in [without_us, Standing { button: None, ..record }] {
        room.crash(1);
        room.resume(1, false);
        room.tell(1, &lineup(base));
        assert!(matches!(room.fault(1), Fault::InventedStack));
    }
}

#[test]
fn a_loss_on_the_hosts_word_is_signed_only_if_the_player_sits_in_again() {
    let terms = Settings { blinds_up: NonZeroU64::new(50), ..settings(Game::Holdem, 99) };
    let mut room = Room::new(terms, 3);
    room.command(0, Command::Start);
    room.crash(1);
    room.stay_in();
    room.vote_out(1, &[0, 2]);
    let play_hands = |room: &mut Room, hands| {
        let last = room.results(0).len() + hands;
        while room.results(0).len() < last && room.stay_in() {}
    };
    let is_dealt_in = |room: &Room| room.hand(0).contenders().contains(seat_of(1));
    play_hands(&mut room, 4);
    for _ in 0..2 {
        room.resume(1, false);
        room.command(1, Command::Next);
        play_hands(&mut room, 1);
        assert!(!is_dealt_in(&room));
        assert!(room.verified(0).players[1].signed_hands <= 1);
        room.crash(1);
    }
    room.resume(1, false);
    room.command(1, Command::SitIn);
    play_hands(&mut room, 1);
    assert!(is_dealt_in(&room));
}

#[test]
fn a_seat_whose_step_was_held_back_does_not_sign_for_its_loss() {
    let mut room = dealt(Game::Holdem, 3, 1);
    (0..3).for_each(|_| _ = room.stay_in());
    let mut is_held = true;
    room.on_up = Box::new(move |from, mut up| {
        if from == 2 && step_in(&mut up).is_some() && std::mem::take(&mut is_held) {
            vec![]
        } else {
            vec![up]
        }
    });
    (0..2).for_each(|_| _ = room.stay_in());
    room.crash(2);
    room.vote_out(2, &[0, 1]);
    room.resume(2, false);
    room.play_on();
    room.wait(TIMEOUT);
    assert_eq!(room.results(2).len(), 1);
    assert_eq!(room.verified(1).players[2].disputed, 2);
}
