//! What a host can make a seat believe that has been away.

use std::num::NonZeroU64;

use super::*;

/// Guest 1 has just reconnected, in the first hand, and is told that it missed some hands.
fn after_a_cut(change: impl Fn(&mut Standing)) -> TestTable {
    let mut table = dealt(Game::Holdem, 3, 9);
    table.cut(1);
    table.reconnect(1);
    let mut base = Standing { hands: 4, ..table.participant(0).unwrap().roster.clone() };
    change(&mut base);
    table.tell(1, &lineup(base));
    table
}

#[test]
fn a_seat_that_was_away_takes_no_loss_on_the_hosts_word() {
    let table = after_a_cut(|base| move_chips(base, 2, 0, 50));
    assert!(table.ending(1).is_none());
    assert_eq!(table.count(1, |event| matches!(event, TableEvent::Warning(_))), 1);
    let table = after_a_cut(|base| move_chips(base, 1, 0, 1));
    assert!(matches!(table.fault(1), Fault::LossNotShown));
}

#[test]
fn a_seat_that_was_away_takes_no_chips_from_nowhere() {
    let table = after_a_cut(|base| (base.members[0].stack, base.members[0].net) = (201, 1));
    assert!(matches!(table.fault(1), Fault::ImpossibleStacks));
    let table = after_a_cut(|base| base.members[0].stack = u64::MAX);
    assert!(matches!(table.fault(1), Fault::ImpossibleStacks));
}

#[test]
fn an_older_record_is_refused() {
    let mut table = dealt(Game::Holdem, 3, 9);
    let old = table.participant(0).unwrap().roster.clone();
    (0..2).for_each(|_| _ = table.act(Action::Fold));
    table.cut(1);
    table.reconnect(1);
    table.tell(1, &lineup(old));
    assert!(matches!(table.fault(1), Fault::OlderRecord));
}

#[test]
fn a_seat_cannot_be_deleted_or_have_the_button_moved() {
    let mut table = dealt(Game::Holdem, 3, 9);
    (0..2).for_each(|_| _ = table.act(Action::Fold));
    let record = table.participant(0).unwrap().record().clone();
    let mut without_us = Standing { hands: 4, ..record.clone() };
    move_chips(&mut without_us, 2, 1, 1);
    without_us.members.remove(1);
    let mut resume_at = |base| {
        table.crash(1);
        table.resume(1, false);
        table.tell(1, &lineup(base));
        table.fault(1).to_string()
    };
    assert_eq!(resume_at(without_us), Fault::PlayerRemoved.to_string());
    assert_eq!(resume_at(Standing { button: None, ..record }), Fault::ButtonMoved.to_string());
}

#[test]
fn a_loss_on_the_hosts_word_is_signed_only_if_the_player_sits_in_again() {
    let terms = Settings { blinds_up: NonZeroU64::new(50), ..settings(Game::Holdem, 99) };
    let mut table = started(terms, 3);
    table.crash(1);
    table.stay_in();
    table.vote_out(1, &[0, 2]);
    let play_hands = |table: &mut TestTable, hands| {
        let last = table.results(0).len() + hands;
        while table.results(0).len() < last && table.stay_in() {}
    };
    let is_dealt_in = |table: &TestTable| table.hand(0).contenders().contains(seat_of(1));
    play_hands(&mut table, 4);
    for _ in 0..2 {
        table.resume(1, false);
        table.command(1, Command::Next);
        play_hands(&mut table, 1);
        assert!(!is_dealt_in(&table));
        assert!(table.verified(0).players[1].signed_hands <= 1);
        table.crash(1);
    }
    table.resume(1, false);
    table.command(1, Command::SitIn);
    play_hands(&mut table, 1);
    assert!(is_dealt_in(&table));
}

#[test]
fn a_seat_whose_step_was_held_back_does_not_sign_for_its_loss() {
    let mut table = dealt(Game::Holdem, 3, 1);
    (0..3).for_each(|_| _ = table.stay_in());
    let mut is_held = true;
    table.on_up = Box::new(move |from, mut up| {
        if from == 2 && step_in(&mut up).is_some() && std::mem::take(&mut is_held) {
            vec![]
        } else {
            vec![up]
        }
    });
    (0..2).for_each(|_| _ = table.stay_in());
    table.crash(2);
    table.vote_out(2, &[0, 1]);
    table.resume(2, false);
    table.play_on();
    table.wait(TIMEOUT);
    assert_eq!(table.results(2).len(), 1);
    assert_eq!(table.verified(1).players[2].disputed, 2);
}

#[test]
fn a_connection_begins_with_one_welcome() {
    let reconnected = |in_place_of_welcome: fn(Down) -> Vec<Down>| {
        let mut table = dealt(Game::Holdem, 3, 9);
        table.cut(1);
        table.on_down = Box::new(move |_, down| match down {
            Down::Welcome(_) => in_place_of_welcome(down),
            _ => vec![down],
        });
        table.reconnect(1);
        table
    };
    assert!(matches!(reconnected(|_| vec![Down::Synced]).fault(1), Fault::WelcomeMissing));
    assert!(reconnected(|welcome| vec![welcome]).ending(1).is_none());
    assert!(matches!(reconnected(|welcome| vec![welcome; 2]).fault(1), Fault::WelcomeRepeated));
}
