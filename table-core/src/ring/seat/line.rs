//! A guest's connection to the host: losing it, finding it, and getting back in step.
//!
//! On each connection the guest says hello and is welcomed. It then hands over its logs, and the
//! host answers with its own. Only when it has all of those does the guest sign again.

use std::time::Duration;

use nodealer_mpc::LinkError;
use nodealer_poker::SeatId;

use super::{Role, Seat};
use crate::codec::decode;
use crate::ring::crypto::Crypto;
use crate::ring::standing::PlayerId;
use crate::ring::wire::{Down, Hello, Up, Welcome};
use crate::{Ending, Fault, FirstConnection, Input, Output, Path, PublicKey, TableEvent};

pub(in crate::ring) struct HostLine {
    state: LineState,
    pub(super) host_key: Option<Box<PublicKey>>,
    can_reconnect: bool,
    path: Option<Path>,
    /// When we give up, unless we are in step by then.
    give_up: Option<(Duration, LinkError)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum LineState {
    Searching,
    /// The welcome is due by this time.
    Greeted(Duration),
    /// The end of the host's logs is due by this time.
    CatchingUp(Duration),
    InStep,
}

impl HostLine {
    pub(super) fn first(connection: &FirstConnection, deadline: Duration) -> Self {
        let (host_key, can_reconnect) =
            (Some(Box::new(connection.peer_key)), connection.can_reconnect);
        Self {
            state: LineState::Greeted(deadline),
            host_key,
            can_reconnect,
            path: None,
            give_up: None,
        }
    }

    pub(super) fn searching(until: Duration) -> Self {
        let give_up = Some((until, LinkError::Silent));
        Self {
            state: LineState::Searching,
            host_key: None,
            can_reconnect: true,
            path: None,
            give_up,
        }
    }

    pub(super) fn is_up(&self) -> bool {
        self.state != LineState::Searching
    }

    /// Why there is no connection, unless we are in step.
    pub(super) fn trouble(&self) -> Option<LinkError> {
        (self.state != LineState::InStep)
            .then(|| self.give_up.map_or(LinkError::Stalled, |(_, cause)| cause))
    }
}

impl<C: Crypto> Seat<C> {
    /// Whether we have all that the host has, as far as we know.
    pub(super) fn is_in_step(&self) -> bool {
        match &self.role {
            Role::Guest(line) => line.state == LineState::InStep,
            Role::Host(_) => true,
        }
    }

    pub(super) fn on_line(&mut self, input: Input) -> Result<(), Ending> {
        let deadline = self.now.saturating_add(self.config.timeout);
        let Role::Guest(line) = &mut self.role else { return Ok(()) };
        match input {
            Input::Message(bytes) if line.is_up() => {
                // A long log on a slow line is no silence.
                if let LineState::CatchingUp(due) = &mut line.state {
                    *due = deadline;
                }
                return self.on_message(decode(&bytes).ok_or(Fault::Malformed)?);
            }
            Input::Disconnected(cause) if line.is_up() => return self.lose_line(cause),
            Input::HostKey(key) => line.host_key = Some(key),
            Input::Connected(_) if !line.is_up() => {
                line.state = LineState::Greeted(deadline);
                let (table, hand) = (Some(self.table.id), Some(self.first_open_hand()));
                let (watches, copy) = (self.place.is_none(), self.place.map(|(_, id)| id.copy));
                self.send(Up::Hello(Hello { watches, table, copy, hand }));
            }
            Input::Refused(reason) => return Err(Ending::Refused(reason)),
            Input::Path(path) if line.path.is_none_or(|earlier| path.differs_from(&earlier)) => {
                line.path = Some(path);
                self.tell(TableEvent::Path(path));
            }
            _ => {}
        }
        Ok(())
    }

    fn on_message(&mut self, message: Down) -> Result<(), Ending> {
        let Role::Guest(line) = &mut self.role else { return Ok(()) };
        match (message, line.state) {
            (Down::Refusal(refusal), _) => Err(Ending::TurnedAway(refusal.to_string())),
            (Down::Welcome(welcome), LineState::Greeted(due)) => {
                line.state = LineState::CatchingUp(due);
                self.on_welcome(welcome)
            }
            (_, LineState::Greeted(_)) => Err(Fault::OutOfOrder.into()),
            (Down::Synced, LineState::CatchingUp(_)) => {
                line.state = LineState::InStep;
                if line.give_up.take().is_some() {
                    self.tell(TableEvent::Reconnected);
                }
                self.repeat_what_we_said();
                Ok(())
            }
            (Down::Goodbye, _) => Err(self.on_goodbye()),
            (message, _) => self
                .follow(&message)
                .map(drop)
                .and_then(|()| self.check_host())
                .map_err(Ending::from),
        }
    }

