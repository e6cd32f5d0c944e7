//! A ring table whose other seats are bots in this process.

use std::{io, thread};

use nodealer_link::{Identity, LocalEnd, TableListener};
use nodealer_table::{Command, Participant, Seating, TableEvent};
use tokio::sync::mpsc::{self, UnboundedReceiver};

use super::Side;
use super::ring::short_name;
use crate::failure::Failure;
use crate::play::agent::Agent;
use crate::play::args::PracticeArgs;
use crate::play::occupant::Occupant;
use crate::runtime::block_on;

const BOT_NAMES: [&str; 8] = ["Ada", "Ben", "Cleo", "Dan", "Eve", "Finn", "Gus", "Hana"];

/// Our player, who leaves if a bot fails, or goes while the table still waits for it.
struct AmongBots<'a> {
    occupant: &'a mut Occupant,
    /// How each bot's game has ended. It closes after the last.
    endings: UnboundedReceiver<Result<(), Failure>>,
    first_failure: Result<(), Failure>,
    has_started: bool,
}

impl Side {
    pub(super) async fn practice_table(
        &mut self,
        args: &PracticeArgs,
        seats: usize,
    ) -> Result<(), Failure> {
        let (settings, listener) = (args.table.settings()?, TableListener::local());
        let (ended, endings) = mpsc::unbounded_channel();
        for name in BOT_NAMES.into_iter().take(seats - 1) {
            let agent = match &args.opponent_exec {
                Some(command) => Agent::exec(command, self.occupant.front.notes())?,
                None => Agent::bot(args.opponent),
            };
            // Each has a thread, a key and a machine of its own, like any other guest.
            let identity = Identity::generate().into();
            let mut seating = Seating::new(short_name(name, "bot"), identity, self.seating.timeout);
            (seating.auto_vote, seating.rebuy, seating.auto_agree) = (true, true, true);
            let (end, ended) = (listener.local_end(), ended.clone());
            thread::spawn(move || drop(ended.send(block_on(play_bot(end, seating, agent)))));
        }
        drop(ended);
        self.seating.start_at = Some(seats);
        self.expect_table();
        let occupant = &mut self.occupant;
        let mut player = AmongBots { occupant, endings, first_failure: Ok(()), has_started: false };
        let report = self.seating.host_table(listener, settings, seats, &mut player).await;
        let ours = player.occupant.conclude(report.map_err(Failure::usage)?, false);
        let mut theirs = player.first_failure;
        while let Some(ending) = player.endings.recv().await {
            theirs = theirs.and(ending);
        }
        theirs.and(ours)
    }
}

async fn play_bot(end: LocalEnd, seating: Seating, mut agent: Agent) -> Result<(), Failure> {
    // Our player has left before this bot could sit down.
    let Ok(connection) = end.connect(&seating.identity, seating.timeout).await else {
        return Ok(());
    };
    let report = seating.join(connection, &mut agent).await;
    agent.conclude(&report, None)
}

impl Participant for AmongBots<'_> {
    fn observe(&mut self, event: &TableEvent) -> io::Result<()> {
        self.has_started |= matches!(event, TableEvent::Hand(_));
        self.occupant.observe(event)
    }

    async fn command(&mut self) -> Command {
        loop {
            tokio::select! {
                command = self.occupant.command() => return command,
                Some(ending) = self.endings.recv(), if self.first_failure.is_ok() => {
                    self.first_failure = ending;
                    if self.first_failure.is_err() || !self.has_started {
                        return Command::Quit;
                    }
                }
            }
        }
    }
}
