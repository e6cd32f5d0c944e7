//! The edge cases of a roll, as guest 1 or 2 meets them with a host that chooses what it sees.

use std::cell::RefCell;
use std::rc::Rc;

use nodealer_poker::Move;

use super::*;
use crate::ring::hand::MAX_ENTRIES;

/// From now on nothing that a guest signs reaches the host. Gives what guest `index` signs.
fn intercept(table: &mut TestTable, index: usize) -> Rc<RefCell<Vec<Signed<Statement>>>> {
    let signed = Rc::new(RefCell::new(Vec::new()));
    let record = signed.clone();
    table.on_up = Box::new(move |from, up| {
        if let (true, Up::Entry(Entry::Said(said))) = (from == index, up) {
            record.borrow_mut().push(said);
        }
        vec![]
    });
    signed
}

fn decide(chosen: Move) -> Statement {
    Statement::Step(Step::Decide { chosen, leaves: false, shares: Vec::new() })
}

fn seats(indices: &[usize]) -> SeatSet {
    indices.iter().map(|&index| seat_of(index)).collect()
}

#[test]
fn a_roll_needs_a_majority_to_sign_it_as_well_as_to_vote() {
    let mut table = dealt(Game::Holdem, 5, 1);
    (0..3).for_each(|_| _ = table.act(Action::Fold));
    intercept(&mut table, 2);
    let (history, roll) = (table.history(2), Statement::Roll(seats(&[1])));
    table.show(2, history, &Statement::Vote(seat_of(1)), &[0, 3, 4]);
    table.show(2, history, &roll, &[2, 0]);
    assert!(table.results(2).is_empty());
    table.show(2, history, &roll, &[3]);
    assert_eq!(table.results(2).len(), 1);
}

#[test]
fn a_roll_must_leave_someone_in() {
    let mut table = dealt(Game::Holdem, 3, 1);
    intercept(&mut table, 1);
    let history = table.history(1);
    (0..3).for_each(|index| table.show(1, history, &Statement::Vote(seat_of(index)), &[0, 2]));
    table.show(1, history, &Statement::Roll(SeatSet::first(3)), &[0, 2]);
    assert!(table.results(1).is_empty());
}

#[test]
fn a_seat_that_has_left_neither_votes_nor_signs_a_roll() {
    let mut table = dealt(Game::Holdem, 5, 1);
    table.command(3, Command::Quit);
    (0..2).for_each(|_| _ = table.act(Action::Fold));
    intercept(&mut table, 2);
    let (history, vote) = (table.history(2), Statement::Vote(seat_of(1)));
    table.show(2, history, &vote, &[3]);
    assert_eq!(table.count(2, |event| matches!(event, TableEvent::Voted { .. })), 0);
    table.show(2, history, &vote, &[0, 2, 4]);
    table.show(2, history, &Statement::Roll(seats(&[1])), &[0, 2, 3]);
    assert!(table.results(2).is_empty());
}

#[test]
fn a_step_out_of_turn_is_ignored() {
    let mut table = dealt(Game::Holdem, 3, 1);
    let history = table.history(1);
    table.show(1, history, &decide(Move::Check), &[2]);
    table.play_on();
    table.assert_finished(&[0, 1, 2]);
    assert_eq!(table.convictions(1), []);
}

#[test]
fn a_seat_signs_no_roll_behind_a_step_of_its_own() {
    for has_answered in [false, true] {
        let mut table = dealt(Game::Holdem, 3, 1);
        let history = table.history(1);
        table.stay_in();
        let signed = intercept(&mut table, 1);
        if has_answered {
            table.stay_in();
        }
        table.show(1, history, &Statement::Vote(seat_of(0)), &[0, 2]);
        let has_rolled = signed.borrow().iter().any(|said| matches!(said.body, Statement::Roll(_)));
        assert_eq!(has_rolled, !has_answered);
    }
}

#[test]
fn a_seat_whose_step_was_rewound_plays_no_further() {
    let mut table = dealt(Game::Holdem, 3, 1);
    let history = table.history(1);
    table.stay_in();
    intercept(&mut table, 1);
    table.stay_in();
    let turns =
        |table: &TestTable| table.count(1, |event| matches!(event, TableEvent::Turn { .. }));
    assert_eq!(turns(&table), 1);
    // It signed this roll before its step, and then saw it overtaken.
    table.show(1, history, &Statement::Vote(seat_of(0)), &[0, 2]);
    table.show(1, history, &Statement::Roll(seats(&[0])), &[1, 2]);
    assert!(!table.hand(1).contenders().contains(seat_of(0)));
    assert_eq!(turns(&table), 1);
}

#[test]
fn a_hand_is_not_set_aside_with_nobodys_consent() {
    let mut table = dealt(Game::Holdem, 3, 1);
    table.cut(1);
    table.reconnect(1);
    let first = table.participant(1).unwrap().hand.as_ref().unwrap().first_history();
    table.tell(1, &Down::Entry(Entry::SetAside(first)));
    assert!(matches!(table.fault(1), Fault::SetAsideUnasked));
}

#[test]
#[ignore = "signs 20,000 steps"]
fn a_hand_takes_only_so_many_entries() {
    let mut table = started(Settings { stack: 100_000, ..settings(Game::Holdem, 1) }, 3);
    table.act(Action::Raise { to: 4 });
    table.act(Action::Fold);
    intercept(&mut table, 1);
    for raise in 0..MAX_ENTRIES {
        let history = table.history(1);
        table.show(
            1,
            history,
            &decide(Move::Raise { to: 6 + 2 * raise as u64 }),
            &[[2, 0][raise % 2]],
        );
    }
    assert_eq!(table.participant(1).unwrap().hand.as_ref().unwrap().log().len(), MAX_ENTRIES);
}
