//! An opponent who wastes time, and a line that is slow.

use std::time::Duration;

use nodealer_mpc::LinkError;
use nodealer_mpc::Seat::{self, Guest, Host};
use nodealer_poker::{Action, Game, Move};

use super::rogue::{SECOND, TIMEOUT, greeted, in_hand, of_hands, seated, unsaved};
use crate::heads_up::harness::{Pair, Setup, Side};
use crate::heads_up::wire::{Message, Step};
use crate::{Command, Ending, Fault, Input, Settings, TableEvent};

const CLOCK: Duration = Duration::from_secs(120);
const PAUSE: Duration = Duration::from_secs(8);
const HOUR: Duration = Duration::from_hours(1);

/// The peer's time starts when it acknowledges the first probe, a second into the wait.
#[track_caller]
fn assert_overdue(mut honest: Side, allowed: Duration) -> Side {
    honest.wait_with_acks(HOUR);
    assert_ending!(honest, Ending::Overdue);
    assert_eq!(honest.now, SECOND + allowed);
    assert!(honest.has_save(), "the peer has signed no ending");
    honest
}

fn decisions(side: &Side) -> Vec<Move> {
    let chosen = |message| match message {
        Message::Step(Step::Decision(chosen, _)) => Some(chosen),
        _ => None,
    };
    side.sent().filter_map(chosen).collect()
}

fn acks(side: &Side) -> usize {
    side.sent().filter(|message| matches!(message, Message::Ack(_))).count()
}

/// The honest guest, with ten seconds to answer a raise.
fn facing_a_raise() -> Side {
    let mut honest = in_hand(Host, &Settings { clock: 10, ..Settings::default() }.into());
    honest.hear(honest.peer_decision(Move::Raise { to: 10 }));
    honest
}

#[test]
fn keepalives_do_not_stand_in_for_a_greeting() {
    for seat in Seat::BOTH {
        let mut honest = Side::new(seat, &Setup::default());
        honest.wait_in_silence(HOUR);
        assert_ending!(honest, Ending::Disconnected(LinkError::Stalled));
        assert_eq!(honest.now, TIMEOUT);
    }
}

#[test]
fn keepalives_do_not_stand_in_for_being_ready() {
    assert_overdue(seated(Guest, &Setup::default()), PAUSE + TIMEOUT);
}

#[test]
fn chat_does_not_stop_the_clock_and_a_flood_is_dropped() {
    for seat in Seat::BOTH {
        let mut honest = in_hand(seat, &Setup::default());
        for _ in 0..2000 {
            honest.hear(Message::Chat("one moment".to_owned()));
            honest.hear(Message::Willing);
            honest.wait_with_acks(SECOND / 10);
        }
        let honest = assert_overdue(honest, CLOCK + TIMEOUT);
        assert!(honest.end().net[seat.into()] < 0);
        let lines = honest.events().filter(|event| matches!(event, TableEvent::Chat { .. }));
        assert_eq!(lines.count(), 40 + 150);
    }
}

#[test]
fn a_break_is_limited_and_cannot_stop_a_hand() {
    let take_breaks = |mut honest: Side, breaks: usize| {
        (0..breaks).for_each(|_| honest.hear(Message::Break));
        honest
    };
    let setup = &Setup::default();
    assert_overdue(take_breaks(seated(Guest, setup), 1), Duration::from_mins(30) + TIMEOUT);
    assert_fault!(take_breaks(seated(Guest, setup), 2), Fault::SecondBreak);
    assert_fault!(take_breaks(in_hand(Guest, setup), 1), Fault::BreakInHand);
    assert_fault!(take_breaks(greeted(Guest, setup), 1), Fault::BreakInHand);
}

#[test]
fn a_peer_who_acknowledges_nothing_has_a_dead_line_and_loses_no_chip() {
    for setup in [Setup::default(), unsaved()] {
        let mut honest = in_hand(Host, &setup);
        honest.wait_in_silence(HOUR);
        assert_ending!(honest, Ending::Disconnected(LinkError::Stalled));
        assert_eq!((honest.end().hands, honest.has_save()), (0, setup.is_saved));
    }
}

#[test]
fn an_old_acknowledgement_does_not_make_a_peer_late() {
    let mut honest = in_hand(Host, &Setup::default());
    honest.wait_with_acks(SECOND);
    honest.wait_in_silence(CLOCK + TIMEOUT);
    honest.hear(Message::Ack(1));
    assert!(honest.outcome.is_none());
    honest.hear(Message::Ack(2));
    assert_ending!(honest, Ending::Overdue);
}

