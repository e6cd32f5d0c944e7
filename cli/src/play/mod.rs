//! `nodealer practice`, `host`, `join` and `resume`.

mod agent;
mod announce;
mod args;
mod ask;
mod bot;
mod ending;
pub(crate) mod evening;
mod exec;
mod front;
mod history;
mod json;
mod lines;
mod meet;
pub(crate) mod narrate;
mod occupant;
mod opponents;
mod plain;
mod plan;
pub(crate) mod remote;
pub(crate) mod saved;
mod scoreboard;
mod screen;
pub(crate) mod sizes;
mod table_args;
mod typed;

use std::io::{self, IsTerminal};

use crate::failure::Failure;
use crate::{output, stop};
use front::Front;

pub(crate) use bot::BotPlayer;
pub(crate) use plan::Plan;

/// Plays in lines of text or JSON.
pub(crate) fn run(mut plan: Plan) -> Result<(), Failure> {
    if plan.needs_invite() {
        output::note("Paste the invite from the host, and press Enter:");
        let invite = ask::invite(&mut io::stdin().lock(), io::stdin().is_terminal())?;
        plan.set_invite(&invite).map_err(Failure::Usage)?;
    }
    plan.validate()?;
    stop::catch_signals()?;
    let front = Front::for_lines(plan.seat());
    meet::play(&plan, front)
}
