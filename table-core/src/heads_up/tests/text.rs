//! An opponent who writes to our terminal.

use nodealer_mpc::Seat;

use super::rogue::terms;
use crate::codec::encode;
use crate::heads_up::harness::{Setup, Side};
use crate::heads_up::wire::Message;
use crate::{Fault, Input, Settings, TableEvent};

const HOSTILE: &str = "a\u{1b}]0;x\u{7}\u{9b}2J\r\nb\u{202e}\u{2066}\u{200b}\u{2028}c\0";
const HARMLESS: &str = "a]0;x2J  b c";

/// The honest seat, after a greeting whose name has not been through [`Name`](crate::Name).
fn greeted_by(seat: Seat, name: &str) -> Side {
    let mut honest = Side::new(seat.peer(), &Setup::default());
    honest.give(Input::Message(encode(&(name, terms(&Settings::default())))));
    honest
}

#[test]
fn names_and_chat_lose_their_control_characters() {
    for seat in Seat::BOTH {
        let mut honest = greeted_by(seat, HOSTILE);
        honest.hear(Message::Chat(HOSTILE.to_owned()));
        let events: Vec<_> = honest.events().collect();
        let [TableEvent::Start(start), TableEvent::Chat { text, .. }] = &events[..] else {
            panic!("{events:?}")
        };
        assert_eq!([&start.names[seat.into()].to_string(), text], [HARMLESS; 2]);
    }
}

#[test]
fn an_empty_or_long_name_is_refused() {
    for name in ["\u{1b}", &"n".repeat(33)] {
        assert_fault!(greeted_by(Seat::Guest, name), Fault::Malformed);
    }
}
