//! The time bank, timeouts in a row, and blinds that rise by time.

use nodealer_mpc::Seat::{Guest, Host};

use super::cash::begun;
use super::rogue::SECOND;
use crate::heads_up::harness::{Pair, Setup};
use crate::heads_up::wire::Message;
use crate::{Command, Settings, TableEvent, verify};

impl Pair {
    fn wait(&mut self, seconds: u32) {
        let until = self.sides.host.now + seconds * SECOND;
        while self.tick(until) {
            self.settle();
        }
    }
}

#[test]
fn the_bank_runs_after_the_clock_and_is_used_up() {
    // The bank is longer than the timeout, so the guest must allow for it.
    let mut pair = begun(&Settings { clock: 10, time_bank: 100, ..Settings::default() }.into());
    pair.wait(80);
    (0..2).for_each(|_| pair.fold());
    let last = pair.sides.host.events().last();
    assert!(
        matches!(last, Some(&TableEvent::Turn { time_left, bank, .. })
        if (time_left, bank) == (Some(10 * SECOND), 30 * SECOND)),
        "{last:?}"
    );
    pair.wait(39);
    assert_eq!(pair.terms().number(), 3);
    pair.wait(2);
    assert_eq!(pair.terms().number(), 4);
    assert_eq!(pair.sides.guest.count(|event| matches!(event, TableEvent::TimedOut { .. })), 1);
}

#[test]
fn two_timeouts_running_start_a_break_for_a_person() {
    let settings = Settings { clock: 10, ..Settings::default() };
    let hands_after_two_timeouts = |setup: Setup| {
        let mut pair = begun(&setup);
        pair.wait(11);
        pair.fold();
        pair.wait(11);
        let hands = pair.terms().number();
        pair.ask(Host, Command::SitIn);
        assert_eq!(pair.terms().number(), 4);
        (hands, pair.sides.host.count(|event| matches!(event, TableEvent::Idle)))
    };
    let person = Setup {
        choose: |config| config.preferences.break_when_idle = true,
        ..settings.clone().into()
    };
    assert_eq!(hands_after_two_timeouts(person), (3, 1));
    assert_eq!(hands_after_two_timeouts(settings.into()), (4, 0));
}

#[test]
fn an_answer_between_two_timeouts_keeps_a_player_in() {
    let settings = Settings { clock: 10, buy_in: Some([100, 400]), ..Settings::default() };
    let mut pair = begun(&settings.into());
    pair.wait(11);
    (0..3).for_each(|_| pair.fold());
    pair.wait(11);
    assert_eq!(pair.terms().number(), 6);
}

#[test]
fn a_peer_times_out_once_in_its_own_turn() {
    let mut pair = begun(&Setup::default());
    for (seat, told) in [(Host, 0), (Guest, 1)] {
        (0..3).for_each(|_| pair.sides[seat].hear(Message::TimedOut));
        assert_eq!(
            pair.sides[seat].count(|event| matches!(event, TableEvent::TimedOut { .. })),
            told
        );
    }
}

#[test]
fn the_blinds_double_with_the_first_hand_after_their_time() {
    let settings = Settings { level_seconds: 60.try_into().ok(), clock: 0, ..Settings::default() };
    let mut pair = begun(&settings.into());
    for (seconds, blinds) in [(59, [1, 2]), (500, [2, 4]), (59, [2, 4]), (1, [4, 8])] {
        pair.wait(seconds);
        pair.fold();
        assert_eq!(pair.terms().stakes().blinds, blinds);
    }
    let mut levels =
        pair.sides.guest.events().filter(|event| matches!(event, TableEvent::Level { .. }));
    assert!(
        matches!(levels.nth(1), Some(&TableEvent::Level { next: [2, 4], time_left }) if time_left == SECOND)
    );
    assert_eq!(verify(&pair.sides.guest.disk.receipts[..]).unwrap().net.host, 0);
}

#[test]
fn the_guest_can_have_the_first_button() {
    let mut pair = begun(&Settings { guest_starts: true, ..Settings::default() }.into());
    assert_eq!(pair.terms().button(), Guest.into());
    pair.fold();
    assert_eq!(verify(&pair.sides.host.disk.receipts[..]).unwrap().net.guest, -1);
}
