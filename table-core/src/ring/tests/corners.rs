//! Rare orders of events among honest players, each of which the simulator reaches only now and then.

use super::*;

#[test]
fn a_host_that_is_behind_repeats_its_step_and_still_catches_up() {
    let mut room = dealt(Game::Holdem, 4, 9);
    room.cut(3);
    room.act(Action::Call);
    room.crash(3);
    room.vote_out(3, &[0, 1, 2]);
    (0..2).for_each(|_| _ = room.act(Action::Fold));
    room.crash(0);
    room.resume(3, true);
    room.reconnect(1);
    assert_eq!(room.hand(3).terms().number(), 2);
    assert!(room.ending(1).is_none());
}

#[test]
fn a_host_that_is_behind_takes_back_a_wrong_seat() {
    let mut room = dealt(Game::Holdem, 4, 9);
    room.act(Action::Fold);
    room.crash(3);
    room.command(2, Command::Quit);
    (0..2).for_each(|_| _ = room.act(Action::Fold));
    // The newcomer gets the seat that was left, and is dealt into the third hand.
    room.join(false);
    room.act(Action::Fold);
    room.crash(0);
    room.resume(3, true);
    room.reconnect(4);
    assert!(!room.seat(3).unwrap().presence.connected.contains(seat_of(4)));
    room.reconnect(4);
    assert!(room.seat(3).unwrap().presence.connected.contains(seat_of(2)));
    assert_eq!(room.hand(4).you(), Some(seat_of(2)));
}

#[test]
fn a_seat_that_is_late_twice_is_tried_again_if_there_is_no_other() {
    let mut room = Room::new(settings(Game::Holdem, 1), 2);
    room.on_up = Box::new(|_, up| if let Up::Deck(_) = up { vec![] } else { vec![up] });
    room.command(0, Command::Start);
    (0..2).for_each(|_| room.wait(TIMEOUT));
    room.on_up = Box::new(|_, up| vec![up]);
    room.wait(TIMEOUT);
    assert!(room.actor().is_some());
}

/// Seats 1 and 2 vanish, which leaves no majority, and player `index` would set the hand aside.
fn is_set_aside_by(mut room: Room, index: usize) -> bool {
    (1..=2).for_each(|index| room.crash(index));
    room.wait(TIMEOUT);
    room.command(index, Command::SetAside);
    room.results(index).first().is_some_and(|result| result.void.is_some())
}

#[test]
fn a_host_who_is_leaving_lets_a_hand_be_set_aside() {
    let mut room = dealt(Game::Holdem, 4, 9);
    room.act(Action::Call);
    room.act(Action::Fold);
    room.command(0, Command::Quit);
    assert!(is_set_aside_by(room, 3));
}

#[test]
fn a_voter_without_its_key_lets_a_hand_be_set_aside() {
    let mut room = dealt(Game::Holdem, 4, 9);
    room.act(Action::Fold);
    room.act(Action::Call);
    room.crash(3);
    room.players.pop();
    room.join(false);
    assert!(is_set_aside_by(room, 0));
}

#[test]
fn a_player_who_left_without_hearing_the_result_is_shown_it_on_return() {
    let mut room = dealt(Game::Holdem, 4, 9);
    room.act(Action::Fold);
    room.act(Action::Call);
    room.on_down = Box::new(|to, down| if to == 1 { vec![] } else { vec![down] });
    room.command(1, Command::Quit);
    room.crash(1);
    room.on_down = Box::new(|_, down| vec![down]);
    while room.results(0).is_empty() {
        assert!(room.stay_in());
    }
    room.resume(1, false);
    assert_eq!(room.results(1), room.results(0));
    assert!(room.ending(1).is_none());
}

#[test]
fn one_who_comes_during_the_last_hand_gets_no_place() {
    let mut room = dealt(Game::Holdem, 3, 1);
    room.join(false);
    room.play_on();
    room.wait(TIMEOUT);
    assert_eq!(room.players[0].outcome.as_ref().unwrap().places.seats().len(), 3);
}

#[test]
fn a_winner_who_still_awaits_its_draw_has_nothing_to_reveal() {
    let mut room = dealt(Game::Draw, 3, 9);
    room.act(Action::Fold);
    // A call, a check and the first discard.
    (0..3).for_each(|_| _ = room.stay_in());
    room.crash(2);
    room.vote_out(2, &[0, 1]);
    assert_eq!(room.results(1)[0].sole_winner(), Some(seat_of(1)));
    assert_eq!(room.count(1, |event| matches!(event, TableEvent::MayReveal)), 0);
}

#[test]
fn a_guest_whose_hand_is_over_is_told_that_the_host_is_behind() {
    let mut room = dealt(Game::Holdem, 3, 9);
    room.act(Action::Call);
    (1..=2).for_each(|index| room.crash(index));
    room.wait(TIMEOUT);
    room.command(0, Command::SetAside);
    room.command(0, Command::Suspend);
    room.resume(1, true);
    room.resume(0, false);
    assert!(matches!(room.ending(0), Some(Ending::TurnedAway(why)) if why.contains("take over")));
}

#[test]
fn a_new_host_takes_the_votes_of_a_guest_who_comes_late() {
    let mut room = dealt(Game::Holdem, 3, 9);
    room.act(Action::Call);
    // Chat puts the log so far on a guest's disk.
    room.command(1, Command::Chat("back soon".into()));
    (1..=2).for_each(|index| room.crash(index));
    room.wait(TIMEOUT);
    room.command(0, Command::Vote(seat_of(1)));
    room.command(0, Command::Suspend);
    room.resume(2, true);
    room.resume(1, false);
    assert!(room.act(Action::Call));
    room.resume(0, false);
    assert_eq!(room.count(2, |event| matches!(event, TableEvent::Voted { .. })), 1);
}

#[test]
fn a_player_who_decides_while_catching_up_still_hears_that_the_hand_was_set_aside() {
    let mut room = dealt(Game::Holdem, 2, 9);
    room.act(Action::Call);
    room.cut(1);
    room.on_down =
        Box::new(|_, down| if let Down::Welcome(_) = down { vec![down] } else { vec![] });
    room.reconnect(1);
    let (first, at) =
        (room.seat(0).unwrap().hand.as_ref().unwrap().first_history(), room.history(0));
    assert!(room.act(Action::Check));
    room.tell(1, &Down::Entry(said(0, first, Statement::Consent(at))));
    room.tell(1, &Down::Entry(Entry::SetAside(first)));
    assert!(room.ending(1).is_none());
    assert_eq!(room.results(1).len(), 1);
}
