//! The loop that runs a match's machine: it carries out each output, and waits for the next input.

mod network;
mod timer;

use nodealer_link::{Connection, Ticket};
use nodealer_table_core::{HeadsUp, Input, Machine, Outcome, Output};

use crate::store::Store;
use crate::{Participant, Report, Seating};
use network::Network;
use timer::Timer;

pub(crate) struct Driver {
    network: Network,
    store: Store,
    timer: Timer,
}

impl Driver {
    /// The machine's time is zero now.
    pub(crate) fn new(ticket: Ticket, store: Store, seating: &Seating) -> Self {
        Self { network: Network::new(ticket, seating), store, timer: Timer::start() }
    }

    pub(crate) fn on_connection(connection: Connection, store: Store, seating: &Seating) -> Self {
        let mut driver = Self::new(connection.ticket.clone(), store, seating);
        driver.network.adopt(connection);
        driver
    }

    pub(crate) async fn run(
        mut self,
        mut machine: HeadsUp,
        player: &mut impl Participant,
    ) -> Report {
        loop {
            if let Some(outcome) = self.carry_out(&mut machine, player).await {
                let Self { network, store, .. } = self;
                return Report::new(outcome, network.traffic(), store.name());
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
            machine.handle(input, self.timer.now());
        }
    }

    /// Does all that the machine asks, and gives the outcome if the match is over.
    async fn carry_out(
        &mut self,
        machine: &mut HeadsUp,
        player: &mut impl Participant,
    ) -> Option<Outcome> {
        loop {
            let mut failure = None;
            match machine.poll_output()? {
                Output::Send(message) => self.network.send(message).await,
                Output::Event(event) => {
                    failure = player.observe(&event).err().map(Input::PlayerFailed);
                }
                Output::File(change) => {
                    failure = self.store.apply(change).err().map(Input::StorageFailed);
                }
                Output::Deal(circuit, count) => self.network.deal(circuit, count),
                Output::Reconnect => self.network.reconnect(),
                Output::HangUp => self.network.hang_up().await,
                Output::End(outcome) => return Some(outcome),
                other => unreachable!("{other:?} is from another release of the machine"),
            }
            if let Some(failure) = failure {
                machine.handle(failure, self.timer.now());
            }
        }
    }
}
