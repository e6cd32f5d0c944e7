//! What is not signed by its player, or not for this table, counts for nothing.

use super::*;
use crate::ring::crypto::Real;
use crate::ring::requests::{Request, RequestKind};
use crate::ring::wire::{Chat, Closing, DeckMessage, Ready, SideMessage};

fn request(table: &TestTable, index: usize, number: u64, kind: RequestKind) -> Request {
    let guest = table.participant(index).unwrap();
    Request::new::<Real>(&guest.table, &key_of(index), guest.seating.unwrap().1, number, kind)
}

fn ask(table: &mut TestTable, index: usize, request: Request) {
    table.inject(index, false, encode(&Up::Request(Box::new(request))));
}

fn is_connected(table: &TestTable, index: usize) -> bool {
    table.players[index].view.as_ref().unwrap().is_connected()
}

#[test]
fn a_false_deck_message_in_anothers_name_convicts_nobody() {
    let mut table = TestTable::new(settings(Game::Holdem, 1), 3);
    table.on_down = Box::new(|to, down| match &down {
        Down::Deck(real) if to == 1 && real.seat == seat_of(2) => {
            let false_one = signed_by(0, real.on, DeckMessage(Bytes(vec![0; 96])));
            vec![Down::Deck(Signed { seat: real.seat, ..false_one }), down]
        }
        _ => vec![down],
    });
    table.command(0, Command::Start);
    assert_eq!(table.convictions(1), []);
    table.play_on();
    table.assert_finished(&[0, 1, 2]);
}

#[test]
fn a_false_ready_does_not_spoil_the_opening() {
    let mut table = TestTable::new(settings(Game::Holdem, 1), 3);
    table.on_up = Box::new(|from, up| match &up {
        Up::Ready(real) if from == 1 => {
            vec![Up::Ready(Signed { seat: seat_of(2), ..signed_by(1, real.on, Ready) }), up]
        }
        _ => vec![up],
    });
    table.command(0, Command::Start);
    assert_eq!(table.hand(0).terms().number(), 1);
}

#[test]
fn a_false_request_does_not_spoil_the_line_up() {
    let mut table = TestTable::new(settings(Game::Holdem, 1), 3);
    let unsigned = Request { number: 3, ..request(&table, 2, 2, RequestKind::SitOut) };
    ask(&mut table, 2, unsigned);
    table.command(0, Command::Start);
    assert_eq!(table.hand(0).terms().seats(), SeatSet::first(3));
}

#[test]
fn a_guest_is_dropped_for_anothers_request_or_a_flood_of_its_own() {
    let mut table = dealt(Game::Holdem, 3, 9);
    let theirs = request(&table, 1, 2, RequestKind::SitOut);
    ask(&mut table, 2, theirs);
    assert!(!is_connected(&table, 2));
    for number in 2..42 {
        assert!(is_connected(&table, 1));
        let own = request(&table, 1, number, RequestKind::SitIn);
        ask(&mut table, 1, own);
    }
    assert!(!is_connected(&table, 1));
}

#[test]
fn a_seat_beyond_the_table_cannot_be_given() {
    let mut table = TestTable::new(settings(Game::Holdem, 1), 3);
    let mut announcement = table.participant(0).unwrap().announcement.clone().unwrap();
    announcement.proposal.requests[2] =
        request(&table, 2, 1, RequestKind::Sit(seat_of(4), "p2".parse().unwrap()));
    table.tell(1, &Down::Lineup(announcement));
    assert!(matches!(table.fault(1), Fault::ImpossibleRequest));
}

#[test]
fn a_player_cannot_be_listed_twice() {
    let mut table = dealt(Game::Holdem, 3, 9);
    table.cut(1);
    table.reconnect(1);
    let mut base = Standing { hands: 4, ..table.participant(0).unwrap().roster.clone() };
    base.gone.push(base.members[2].clone());
    table.tell(1, &lineup(base));
    assert!(matches!(table.fault(1), Fault::ImpossibleStacks));
}

#[test]
fn a_step_on_a_new_connection_ends_our_trust() {
    let mut table = dealt(Game::Holdem, 3, 9);
    table.cut(1);
    table.reconnect(1);
    (0..2).for_each(|_| _ = table.stay_in());
    let base = table.participant(0).unwrap().record().clone();
    table.tell(1, &lineup(base));
    assert!(matches!(table.fault(1), Fault::HandDropped));
}

#[test]
fn the_terms_cannot_change_on_a_new_connection() {
    let mut table = dealt(Game::Holdem, 3, 9);
    table.on_down = Box::new(|_, mut down| {
        if let Down::Welcome(welcome) = &mut down {
            welcome.terms.settings = Settings { ante: 1, ..welcome.terms.settings.clone() };
        }
        vec![down]
    });
    table.cut(1);
    table.reconnect(1);
    assert!(matches!(table.fault(1), Fault::Terms));
}

#[test]
fn chat_from_another_table_and_a_false_last_signature_are_ignored() {
    let mut table = dealt(Game::Holdem, 3, 1);
    let chat = signed_by(2, Hash::default(), Chat { serial: [0, 0, 1], text: "hi".into() });
    table.tell(1, &Down::Side(SideMessage::Chat(chat)));
    assert_eq!(table.count(1, |event| matches!(event, TableEvent::Chat { .. })), 0);
    table.on_down = Box::new(|_, down| match &down {
        Down::Side(SideMessage::Closing(real)) if real.seat == seat_of(0) => {
            vec![
                Down::Side(SideMessage::Closing(Signed {
                    seat: seat_of(2),
                    ..signed_by(0, real.on, Closing)
                })),
                down,
            ]
        }
        _ => vec![down],
    });
    table.play_on();
    table.assert_finished(&[0, 1, 2]);
}

#[test]
fn a_flood_of_votes_does_not_fill_the_log() {
    let mut table = dealt(Game::Holdem, 3, 1);
    let first = table.participant(0).unwrap().hand.as_ref().unwrap().log().len();
    let history = table.history(0);
    // A voter can say only so much in a round, however often it says it.
    for against in (0..40).map(|count| seat_of(count % 10)) {
        table.tell(1, &Down::Entry(said(2, history, Statement::Vote(against))));
    }
    assert_eq!(table.participant(1).unwrap().hand.as_ref().unwrap().log().len(), first + 3);
}
