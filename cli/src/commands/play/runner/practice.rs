//! A table whose other seats are bots in this process.

use std::{io, thread};

use nodealer_link::{Identity, LocalEnd, TableListener};
use nodealer_poker::Seat;
use nodealer_table::{Command, Participant, Seating, Settings, TableEvent};
use tokio::sync::mpsc::{self, UnboundedReceiver};

use super::Runner;
use crate::commands::play::agent::Agent;
use crate::commands::play::args::{PracticeArgs, default_name, generated_name};
use crate::commands::play::local_seat::LocalSeat;
use crate::failure::Failure;
use crate::runtime::block_on;

const BOT_NAMES: [&str; 8] = ["Ada", "Ben", "Cleo", "Dan", "Eve", "Finn", "Gus", "Hana"];

/// Our player at a ring table of bots. It quits if a bot fails, or leaves before the first hand.
struct AmongBots<'a> {
    player: &'a mut LocalSeat,
    /// How each bot's game has ended. It closes after the last.
    endings: UnboundedReceiver<Result<(), Failure>>,
    first_failure: Result<(), Failure>,
    has_started: bool,
}

impl Runner {
    pub(super) async fn practice(&mut self, args: &PracticeArgs) -> Result<(), Failure> {
        let (mut settings, timeout) = (args.table.settings()?, self.seating.timeout);
        let names = match args.table.ring_seats() {
            Some(seats) => BOT_NAMES[..seats - 1]
                .iter()
                .map(|name| generated_name(format!("{name} bot")))
                .collect(),
            None => {
                let bot = args.opponent_exec.is_none().then_some(args.opponent);
                vec![default_name(Seat::Guest, bot)]
            }
        };
        // Each has a thread, a key and a machine of its own, like any other guest. It keeps the key
        // from match to match, so that the ledger knows it.
        let seating = |name| {
            let mut seating = Seating::new(name, Identity::generate().into(), timeout);
            let preferences = &mut seating.preferences;
            (preferences.auto_vote, preferences.rebuy, preferences.auto_agree) = (true, true, true);
            seating
        };
        let bots: Vec<_> = names.into_iter().map(seating).collect();
        self.player.history.mark_as_practice();
        loop {
            match &bots[..] {
                [bot] => {
                    self.practice_match(args, settings.clone(), bot.clone()).await?;
                    settings.guest_starts ^= true;
                }
                bots => self.practice_table(args, settings.clone(), bots).await?,
            }
            if !self.player.front.wants_to_play_again().await {
                return Ok(());
            }
            self.begin_next_match()?;
        }
    }

    fn agent(&self, args: &PracticeArgs) -> Result<Agent, Failure> {
        match &args.opponent_exec {
            Some(command) => Agent::exec(command, self.player.front.notes()),
            None => Ok(Agent::bot(args.opponent)),
        }
    }

    async fn practice_match(
        &mut self,
        args: &PracticeArgs,
        settings: Settings,
        bot: Seating,
    ) -> Result<(), Failure> {
        let ((ours, theirs), agent) = (nodealer_link::local_pair(), self.agent(args)?);
        let opponent = thread::spawn(move || block_on(play_bot(theirs, bot, agent)));
        let Self { seating, player, .. } = self;
        let connection = ours.connect(&seating.identity, seating.timeout).await;
        let report = seating.host(connection.map_err(Failure::connection)?, settings, player).await;
        let ours = report.map_err(Failure::usage).and_then(|report| player.conclude(&report));
        opponent.join().expect("the opponent does not panic").and(ours)
    }

    async fn practice_table(
        &mut self,
        args: &PracticeArgs,
        settings: Settings,
        bots: &[Seating],
    ) -> Result<(), Failure> {
        let (seats, listener) = (bots.len() + 1, TableListener::local());
        let (ended, endings) = mpsc::unbounded_channel();
        for bot in bots.iter().cloned() {
            let (agent, end, ended) = (self.agent(args)?, listener.local_end(), ended.clone());
            thread::spawn(move || drop(ended.send(block_on(play_bot(end, bot, agent)))));
        }
        drop(ended);
        self.seating.preferences.start_at = Some(seats);
        self.player.expect_ring();
        let player = &mut self.player;
        let mut among_bots =
            AmongBots { player, endings, first_failure: Ok(()), has_started: false };
        let report = self.seating.host_table(listener, settings, seats, &mut among_bots).await;
        let ours = among_bots.player.conclude(&report.map_err(Failure::usage)?);
        let mut theirs = among_bots.first_failure;
        while let Some(ending) = among_bots.endings.recv().await {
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
        self.player.observe(event)
    }

    async fn command(&mut self) -> Command {
        loop {
            tokio::select! {
                command = self.player.command() => return command,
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
