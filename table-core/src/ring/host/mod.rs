//! What the host does beyond its own seat. Nobody has to trust any of it: every guest checks what
//! the host passes on or proposes.
//!
//! [`guests`] admits connections, [`logs`] brings them up to date, and [`relay`] passes their
//! messages on. [`next_hand`] gets from one hand to the next, and [`offers`] changes the stakes.

mod guests;
mod logs;
mod next_hand;
mod offers;
mod relay;

use std::collections::BTreeMap;
use std::time::Duration;

use nodealer_poker::{SeatId, SeatSet, Seats};

use super::crypto::Crypto;
use super::participant::{Participant, Role};
use super::requests::Request;
use super::signed::{Hash, Signed};
use super::standing::PlayerId;
use super::wire::{Down, Opening, Statement};
use crate::chat::ChatLimit;
use crate::codec::encode;
use crate::{Guest, Lane, Output, PublicKey};

pub(super) struct Hosting {
    guests: BTreeMap<Guest, GuestConnection>,
    /// The requests that the next line-up will grant, in order.
    requests: Vec<Request>,
    /// Who held up a deck or a ready, and has since neither reconnected nor asked about their seat.
    late: SeatSet,
    /// Who has yet to send their log of a hand that began before we hosted.
    logs_awaited: SeatSet,
    /// How often each seat has forced a new line-up or deck, since the last hand.
    restarts: Seats<u32>,
    /// Votes against seats whose time has not yet run out by our clock.
    votes: Vec<Signed<Statement>>,
    /// Who has agreed to the stakes on offer.
    agreed: Vec<PlayerId>,
    /// While the table waits to start, when the last guest arrived.
    gathering: Option<Duration>,
    /// The hand for which readies are being collected, with its first history.
    call: Option<Box<(Opening, Hash)>>,
    /// The deck's transcript or the first history on which we await signatures, and since when.
    wait: Option<(Hash, Duration)>,
    /// Since when nobody else could have played.
    alone_since: Option<Duration>,
    /// Since when the last hand has been over, or we have been about to stop.
    over_since: Option<Duration>,
    /// Counts what was announced, so that the host can tell when nothing more follows.
    announced: u64,
}

struct GuestConnection {
    key: PublicKey,
    /// A watcher has none.
    seating: Option<(SeatId, PlayerId)>,
    stage: GuestStage,
    /// Limits its requests, since each costs a new line-up and maybe a new deck.
    limit: ChatLimit,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum GuestStage {
    /// Its hello is due by this time.
    Arrived(Duration),
    /// The rest of its logs are due by `due`. It wants ours from `hand` on.
    SendingLogs {
        due: Duration,
        hand: Option<u64>,
        entries: usize,
    },
    Synced,
}

impl Hosting {
    pub(super) fn new(requests: Vec<Request>, now: Duration) -> Self {
        Self {
            guests: BTreeMap::new(),
            requests,
            late: SeatSet::EMPTY,
            logs_awaited: SeatSet::first(SeatId::COUNT),
            restarts: Seats::default(),
            votes: Vec::new(),
            agreed: Vec::new(),
            gathering: Some(now),
            call: None,
            wait: None,
            alone_since: None,
            over_since: None,
            announced: 0,
        }
    }

    fn note_restart(&mut self, seat: SeatId) {
        if self.gathering.is_none() {
            self.restarts.insert(seat, self.restarts.of(seat).saturating_add(1));
        }
    }
}

impl<C: Crypto> Participant<C> {
    fn hosting(&self) -> &Hosting {
        let Role::Host(hosting) = &self.role else { unreachable!("only a host gets here") };
        hosting
    }

    fn hosting_mut(&mut self) -> &mut Hosting {
        let Role::Host(hosting) = &mut self.role else { unreachable!("only a host gets here") };
        hosting
    }

    pub(super) fn is_host(&self) -> bool {
        matches!(self.role, Role::Host(_))
    }

    /// Takes a message as a guest would, and passes it on only if it counted. So an honest host
    /// never sends what a guest would blame it for.
    fn announce(&mut self, message: &Down, except: Option<Guest>) -> bool {
        let counts = self.follow(message).unwrap_or(false);
        if counts {
            self.broadcast(message, except);
        }
        counts
    }

    fn broadcast(&mut self, message: &Down, except: Option<Guest>) {
        let lane =
            if let Down::Plan(_) | Down::Deck(_) = message { Lane::Deal } else { Lane::Play };
        let (hosting, bytes) = (self.hosting_mut(), encode(message));
        hosting.announced += 1;
        let synced =
            hosting.guests.iter().filter(|(_, connection)| connection.stage == GuestStage::Synced);
        let guests: Vec<_> =
            synced.map(|(&guest, _)| guest).filter(|&guest| Some(guest) != except).collect();
        guests
            .into_iter()
            .for_each(|guest| self.queue_message(Output::SendTo(guest, lane, bytes.clone())));
    }

    fn send_to(&mut self, guest: Guest, message: &Down) {
        self.queue_message(Output::SendTo(guest, Lane::Play, encode(message)));
    }
}
