//! What only a ring table has: the lobby, sitting out, votes, and their keys.

use std::time::Duration;

use crossterm::event::KeyCode;
use nodealer_link::PublicKey;
use nodealer_poker::{SeatId, SeatSet, Seats};
use nodealer_table::{Command, TableEvent};

use super::{Focus, Intent, Table};
use crate::commands::play::opponents::{Acquaintance, Introduction};
use crate::front::narrate::{Commentator, places};
use crate::front::tui::effect::Effect;
use crate::front::tui::guard::Consequence;
use crate::front::tui::lobby::Lobby;

/// A decision about other players, which waits for a `y`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Confirmation {
    Vote(SeatId),
    SetAside,
    TurnAway(SeatId),
}

impl Confirmation {
    fn command(self) -> Command {
        match self {
            Self::Vote(seat) => Command::Vote(seat),
            Self::SetAside => Command::SetAside,
            Self::TurnAway(seat) => Command::TurnAway(seat),
        }
    }
}

/// What one deck cost to shuffle.
#[derive(Clone, Copy)]
pub(crate) struct DeckCost {
    pub(crate) players: usize,
    pub(crate) bytes: u64,
    pub(crate) time: Duration,
}

/// The votes on absent seats.
#[derive(Default)]
pub(crate) struct Ballot {
    /// Against each, the votes so far and those needed.
    pub(crate) votes: Seats<(usize, usize)>,
    /// Those against whom we may vote, and have not.
    open: SeatSet,
    pub(crate) may_set_aside: bool,
}

#[derive(Default)]
pub(crate) struct RingState {
    /// A host's invites, which serve latecomers too.
    pub(crate) lobby: Lobby,
    pub(crate) ballot: Ballot,
    pub(crate) cost: Option<DeckCost>,
    /// Whether we have asked to sit out. Otherwise we are dealt in as soon as can be.
    pub(crate) wants_out: bool,
    met: Vec<Introduction>,
    pub(super) commentator: Commentator,
}

impl RingState {
    /// A rematch has the same invites and players.
    pub(super) fn forget_match(&mut self) {
        let Self { lobby, met, .. } = std::mem::take(self);
        *self = Self { lobby, met, ..Self::default() };
    }
}

impl Table {
    pub(crate) fn is_gathering(&self) -> bool {
        self.view.is_gathering() && self.ended.is_none()
    }

    /// Whether the list of players is up, as it is in the lobby.
    pub(crate) fn lists_players(&self) -> bool {
        match self.focus {
            Focus::Players | Focus::Confirm(Confirmation::TurnAway(_)) => true,
            Focus::Help { .. } | Focus::Fairness { .. } | Focus::LastHand => false,
            _ => self.is_gathering(),
        }
    }

    pub(crate) fn is_sitting_out(&self) -> bool {
        self.view
            .lineup()
            .zip(self.view.you())
            .is_some_and(|(all, you)| all.sitting_out.contains(you))
    }

    /// Our place, once we have lost our last chip.
    pub(crate) fn place(&self) -> Option<usize> {
        places(&self.view).get(self.view.you()?).copied()
    }

    pub(crate) fn can_sit(&self) -> bool {
        self.view.you().is_some() && self.place().is_none() && !self.is_gathering()
    }

    pub(crate) fn can_start(&self) -> bool {
        self.is_gathering() && self.view.is_hosting() && !self.view.others().is_empty()
    }

    /// The next seat against which we could vote.
    pub(crate) fn vote_on_offer(&self) -> Option<SeatId> {
        (self.ring.ballot.open & self.view.absent()).iter().next()
    }

    pub(crate) fn acquaintance(&self, seat: SeatId) -> Option<&Acquaintance> {
        let key = self.view.start().keys.get(seat)?;
        self.ring.met.iter().find(|met| met.key == *key).map(|met| &met.acquaintance)
    }

    pub(crate) fn meet(&mut self, player: Introduction) {
        /// Far more than sit at a table, and a bound on strangers who come and go.
        const REMEMBERED: usize = 100;
        self.ring.met.truncate(REMEMBERED);
        self.ring.met.insert(0, player);
    }

    /// Keeps what was said while we waited for the table.
    pub(crate) fn enter_from(&mut self, mut lobby: Lobby) {
        std::mem::take(&mut lobby.notes).into_iter().for_each(|note| self.note(note));
        let invite = lobby.invite.take();
        self.ring.lobby = lobby;
        invite.into_iter().for_each(|invite| self.listen(invite));
    }

    /// Shows the invite of a table that we have taken over, or host again.
    pub(crate) fn listen(&mut self, invite: String) {
        self.ring.lobby.invite = Some(invite);
        if self.view.start().resumed && !self.is_gathering() && self.focus == Focus::Game {
            self.focus = Focus::Players;
        }
    }

