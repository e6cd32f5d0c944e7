//! A simulated person, who also gives random commands until the calm.

use std::time::Duration;

use nodealer_poker::{Action, Card, HandEvent, Options, SeatId, SeatSet};

use super::scenario::Scenario;
use super::world::World;
use crate::{Command, TableEvent};

/// After how many of the table's timeouts a calm player gives up a hand that votes do not move.
const TIMEOUTS_TO_SET_ASIDE: u32 = 6;

/// One person in one process.
#[derive(Default)]
pub(super) struct Player {
    is_calm: bool,
    extra_commands: u32,
    /// Commands in the order of the times at which they are given.
    commands: Vec<(Duration, Command)>,
    cards: Vec<Card>,
    turn: u64,
    absent: SeatSet,
    /// How long they wait before they would set a hand aside in the calm.
    patience: Duration,
    is_gathering: bool,
    /// Whether another would set the hand aside, and it has not moved since.
    is_asked: bool,
}

impl Player {
    pub(super) fn new(is_calm: bool) -> Self {
        Self { is_calm, ..Self::default() }
    }

    pub(super) fn due(&self) -> Option<Duration> {
        self.commands.first().map(|(at, _)| *at)
    }

    pub(super) fn command(&mut self) -> Command {
        self.commands.remove(0).1
    }

    /// From now on they only play, and do what it takes to go on.
    pub(super) fn begin_calm(&mut self, now: Duration) {
        self.is_calm = true;
        self.commands
            .retain(|(_, command)| matches!(command, Command::Act { .. } | Command::Buy(_)));
        self.commands.iter_mut().for_each(|(at, _)| *at = now);
        if self.extra_commands > 0 {
            self.give(now, Command::SitIn);
        }
        if self.is_gathering {
            self.give(now + Duration::from_secs(4), Command::Start);
        }
        if self.is_asked {
            self.set_aside_later(now);
        }
        self.absent.iter().for_each(|seat| self.go_on_without(seat, now));
    }

    pub(super) fn observe(&mut self, event: &TableEvent, scenario: &Scenario, world: &mut World) {
        let (now, timeout) = (world.now, scenario.timeout.as_secs());
        self.patience = scenario.timeout * TIMEOUTS_TO_SET_ASIDE;
        self.note_request(event, now);
        match event {
            TableEvent::Turn { id, decision, .. } if *id != self.turn => {
                self.turn = *id;
                let is_slow = !self.is_calm && world.one_in(20);
                let at = now + world.span(if is_slow { 3 * timeout } else { 1 });
                let action = self.choose(decision.options, scenario.is_passive, world);
                self.give(at, Command::Act { id: Some(*id), action });
            }
            TableEvent::Hand(HandEvent::Dealt { cards: Some(cards), .. }) => {
                self.cards.clone_from(cards)
            }
            TableEvent::Lineup(lineup) => {
                self.is_gathering = lineup.is_gathering && lineup.hands == 0;
                self.commands.retain(|(_, command)| *command != Command::Start);
                if self.is_gathering {
                    self.give(now + Duration::from_secs(4), Command::Start);
                }
            }
            &TableEvent::Absent { seat, may_vote: true } => {
                self.absent.insert(seat);
                if self.is_calm {
                    self.go_on_without(seat, now);
                } else if scenario.likes_setting_aside {
                    self.give(now + world.span(timeout), Command::SetAside);
                } else if !world.one_in(8) {
                    self.give(now + world.span(timeout), Command::Vote(seat));
                }
            }
            TableEvent::Back { seat } => {
                self.absent.remove(*seat);
                if self.is_calm && self.absent.is_empty() && !self.is_asked {
                    self.commands.retain(|(_, command)| *command != Command::SetAside);
                }
            }
            TableEvent::WouldSetAside { .. } if !self.is_calm && world.one_in(4) => {
                self.give(now + world.span(timeout), Command::SetAside);
            }
            TableEvent::Warning(text) if text.contains("sit in again") => {
                self.extra_commands += 1;
                self.give(now + world.span(if self.is_calm { 1 } else { timeout }), Command::SitIn);
            }
            TableEvent::Idle => {
                self.extra_commands += 1;
                self.give(now + world.span(if self.is_calm { 1 } else { timeout }), Command::SitIn);
            }
            TableEvent::Broke => {
                self.give(now + world.span(timeout), Command::Buy(scenario.settings.stack))
            }
            TableEvent::Offered(offer) if !offer.awaited.is_empty() && !world.one_in(8) => {
                self.give(now + world.span(2), Command::Agree(offer.stakes));
            }
            TableEvent::MayReveal if world.one_in(2) => {
                self.give(now + world.span(3), Command::Reveal);
            }
            _ => {}
        }
        if !self.is_calm
            && !scenario.random_commands.is_empty()
            && self.extra_commands < 3
            && world.one_in(60)
        {
            self.extra_commands += 1;
            let (at, command) = (now + world.span(5), world.pick(&scenario.random_commands));
            if command == Command::SitOut {
                self.give(at + world.span(6 * timeout), Command::SitIn);
            }
            self.give(at, command);
        }
    }

    fn go_on_without(&mut self, seat: SeatId, now: Duration) {
        self.give(now + Duration::from_secs(3), Command::Vote(seat));
        self.set_aside_later(now);
    }

    /// A seat that the hand waits for sees nobody absent, and can only be asked by the others.
    fn note_request(&mut self, event: &TableEvent, now: Duration) {
        let was_asked = self.is_asked;
        self.is_asked = match event {
            TableEvent::WouldSetAside { .. } => true,
            TableEvent::Hand(_) => false,
            _ => return,
        };
        if self.is_calm && self.absent.is_empty() && self.is_asked != was_asked {
            self.commands.retain(|(_, command)| *command != Command::SetAside);
            // The others have waited already, and the host stalls after ten timeouts.
            if self.is_asked {
                self.give(now + self.patience / 3, Command::SetAside);
            }
        }
    }

    fn set_aside_later(&mut self, now: Duration) {
        self.commands.retain(|(_, command)| *command != Command::SetAside);
        self.give(now + self.patience, Command::SetAside);
    }

    fn choose(&self, options: Options, is_passive: bool, world: &mut World) -> Action {
        match (options, if is_passive { 4 } else { world.up_to(11) }) {
            (Options { draw: true, .. }, _) => Action::Draw {
                discard: self.cards.iter().copied().filter(|_| world.one_in(3)).collect(),
            },
            (Options { muck: true, .. }, 0..=3) => Action::Muck,
            (Options { raise: Some(range), .. }, 0) => Action::Raise { to: range.max },
            (Options { raise: Some(range), .. }, 1) => Action::Raise { to: range.min },
            (Options { call: Some(_), .. }, 0..=7) => Action::Call,
            _ => options.passive(),
        }
    }

    fn give(&mut self, at: Duration, command: Command) {
        let place = self.commands.partition_point(|(earlier, _)| *earlier <= at);
        self.commands.insert(place, (at, command));
    }
}
