//! The corners of a roll, as guest 1 or 2 meets them with a host that chooses what it sees.

use std::cell::RefCell;
use std::rc::Rc;

use nodealer_poker::{Move, SeatSet};

use super::*;
use crate::Settings;
use crate::ring::hand::MAX_ENTRIES;

/// From now on nothing that a guest signs reaches the host. Gives what guest `index` signs.
fn intercept(room: &mut Room, index: usize) -> Rc<RefCell<Vec<Signed<Statement>>>> {
    let signed = Rc::new(RefCell::new(Vec::new()));
    let record = signed.clone();
    room.on_up = Box::new(move |from, up| {
        if let (true, Up::Entry(Entry::Said(said))) = (from == index, up) {
            record.borrow_mut().push(said);
        }
        vec![]
    });
    signed
}

fn show(room: &mut Room, to: usize, on: Hash, statement: &Statement, signers: &[usize]) {
    signers
        .iter()
        .for_each(|&index| room.tell(to, &Down::Entry(said(index, on, statement.clone()))));
}

fn decide(chosen: Move) -> Statement {
    Statement::Step(Step::Decide { chosen, leaves: false, shares: Vec::new() })
}

fn seats(indices: &[usize]) -> SeatSet {
    indices.iter().map(|&index| seat_of(index)).collect()
}

#[test]
fn a_roll_needs_a_majority_to_sign_it_as_well_as_to_vote() {
    let mut room = dealt(Game::Holdem, 5, 1);
    (0..3).for_each(|_| _ = room.act(Action::Fold));
    intercept(&mut room, 2);
    let (history, roll) = (room.history(2), Statement::Roll(seats(&[1])));
    show(&mut room, 2, history, &Statement::Vote(seat_of(1)), &[0, 3, 4]);
    show(&mut room, 2, history, &roll, &[2, 0]);
    assert!(room.results(2).is_empty());
    show(&mut room, 2, history, &roll, &[3]);
    assert_eq!(room.results(2).len(), 1);
}

#[test]
fn a_roll_must_leave_someone_in() {
    let mut room = dealt(Game::Holdem, 3, 1);
    intercept(&mut room, 1);
    let history = room.history(1);
    (0..3).for_each(|index| show(&mut room, 1, history, &Statement::Vote(seat_of(index)), &[0, 2]));
    show(&mut room, 1, history, &Statement::Roll(SeatSet::first(3)), &[0, 2]);
    assert!(room.results(1).is_empty());
}

#[test]
fn a_seat_that_has_left_neither_votes_nor_signs_a_roll() {
    let mut room = dealt(Game::Holdem, 5, 1);
    room.command(3, Command::Quit);
    (0..2).for_each(|_| _ = room.act(Action::Fold));
    intercept(&mut room, 2);
    let (history, vote) = (room.history(2), Statement::Vote(seat_of(1)));
    show(&mut room, 2, history, &vote, &[3]);
    assert_eq!(room.count(2, |event| matches!(event, TableEvent::Voted { .. })), 0);
    show(&mut room, 2, history, &vote, &[0, 2, 4]);
    show(&mut room, 2, history, &Statement::Roll(seats(&[1])), &[0, 2, 3]);
    assert!(room.results(2).is_empty());
}

#[test]
fn a_step_out_of_turn_is_ignored() {
    let mut room = dealt(Game::Holdem, 3, 1);
    let history = room.history(1);
    show(&mut room, 1, history, &decide(Move::Check), &[2]);
    room.play_on();
    room.assert_finished(&[0, 1, 2]);
    assert_eq!(room.convictions(1), []);
}

#[test]
fn a_seat_signs_no_roll_behind_a_step_of_its_own() {
    for has_answered in [false, true] {
        let mut room = dealt(Game::Holdem, 3, 1);
        let history = room.history(1);
        room.stay_in();
        let signed = intercept(&mut room, 1);
        if has_answered {
            room.stay_in();
        }
        show(&mut room, 1, history, &Statement::Vote(seat_of(0)), &[0, 2]);
        let has_rolled = signed.borrow().iter().any(|said| matches!(said.body, Statement::Roll(_)));
        assert_eq!(has_rolled, !has_answered);
    }
}

#[test]
fn a_seat_whose_step_was_rewound_plays_no_further() {
    let mut room = dealt(Game::Holdem, 3, 1);
    let history = room.history(1);
    room.stay_in();
    intercept(&mut room, 1);
    room.stay_in();
    let turns = |room: &Room| room.count(1, |event| matches!(event, TableEvent::Turn { .. }));
    assert_eq!(turns(&room), 1);
    // It signed this roll before its step, and then saw it overtaken.
    show(&mut room, 1, history, &Statement::Vote(seat_of(0)), &[0, 2]);
    show(&mut room, 1, history, &Statement::Roll(seats(&[0])), &[1, 2]);
    assert!(!room.hand(1).contenders().contains(seat_of(0)));
    assert_eq!(turns(&room), 1);
}

#[test]
fn a_hand_is_not_set_aside_with_nobodys_consent() {
    let mut room = dealt(Game::Holdem, 3, 1);
    room.cut(1);
    room.reconnect(1);
    let first = room.seat(1).unwrap().hand.as_ref().unwrap().first_history();
    room.tell(1, &Down::Entry(Entry::SetAside(first)));
    assert!(matches!(room.fault(1), Fault::SetAsideUnasked));
}

#[test]
#[ignore = "signs 20,000 steps"]
fn a_hand_takes_only_so_many_entries() {
    let mut room = Room::new(Settings { stack: 100_000, ..settings(Game::Holdem, 1) }, 3);
    room.command(0, Command::Start);
    room.act(Action::Raise { to: 4 });
    room.act(Action::Fold);
    intercept(&mut room, 1);
    for raise in 0..MAX_ENTRIES {
        let history = room.history(1);
        show(
            &mut room,
            1,
            history,
            &decide(Move::Raise { to: 6 + 2 * raise as u64 }),
            &[[2, 0][raise % 2]],
        );
    }
    assert_eq!(room.seat(1).unwrap().hand.as_ref().unwrap().log().len(), MAX_ENTRIES);
}