    /// `keys` are the players' keys from before the view took in `event`.
    pub(super) fn follow_ring(
        &mut self,
        event: &TableEvent,
        keys: &Seats<PublicKey>,
        effects: &mut Vec<Effect>,
    ) {
        let ballot = &mut self.ring.ballot;
        match *event {
            TableEvent::Shuffled { players, bytes, time, .. } => {
                self.ring.cost = Some(DeckCost { players, bytes, time });
            }
            TableEvent::Absent { seat, may_vote, .. } => {
                ballot.open = if may_vote { ballot.open | seat } else { ballot.open - seat };
                ballot.may_set_aside = may_vote;
                effects.extend(may_vote.then_some(Effect::Bell));
            }
            TableEvent::Voted { voter, against, votes, needed, .. } => {
                ballot.votes.insert(against, (votes, needed));
                if Some(voter) == self.view.you() {
                    ballot.open.remove(against);
                }
            }
            TableEvent::Back { seat, .. } => {
                ballot.votes.remove(seat);
            }
            TableEvent::WouldSetAside { seat, .. } if Some(seat) == self.view.you() => {
                ballot.may_set_aside = false;
            }
            // Votes lapse when the hand moves on. They can come before our own `Absent`, so that
            // cannot clear them.
            TableEvent::Hand(_) => ballot.votes = Seats::default(),
            TableEvent::Lineup(_) if self.is_gathering() => {
                // The lobby lists them too, and gives way to the first hand.
                if self.focus == Focus::Players {
                    self.focus = Focus::Game;
                }
                let arrivals = self.view.names().seats() - keys.seats();
                effects.extend((!arrivals.is_empty()).then_some(Effect::Bell));
            }
            _ => {}
        }
        // Closes the question, so that `y` cannot hit a seat that has answered or changed hands.
        let is_stale = match self.focus {
            Focus::Confirm(Confirmation::Vote(seat)) => !self.view.absent().contains(seat),
            Focus::Confirm(Confirmation::SetAside) => self.view.absent().is_empty(),
            Focus::Confirm(Confirmation::TurnAway(seat)) => {
                keys.get(seat) != self.view.start().keys.get(seat)
            }
            _ => false,
        };
        if is_stale {
            self.focus = Focus::Game;
        }
    }

    /// `None` for a key that means the same as at a table of two.
    pub(super) fn ring_consequence(&self, key: char) -> Option<Consequence> {
        match (&self.focus, key) {
            _ if !self.view.is_ring() => None,
            (Focus::Confirm(_), 'y') => Some(Consequence::Final),
            (Focus::Game, 'h' | 'n') if self.ended.is_some() => Some(Consequence::Final),
            (Focus::Game, 'w' | 'v' | 'x') => Some(Consequence::Undoable),
            (Focus::Game, '1'..='9' | 'c' | 'a') if self.is_gathering() => {
                Some(Consequence::Undoable)
            }
            _ => None,
        }
    }

    /// Returns whether the key was one of a ring table's own.
    pub(super) fn ring_key(&mut self, key: KeyCode, effects: &mut Vec<Effect>) -> bool {
        if !self.view.is_ring() || self.ended.is_some() || self.intent == Intent::Leave {
            return false;
        }
        let is_listed = self.lists_players();
        let command = match (&self.focus, key.as_char()) {
            (&Focus::Confirm(confirmation), key) => {
                self.focus = Focus::Game;
                (key == Some('y')).then(|| confirmation.command())
            }
            (Focus::Game | Focus::Players, Some(key @ ('c' | 'a'))) if is_listed => {
                effects.extend(self.ring.lobby.copy(key));
                None
            }
            (Focus::Game | Focus::Players, Some(digit @ '1'..='9')) if is_listed => {
                let seat = SeatId::new(usize::from(digit as u8 - b'1'));
                let guest = seat.filter(|&seat| self.view.others().contains(seat));
                if let Some(seat) = guest.filter(|_| self.view.is_hosting()) {
                    self.focus = Focus::Confirm(Confirmation::TurnAway(seat));
                }
                None
            }
            (Focus::Game, Some('s')) if self.can_start() => Some(Command::Start),
            (Focus::Game, Some('z')) => self.can_sit().then(|| self.sit()),
            (Focus::Game, Some(key @ ('w' | 'v' | 'x'))) => {
                let may_set_aside =
                    self.ring.ballot.may_set_aside && !self.view.absent().is_empty();
                self.focus = match (key, self.vote_on_offer()) {
                    ('w', _) if !is_listed => Focus::Players,
                    ('v', Some(seat)) => Focus::Confirm(Confirmation::Vote(seat)),
                    ('x', _) if may_set_aside => Focus::Confirm(Confirmation::SetAside),
                    _ => Focus::Game,
                };
                None
            }
            _ => return false,
        };
        effects.extend(command.map(Effect::Send));
        true
    }

    fn sit(&mut self) -> Command {
        let out = !self.ring.wants_out;
        (self.ring.wants_out, self.intent, self.is_idle) = (out, Intent::Play, false);
        let what = if out { "sit out" } else { "be dealt in" };
        self.note(format!("You will {what} from the next hand on."));
        if out { Command::SitOut } else { Command::SitIn }
    }
}
