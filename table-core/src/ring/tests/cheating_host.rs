//! A host that changes what it passes on. Guest 1 is honest, and must name it or come to no harm.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use nodealer_poker::Move;

use super::*;
use crate::ring::crypto::Real;
use crate::ring::hand::Wait;
use crate::ring::requests::{Request, RequestKind};
use crate::ring::standing::PlayerId;
use crate::ring::wire::{Chat, DeckMessage, Opening, SideMessage};

/// Changes what guest 1 is proposed after the first hand, and plays that hand.
fn propose(change: impl Fn(&mut Proposal, &[Request]) + 'static) -> TestTable {
    let mut table = TestTable::new(settings(Game::Holdem, 2), 3);
    let first =
        table.participant(0).unwrap().announcement.as_ref().unwrap().proposal.requests.clone();
    table.on_down = Box::new(move |to, mut down| {
        if let (1, Down::Lineup(announcement)) = (to, &mut down)
            && announcement.proposal.base.hands == 1
        {
            change(&mut announcement.proposal, &first);
        }
        vec![down]
    });
    table.command(0, Command::Start);
    (0..2).for_each(|_| _ = table.act(Action::Fold));
    table
}

#[test]
fn a_forged_request_is_refused() {
    let table = propose(|proposal, first| {
        proposal.requests.push(Request { number: 2, kind: RequestKind::Leave, ..first[2].clone() });
    });
    assert!(matches!(table.fault(1), Fault::ForgedRequest));
}

#[test]
fn a_replayed_request_is_refused() {
    let table = propose(|proposal, first| proposal.requests.push(first[2].clone()));
    assert!(matches!(table.fault(1), Fault::ReplayedRequest));
}

#[test]
fn a_request_from_another_table_is_refused() {
    let other = TestTable::new(settings(Game::Holdem, 3), 3);
    let other_table = other.participant(0).unwrap().table.clone();
    let table = propose(move |proposal, first| {
        proposal.requests.push(Request::new::<Real>(
            &other_table,
            &key_of(2),
            first[2].player,
            2,
            RequestKind::Leave,
        ));
    });
    assert!(matches!(table.fault(1), Fault::ForgedRequest));
}

#[test]
fn a_seat_cannot_be_given_twice() {
    let mut table = dealt(Game::Holdem, 3, 2);
    (0..3).for_each(|index| table.command(index, Command::SitOut));
    table.play_on();
    let host = table.participant(0).unwrap();
    let mut announcement = host.announcement.clone().unwrap();
    let player = PlayerId { key: key_of(7).public_key(), copy: 0 };
    let kind = RequestKind::Sit(seat_of(2), "p7".parse().unwrap());
    announcement.proposal.requests.push(Request::new::<Real>(
        &host.table,
        &key_of(7),
        player,
        1,
        kind,
    ));
    table.tell(1, &Down::Lineup(announcement));
    assert!(matches!(table.fault(1), Fault::ImpossibleRequest));
}

#[test]
fn an_invented_stack_is_refused_even_if_it_is_anothers() {
    let table = propose(|proposal, _| move_chips(&mut proposal.base, 2, 0, 1));
    assert!(matches!(table.fault(1), Fault::InventedStack));
    assert!(!table.players[1].disk.save.concat().is_empty(), "the table stays saved");
}

#[test]
fn a_hand_cannot_be_dropped_or_set_aside_unasked() {
    let mut table = dealt(Game::Holdem, 3, 2);
    let base = table.participant(0).unwrap().record().clone();
    table.tell(1, &lineup(base));
    assert!(matches!(table.fault(1), Fault::HandDropped));

    let mut table = dealt(Game::Holdem, 3, 2);
    let first = table.participant(0).unwrap().hand.as_ref().unwrap().first_history();
    for index in [0, 2] {
        table.tell(1, &Down::Entry(said(index, first, Statement::Consent(table.history(1)))));
    }
    table.tell(1, &Down::Entry(Entry::SetAside(first)));
    assert!(matches!(table.fault(1), Fault::SetAsideUnasked));
}

#[test]
fn no_share_is_sent_until_every_player_is_ready() {
    type Change = fn(&mut Opening);
    let changes: [Change; 3] = [
        |opening| _ = opening.readies.remove(seat_of(2)),
        |opening| _ = opening.readies.insert(seat_of(2), opening.readies[seat_of(0)]),
        |opening| opening.deck.0.copy_within(96..160, 160),
    ];
    for change in changes {
        let mut table = TestTable::new(settings(Game::Holdem, 1), 3);
        table.on_down = Box::new(move |to, mut down| {
            if let (1, Down::Entry(Entry::Opening(opening))) = (to, &mut down) {
                change(opening);
            }
            vec![down]
        });
        table.on_up = Box::new(|from, mut up| {
            assert!(from != 1 || step_in(&mut up).is_none());
            vec![up]
        });
        table.command(0, Command::Start);
        assert!(matches!(table.fault(1), Fault::FalseOpening));
    }
}

