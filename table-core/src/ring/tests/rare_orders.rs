//! Rare orders of events among honest players, each of which the simulator reaches only now and then.

use super::*;

#[test]
fn a_host_that_is_behind_repeats_its_step_and_still_catches_up() {
    let mut table = dealt(Game::Holdem, 4, 9);
    table.cut(3);
    table.act(Action::Call);
    table.crash(3);
    table.vote_out(3, &[0, 1, 2]);
    (0..2).for_each(|_| _ = table.act(Action::Fold));
    table.crash(0);
    table.resume(3, true);
    table.reconnect(1);
    assert_eq!(table.hand(3).terms().number(), 2);
    assert!(table.ending(1).is_none());
}

#[test]
fn a_host_that_is_behind_takes_back_a_wrong_seat() {
    let mut table = dealt(Game::Holdem, 4, 9);
    table.act(Action::Fold);
    table.crash(3);
    table.command(2, Command::Quit);
    (0..2).for_each(|_| _ = table.act(Action::Fold));
    // The newcomer gets the seat that was left, and is dealt into the third hand.
    table.join(false);
    table.act(Action::Fold);
    table.crash(0);
    table.resume(3, true);
    table.reconnect(4);
    assert!(!table.participant(3).unwrap().presence.connected.contains(seat_of(4)));
    table.reconnect(4);
    assert!(table.participant(3).unwrap().presence.connected.contains(seat_of(2)));
    assert_eq!(table.hand(4).you(), Some(seat_of(2)));
}

#[test]
fn a_seat_that_is_late_twice_is_tried_again_if_there_is_no_other() {
    let mut table = TestTable::new(settings(Game::Holdem, 1), 2);
    table.on_up = Box::new(|_, up| if let Up::Deck(_) = up { vec![] } else { vec![up] });
    table.command(0, Command::Start);
    (0..2).for_each(|_| table.wait(TIMEOUT));
    table.on_up = Box::new(|_, up| vec![up]);
    table.wait(TIMEOUT);
    assert!(table.actor().is_some());
}

/// Seats 1 and 2 vanish, which leaves no majority, and player `index` would set the hand aside.
fn is_set_aside_by(mut table: TestTable, index: usize) -> bool {
    (1..=2).for_each(|index| table.crash(index));
    table.wait(TIMEOUT);
    table.command(index, Command::SetAside);
    table.results(index).first().is_some_and(|result| result.void.is_some())
}

#[test]
fn a_host_who_is_leaving_lets_a_hand_be_set_aside() {
    let mut table = dealt(Game::Holdem, 4, 9);
    table.act(Action::Call);
    table.act(Action::Fold);
    table.command(0, Command::Quit);
    assert!(is_set_aside_by(table, 3));
}

#[test]
fn a_voter_without_its_key_lets_a_hand_be_set_aside() {
    let mut table = dealt(Game::Holdem, 4, 9);
    table.act(Action::Fold);
    table.act(Action::Call);
    table.crash(3);
    table.players.pop();
    table.join(false);
    assert!(is_set_aside_by(table, 0));
}

#[test]
fn a_player_who_left_without_hearing_the_result_is_shown_it_on_return() {
    let mut table = dealt(Game::Holdem, 4, 9);
    table.act(Action::Fold);
    table.act(Action::Call);
    table.on_down = Box::new(|to, down| if to == 1 { vec![] } else { vec![down] });
    table.command(1, Command::Quit);
    table.crash(1);
    table.on_down = Box::new(|_, down| vec![down]);
    while table.results(0).is_empty() {
        assert!(table.stay_in());
    }
    table.resume(1, false);
    assert_eq!(table.results(1), table.results(0));
    assert!(table.ending(1).is_none());
}

#[test]
fn one_who_comes_during_the_last_hand_gets_no_place() {
    let mut table = dealt(Game::Holdem, 3, 1);
    table.join(false);
    table.play_on();
    table.wait(TIMEOUT);
    assert_eq!(table.players[0].outcome.as_ref().unwrap().places.seats().len(), 3);
}

#[test]
fn a_winner_who_still_awaits_its_draw_has_nothing_to_reveal() {
    let mut table = dealt(Game::Draw, 3, 9);
    table.act(Action::Fold);
    // A call, a check and the first discard.
    (0..3).for_each(|_| _ = table.stay_in());
    table.crash(2);
    table.vote_out(2, &[0, 1]);
    assert_eq!(table.results(1)[0].sole_winner(), Some(seat_of(1)));
    assert_eq!(table.count(1, |event| matches!(event, TableEvent::MayReveal)), 0);
}

#[test]
fn a_guest_whose_hand_is_over_is_told_that_the_host_is_behind() {
    let mut table = dealt(Game::Holdem, 3, 9);
    table.act(Action::Call);
    (1..=2).for_each(|index| table.crash(index));
    table.wait(TIMEOUT);
    table.command(0, Command::SetAside);
    table.command(0, Command::Suspend);
    table.resume(1, true);
    table.resume(0, false);
    assert!(matches!(table.ending(0), Some(Ending::TurnedAway(why)) if why.contains("take over")));
}

#[test]
fn a_new_host_takes_the_votes_of_a_guest_who_comes_late() {
    let mut table = dealt(Game::Holdem, 3, 9);
    table.act(Action::Call);
    // Chat puts the log so far on a guest's disk.
    table.command(1, Command::Chat("back soon".into()));
    (1..=2).for_each(|index| table.crash(index));
    table.wait(TIMEOUT);
    table.command(0, Command::Vote(seat_of(1)));
    table.command(0, Command::Suspend);
    table.resume(2, true);
    table.resume(1, false);
    assert!(table.act(Action::Call));
    table.resume(0, false);
    assert_eq!(table.count(2, |event| matches!(event, TableEvent::Voted { .. })), 1);
}

#[test]
fn a_player_who_decides_while_catching_up_still_hears_that_the_hand_was_set_aside() {
    let mut table = dealt(Game::Holdem, 2, 9);
    table.act(Action::Call);
    table.cut(1);
    table.on_down =
        Box::new(|_, down| if let Down::Welcome(_) = down { vec![down] } else { vec![] });
    table.reconnect(1);
    let (first, at) =
        (table.participant(0).unwrap().hand.as_ref().unwrap().first_history(), table.history(0));
    assert!(table.act(Action::Check));
    table.tell(1, &Down::Entry(said(0, first, Statement::Consent(at))));
    table.tell(1, &Down::Entry(Entry::SetAside(first)));
    assert!(table.ending(1).is_none());
    assert_eq!(table.results(1).len(), 1);
}
