//! `nodealer practice`, `host`, `join` and `resume`.

mod agent;
mod announce;
pub(crate) mod args;
mod ask;
mod bot;
pub(crate) mod ending;
pub(crate) mod evening;
mod exec;
mod history;
mod local_seat;
pub(crate) mod match_thread;
mod meet;
pub(crate) mod opponents;
mod plan;
pub(crate) mod saved;
pub(crate) mod scoreboard;
mod table_args;

use std::io::{self, IsTerminal};

use crate::failure::Failure;
use crate::front::FrontEnd;
use crate::{output, stop};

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
    let front = FrontEnd::for_lines(plan.seat());
    meet::play(&plan, front)
}
