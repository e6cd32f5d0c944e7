//! Hosts, joins or resumes a ring table.

use std::io::{self, IsTerminal};

use nodealer_link::{Hosting, PortMap, TableListener};
use nodealer_poker::Seat;
use nodealer_table::SavedTable;

use super::{Runner, how_we_connect, map_port, map_saved_port};
use crate::commands::play::announce::Announcer;
use crate::commands::play::args::{HostArgs, JoinArgs, ResumeArgs, SeatArgs, generated_name};
use crate::commands::play::{PlayCommand, saved};
use crate::failure::Failure;
use crate::front::FrontEnd;

impl Runner {
    pub(super) async fn host_table(
        &mut self,
        args: &HostArgs,
        seats: usize,
    ) -> Result<(), Failure> {
        let (settings, hosting) = (args.table.settings()?, args.hosting());
        let (listener, _mapping) = self.open_table(&hosting, args.map_port).await?;
        self.seating.preferences.start_at =
            args.start_at.or((!self.is_person(&args.seat)).then_some(seats));
        self.player.expect_ring();
        let words = announce(&self.player.front, &listener, hosting.internet).await?;
        let table = self.seating.host_table(listener, settings, seats, &mut self.player);
        let report = run_with(table, words).await.map_err(Failure::usage)?;
        self.conclude(report).await
    }

    pub(super) fn prepare_to_join_table(&mut self, args: &JoinArgs) {
        if args.seat.name.is_none() {
            // The start of the key tells apart guests who gave no name.
            let kind = if args.seat.bot.is_some() { "bot" } else { "guest" };
            let key = self.seating.identity.public_key();
            self.seating.name = generated_name(format!("{kind} {key:.4}"));
        }
        self.seating.preferences.watch = args.watch;
        self.player.expect_ring();
    }

    async fn open_table(
        &self,
        hosting: &Hosting,
        maps_port: bool,
    ) -> Result<(TableListener, Option<PortMap>), Failure> {
        let mut listener = TableListener::open(hosting).await?;
        let mapping =
            map_port(listener.bound().filter(|_| maps_port), self.player.front.notes()).await;
        if let Some(mapping) = &mapping {
            listener.advertise(mapping.outside());
        }
        Ok((listener, mapping))
    }

    /// Whether someone is there to start the table with a key.
    fn is_person(&self, args: &SeatArgs) -> bool {
        match self.player.front {
            FrontEnd::FullScreen(_) => true,
            FrontEnd::Plain(..) => !args.is_automatic() && io::stdin().is_terminal(),
            FrontEnd::Json(_) => false,
        }
    }
}

pub(super) async fn resume(
    command: &PlayCommand,
    args: &ResumeArgs,
    name: &str,
    mut saved: SavedTable,
    front: FrontEnd,
) -> Result<(), Failure> {
    let (invite, notes) = (args.invite()?, front.notes());
    let hosts = args.take_over || invite.is_none() && saved.is_host();
    let seat = if hosts { Seat::Host } else { Seat::Guest };
    let (mut runner, patience) =
        Runner::resuming(command, seat, front, saved.memo(), saved.receipts())?;
    runner.player.expect_ring();
    if let Some(name) = saved.names().get(saved.you()) {
        runner.seating.name = name.clone();
    }
    let (listener, asks_for_words, _mapping) = if args.take_over {
        let hosting = args.hosting()?;
        let (listener, mapping) = runner.open_table(&hosting, args.map_port).await?;
        notes.say(format!(
            "Taking over {name}. The others rejoin with `nodealer resume --invite INVITE`."
        ));
        (Some(listener), hosting.internet, mapping)
    } else if let Some(invite) = invite {
        let Some(connection) = runner.dial(&invite, true).await? else { return Ok(()) };
        saved.rejoin(connection);
        (None, false, None)
    } else {
        if let Some(address) = &args.address {
            saved.set_address(address).map_err(Failure::usage)?;
        }
        let others = if hosts {
            "the others must resume too, if they have stopped"
        } else {
            "the host must be there too"
        };
        let route = saved::Route::of_table(&saved);
        notes.say(format!("Resuming {name}. {}; {others}.", how_we_connect(&route)));
        let (mapping, listener) = (map_saved_port(args, &route, notes).await?, saved.reopen());
        let has_words = listener.as_ref().is_some_and(TableListener::has_words);
        (listener, has_words, mapping)
    };
    let mut words = None;
    if let Some(listener) = listener {
        if !listener.is_withdrawn() {
            words = Some(announce(&runner.player.front, &listener, asks_for_words).await?);
        }
        saved.host_at(listener);
    }
    let table = runner.seating.resume_table(saved, patience, &mut runner.player);
    let report = match words {
        Some(words) => run_with(table, words).await,
        None => table.await,
    };
    runner.conclude(report.map_err(|error| saved::cannot_resume(name, &error))?).await
}

/// Shows a table's invite. The future that it gives shows the words, if they come later.
async fn announce(
    front: &FrontEnd,
    listener: &TableListener,
    with_words: bool,
) -> io::Result<impl Future<Output = io::Result<()>> + use<>> {
    let words = with_words.then(|| listener.words());
    Announcer::new(front, true).begin(listener.invite().to_string(), words).await
}

/// Runs `work` to its end, and `background` meanwhile. The result of `background` is ignored: it
/// fails only if the output does, and `work` reports that.
async fn run_with<T>(work: impl Future<Output = T>, background: impl Future) -> T {
    let background = async {
        background.await;
        std::future::pending().await
    };
    tokio::select! {
        done = work => done,
        never = background => never,
    }
}
