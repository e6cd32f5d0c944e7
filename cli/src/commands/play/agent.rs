//! A player that is not a person: a built-in bot, or a program.

use std::io;

use nodealer_poker::{BotKind, Seats};
use nodealer_table::{Command, Participant, Report, TableEvent};

use super::bot::BotPlayer;
use super::exec::Exec;
use crate::failure::Failure;
use crate::front::Notes;
use crate::win_rate::WinRate;

pub(super) enum Agent {
    Bot(Box<BotPlayer>),
    Exec(Box<Exec>),
}

impl Agent {
    pub(super) fn bot(kind: BotKind) -> Self {
        Self::Bot(Box::new(BotPlayer::new(kind)))
    }

    pub(super) fn exec(command: &str, notes: Notes) -> Result<Self, Failure> {
        Ok(Self::Exec(Box::new(Exec::start(command, notes)?)))
    }

    /// Fails if a program crashed, hung or made no sense.
    pub(super) fn conclude(
        &mut self,
        report: &Report,
        rates: Option<Seats<WinRate>>,
    ) -> Result<(), Failure> {
        match self {
            Self::Bot(_) => Ok(()),
            Self::Exec(exec) => exec.conclude(report, rates),
        }
    }
}

impl Participant for Agent {
    fn observe(&mut self, event: &TableEvent) -> io::Result<()> {
        match self {
            Self::Bot(bot) => bot.observe(event),
            Self::Exec(exec) => exec.observe(event),
        }
    }

    async fn command(&mut self) -> Command {
        match self {
            Self::Bot(bot) => bot.command().await,
            Self::Exec(exec) => exec.command().await,
        }
    }
}
