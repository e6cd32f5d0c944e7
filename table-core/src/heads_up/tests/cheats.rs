//! An opponent who deals honestly, and then cheats at cards, from either seat.

use nodealer_mpc::{Error, LinkError, Seat};
use nodealer_poker::{self as poker, Card, DeckError, HandError, IllegalAction, Move::*};

use super::rogue::{deck, in_hand, positions, seated};
use crate::codec::{decode, encode};
use crate::heads_up::harness::{Setup, Side};
use crate::heads_up::wire::{Message, Step};
use crate::{Command, Ending, Fault, Input, Output};

/// The rogue replaces its first card, and plays on until its cards are due. Gives their positions.
fn reach_showdown(honest: &mut Side) -> Vec<usize> {
    honest.peer_limps();
    honest.peer_plays(Draw { places: 1 });
    honest.peer_plays(Check);
    if honest.seat == Seat::Guest {
        honest.peer_plays(Show);
    }
    positions(honest.seat.peer())[1..6].to_vec()
}

/// The honest seat after a cheat from each seat. The cheater must have lost the hand, unshown.
fn caught(script: impl Fn(&mut Side)) -> [Side; 2] {
    Seat::BOTH.map(|seat| {
        let mut honest = in_hand(seat, &Setup::default());
        script(&mut honest);
        assert!(honest.end().hands == 1 && honest.end().net[seat.into()] < 0, "{:?}", honest.end());
        let is_shown = |event: &poker::HandEvent| {
            matches!(event, poker::HandEvent::Show { seat: who, .. } if who.role() == seat)
        };
        assert!(!honest.hand_events().any(is_shown));
        assert!(honest.disk.is_barred && !honest.has_save());
        honest
    })
}

macro_rules! assert_caught {
    ($script:expr, $fault:pat) => {
        for honest in caught($script) {
            assert_fault!(honest, $fault);
        }
    };
}

macro_rules! bad_opening {
    () => {
        Fault::Hand(HandError::Deck(DeckError::Opening(Error::BadOpening)))
    };
}

#[test]
fn the_cards_held_are_accepted_at_showdown() {
    for seat in Seat::BOTH {
        let mut honest = in_hand(seat, &Setup::default());
        let held = reach_showdown(&mut honest);
        honest.peer_opens(&held);
        let shows =
            honest.hand_events().filter(|event| matches!(event, poker::HandEvent::Show { .. }));
        assert_eq!(shows.count(), 2);
    }
}

#[test]
fn a_discarded_undrawn_or_opposing_card_cannot_be_shown() {
    let substitutes: [fn(Seat) -> usize; 3] =
        [|seat| positions(seat)[0], |seat| positions(seat)[6], |seat| positions(seat.peer())[0]];
    for substitute in substitutes {
        let show = |honest: &mut Side| {
            let mut held = reach_showdown(honest);
            held[4] = substitute(honest.seat.peer());
            honest.peer_opens(&held);
        };
        assert_caught!(show, bad_opening!());
    }
}

#[test]
fn a_card_cannot_be_shown_with_a_false_value() {
    let show = |honest: &mut Side| {
        let held = reach_showdown(honest);
        let mut bytes = encode(&deck(honest.seat.peer(), 0).reveal(&held).unwrap());
        // The shares follow their length.
        bytes[1] ^= 0b100;
        honest.hear(Message::Step(Step::Open(decode(&bytes).unwrap())));
    };
    assert_caught!(show, bad_opening!());
}

#[test]
fn an_opening_from_another_hand_is_refused() {
    let show = |honest: &mut Side| {
        let held = reach_showdown(honest);
        honest.hear(Message::Step(Step::Open(deck(honest.seat.peer(), 1).reveal(&held).unwrap())));
    };
    assert_caught!(show, bad_opening!());
}

#[test]
fn six_replacements_are_refused() {
    let draw = |honest: &mut Side| {
        honest.peer_limps();
        honest.peer_plays(Draw { places: 0b11_1111 });
    };
    assert_caught!(draw, Fault::Hand(HandError::Illegal(IllegalAction::BeyondHand(5))));
}

/// No message asks for a card. The nearest that a cheater has are an early draw and an early opening.
#[test]
fn no_replacement_comes_before_the_discards() {
    assert_caught!(
        |honest| honest.peer_plays(Draw { places: 1 }),
        Fault::Hand(HandError::Illegal(IllegalAction::NotOffered { verb: "draw", .. }))
    );
    let open = |honest: &mut Side| {
        honest.peer_limps();
        honest.peer_opens(&positions(honest.seat.peer())[5..6]);
    };
    assert_caught!(open, Fault::Hand(HandError::UnexpectedOpening));
}

#[test]
fn a_bet_beyond_the_stack_or_an_overflow_is_refused() {
    for to in [201, 1 << 63, u64::MAX, 0] {
        assert_caught!(
            |honest| honest.peer_plays(Raise { to }),
            Fault::Hand(HandError::Illegal(IllegalAction::RaiseOutOfRange { .. }))
        );
    }
}

