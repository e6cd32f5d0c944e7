//! `nodealer practice`, `host`, `join` and `resume`.

mod agent;
mod announce;
pub(crate) mod args;
mod bot;
mod command;
pub(crate) mod ending;
mod exec;
mod history;
mod local_seat;
pub(crate) mod match_thread;
pub(crate) mod opponents;
mod read_invite;
mod runner;
pub(crate) mod saved;
pub(crate) mod scoreboard;
pub(crate) mod series;
mod table_args;

use std::io::{self, IsTerminal};

use crate::failure::Failure;
use crate::front::{FrontEnd, tui};
use crate::{output, stop};
use read_invite::read_invite;

pub(super) use bot::BotPlayer;
pub(crate) use command::{PlayCommand, Refusal};

pub(super) fn run(command: PlayCommand) -> Result<(), Failure> {
    if let Some(name) = command.to_discard() {
        saved::discard(name)
    } else if command.wants_full_screen() {
        command.validate()?;
        tui::run(Some(command))
    } else {
        play_in_lines(command)
    }
}

/// Plays in lines of text or JSON.
fn play_in_lines(mut command: PlayCommand) -> Result<(), Failure> {
    if command.needs_invite() {
        output::note("Paste the invite from the host, and press Enter:");
        let invite = read_invite(&mut io::stdin().lock(), io::stdin().is_terminal())?;
        command.set_invite(&invite).map_err(Failure::Usage)?;
    }
    command.validate()?;
    stop::catch_signals()?;
    let front = FrontEnd::for_lines(command.seat());
    runner::play(&command, front)
}