#[test]
fn nobody_is_ready_for_a_deck_of_other_players_or_twice_for_one() {
    let readies = Rc::new(Cell::new(0));
    let held_back = || {
        let mut table = TestTable::new(settings(Game::Holdem, 1), 3);
        let readies = readies.clone();
        table.on_up = Box::new(move |from, up| match up {
            Up::Ready(_) if from == 1 => (readies.set(readies.get() + 1), vec![]).1,
            up => vec![up],
        });
        table
    };
    let mut table = held_back();
    table.command(0, Command::Start);
    let mut again = table.participant(0).unwrap().announcement.clone().unwrap();
    again.proposal.away.insert(seat_of(5));
    table.tell(1, &Down::Lineup(again));
    assert_eq!(readies.replace(0), 1);

    let mut table = held_back();
    table.on_down = Box::new(|_, mut down| {
        if let Down::Lineup(announcement) = &mut down {
            announcement.proposal.away.insert(seat_of(2));
        }
        vec![down]
    });
    table.command(0, Command::Start);
    assert_eq!(readies.get(), 0);
}

#[test]
fn a_roll_without_votes_is_refused() {
    let mut table = dealt(Game::Holdem, 4, 1);
    let (history, out) = (table.history(1), seat_of(3));
    table.show(1, history, &Statement::Vote(out), &[0, 2]);
    table.tell(1, &Down::Entry(said(0, history, Statement::Roll(out.into()))));
    assert!(matches!(table.fault(1), Fault::RollWithoutVotes));
}

#[test]
fn a_roll_needs_the_signature_of_every_seat_that_stays_in() {
    let mut table = dealt(Game::Holdem, 5, 1);
    table.on_up = Box::new(|_, _| vec![]);
    let (history, out) = (table.history(1), seat_of(3));
    for statement in [Statement::Vote(out), Statement::Roll(out.into())] {
        table.show(1, history, &statement, &[0, 2, 4]);
    }
    assert!(table.hand(1).contenders().contains(out));
    table.tell(1, &Down::Entry(said(1, history, Statement::Roll(out.into()))));
    assert!(!table.hand(1).contenders().contains(out));
}

#[test]
fn a_roll_that_was_kept_back_cannot_undo_later_play() {
    let mut table = dealt(Game::Holdem, 3, 1);
    let (history, out) = (table.history(1), seat_of(1));
    (0..3).for_each(|_| _ = table.stay_in());
    for statement in [Statement::Vote(out), Statement::Roll(out.into())] {
        table.show(1, history, &statement, &[0, 2]);
    }
    table.play_on();
    table.assert_finished(&[0, 1, 2]);
}

#[test]
fn a_host_who_shows_players_different_hands_learns_no_card_and_is_named() {
    let mut table = dealt(Game::Holdem, 3, 1);
    let raise = Step::Decide { chosen: Move::Raise { to: 6 }, leaves: false, shares: Vec::new() };
    let mut other = Some(Down::Entry(said(0, table.history(0), Statement::Step(raise))));
    table.on_down = Box::new(move |to, down| vec![other.take_if(|_| to == 2).unwrap_or(down)]);
    table.play_on();
    assert_ne!(table.history(1), table.history(2));
    assert!((0..3).all(|index| table.hand(index).board().is_empty()));

    table.crash(0);
    table.crash(1);
    table.resume(1, true);
    table.reconnect(2);
    for index in [1, 2] {
        assert_eq!(table.convictions(index), [(seat_of(0), Cheat::TwoSteps)]);
    }
    // One of them has signed on from its branch, so the hand can only be set aside.
    table.wait(TIMEOUT);
    [1, 2].into_iter().for_each(|index| table.command(index, Command::SetAside));
    table.wait(TIMEOUT);
    table.assert_finished(&[1, 2]);
}

#[test]
fn a_guest_leaves_a_host_that_is_convicted() {
    let mut table = dealt(Game::Holdem, 3, 1);
    table.tell(
        1,
        &Down::Entry(said(0, table.history(1), Statement::Step(Step::Shares(Vec::new())))),
    );
    assert!(matches!(table.fault(1), Fault::Convicted(Cheat::MalformedStep)));
}