#[test]
fn a_move_out_of_turn_is_refused() {
    let twice = |honest: &mut Side| {
        honest.hear(honest.peer_decision(Raise { to: 4 }));
        honest.peer_plays(Raise { to: 8 });
    };
    assert_caught!(twice, Fault::Hand(HandError::OutOfTurn));
}

#[test]
fn all_that_a_seat_receives_opens_only_its_own_cards() {
    for seat in Seat::BOTH {
        let mut honest = in_hand(seat, &Setup::default());
        honest.peer_limps();
        honest.peer_plays(Draw { places: 0b101 });
        honest.hear(Message::Step(Step::Leave));
        honest.wait_with_acks(2 * Setup::TIMEOUT);
        assert_ending!(honest, Ending::Left(leaver) if *leaver == seat);
        let (mut deck, mut due) = (deck(seat, 0), vec![5..7, 0..5]);
        for message in honest.sent() {
            if let Message::Step(Step::Open(opening)) | Message::Reveal { opening, .. } = message {
                // It is refused if it holds even one share more than these positions have.
                let cards = deck.read(&positions(seat)[due.pop().unwrap()], &opening).unwrap();
                assert!(cards.iter().all(|&card| Card::from_number(card).is_some()));
            }
        }
        assert!(due.is_empty());
    }
}

#[test]
fn after_a_failed_check_nothing_is_opened_and_the_line_is_dead() {
    for seat in Seat::BOTH {
        let mut honest = in_hand(seat, &Setup::default());
        honest.peer_limps();
        let (before, draw) = (honest.done.len(), honest.peer_decision(Draw { places: 0b1_1111 }));
        honest.peer_opens(&[0]);
        // This would earn five replacements.
        honest.hear(draw);
        honest.give(Input::Connected([1; 32]));
        let after = &honest.done[before..];
        assert!(matches!(after.last(), Some(Output::HangUp)), "{after:?}");
        assert!(!after.iter().any(|output| matches!(output, Output::Send(_) | Output::Reconnect)));
    }
}

#[test]
fn a_failed_batch_or_a_broken_frame_forfeits_the_hand() {
    assert_caught!(
        |honest| honest.give(Input::DealFailed(Error::BadGate)),
        Fault::Deal(Error::BadGate)
    );
    assert_caught!(
        |honest| honest.give(Input::Disconnected(LinkError::Violation)),
        Fault::Deal(Error::Link(LinkError::Violation))
    );
}

#[test]
fn a_check_that_fails_as_the_connection_is_dropped_still_bars_the_match() {
    let drops: [fn(&mut Side); 2] = [
        |honest| honest.command(Command::Suspend),
        |honest| honest.give(Input::Disconnected(LinkError::Closed)),
    ];
    for drop_the_line in drops {
        let script = |honest: &mut Side| {
            honest.late_failure = Some(Error::BadGate);
            drop_the_line(honest);
        };
        assert_caught!(script, Fault::Deal(Error::BadGate));
    }

    let mut honest = seated(Seat::Guest, &Setup::default());
    honest.late_failure = Some(Error::BadGate);
    honest.hear(Message::Adjourn);
    assert_fault!(honest, Fault::Deal(Error::BadGate));
    assert!(honest.disk.is_barred && !honest.has_save());
}

#[test]
fn a_damaged_line_is_not_cheating() {
    let mut honest = in_hand(Seat::Host, &Setup::default());
    honest.give(Input::DealFailed(Error::Link(LinkError::Damaged)));
    honest.give(Input::Disconnected(LinkError::Damaged));
    honest.wait_in_silence(Setup::TIMEOUT);
    assert_ending!(honest, Ending::Disconnected(LinkError::Damaged));
    assert!(honest.end().hands == 0 && honest.has_save());
}

#[test]
fn only_a_winner_by_a_fold_may_reveal() {
    for seat in Seat::BOTH {
        let mut honest = in_hand(seat, &Setup::default());
        honest.peer_plays(Raise { to: 4 });
        honest.peer_plays(Draw { places: 0 });
        honest.peer_plays(Check);
        match seat {
            Seat::Host => honest.peer_plays(Muck),
            Seat::Guest => honest.peer_opens(&positions(seat)[..5]),
        }
        assert!(honest.outcome.is_none());
        let opening = deck(seat, 0).reveal(&positions(seat)[..5]).unwrap();
        honest.hear(Message::Reveal { hand: 1, opening });
        assert_fault!(honest, Fault::Hand(HandError::UnexpectedOpening));
    }
}

#[test]
fn a_hand_in_play_cannot_be_adjourned() {
    assert_caught!(|honest| honest.hear(Message::Adjourn), Fault::AdjournedInHand);
}
