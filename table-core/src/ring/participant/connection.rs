//! A guest's connection to the host: losing it, finding it again, and syncing.
//!
//! On each connection the guest says hello and is welcomed. It then sends its logs, and the host
//! answers with its own. The guest is then *synced*, and only then signs again.

use std::time::Duration;

use nodealer_mpc::LinkError;
use nodealer_poker::SeatId;

use super::{Participant, Role};
use crate::codec::decode;
use crate::ring::crypto::Crypto;
use crate::ring::standing::PlayerId;
use crate::ring::wire::{Down, Hello, Up, Welcome};
use crate::{Ending, Fault, FirstConnection, Input, Output, Path, PublicKey, TableEvent};

pub(in crate::ring) struct HostConnection {
    state: ConnectionState,
    pub(super) host_key: Option<Box<PublicKey>>,
    can_reconnect: bool,
    path: Option<Path>,
    /// When we give up, and with what cause, unless we are synced by then.
    give_up: Option<(Duration, LinkError)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum ConnectionState {
    Searching,
    /// The welcome is due by this time.
    Greeted(Duration),
    /// The end of the host's logs is due by this time.
    CatchingUp(Duration),
    Synced,
}

impl HostConnection {
    pub(super) fn first(connection: &FirstConnection, deadline: Duration) -> Self {
        let (host_key, can_reconnect) =
            (Some(Box::new(connection.peer_key)), connection.can_reconnect);
        Self {
            state: ConnectionState::Greeted(deadline),
            host_key,
            can_reconnect,
            path: None,
            give_up: None,
        }
    }

    pub(super) fn searching(until: Duration) -> Self {
        let give_up = Some((until, LinkError::Silent));
        Self {
            state: ConnectionState::Searching,
            host_key: None,
            can_reconnect: true,
            path: None,
            give_up,
        }
    }

    pub(super) fn is_up(&self) -> bool {
        self.state != ConnectionState::Searching
    }

    /// Why the connection cannot be used, or `None` if we are synced.
    pub(super) fn failure(&self) -> Option<LinkError> {
        (self.state != ConnectionState::Synced)
            .then(|| self.give_up.map_or(LinkError::Stalled, |(_, cause)| cause))
    }
}

impl<C: Crypto> Participant<C> {
    /// Whether we have all that the host has, as far as we know.
    pub(super) fn is_synced(&self) -> bool {
        match &self.role {
            Role::Guest(connection) => connection.state == ConnectionState::Synced,
            Role::Host(_) => true,
        }
    }

    pub(super) fn on_connection_input(&mut self, input: Input) -> Result<(), Ending> {
        let deadline = self.timeout_from_now();
        let Role::Guest(connection) = &mut self.role else { return Ok(()) };
        match input {
            Input::Message(bytes) if connection.is_up() => {
                // Each message renews the deadline, since a long log can take longer.
                if let ConnectionState::CatchingUp(due) = &mut connection.state {
                    *due = deadline;
                }
                return self.on_message(decode(&bytes).ok_or(Fault::Malformed)?);
            }
            Input::Disconnected(cause) if connection.is_up() => return self.lose_connection(cause),
            Input::HostKey(key) => connection.host_key = Some(key),
            Input::Connected(_) if !connection.is_up() => {
                connection.state = ConnectionState::Greeted(deadline);
                let (table, hand) = (Some(self.table.id), Some(self.first_open_hand()));
                let (watches, copy) = (self.seating.is_none(), self.seating.map(|(_, id)| id.copy));
                self.send(Up::Hello(Hello { watches, table, copy, hand }));
            }
            Input::Refused(reason) => return Err(Ending::Refused(reason)),
            Input::Path(path)
                if connection.path.is_none_or(|earlier| path.differs_from(&earlier)) =>
            {
                connection.path = Some(path);
                self.tell(TableEvent::Path(path));
            }
            _ => {}
        }
        Ok(())
    }

