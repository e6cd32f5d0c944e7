//! When batches are ordered, and what a failed check in one does.

use nodealer_mpc::{Error, LinkError, Seat};

use super::rogue::{greeted, positions, ready, seated, terms};
use crate::codec::encode;
use crate::heads_up::harness::{Setup, Side};
use crate::heads_up::wire::Message;
use crate::{Fault, Input, Output};

fn orders(side: &Side) -> Vec<usize> {
    let size =
        |output: &Output| if let Output::Deal(_, size) = output { Some(*size) } else { None };
    side.done.iter().filter_map(size).collect()
}

fn undealt() -> Setup {
    Setup { deals_at_once: false, ..Setup::default() }
}

#[test]
fn the_host_deals_before_it_is_greeted_and_keeps_that_deal() {
    let setup = Setup::default();
    assert!(orders(&Side::new(Seat::Guest, &setup)).is_empty());
    assert_eq!(orders(&Side::new(Seat::Host, &setup)), [1]);
    let host = seated(Seat::Guest, &setup);
    assert_eq!(orders(&host), [1]);
    assert!(host.sent().any(|sent| matches!(sent, Message::Ready(_))));
}

#[test]
fn the_second_batch_waits_for_the_first_cards() {
    for seat in Seat::BOTH {
        let mut honest = seated(seat, &Setup::default());
        honest.hear(Message::Ready(ready(seat, 1, 0)));
        assert_eq!(orders(&honest), [1]);
        honest.peer_opens(&positions(seat.peer())[..5]);
        assert_eq!(orders(&honest)[..2], [1, 4]);
    }
}

#[test]
fn a_failed_setup_ends_the_match_even_before_the_greetings() {
    for seat in Seat::BOTH {
        let mut rejoining = seated(seat, &undealt());
        rejoining.connect(1);
        for mut honest in [Side::new(seat.peer(), &undealt()), greeted(seat, &undealt()), rejoining]
        {
            honest.give(Input::DealFailed(Error::BadPoint));
            assert_fault!(honest, Fault::Deal(Error::BadPoint));
            assert!(!honest.has_save());
        }
    }
}

/// The play lane reports it, after a greeting that may yet be waiting there.
#[test]
fn a_line_that_fails_in_setup_is_no_cheat() {
    let mut honest = Side::new(Seat::Guest, &undealt());
    honest.give(Input::DealFailed(LinkError::Closed.into()));
    honest.give(Input::Message(encode(&("host", terms(&undealt().settings)))));
    assert!(honest.outcome.is_none() && honest.is_up());
}
