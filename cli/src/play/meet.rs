//! Brings the two players together, for a match and any rematches.

use std::thread;

use nodealer_link::{Connection, Identity, Listener};
use nodealer_poker::Seat;
use nodealer_table::{Seating, Settings};

use super::Plan;
use super::agent::Agent;
use super::args::{HostArgs, JoinArgs, PracticeArgs, default_name};
use super::front::Front;
use super::occupant::Occupant;
use crate::failure::Failure;
use crate::home::Home;
use crate::runtime::block_on;

/// Our side of the table.
struct Side {
    identity: Identity,
    seating: Seating,
    occupant: Occupant,
}

pub(super) fn play(plan: &Plan, front: Front) -> Result<(), Failure> {
    let home = Home::find()?;
    let seat = if matches!(plan, Plan::Join(_)) { Seat::Guest } else { Seat::Host };
    let mut seating = plan.seat().seating(seat);
    front.pace(&mut seating, seat);
    let mut side = Side {
        identity: home.identity()?,
        seating,
        occupant: Occupant::new(plan.seat(), front, &home)?,
    };
    block_on(async {
        match plan {
            Plan::Practice(args) => side.practice(args).await,
            Plan::Host(args) => side.host(args).await,
            Plan::Join(args) => side.join(args).await,
        }
    })
}

impl Side {
    async fn practice(&mut self, args: &PracticeArgs) -> Result<(), Failure> {
        let (settings, timeout) = (args.table.settings()?, self.seating.timeout);
        loop {
            let (ours, theirs) = nodealer_link::local_pair();
            let (mut agent, name) = match &args.opponent_exec {
                Some(command) => (
                    Agent::exec(command, self.occupant.front.notes())?,
                    default_name(Seat::Guest, None),
                ),
                None => (Agent::bot(args.opponent), default_name(Seat::Guest, Some(args.opponent))),
            };
            // The opponent has a thread, a key and a Δ of its own, like any other guest.
            let opponent = thread::spawn(move || {
                block_on(async {
                    let connection = theirs.connect(&Identity::generate(), timeout).await;
                    let connection = connection.map_err(Failure::connection)?;
                    let summary =
                        nodealer_table::join(connection, &Seating::new(name, timeout), &mut agent)
                            .await;
                    agent.conclude(&summary, None)
                })
            });
            let connection =
                ours.connect(&self.identity, timeout).await.map_err(Failure::connection)?;
            let ours = self.play_match(connection, Some(&settings)).await;
            let result = opponent.join().expect("the opponent does not panic").and(ours);
            if result.is_err() || !self.occupant.front.wants_rematch().await {
                return result;
            }
        }
    }

    async fn host(&mut self, args: &HostArgs) -> Result<(), Failure> {
        let settings = args.table.settings()?;
        let mut listener = Listener::bind(args.listen, args.advertise.as_deref()).await?;
        let front = &mut self.occupant.front;
        front.announce(listener.invite())?;
        let notes = front.notes();
        let warn = |left| notes.say(format!("Someone tried a wrong code. Tries left: {left}."));
        let connection = tokio::select! {
            accepted = listener.accept(&self.identity, self.seating.timeout, warn) => accepted?,
            left = front.leave_before_start(settings.stack) => return Ok(left?),
        };
        drop(listener);
        self.play_series(connection, Some(&settings)).await
    }

    async fn join(&mut self, args: &JoinArgs) -> Result<(), Failure> {
        let invite = args.invite()?;
        let connection = tokio::select! {
            joined = nodealer_link::join(&invite, &self.identity, self.seating.timeout) => joined.map_err(Failure::connection)?,
            () = self.occupant.front.closed() => return Ok(()),
        };
        self.play_series(connection, None).await
    }

    /// Each rematch has a connection of its own, and so fresh keys.
    async fn play_series(
        &mut self,
        mut connection: Connection,
        settings: Option<&Settings>,
    ) -> Result<(), Failure> {
        loop {
            let ticket = connection.ticket.for_purpose(b"rematch");
            self.play_match(connection, settings).await?;
            if !self.occupant.front.wants_rematch().await {
                return Ok(());
            }
            connection = tokio::select! {
                met = ticket.meet(&self.identity, self.seating.timeout) => met.map_err(Failure::connection)?,
                () = self.occupant.front.closed() => return Ok(()),
            };
            self.seating.start_on_break = false;
        }
    }

    /// Only the host has `settings`.
    async fn play_match(
        &mut self,
        connection: Connection,
        settings: Option<&Settings>,
    ) -> Result<(), Failure> {
        let Self { seating, occupant, .. } = self;
        let summary = match settings {
            Some(settings) => nodealer_table::host(connection, settings.clone(), seating, occupant)
                .await
                .map_err(Failure::usage)?,
            None => nodealer_table::join(connection, seating, occupant).await,
        };
        occupant.conclude(summary)
    }
}
