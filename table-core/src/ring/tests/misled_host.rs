//! What guests can make an honest host believe, or keep it from doing.

use super::*;
use crate::ring::crypto::Real;
use crate::ring::requests::{Request, RequestKind};
use crate::ring::standing::PlayerId;
use crate::ring::wire::{Hello, Opening, Ready};

/// Guest `index` connects again, and adds `entries` to the log that it sends.
fn send_with_log(table: &mut TestTable, index: usize, entries: Vec<Entry>) {
    table.on_up = Box::new(move |from, up| match up {
        Up::Synced if from == index => entries.iter().cloned().map(Up::Entry).chain([up]).collect(),
        up => vec![up],
    });
    table.cut(index);
    table.reconnect(index);
}

fn resumed_host() -> TestTable {
    let mut table = dealt(Game::Holdem, 4, 9);
    table.crash(0);
    table.resume(0, true);
    table
}

/// A later hand from `base`, which guest 2 has made up with a second seat of its own.
fn invented_opening(table: &TestTable, base: Standing) -> Box<Opening> {
    let host = table.participant(0).unwrap();
    let Entry::Opening(real) = &host.hand.as_ref().unwrap().log()[0] else { panic!("no opening") };
    let (id, seat) = (PlayerId { key: key_of(2).public_key(), copy: 1 }, seat_of(4));
    let request = Request::new::<Real>(
        &host.table,
        &key_of(2),
        id,
        1,
        RequestKind::Sit(seat, "twin".parse().unwrap()),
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
    let mut table = resumed_host();
    let opening = invented_opening(
        &table,
        Standing { hands: 1, ..table.participant(0).unwrap().roster.clone() },
    );
    send_with_log(&mut table, 2, vec![Entry::Opening(opening)]);
    assert_eq!(table.hand(0).terms().number(), 1);
}

#[test]
fn an_invented_hand_cannot_drop_a_winner_from_the_receipts() {
    let mut table = dealt(Game::Holdem, 4, 9);
    (0..3).for_each(|_| _ = table.act(Action::Fold));
    let record = table.participant(0).unwrap().record().clone();
    let text = str::from_utf8(&table.players[1].disk.receipts).unwrap();
    let (first_hand, _) = text.split_at(text.rfind("{\"opening\"").unwrap());
    let verify = |base| {
        let line = serde_json::to_string(&Entry::Opening(invented_opening(&table, base))).unwrap();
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
    let mut table = resumed_host();
    let first = table.participant(0).unwrap().hand.as_ref().unwrap().first_history();
    let consent = said(2, first, Statement::Consent(table.history(0)));
    send_with_log(&mut table, 2, vec![consent, Entry::SetAside(first)]);
    assert!(table.results(0).is_empty());
}

#[test]
fn a_majority_cannot_put_out_a_seat_that_was_never_late() {
    let mut table = dealt(Game::Holdem, 3, 1);
    table.stay_in();
    let (history, out) = (table.history(0), seat_of(1));
    let statements = [Statement::Vote(out), Statement::Roll(out.into())];
    let entries: Vec<_> = statements
        .iter()
        .flat_map(|it| [0, 2].map(|index| said(index, history, it.clone())))
        .collect();
    entries.iter().for_each(|entry| table.inject(2, false, encode(&Up::Entry(entry.clone()))));
    table.stay_in();
    send_with_log(&mut table, 2, entries);
    assert_eq!(table.count(0, |event| matches!(event, TableEvent::Voted { .. })), 0);
    assert!(table.hand(0).contenders().contains(out));
}

#[test]
fn a_guest_cannot_keep_the_table_from_dealing() {
    let mut table = dealt(Game::Holdem, 3, 9);
    // Guest 2 changes its mind while the others shuffle, again and again.
    let (terms, id) =
        table.participant(2).map(|it| (it.table.clone(), it.seating.unwrap().1)).unwrap();
    table.on_up = Box::new(|_, up| {
        if let Up::Deck(_) | Up::Ready(_) | Up::Request(_) = up { vec![] } else { vec![up] }
    });
    (0..2).for_each(|_| _ = table.act(Action::Fold));
    for (number, kind) in (2..).zip([
        RequestKind::SitOut,
        RequestKind::SitIn,
        RequestKind::SitOut,
        RequestKind::SitIn,
    ]) {
        let request = Request::new::<Real>(&terms, &key_of(2), id, number, kind);
        table.inject(2, false, encode(&Up::Request(Box::new(request))));
    }
    let next = table.participant(0).unwrap().shuffling.as_ref().unwrap();
    assert_eq!(next.plan.keys.seats(), SeatSet::first(2));
}

#[test]
fn a_bar_is_on_every_copy_of_a_key() {
    let mut table = TestTable::new(settings(Game::Holdem, 1), 3);
    table.command(0, Command::TurnAway(seat_of(2)));
    table.on_up = Box::new(|_, up| match up {
        Up::Hello(hello) => vec![Up::Hello(Hello { copy: Some(1), ..hello })],
        up => vec![up],
    });
    table.players.pop();
    table.join(false);
    assert!(matches!(table.ending(2), Some(Ending::TurnedAway(_))));
}
