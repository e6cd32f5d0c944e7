//! An opponent who writes to our terminal.

use nodealer_mpc::{Link, Seat};

use super::rogue::against;
use crate::agreement::Plan;
use crate::wire::{Message, encode};
use crate::{Ending, Event, Fault, Settings};

const HOSTILE: &str = "a\u{1b}]0;x\u{7}\u{9b}2J\r\nb\u{202e}\u{2066}\u{200b}\u{2028}c\0";
const HARMLESS: &str = "a]0;x2J  b c";

/// A greeting whose name has not been through [`Name`](crate::Name).
fn greeting(name: &str) -> Vec<u8> {
    encode(&(name, Plan::new(Settings::default()).terms))
}

#[tokio::test(start_paused = true)]
async fn names_and_chat_lose_their_control_characters() {
    for seat in Seat::BOTH {
        let verdict = against(seat, async |mut connection| {
            connection.play.send(greeting(HOSTILE)).await.unwrap();
            connection.play.send(encode(&Message::Chat(HOSTILE.to_owned()))).await.unwrap();
            connection
        });
        let events = verdict.await.events;
        let [Event::Start(start), Event::Chat { text, .. }] = &events[..] else {
            panic!("{events:?}")
        };
        assert_eq!([&start.names[seat].to_string(), text], [HARMLESS; 2]);
    }
}

#[tokio::test(start_paused = true)]
async fn an_empty_or_long_name_is_refused() {
    for name in ["\u{1b}", &"n".repeat(33)] {
        let verdict = against(Seat::Guest, async |mut connection| {
            connection.play.send(greeting(name)).await.unwrap();
            connection
        });
        assert!(matches!(verdict.await.summary.ending, Ending::Cheating(Fault::Malformed)));
    }
}
