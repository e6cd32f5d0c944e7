//! Both seats agree on what leaving costs, and whoever owes a step pays for it.

use std::time::Duration;

use nodealer_mpc::Seat::{self, Guest, Host};
use nodealer_poker::{self as poker, Action, Game, HandError};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha20Rng;

use super::rogue::{SECOND, TIMEOUT, of_hands};
use crate::heads_up::harness::{Pair, Setup, Side};
use crate::heads_up::wire::{Message, Step};
use crate::{Command, Ending, Fault};

#[test]
fn a_leave_may_cross_any_message() {
    let mut rng = ChaCha20Rng::seed_from_u64(7);
    for _ in 0..150 {
        let mut pair = Pair::new(&Setup { deals_at_once: false, ..Setup::default() });
        let leave_at = [rng.random_range(0..120), rng.random_range(0..120)];
        for step in 0..1000 {
            let seat = Seat::BOTH[rng.random_range(0..2)];
            let side = &mut pair.sides[seat];
            match rng.random_range(0..4) {
                0 if step >= leave_at[seat.index()] => side.command(Command::Quit),
                1 => _ = side.finish_batch() || side.decide(rng.random()),
                _ => _ = pair.deliver_to(seat),
            }
        }
        let scores = [&pair.sides.host, &pair.sides.guest].map(|side| {
            assert_ending!(side, Ending::Left(_) | Ending::Finished);
            assert!(side.end().signed_hands == side.end().hands && !side.has_save());
            (side.end().hands, side.end().stacks, &side.disk.receipts)
        });
        assert_eq!(scores[0], scores[1]);
    }
}

/// The host is all in and has opened its cards. The guest keeps its own, and the host quits.
fn quitting_while_owed(is_saved: bool) -> Side {
    let mut pair = Pair::new(&Setup { is_saved, ..of_hands(Game::Holdem, 2) });
    pair.settle();
    pair.sides.host.act(Action::Raise { to: 200 });
    pair.settle();
    pair.sides.guest.act(Action::Call);
    pair.deliver_to(Host);
    let mut host = pair.sides.host;
    assert!(matches!(host.sent().last(), Some(Message::Step(Step::Open(_)))));
    host.command(Command::Quit);
    host
}

#[test]
fn a_goodbye_in_place_of_an_opening_forfeits_the_hand() {
    let mut host = quitting_while_owed(true);
    host.hear(Message::Step(Step::Goodbye));
    assert_fault!(host, Fault::Hand(HandError::OpeningWithheld));
    assert_eq!(host.end().net[Host.into()], 200);
}

#[test]
fn whoever_withholds_an_opening_loses_the_pot_though_we_quit() {
    for leaves_too in [false, true] {
        let mut host = quitting_while_owed(true);
        if leaves_too {
            host.hear(Message::Step(Step::Leave));
        }
        host.wait_with_acks(TIMEOUT);
        assert_ending!(host, Ending::Overdue);
        assert_eq!(host.end().net[Host.into()], 200);
    }
    // Silence may be the line's fault, so a match that can be resumed is left unsettled.
    for (is_saved, won) in [(true, 0), (false, 200)] {
        let mut host = quitting_while_owed(is_saved);
        host.wait_in_silence(TIMEOUT);
        assert_ending!(host, Ending::Disconnected(_));
        assert_eq!((host.end().net[Host.into()], host.has_save()), (won, is_saved));
    }
}

#[test]
fn after_willing_a_break_holds_the_hand_and_leaving_costs_nothing() {
    for guest_is_ready in [false, true] {
        let mut pair = Pair::new(&Setup { pause: 3 * SECOND, ..Setup::default() });
        pair.settle();
        pair.sides.host.act(Action::Fold);
        pair.settle();
        pair.sides.host.command(Command::Next);
        assert!(matches!(pair.sides.host.sent().last(), Some(Message::Willing)));
        pair.settle();
        if guest_is_ready {
            pair.sides.guest.command(Command::Next);
            assert!(matches!(pair.sides.guest.sent().last(), Some(Message::Ready(_))));
        }
        pair.sides.host.command(Command::Break);
        pair.settle();
        while pair.tick(Duration::from_mins(10)) {
            pair.settle();
        }
        pair.sides.host.command(Command::Quit);
        pair.settle();
        for side in [&pair.sides.host, &pair.sides.guest] {
            assert_ending!(side, Ending::Left(Host));
            assert_eq!((side.end().hands, side.end().net[Guest.into()]), (1, 1));
            let dealt =
                side.hand_events().filter(|event| matches!(event, poker::HandEvent::Start(_)));
            assert_eq!(dealt.count(), 1);
        }
    }
}
