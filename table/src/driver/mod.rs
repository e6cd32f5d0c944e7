//! The loop that runs a match's machine: it carries out each output, and waits for the next input.

mod guests;
mod peer;
mod timer;

use std::future::poll_fn;
use std::task::Poll;

use nodealer_link::{Line, Traffic};
use nodealer_table_core::{Input, Machine, Outcome, Output};

use crate::post_match::Rendezvous;
use crate::store::Store;
use crate::{Participant, Report};

pub(crate) use guests::Guests;
pub(crate) use peer::Peer;
pub(crate) use timer::Timer;

/// A ring table's connection is cut when this much waits for it. It is three times the logs that a
/// new connection may be sent at once.
const MAX_UNSENT_BYTES: usize = 24 << 20;

/// What a machine's messages travel on.
pub(crate) enum Network {
    Peer(Box<Peer>),
    Guests(Box<Guests>),
}

impl From<Peer> for Network {
    fn from(peer: Peer) -> Self {
        Self::Peer(Box::new(peer))
    }
}

impl From<Guests> for Network {
    fn from(guests: Guests) -> Self {
        Self::Guests(Box::new(guests))
    }
}

impl Network {
    /// It is cancel-safe.
    async fn next(&mut self) -> Input {
        match self {
            Self::Peer(peer) => peer.next().await,
            Self::Guests(guests) => guests.next().await,
        }
    }

    /// Gives any failed check that a connection had yet to report when it was dropped.
    async fn carry_out(&mut self, output: Output) -> Option<Input> {
        match (self, output) {
            (Self::Peer(peer), Output::Send(message)) => peer.send(message).await,
            (Self::Peer(peer), Output::SendDeal(message)) => peer.send_deal(message),
            (Self::Peer(peer), Output::Deal(circuit, count)) => peer.deal(circuit, count),
            (Self::Peer(peer), Output::Reconnect) => return peer.reconnect().await,
            (Self::Peer(peer), Output::HangUp) => return peer.hang_up().await,
            (Self::Guests(guests), Output::SendTo(guest, lane, message)) => {
                guests.send(guest, lane, message)
            }
            (Self::Guests(guests), Output::Dismiss(guest)) => guests.dismiss(guest),
            (Self::Guests(guests), Output::HangUp) => guests.hang_up().await,
            (_, other) => unreachable!("{other:?} is for another seat, or from another release"),
        }
        None
    }

    fn rendezvous(&self) -> Option<Rendezvous> {
        match self {
            Self::Peer(peer) => peer.rendezvous(),
            Self::Guests(guests) => guests.rendezvous(),
        }
    }

    fn traffic(&self) -> Traffic {
        match self {
            Self::Peer(peer) => peer.traffic(),
            Self::Guests(guests) => guests.traffic(),
        }
    }
}

/// Waits for any of `waits`, and gives its index and output. The lowest index wins a tie.
pub(crate) async fn first_ready<F: Future>(waits: impl Iterator<Item = F>) -> (usize, F::Output) {
    let mut waits: Vec<_> = waits.map(Box::pin).collect();
    poll_fn(|context| {
        let polled = waits.iter_mut().map(|wait| wait.as_mut().poll(context)).enumerate();
        let mut heard = polled.map(|(index, poll)| poll.map(|heard| (index, heard)));
        heard.find(Poll::is_ready).unwrap_or(Poll::Pending)
    })
    .await
}

fn traffic_of(line: &Line) -> Traffic {
    Traffic { sent: line.bytes_sent(), received: line.bytes_received() }
}

fn add_traffic(total: &mut Traffic, more: Traffic) {
    total.sent += more.sent;
    total.received += more.received;
}

pub(crate) struct Driver {
    network: Network,
    store: Store,
    timer: Timer,
}

impl Driver {
    /// The machine's time is zero now.
    pub(crate) fn new(network: impl Into<Network>, store: Store) -> Self {
        Self { network: network.into(), store, timer: Timer::start() }
    }

    pub(crate) async fn run(
        mut self,
        mut machine: impl Machine,
        player: &mut impl Participant,
    ) -> Report {
        loop {
            if let Some(outcome) = self.carry_out(&mut machine, player).await {
                let Self { network, store, .. } = self;
                return Report::new(outcome, network.traffic(), store.name(), network.rendezvous());
            }
            let (deadline, wants_commands) = (machine.poll_timeout(), machine.wants_commands());
            // An answer that is waiting goes before the clock, however late this process wakes.
            let local = async {
                tokio::select! {
                    biased;
                    command = player.command(), if wants_commands => Input::Command(command),
                    () = self.timer.no_later_than(deadline) => Input::Timeout,
                }
            };
            let input = tokio::select! {
                input = self.network.next() => input,
                input = local => input,
            };
            if matches!(&self.network, Network::Guests(guests) if guests.is_invite_withdrawn()) {
                self.store.note_invite_withdrawn(true);
            }
            machine.handle(input, self.timer.now());
        }
    }

    /// Does all that the machine asks, and gives the outcome if the match is over.
    async fn carry_out(
        &mut self,
        machine: &mut impl Machine,
        player: &mut impl Participant,
    ) -> Option<Outcome> {
        loop {
            let failure = match machine.poll_output()? {
                Output::Event(event) => player.observe(&event).err().map(Input::PlayerFailed),
                Output::File(change) => self.store.apply(change).err().map(Input::StorageFailed),
                Output::End(outcome) => return Some(outcome),
                other => self.network.carry_out(other).await,
            };
            if let Some(failure) = failure {
                machine.handle(failure, self.timer.now());
            }
        }
    }
}
