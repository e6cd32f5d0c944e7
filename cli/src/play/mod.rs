//! `nodealer practice`, `host` and `join`.

mod args;
mod bot;
mod history;
mod json;
mod lines;
mod narrate;
mod occupant;
mod plain;
mod typed;

use std::io::{self, BufRead, Read};
use std::thread;

use nodealer_link::{Identity, Invite, Listener};
use nodealer_poker::Seat;
use nodealer_table::Seating;

use crate::failure::Failure;
use crate::home::Home;
use crate::output;
use crate::runtime::block_on;
use bot::BotPlayer;
use occupant::Occupant;

pub(crate) use args::{HostArgs, JoinArgs, PracticeArgs};

pub(crate) fn practice(args: PracticeArgs) -> Result<(), Failure> {
    let settings = args.table.settings()?;
    let seating = args.seat.seating(Seat::Host);
    let home = Home::find()?;
    let identity = home.identity()?;
    let mut occupant = Occupant::new(&args.seat, &home)?;
    let (ours, theirs) = nodealer_link::local_pair();
    let opponent =
        Seating::new(args::default_name(Seat::Guest, Some(args.opponent)), seating.timeout);
    // The opponent has a thread, a key and a Δ of its own, like any other guest.
    thread::spawn(move || {
        block_on(async {
            if let Ok(connection) = theirs.connect(&Identity::generate(), opponent.timeout).await {
                nodealer_table::join(connection, &opponent, &mut BotPlayer::new(args.opponent))
                    .await;
            }
        });
    });
    block_on(async {
        let connection =
            ours.connect(&identity, seating.timeout).await.map_err(Failure::connection)?;
        let summary = nodealer_table::host(connection, settings, &seating, &mut occupant).await;
        occupant.conclude(summary.map_err(Failure::usage)?)
    })
}

pub(crate) fn host(args: HostArgs) -> Result<(), Failure> {
    let settings = args.table.settings()?;
    let seating = args.seat.seating(Seat::Host);
    let home = Home::find()?;
    let identity = home.identity()?;
    let mut occupant = Occupant::new(&args.seat, &home)?;
    block_on(async {
        let mut listener = Listener::bind(args.listen, args.advertise.as_deref()).await?;
        occupant.announce(listener.invite())?;
        let warn = |left: u32| {
            if left > 0 {
                output::note(format_args!("Someone tried a wrong code. Tries left: {left}."));
            }
        };
        let connection = tokio::select! {
            accepted = listener.accept(&identity, seating.timeout, warn) => accepted?,
            left = occupant.leave_before_start(settings.stack) => return Ok(left?),
        };
        drop(listener);
        let summary = nodealer_table::host(connection, settings, &seating, &mut occupant).await;
        occupant.conclude(summary.map_err(Failure::usage)?)
    })
}

pub(crate) fn join(args: JoinArgs) -> Result<(), Failure> {
    let text = if args.invite.is_empty() { ask_for_invite()? } else { args.invite.join(" ") };
    let invite: Invite = text.parse().map_err(Failure::usage)?;
    let seating = args.seat.seating(Seat::Guest);
    let home = Home::find()?;
    let identity = home.identity()?;
    let mut occupant = Occupant::new(&args.seat, &home)?;
    block_on(async {
        let joined = nodealer_link::join(&invite, &identity, seating.timeout).await;
        let connection = joined.map_err(Failure::connection)?;
        let summary = nodealer_table::join(connection, &seating, &mut occupant).await;
        occupant.conclude(summary)
    })
}

fn ask_for_invite() -> io::Result<String> {
    output::note("Paste the invite from the host, and press Enter:");
    let mut line = Vec::new();
    io::stdin().lock().take(lines::MAX_LINE_BYTES).read_until(b'\n', &mut line)?;
    Ok(String::from_utf8_lossy(&line).into_owned())
}