    fn on_welcome(&mut self, Welcome { terms, place, hand, level }: Welcome) -> Result<(), Ending> {
        let is_our_copy = |(_, id): (_, PlayerId)| place.is_some_and(|(_, copy)| copy == id.copy);
        let is_a_seat = place.is_none_or(|(seat, _)| self.table.seats().contains(seat));
        if terms != self.table.terms || !is_a_seat || !self.place.is_none_or(is_our_copy) {
            return Err(Fault::Terms.into());
        }
        self.take_place(place.filter(|_| !self.config.watch));
        (self.is_trusting, self.announcement, self.shuffling) = (true, None, None);
        let end = |seconds: u32| self.now.saturating_add(Duration::from_secs(seconds.into()));
        let level = level.filter(|_| self.table.settings().level_seconds.is_some());
        (self.stakes.level.end, self.stakes.own_level.end) =
            (level.map(|(level, seconds)| (level, end(seconds))), None);
        self.logs_from(hand).into_iter().for_each(|entry| self.send(Up::Entry(entry)));
        self.send(Up::Synced);
        Ok(())
    }

    /// Takes the seat that the host gives, and the number of our key's copy.
    pub(in crate::ring) fn take_place(&mut self, place: Option<(SeatId, u8)>) {
        self.asked.forget();
        self.buying.is_sent = false;
        let key = self.config.key.public_key();
        self.given_place = place.map(|(seat, copy)| (seat, PlayerId { key, copy }));
        if self.settle_place()
            && let Some(hand) = self.hand.as_mut().filter(|hand| hand.after().is_none())
        {
            hand.retell();
            self.pass_on_news();
        }
    }

    /// A member has the seat that the record gives, whatever the host says. Says whether we moved.
    pub(super) fn settle_place(&mut self) -> bool {
        let on_record =
            |(seat, id)| (self.standing_now().member(&id).map_or(seat, |it| it.seat), id);
        let place = self.given_place.map(on_record);
        let has_moved = std::mem::replace(&mut self.place, place) != place;
        if has_moved {
            self.news.start_again();
        }
        has_moved
    }

    /// A host that is convicted would never pass on the roll against itself.
    fn check_host(&self) -> Result<(), Fault> {
        let host = self.host_seat();
        let cheat =
            self.hand_in_play().zip(host).and_then(|(hand, host)| hand.cheats().get(host).copied());
        cheat.map_or(Ok(()), |cheat| Err(Fault::Convicted(cheat)))
    }

    /// The host's seat, if its word on that fits the key that it connected with.
    pub(super) fn host_seat(&self) -> Option<SeatId> {
        let Role::Guest(line) = &self.role else { return self.seat() };
        let has_key =
            |seat: &SeatId| self.roster.at(*seat).map(|it| &it.id.key) == line.host_key.as_deref();
        self.presence.host.filter(has_key)
    }

    fn lose_line(&mut self, cause: LinkError) -> Result<(), Ending> {
        let (until, is_over) = (self.now.saturating_add(self.config.timeout), self.is_over());
        let Role::Guest(line) = &mut self.role else { return Ok(()) };
        if is_over {
            return Err(Ending::Finished);
        }
        if !line.can_reconnect {
            return Err(Ending::Disconnected(cause));
        }
        (line.state, line.path) = (LineState::Searching, None);
        self.outputs.push_back(Output::Reconnect);
        // A host that drops each connection before we are in step buys no more time.
        if line.give_up.is_none() {
            line.give_up = Some((until, cause));
            self.tell(TableEvent::Reconnecting { time_left: self.config.timeout });
        }
        self.waits.stop();
        Ok(())
    }

    pub(super) fn watch_line(&mut self) -> Result<(), Ending> {
        let Role::Guest(HostLine { state, give_up, .. }) = self.role else { return Ok(()) };
        match (state, give_up) {
            (LineState::Searching, Some((until, cause))) if self.has_come(until) => {
                Err(if self.is_over() { Ending::Finished } else { Ending::Disconnected(cause) })
            }
            (LineState::Greeted(due) | LineState::CatchingUp(due), _) if self.has_come(due) => {
                self.lose_line(LinkError::Stalled).and_then(|()| self.watch_line())
            }
            _ => Ok(()),
        }
    }
}
