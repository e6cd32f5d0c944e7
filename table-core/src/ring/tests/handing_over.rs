//! What guests can make an honest host believe, or keep it from doing.

use nodealer_poker::SeatSet;

use super::*;
use crate::ring::crypto::Real;
use crate::ring::requests::{Proposal, Request, Wish};
use crate::ring::standing::{PlayerId, Standing};
use crate::ring::wire::{Hello, Opening, Ready};

/// Guest `index` connects again, and slips `entries` into the log that it hands over.
fn hand_over(room: &mut Room, index: usize, entries: Vec<Entry>) {
    room.on_up = Box::new(move |from, up| match up {
        Up::Synced if from == index => entries.iter().cloned().map(Up::Entry).chain([up]).collect(),
        up => vec![up],
    });
    room.cut(index);
    room.reconnect(index);
}

fn resumed_host() -> Room {
    let mut room = dealt(Game::Holdem, 4, 9);
    room.crash(0);
    room.resume(0, true);
    room
}

/// A later hand from `base`, which guest 2 has made up with a second seat of its own.
fn invented_opening(room: &Room, base: Standing) -> Box<Opening> {
    let host = room.seat(0).unwrap();
    let Entry::Opening(real) = &host.hand.as_ref().unwrap().log()[0] else { panic!("no opening") };
    let (id, seat) = (PlayerId { key: key_of(2).public_key(), copy: 1 }, seat_of(4));
    let request = Request::new::<Real>(
        &host.table,
        &key_of(2),
        id,
        1,
        Wish::Sit(seat, "twin".parse().unwrap()),
    );
    let proposal = Proposal {
        amendments: base.amendments,
        base,
        requests: vec![request],
        away: SeatSet::first(4) - seat_of(2),
    };
    // A deck is its length, its players' keys and its cards. Two of the keys go.
    let deck = Bytes([&real.deck.0[..2], &real.deck.0[66..]].concat());
    let mut opening = Opening { proposal, deck, ..(**real).clone() };
    let history = opening.history(host.table.id);
    let ready = |seat| Signed::new::<Real>(&key_of(2), seat, history, Ready).signature;
    opening.readies = (SeatSet::from(seat) | seat_of(2)).map(ready);
    Box::new(opening)
}

#[test]
fn one_guest_cannot_hand_a_resumed_host_an_invented_hand() {
    let mut room = resumed_host();
    let opening =
        invented_opening(&room, Standing { hands: 1, ..room.seat(0).unwrap().roster.clone() });
    hand_over(&mut room, 2, vec![Entry::Opening(opening)]);
    assert_eq!(room.hand(0).terms().number(), 1);
}

#[test]
fn an_invented_hand_cannot_drop_a_winner_from_the_receipts() {
    let mut room = dealt(Game::Holdem, 4, 9);
    (0..3).for_each(|_| _ = room.act(Action::Fold));
    let record = room.seat(0).unwrap().record().clone();
    let text = str::from_utf8(&room.players[1].disk.receipts).unwrap();
    let (first_hand, _) = text.split_at(text.rfind("{\"opening\"").unwrap());
    let verify = |base| {
        let line = serde_json::to_string(&Entry::Opening(invented_opening(&room, base))).unwrap();
        Receipts::verify([first_hand, &line].concat().as_bytes())
    };
    assert!(matches!(verify(record.clone()).unwrap(), Receipts::Ring(_)));
    let mut forged = record;
    forged.members[0].stack += 1;
    assert!(verify(forged.clone()).unwrap_err().to_string().contains("cannot follow"));
    forged.members[0].stack -= 1;
    forged.members.remove(1);
    (forged.members[1].stack, forged.members[1].net) = (200, 0);
    assert!(verify(forged).unwrap_err().to_string().contains("cannot follow"));
}

#[test]
fn one_guest_cannot_have_a_resumed_host_set_a_hand_aside() {
    let mut room = resumed_host();
    let first = room.seat(0).unwrap().hand.as_ref().unwrap().first_history();
    let consent = said(2, first, Statement::Consent(room.history(0)));
    hand_over(&mut room, 2, vec![consent, Entry::SetAside(first)]);
    assert!(room.results(0).is_empty());
}

#[test]
fn a_majority_cannot_put_out_a_seat_that_was_never_late() {
    let mut room = dealt(Game::Holdem, 3, 1);
    room.stay_in();
    let (history, out) = (room.history(0), seat_of(1));
    let statements = [Statement::Vote(out), Statement::Roll(out.into())];
    let entries: Vec<_> = statements
        .iter()
        .flat_map(|it| [0, 2].map(|index| said(index, history, it.clone())))
        .collect();
    entries.iter().for_each(|entry| room.inject(2, false, encode(&Up::Entry(entry.clone()))));
    room.stay_in();
    hand_over(&mut room, 2, entries);
    assert_eq!(room.count(0, |event| matches!(event, TableEvent::Voted { .. })), 0);
    assert!(room.hand(0).contenders().contains(out));
}

#[test]
fn a_guest_cannot_keep_the_table_from_dealing() {
    let mut room = dealt(Game::Holdem, 3, 9);
    // Guest 2 changes its mind while the others shuffle, again and again.
    let (table, id) = room.seat(2).map(|seat| (seat.table.clone(), seat.place.unwrap().1)).unwrap();
    room.on_up = Box::new(|_, up| {
        if let Up::Deck(_) | Up::Ready(_) | Up::Request(_) = up { vec![] } else { vec![up] }
    });
    (0..2).for_each(|_| _ = room.act(Action::Fold));
    for (number, wish) in (2..).zip([Wish::SitOut, Wish::SitIn, Wish::SitOut, Wish::SitIn]) {
        let request = Request::new::<Real>(&table, &key_of(2), id, number, wish);
        room.inject(2, false, encode(&Up::Request(Box::new(request))));
    }
    let next = room.seat(0).unwrap().shuffling.as_ref().unwrap();
    assert_eq!(next.plan.keys.seats(), SeatSet::first(2));
}

#[test]
fn a_bar_is_on_every_copy_of_a_key() {
    let mut room = Room::new(settings(Game::Holdem, 1), 3);
    room.command(0, Command::TurnAway(seat_of(2)));
    room.on_up = Box::new(|_, up| match up {
        Up::Hello(hello) => vec![Up::Hello(Hello { copy: Some(1), ..hello })],
        up => vec![up],
    });
    room.players.pop();
    room.join(false);
    assert!(matches!(room.ending(2), Some(Ending::TurnedAway(_))));
}
