//! What carries a match at the moment: a connection with its dealer, or the search for a new one.

use std::collections::VecDeque;
use std::pin::Pin;
use std::sync::Arc;

use nodealer_link::{Connection, Identity, Lane, Line, MeetError, Ticket};
use nodealer_mpc::{Deal, Error, Link, LinkError};
use tokio::time::{Duration, Instant, timeout_at};

use crate::agreement::Plan;
use crate::dealer::{Batch, Dealer};
use crate::player::Event;
use crate::wire::MAX_MESSAGE_BYTES;

pub(super) enum Carrier {
    Up(Box<Wired>),
    Down(Search),
    /// Only at the start and the end.
    Absent,
}

pub(super) struct Wired {
    pub(super) id: [u8; 32],
    pub(super) lane: Lane,
    pub(super) line: Line,
    pub(super) dealer: Dealer,
    pub(super) dealer_stalled: bool,
    /// Deals made ahead, each with its [`Event::Dealt`]. They go when the connection does.
    pub(super) stock: VecDeque<(Deal, Event)>,
}

type Meeting = Pin<Box<dyn Future<Output = Option<Result<Connection, MeetError>>> + Send>>;

pub(super) struct Search {
    meeting: Meeting,
    pub(super) gives_up: Instant,
    pub(super) cause: LinkError,
}

pub(super) enum Arrival {
    Batch(Result<Batch, Error>),
    Message(Result<Vec<u8>, LinkError>),
    Connection(Box<Connection>),
    Refusal(MeetError),
    Nobody(LinkError),
}

impl Carrier {
    /// Starts dealing the hands after the first `dealt`.
    pub(super) fn up(connection: Connection, plan: Arc<Plan>, dealt: u64) -> Self {
        let Connection { id, seat, deal, play: mut lane, line, .. } = connection;
        lane.set_patience(None);
        let dealer = Dealer::start(deal, seat, id, plan, dealt);
        Self::Up(Box::new(Wired {
            id,
            lane,
            line,
            dealer,
            dealer_stalled: false,
            stock: VecDeque::new(),
        }))
    }

    pub(super) fn down(
        ticket: Ticket,
        identity: Arc<Identity>,
        timeout: Duration,
        gives_up: Instant,
        cause: LinkError,
    ) -> Self {
        let meeting =
            Box::pin(
                async move { timeout_at(gives_up, ticket.meet(&identity, timeout)).await.ok() },
            );
        Self::Down(Search { meeting, gives_up, cause })
    }

    pub(super) fn wired(&mut self) -> Option<&mut Wired> {
        if let Self::Up(wired) = self { Some(wired) } else { None }
    }

    /// Cancel-safe. After a search has ended, the carrier must be replaced.
    pub(super) async fn next(&mut self) -> Arrival {
        match self {
            Self::Up(wired) => tokio::select! {
                batch = wired.dealer.next() => Arrival::Batch(batch),
                bytes = wired.lane.receive(MAX_MESSAGE_BYTES) => Arrival::Message(bytes),
            },
            Self::Down(search) => match search.meeting.as_mut().await {
                Some(Ok(connection)) => Arrival::Connection(Box::new(connection)),
                Some(Err(error)) => Arrival::Refusal(error),
                None => Arrival::Nobody(search.cause),
            },
            Self::Absent => Arrival::Nobody(LinkError::Closed),
        }
    }
}
