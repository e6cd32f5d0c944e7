//! What is not signed by its player, or not for this table, counts for nothing.

use nodealer_poker::SeatSet;

use super::cheating_host::lineup;
use super::*;
use crate::Settings;
use crate::ring::crypto::Real;
use crate::ring::requests::{Request, Wish};
use crate::ring::standing::Standing;
use crate::ring::wire::{Chat, Closing, DeckMessage, Ready, SideMessage};

fn request(room: &Room, index: usize, number: u64, wish: Wish) -> Request {
    let seat = room.seat(index).unwrap();
    Request::new::<Real>(&seat.table, &key_of(index), seat.place.unwrap().1, number, wish)
}

fn ask(room: &mut Room, index: usize, request: Request) {
    room.inject(index, false, encode(&Up::Request(Box::new(request))));
}

fn is_connected(room: &Room, index: usize) -> bool {
    room.players[index].view.as_ref().unwrap().is_connected()
}

#[test]
fn a_false_deck_message_in_anothers_name_convicts_nobody() {
    let mut room = Room::new(settings(Game::Holdem, 1), 3);
    room.on_down = Box::new(|to, down| match &down {
        Down::Deck(real) if to == 1 && real.seat == seat_of(2) => {
            let false_one = signed_by(0, real.on, DeckMessage(Bytes(vec![0; 96])));
            vec![Down::Deck(Signed { seat: real.seat, ..false_one }), down]
        }
        _ => vec![down],
    });
    room.command(0, Command::Start);
    assert_eq!(room.convictions(1), []);
    room.play_on();
    room.assert_finished(&[0, 1, 2]);
}

#[test]
fn a_false_ready_does_not_spoil_the_opening() {
    let mut room = Room::new(settings(Game::Holdem, 1), 3);
    room.on_up = Box::new(|from, up| match &up {
        Up::Ready(real) if from == 1 => {
            vec![Up::Ready(Signed { seat: seat_of(2), ..signed_by(1, real.on, Ready) }), up]
        }
        _ => vec![up],
    });
    room.command(0, Command::Start);
    assert_eq!(room.hand(0).terms().number(), 1);
}

#[test]
fn a_false_request_does_not_spoil_the_line_up() {
    let mut room = Room::new(settings(Game::Holdem, 1), 3);
    let unsigned = Request { number: 3, ..request(&room, 2, 2, Wish::SitOut) };
    ask(&mut room, 2, unsigned);
    room.command(0, Command::Start);
    assert_eq!(room.hand(0).terms().seats(), SeatSet::first(3));
}

#[test]
fn a_guest_is_dropped_for_anothers_request_or_a_flood_of_its_own() {
    let mut room = dealt(Game::Holdem, 3, 9);
    let theirs = request(&room, 1, 2, Wish::SitOut);
    ask(&mut room, 2, theirs);
    assert!(!is_connected(&room, 2));
    for number in 2..42 {
        assert!(is_connected(&room, 1));
        let own = request(&room, 1, number, Wish::SitIn);
        ask(&mut room, 1, own);
    }
    assert!(!is_connected(&room, 1));
}

#[test]
fn a_seat_beyond_the_table_cannot_be_given() {
    let mut room = Room::new(settings(Game::Holdem, 1), 3);
    let mut announcement = room.seat(0).unwrap().announcement.clone().unwrap();
    announcement.proposal.requests[2] =
        request(&room, 2, 1, Wish::Sit(seat_of(4), "p2".parse().unwrap()));
    room.tell(1, &Down::Lineup(announcement));
    assert!(matches!(room.fault(1), Fault::ImpossibleRequest));
}

#[test]
fn a_player_cannot_be_listed_twice() {
    let mut room = dealt(Game::Holdem, 3, 9);
    room.cut(1);
    room.reconnect(1);
    let mut base = Standing { hands: 4, ..room.seat(0).unwrap().roster.clone() };
    base.gone.push(base.members[2].clone());
    room.tell(1, &lineup(base));
    assert!(matches!(room.fault(1), Fault::InventedStack));
}

#[test]
fn a_step_on_a_new_connection_ends_our_trust() {
    let mut room = dealt(Game::Holdem, 3, 9);
    room.cut(1);
    room.reconnect(1);
    (0..2).for_each(|_| _ = room.stay_in());
    let base = room.seat(0).unwrap().record().clone();
    room.tell(1, &lineup(base));
    assert!(matches!(room.fault(1), Fault::HandDropped));
}

#[test]
fn the_terms_cannot_change_on_a_new_connection() {
    let mut room = dealt(Game::Holdem, 3, 9);
    room.on_down = Box::new(|_, mut down| {
        if let Down::Welcome(welcome) = &mut down {
            welcome.terms.settings = Settings { ante: 1, ..welcome.terms.settings.clone() };
        }
        vec![down]
    });
    room.cut(1);
    room.reconnect(1);
    assert!(matches!(room.fault(1), Fault::Terms));
}

#[test]
fn chat_from_another_table_and_a_false_last_signature_are_ignored() {
    let mut room = dealt(Game::Holdem, 3, 1);
    let chat = signed_by(2, Hash::default(), Chat { serial: [0, 0, 1], text: "hi".into() });
    room.tell(1, &Down::Side(SideMessage::Chat(chat)));
    assert_eq!(room.count(1, |event| matches!(event, TableEvent::Chat { .. })), 0);
    room.on_down = Box::new(|_, down| match &down {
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
    room.play_on();
    room.assert_finished(&[0, 1, 2]);
}

#[test]
fn a_flood_of_votes_does_not_fill_the_log() {
    let mut room = dealt(Game::Holdem, 3, 1);
    let first = room.seat(0).unwrap().hand.as_ref().unwrap().log().len();
    let history = room.history(0);
    // A voter can say only so much in a round, however often it says it.
    for against in (0..40).map(|count| seat_of(count % 10)) {
        room.tell(1, &Down::Entry(said(2, history, Statement::Vote(against))));
    }
    assert_eq!(room.seat(1).unwrap().hand.as_ref().unwrap().log().len(), first + 3);
}