#[test]
fn what_an_honest_seat_signed_elsewhere_never_convicts_it() {
    let mut table = TestTable::new(settings(Game::Holdem, 2), 3);
    let mut earlier = Vec::new();
    // Before each of its messages, guest 1 gets again all that guest 2 has ever signed.
    table.on_down = Box::new(move |to, down| {
        let is_theirs = match &down {
            Down::Entry(Entry::Said(said)) => said.seat == seat_of(2),
            Down::Deck(Signed { seat, body: DeckMessage(_), .. }) => *seat == seat_of(2),
            _ => false,
        };
        earlier.extend((to == 1 && is_theirs).then(|| down.clone()));
        if to == 1 { [vec![down], earlier.clone()].concat() } else { vec![down] }
    });
    table.command(0, Command::Start);
    table.play_on();
    table.assert_finished(&[0, 1, 2]);
    assert_eq!(table.convictions(1), []);
}

#[test]
fn a_seat_signs_the_same_step_again_after_a_power_cut() {
    let mut table = dealt(Game::Holdem, 3, 1);
    table.stay_in();
    let sent = Rc::new(RefCell::new(Vec::new()));
    let record = sent.clone();
    let history = table.history(1);
    table.on_up = Box::new(move |_, mut up| match step_in(&mut up) {
        Some((on, _)) if on == history => (record.borrow_mut().push(encode(&up)), vec![]).1,
        _ => vec![up],
    });
    table.act(Action::Fold);
    table.crash(1);
    table.resume(1, false);
    table.command(1, Command::Act { id: None, action: Action::Call });
    let sent = sent.borrow();
    assert!(sent.len() == 2 && sent[0] == sent[1]);
}

#[test]
fn chat_cannot_be_forged_or_repeated_and_is_made_printable() {
    let mut table = dealt(Game::Holdem, 3, 1);
    let id = table.participant(0).unwrap().table.id;
    let line = |signer, serial| {
        let chat =
            signed_by(signer, id, Chat { serial: [0, 0, serial], text: "hi\u{1b}[2J".into() });
        Down::Side(SideMessage::Chat(Signed { seat: seat_of(2), ..chat }))
    };
    [line(2, 1), line(2, 1), line(0, 2)].iter().for_each(|message| table.tell(1, message));
    assert_eq!(table.count(1, |event| matches!(event, TableEvent::Chat { .. })), 1);
    assert_eq!(
        table.count(1, |event| matches!(event, TableEvent::Chat { text, .. } if text == "hi[2J")),
        1
    );
}

#[test]
fn a_deck_cannot_be_made_again_from_a_seats_old_messages() {
    let mut table = TestTable::new(settings(Game::Holdem, 2), 3);
    let old = Rc::new(RefCell::new(Vec::new()));
    let (ups, downs) = (old.clone(), old.clone());
    table.on_up = Box::new(move |from, up| {
        if let (1, Up::Deck(message)) = (from, &up) {
            ups.borrow_mut().push(Down::Deck(message.clone()));
        }
        vec![up]
    });
    table.on_down = Box::new(move |to, down| {
        let is_of_deck = matches!(down, Down::Plan(_) | Down::Deck(_));
        downs.borrow_mut().extend((to == 1 && is_of_deck).then(|| down.clone()));
        vec![down]
    });
    table.command(0, Command::Start);

    // A seat that is catching up signs nothing, so its old messages come before any new one.
    table.on_down = Box::new(|_, down| if let Down::Synced = down { vec![] } else { vec![down] });
    table.cut(1);
    table.reconnect(1);
    let first_deck = old.borrow()[..7].to_vec();
    let twice = first_deck.iter().chain(&first_deck[1..]).chain(&first_deck[1..]);
    twice.for_each(|message| table.tell(1, message));
    assert_eq!(
        table.participant(1).unwrap().shuffling.as_ref().unwrap().awaited(),
        seat_of(1).into()
    );
}

#[test]
fn a_winner_who_has_shown_is_not_rewound_into_the_betting() {
    for reveals in [false, true] {
        let mut table = dealt(Game::Holdem, 3, 2);
        table.on_up = Box::new(|_, _| vec![]);
        let call =
            Statement::Step(Step::Decide { chosen: Move::Call, leaves: false, shares: Vec::new() });
        // The other two cheat together. A roll against both ends the hand, at its second round.
        let first = table.history(2);
        table.show(2, first, &call, &[0]);
        let (second, both) = (table.history(2), SeatSet::first(2));
        for statement in
            [Statement::Vote(seat_of(0)), Statement::Vote(seat_of(1)), Statement::Roll(both)]
        {
            table.show(2, second, &statement, &[0, 1, 2]);
        }
        assert_eq!(table.results(2).len(), 1);
        if reveals {
            table.command(2, Command::Reveal);
        }
        let ours = SeatSet::from(seat_of(2));
        let wait = Wait {
            history: first,
            roll: SeatSet::EMPTY,
            seats: ours,
            in_hand: ours,
            voters: ours,
            consents: ours,
        };
        assert_eq!(table.participant(2).unwrap().owes_step(seat_of(2), &wait), !reveals);
    }
}
