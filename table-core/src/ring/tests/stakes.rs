//! Other stakes, blinds that rise by time, and the players' clocks.

use std::time::Duration;

use nodealer_poker::{Betting, Stakes};

use super::*;
use crate::ring::wire::{SideMessage, TimedOut};

const SECOND: Duration = Duration::from_secs(1);

fn omaha() -> Stakes {
    Stakes::new(Game::Omaha, Betting::PotLimit, [5, 10], 1)
}

fn timed() -> TestTable {
    started(Settings { level_seconds: 600.try_into().ok(), ..settings(Game::Holdem, 0) }, 3)
}

impl TestTable {
    fn stakes(&self) -> Stakes {
        self.hand(0).terms().stakes()
    }

    /// Changes the next line-up for guest 1, and says whether it gives a ready.
    fn is_ready_for(&mut self, change: fn(&mut Proposal)) -> bool {
        self.on_down = Box::new(move |to, mut down| {
            if let (1, Down::Lineup(announcement)) = (to, &mut down) {
                change(&mut announcement.proposal);
            }
            vec![down]
        });
        let is_ready = std::rc::Rc::new(std::cell::Cell::new(false));
        let noted = is_ready.clone();
        self.on_up = Box::new(move |from, up| {
            noted.set(noted.get() || matches!((from, &up), (1, Up::Ready(_))));
            vec![up]
        });
        self.fold_around();
        is_ready.get()
    }

    fn warnings(&self, index: usize, part: &str) -> usize {
        self.count(index, |event| matches!(event, TableEvent::Warning(text) if text.contains(part)))
    }
}

#[test]
fn the_game_changes_once_all_have_agreed() {
    let mut table = cash(3, |_| ());
    table.command(0, Command::Propose(omaha()));
    table.command(1, Command::Agree(omaha()));
    table.fold_around();
    assert_eq!(table.stakes().game, Game::Holdem);
    let offer = |table: &TestTable| table.players[1].view.as_ref().unwrap().offer();
    assert_eq!(offer(&table).unwrap().awaited, SeatSet::from(seat_of(2)));
    table.cut(2);
    table.reconnect(2);
    table.command(2, Command::Agree(omaha()));
    table.fold_around();
    assert_eq!((table.stakes(), table.hand(2).cards().len(), offer(&table)), (omaha(), 4, None));
    table.join(false);
    table.crash(1);
    table.resume(1, false);
    table.fold_around();
    for index in 0..4 {
        assert_eq!(table.players[index].view.as_ref().unwrap().start().settings.stakes(), omaha());
        assert_eq!((table.hand(index).cards().len(), table.warnings(index, "")), (4, 0));
    }
    assert_eq!(table.verified(1).hands, 3);
}

#[test]
fn one_refusal_or_the_wrong_stakes_change_nothing() {
    let mut table = cash(3, |_| ());
    table.command(0, Command::Propose(omaha()));
    table.command(1, Command::Agree(omaha()));
    table.command(2, Command::Agree(Stakes::new(Game::Omaha, Betting::PotLimit, [1, 2], 0)));
    table.fold_around();
    table.command(2, Command::Decline);
    table.fold_around();
    assert_eq!(table.stakes().game, Game::Holdem);
    assert_eq!(
        table.count(
            1,
            |event| matches!(event, TableEvent::Declined { seat } if *seat == seat_of(2))
        ),
        1
    );
}

#[test]
fn one_who_was_not_asked_plays_for_new_stakes_only_by_sitting_in() {
    let mut table = cash(3, |_| ());
    table.command(2, Command::SitOut);
    table.fold_around();
    table.command(0, Command::Propose(omaha()));
    table.command(1, Command::Agree(omaha()));
    table.fold_around();
    assert_eq!((table.stakes(), table.warnings(2, "5/10")), (omaha(), 1));
    table.crash(2);
    table.resume(2, false);
    table.command(2, Command::Next);
    table.fold_around();
    assert_eq!(table.hand(0).terms().seats().len(), 2);
    table.command(2, Command::SitIn);
    table.fold_around();
    assert_eq!(table.hand(0).terms().seats().len(), 3);
}

