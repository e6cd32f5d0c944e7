//! Other stakes, blinds that rise by time, and the players' clocks.

use std::time::Duration;

use nodealer_poker::{Betting, SeatSet, Stakes};

use super::cash::cash;
use super::cheating_host::lineup;
use super::*;
use crate::Settings;
use crate::ring::requests::Proposal;
use crate::ring::standing::Standing;
use crate::ring::wire::{SideMessage, TimedOut};

const SECOND: Duration = Duration::from_secs(1);

fn omaha() -> Stakes {
    Stakes::new(Game::Omaha, Betting::PotLimit, [5, 10], 1)
}

fn started(settings: Settings) -> Room {
    let mut room = Room::new(settings, 3);
    room.command(0, Command::Start);
    room
}

fn timed() -> Room {
    started(Settings { level_seconds: 600.try_into().ok(), ..settings(Game::Holdem, 0) })
}

impl Room {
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
    let mut room = cash(3, |_| ());
    room.command(0, Command::Propose(omaha()));
    room.command(1, Command::Agree(omaha()));
    room.fold_around();
    assert_eq!(room.stakes().game, Game::Holdem);
    let offer = |room: &Room| room.players[1].view.as_ref().unwrap().offer();
    assert_eq!(offer(&room).unwrap().awaited, SeatSet::from(seat_of(2)));
    room.cut(2);
    room.reconnect(2);
    room.command(2, Command::Agree(omaha()));
    room.fold_around();
    assert_eq!((room.stakes(), room.hand(2).cards().len(), offer(&room)), (omaha(), 4, None));
    room.join(false);
    room.crash(1);
    room.resume(1, false);
    room.fold_around();
    for index in 0..4 {
        assert_eq!(room.players[index].view.as_ref().unwrap().start().settings.stakes(), omaha());
        assert_eq!((room.hand(index).cards().len(), room.warnings(index, "")), (4, 0));
    }
    assert_eq!(room.verified(1).hands, 3);
}

#[test]
fn one_refusal_or_the_wrong_stakes_change_nothing() {
    let mut room = cash(3, |_| ());
    room.command(0, Command::Propose(omaha()));
    room.command(1, Command::Agree(omaha()));
    room.command(2, Command::Agree(Stakes::new(Game::Omaha, Betting::PotLimit, [1, 2], 0)));
    room.fold_around();
    room.command(2, Command::Decline);
    room.fold_around();
    assert_eq!(room.stakes().game, Game::Holdem);
    assert_eq!(
        room.count(
            1,
            |event| matches!(event, TableEvent::Declined { seat } if *seat == seat_of(2))
        ),
        1
    );
}

#[test]
fn one_who_was_not_asked_plays_for_new_stakes_only_by_sitting_in() {
    let mut room = cash(3, |_| ());
    room.command(2, Command::SitOut);
    room.fold_around();
    room.command(0, Command::Propose(omaha()));
    room.command(1, Command::Agree(omaha()));
    room.fold_around();
    assert_eq!((room.stakes(), room.warnings(2, "5/10")), (omaha(), 1));
    room.crash(2);
    room.resume(2, false);
    room.command(2, Command::Next);
    room.fold_around();
    assert_eq!(room.hand(0).terms().seats().len(), 2);
    room.command(2, Command::SitIn);
    room.fold_around();
    assert_eq!(room.hand(0).terms().seats().len(), 3);
}

#[test]
fn a_host_cannot_impose_stakes() {
    assert!(cash(3, |_| ()).is_ready_for(|_| ()));
    let mut room = cash(3, |config| config.auto_vote = true);
    assert!(!room.is_ready_for(|proposal| proposal.amendments.stakes = Some(omaha())));
    assert_eq!(room.warnings(1, "5/10"), 1);

    let changes: [fn(&mut Proposal); 2] =
        [|it| it.amendments.stakes = Some(omaha()), |it| it.amendments.level = 2];
    for change in changes {
        let mut room = timed();
        room.is_ready_for(change);
        assert!(matches!(room.fault(1), Fault::ImpossibleStakes));
    }
    let mut room = timed();
    room.tell(1, &Down::Offer(omaha(), SeatSet::EMPTY));
    assert!(matches!(room.fault(1), Fault::Settings(_)));
}

#[test]
fn a_host_cannot_slip_other_stakes_into_the_record_of_a_seat_that_was_cut_off() {
    let changes: [fn(&mut Standing); 2] = [|_| (), |base| base.remove(seat_of(1))];
    for change in changes {
        let mut room = cash(3, |_| ());
        room.command(1, Command::SitOut);
        room.fold_around();
        let mut base = room.seat(0).unwrap().standing_now().clone();
        base.hands += 5;
        change(&mut base);
        room.crash(1);
        room.resume(1, false);
        room.tell(1, &lineup(base.clone()));
        assert_eq!(room.warnings(1, "5/10"), 0);
        (base.hands, base.amendments.stakes) = (base.hands + 1, Some(omaha()));
        room.tell(1, &lineup(base));
        assert_eq!(room.warnings(1, "5/10"), 1);
    }
}

#[test]
fn the_blinds_rise_by_the_hosts_clock_and_no_sooner_than_by_ours() {
    let mut room = timed();
    for (seconds, blinds) in [(599, [1, 2]), (1, [2, 4]), (599, [2, 4]), (9000, [4, 8])] {
        room.wait(seconds * SECOND);
        room.fold_around();
        assert_eq!(room.stakes().blinds, blinds);
    }
    room.wait(100 * SECOND);
    room.join(true);
    let is_told = |event: &_| matches!(event, &TableEvent::Level { next: [8, 16], time_left } if time_left == 500 * SECOND);
    assert_eq!(room.count(3, is_told), 1);
    assert!(!room.is_ready_for(|proposal| proposal.amendments.level = 3));
    assert_eq!(room.warnings(1, "before their time"), 1);
}

#[test]
fn two_timeouts_running_sit_a_player_out_and_the_others_are_told() {
    let mut room = started(Settings { clock: 10, time_bank: 100, ..settings(Game::Holdem, 0) });
    room.wait(109 * SECOND);
    assert_eq!(room.count(1, |event| matches!(event, TableEvent::Absent { .. })), 0);
    room.wait(SECOND);
    while room.actor() != Some(0) {
        room.stay_in();
    }
    room.wait(10 * SECOND);
    assert_eq!(room.count(2, |event| matches!(event, TableEvent::TimedOut { .. })), 2);
    assert_eq!(room.count(0, |event| matches!(event, TableEvent::Idle)), 1);
    while room.results(0).len() < 2 {
        room.stay_in();
    }
    assert!(!room.hand(1).terms().seats().contains(seat_of(0)));
}

#[test]
fn only_the_player_to_act_can_say_that_their_time_ran_out() {
    let mut room = dealt(Game::Holdem, 3, 1);
    let history = room.history(1);
    for (signer, on, told) in
        [(2, history, 0), (0, Hash::default(), 0), (0, history, 1), (0, history, 1)]
    {
        room.tell(1, &Down::Side(SideMessage::TimedOut(signed_by(signer, on, TimedOut))));
        assert_eq!(room.count(1, |event| matches!(event, TableEvent::TimedOut { .. })), told);
    }
}