    fn on_message(&mut self, message: Down) -> Result<(), Ending> {
        let Role::Guest(connection) = &mut self.role else { return Ok(()) };
        match (message, connection.state) {
            (Down::Refusal(refusal), _) => Err(Ending::TurnedAway(refusal.to_string())),
            (Down::Welcome(welcome), ConnectionState::Greeted(due)) => {
                connection.state = ConnectionState::CatchingUp(due);
                self.on_welcome(welcome)
            }
            (_, ConnectionState::Greeted(_)) => Err(Fault::WelcomeMissing.into()),
            (Down::Synced, ConnectionState::CatchingUp(_)) => {
                connection.state = ConnectionState::Synced;
                if connection.give_up.take().is_some() {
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

    fn on_welcome(
        &mut self,
        Welcome { terms, seating, hand, level }: Welcome,
    ) -> Result<(), Ending> {
        let is_our_copy = |(_, id): (_, PlayerId)| seating.is_some_and(|(_, copy)| copy == id.copy);
        let is_a_seat = seating.is_none_or(|(seat, _)| self.table.seats().contains(seat));
        if terms != self.table.terms || !is_a_seat || !self.seating.is_none_or(is_our_copy) {
            return Err(Fault::Terms.into());
        }
        self.take_seat(seating.filter(|_| !self.config.preferences.watch));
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
    pub(in crate::ring) fn take_seat(&mut self, seating: Option<(SeatId, u8)>) {
        self.asked.forget();
        self.buying.is_sent = false;
        let key = self.config.key.public_key();
        self.given_seating = seating.map(|(seat, copy)| (seat, PlayerId { key, copy }));
        if self.update_seating()
            && let Some(hand) = self.hand.as_mut().filter(|hand| hand.after().is_none())
        {
            hand.retell();
            self.tell_hand_events();
        }
    }

    /// A member has the seat that the record gives, whatever the host says. Says whether we moved.
    pub(super) fn update_seating(&mut self) -> bool {
        let on_record =
            |(seat, id)| (self.standing_now().member(&id).map_or(seat, |it| it.seat), id);
        let seating = self.given_seating.map(on_record);
        let has_moved = std::mem::replace(&mut self.seating, seating) != seating;
        if has_moved {
            self.reported.start_again();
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

    /// The seat that the host claims, if that seat has the key that it connected with.
    pub(super) fn host_seat(&self) -> Option<SeatId> {
        let Role::Guest(connection) = &self.role else { return self.seat() };
        let has_key = |seat: &SeatId| {
            self.roster.at(*seat).map(|it| &it.id.key) == connection.host_key.as_deref()
        };
        self.presence.host.filter(has_key)
    }

    fn lose_connection(&mut self, cause: LinkError) -> Result<(), Ending> {
        let (until, is_over) = (self.timeout_from_now(), self.is_over());
        let Role::Guest(connection) = &mut self.role else { return Ok(()) };
        if is_over {
            return Err(Ending::Finished);
        }
        if !connection.can_reconnect {
            return Err(Ending::Disconnected(cause));
        }
        (connection.state, connection.path) = (ConnectionState::Searching, None);
        self.outputs.push_back(Output::Reconnect);
        // Only syncing renews the deadline. Otherwise a host could keep us retrying for ever.
        if connection.give_up.is_none() {
            connection.give_up = Some((until, cause));
            self.tell(TableEvent::Reconnecting { time_left: self.config.timeout });
        }
        self.waits.stop();
        Ok(())
    }

    pub(super) fn watch_connection(&mut self) -> Result<(), Ending> {
        let Role::Guest(HostConnection { state, give_up, .. }) = self.role else { return Ok(()) };
        match (state, give_up) {
            (ConnectionState::Searching, Some((until, cause))) if self.has_come(until) => {
                Err(if self.is_over() { Ending::Finished } else { Ending::Disconnected(cause) })
            }
            (ConnectionState::Greeted(due) | ConnectionState::CatchingUp(due), _)
                if self.has_come(due) =>
            {
                self.lose_connection(LinkError::Stalled).and_then(|()| self.watch_connection())
            }
            _ => Ok(()),
        }
    }
}