#[test]
fn a_host_cannot_impose_stakes() {
    assert!(cash(3, |_| ()).is_ready_for(|_| ()));
    let mut table = cash(3, |config| config.preferences.auto_vote = true);
    assert!(!table.is_ready_for(|proposal| proposal.amendments.stakes = Some(omaha())));
    assert_eq!(table.warnings(1, "5/10"), 1);

    let changes: [fn(&mut Proposal); 2] =
        [|it| it.amendments.stakes = Some(omaha()), |it| it.amendments.level = 2];
    for change in changes {
        let mut table = timed();
        table.is_ready_for(change);
        assert!(matches!(table.fault(1), Fault::ImpossibleStakes));
    }
    let mut table = timed();
    table.tell(1, &Down::Offer(omaha(), SeatSet::EMPTY));
    assert!(matches!(table.fault(1), Fault::Settings(_)));
}

#[test]
fn a_host_cannot_slip_other_stakes_into_the_record_of_a_seat_that_was_cut_off() {
    let changes: [fn(&mut Standing); 2] = [|_| (), |base| base.remove(seat_of(1))];
    for change in changes {
        let mut table = cash(3, |_| ());
        table.command(1, Command::SitOut);
        table.fold_around();
        let mut base = table.participant(0).unwrap().standing_now().clone();
        base.hands += 5;
        change(&mut base);
        table.crash(1);
        table.resume(1, false);
        table.tell(1, &lineup(base.clone()));
        assert_eq!(table.warnings(1, "5/10"), 0);
        (base.hands, base.amendments.stakes) = (base.hands + 1, Some(omaha()));
        table.tell(1, &lineup(base));
        assert_eq!(table.warnings(1, "5/10"), 1);
    }
}

#[test]
fn the_blinds_rise_by_the_hosts_clock_and_no_sooner_than_by_ours() {
    let mut table = timed();
    for (seconds, blinds) in [(599, [1, 2]), (1, [2, 4]), (599, [2, 4]), (9000, [4, 8])] {
        table.wait(seconds * SECOND);
        table.fold_around();
        assert_eq!(table.stakes().blinds, blinds);
    }
    table.wait(100 * SECOND);
    table.join(true);
    let is_told = |event: &_| matches!(event, &TableEvent::Level { next: [8, 16], time_left } if time_left == 500 * SECOND);
    assert_eq!(table.count(3, is_told), 1);
    assert!(!table.is_ready_for(|proposal| proposal.amendments.level = 3));
    assert_eq!(table.warnings(1, "before their time"), 1);
}

#[test]
fn two_timeouts_running_sit_a_player_out_and_the_others_are_told() {
    let mut table = started(Settings { clock: 10, time_bank: 100, ..settings(Game::Holdem, 0) }, 3);
    table.wait(109 * SECOND);
    assert_eq!(table.count(1, |event| matches!(event, TableEvent::Absent { .. })), 0);
    table.wait(SECOND);
    while table.actor() != Some(0) {
        table.stay_in();
    }
    table.wait(10 * SECOND);
    assert_eq!(table.count(2, |event| matches!(event, TableEvent::TimedOut { .. })), 2);
    assert_eq!(table.count(0, |event| matches!(event, TableEvent::Idle)), 1);
    while table.results(0).len() < 2 {
        table.stay_in();
    }
    assert!(!table.hand(1).terms().seats().contains(seat_of(0)));
}

#[test]
fn only_the_player_to_act_can_say_that_their_time_ran_out() {
    let mut table = dealt(Game::Holdem, 3, 1);
    let history = table.history(1);
    for (signer, on, told) in
        [(2, history, 0), (0, Hash::default(), 0), (0, history, 1), (0, history, 1)]
    {
        table.tell(1, &Down::Side(SideMessage::TimedOut(signed_by(signer, on, TimedOut))));
        assert_eq!(table.count(1, |event| matches!(event, TableEvent::TimedOut { .. })), told);
    }
}
