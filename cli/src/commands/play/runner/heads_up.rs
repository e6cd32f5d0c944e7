//! Hosts or resumes a heads-up match.

use nodealer_link::{Listener, Notice};
use nodealer_table::SavedMatch;

use super::{Runner, how_we_connect, map_port, map_saved_port};
use crate::commands::play::args::{HostArgs, ResumeArgs};
use crate::commands::play::{PlayCommand, announce, saved};
use crate::failure::Failure;
use crate::front::FrontEnd;

impl Runner {
    pub(super) async fn host_match(&mut self, args: &HostArgs) -> Result<(), Failure> {
        let settings = args.table.settings()?;
        let mut listener = Listener::open(&args.hosting()).await?;
        let front = &mut self.player.front;
        let mapping = map_port(listener.bound().filter(|_| args.map_port), front.notes()).await;
        if let Some(mapping) = &mapping {
            listener.advertise(mapping.outside());
        }
        let invite = listener.invite().clone();
        let words = args.offers_words().then(|| listener.words());
        let notes = front.notes();
        let warn = |notice: Notice| notes.say(notice.to_string());
        let connection = tokio::select! {
            biased;
            left = announce::until_left(front, &invite, words, settings.stack) => return Ok(left?),
            accepted = listener.accept_with_notices(&self.seating.identity, self.seating.timeout, warn) => accepted?,
        };
        drop(listener);
        let report = self.seating.host(connection, settings, &mut self.player).await;
        self.conclude(report.map_err(Failure::usage)?).await
    }
}

pub(super) async fn resume(
    command: &PlayCommand,
    args: &ResumeArgs,
    name: &str,
    mut saved: SavedMatch,
    front: FrontEnd,
) -> Result<(), Failure> {
    if let Some(address) = &args.address {
        saved.set_address(address).map_err(Failure::usage)?;
    }
    let (seat, route) = (saved.seat(), saved::Route::of_match(&saved));
    let how = how_we_connect(&route);
    front.notes().say(format!("Resuming {name}. {how}; your opponent must resume too."));
    let _mapping = map_saved_port(args, &route, front.notes()).await?;
    let (mut runner, patience) =
        Runner::resuming(command, seat, front, saved.memo(), saved.receipts())?;
    // A rematch is played under the same name.
    runner.seating.name = saved.names()[seat].clone();
    let report = runner.seating.resume(saved, patience, &mut runner.player).await;
    runner.conclude(report.map_err(|error| saved::cannot_resume(name, &error))?).await
}