#[test]
fn a_flood_of_probes_gets_sixteen_answers_for_each_step() {
    let mut honest = in_hand(Host, &Setup::default());
    (0..1000).for_each(|number| honest.hear(Message::Probe(number)));
    assert_eq!(acks(&honest), 16);
    honest.peer_limps();
    (0..1000).for_each(|number| honest.hear(Message::Probe(number)));
    assert_eq!(acks(&honest), 32);
}

/// A program that was stopped may read the probe before it sees that its clock has run out.
#[test]
fn a_move_that_is_due_is_sent_before_the_acknowledgement() {
    let mut honest = facing_a_raise();
    honest.now += HOUR;
    honest.hear(Message::Probe(1));
    assert_eq!(acks(&honest), 0);
    honest.wait_in_silence(SECOND / 2);
    let sent: Vec<_> = honest.sent().collect();
    assert!(matches!(sent.last(), Some(Message::Ack(1))), "{sent:?}");
    assert_eq!(decisions(&honest), [Move::Fold]);
}

#[test]
fn no_probe_is_acknowledged_while_our_deal_is_on_its_way() {
    let mut honest = seated(Host, &Setup { deals_at_once: false, ..Setup::default() });
    honest.hear(Message::Probe(1));
    assert_eq!(acks(&honest), 0);
    honest.finish_batch();
    assert!(matches!(
        honest.sent().collect::<Vec<_>>()[..],
        [_, Message::Ready(_), Message::Ack(1)]
    ));
}

#[test]
fn an_answer_in_time_stands_while_the_peer_holds_back_its_progress() {
    let mut honest = facing_a_raise();
    let progress = honest.peer_progress();
    honest.connect(1);
    honest.wait_in_silence(5 * SECOND);
    honest.act(Action::Call);
    honest.wait_in_silence(6 * SECOND);
    honest.peer_rejoins(progress);
    honest.give(Input::Timeout);
    assert_eq!(decisions(&honest), [Move::Call]);
    assert!(
        !honest
            .events()
            .any(|event| matches!(event, TableEvent::OutOfTime | TableEvent::Rejected(_)))
    );
}

#[test]
fn a_clock_that_ran_out_with_no_connection_starts_again() {
    let mut honest = facing_a_raise();
    honest.connect(1);
    honest.wait_in_silence(20 * SECOND);
    honest.peer_rejoins(honest.peer_progress());
    honest.wait_in_silence(10 * SECOND);
    assert_eq!(decisions(&honest), []);
    honest.wait_in_silence(SECOND);
    assert_eq!(decisions(&honest), [Move::Fold]);
}

#[test]
fn an_answer_that_is_read_just_after_the_timeout_stands() {
    let mut honest = facing_a_raise();
    honest.wait_in_silence(10 * SECOND);
    honest.act(Action::Call);
    honest.wait_in_silence(SECOND);
    assert_eq!(decisions(&honest), [Move::Call]);
}

#[test]
fn a_one_way_stall_costs_no_chip_and_no_save() {
    for stall in [35 * SECOND, CLOCK + TIMEOUT + 5 * SECOND, HOUR] {
        let mut pair = Pair::new(&of_hands(Game::Holdem, 1));
        pair.settle();
        pair.sides.host.act(Action::Raise { to: 200 });
        pair.settle();
        pair.sides.guest.command(Command::Chat("here goes".to_owned()));
        pair.sides.guest.act(Action::Call);
        while pair.tick(stall) {
            while pair.deliver_to(Guest) {}
        }
        for seat in Seat::BOTH {
            let side = &mut pair.sides[seat];
            if side.outcome.is_some() {
                assert_ending!(side, Ending::Disconnected(LinkError::Stalled));
                assert_eq!(side.end().hands, 0);
                side.resume(side.disk.clone()).unwrap();
            }
        }
        if !pair.sides.host.is_up() || !pair.sides.guest.is_up() {
            pair.reconnect();
        }
        pair.settle();
        for side in [&pair.sides.host, &pair.sides.guest] {
            assert_ending!(side, Ending::Finished);
            assert_eq!((side.end().signed_hands, side.has_save()), (1, false));
        }
        assert_eq!(pair.sides.host.end().net, pair.sides.guest.end().net);
        assert_eq!(decisions(&pair.sides.guest).last(), Some(&Move::Call));
    }
}

#[test]
fn a_withheld_last_signature_is_counted_and_keeps_the_save() {
    let mut honest = in_hand(Host, &of_hands(Game::Draw, 1));
    honest.peer_plays(Move::Fold);
    honest.wait_with_acks(HOUR);
    assert_ending!(honest, Ending::Finished);
    assert_eq!(
        (honest.end().hands, honest.end().signed_hands, honest.end().net[Guest.into()]),
        (1, 0, 1)
    );
    assert!(honest.has_save());
}
