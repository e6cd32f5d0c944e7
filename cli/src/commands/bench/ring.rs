//! Times a ring table: real machines, one thread each, over encrypted loopback TCP.

use std::num::{NonZeroU64, NonZeroUsize};
use std::time::{Duration, Instant};
use std::{io, thread};

use nodealer_link::{Hosting, Identity, Invite, TableListener};
use nodealer_poker::{BotKind, Game, HandEvent};
use nodealer_table::{Command, Ending, Participant, Report, Seating, Settings, TableEvent};
use serde::Serialize;

use super::proxy::Network;
use super::{Args, LOOPBACK, TIMEOUT, invite_through, milliseconds};
use crate::commands::play::BotPlayer;
use crate::failure::Failure;
use crate::output;
use crate::runtime::block_on;

#[derive(Serialize)]
struct Figures {
    seats: usize,
    game: Game,
    deals: u64,
    /// A whole hand: its shuffles, and every seat checking to a showdown.
    deal_ms: f64,
    /// From one hand's result to the next one's cards, for the slowest seat. It needs two hands.
    cards_ms: Option<f64>,
    bytes_per_deal: u64,
    host_bytes_per_deal: u64,
}

/// A bot that calls, with a stopwatch.
struct Timed {
    bot: BotPlayer,
    /// When the table was complete, and when its last hand ended.
    span: Option<[Instant; 2]>,
    /// Since when it has waited for a later hand's first cards.
    waiting_since: Option<Instant>,
    waited: Duration,
}

impl Timed {
    fn new() -> Self {
        Self {
            bot: BotPlayer::new(BotKind::Call),
            span: None,
            waiting_since: None,
            waited: Duration::ZERO,
        }
    }
}

impl Participant for Timed {
    fn observe(&mut self, event: &TableEvent) -> io::Result<()> {
        let now = Instant::now();
        match event {
            TableEvent::Lineup(lineup) if !lineup.is_gathering => {
                self.span = self.span.or(Some([now; 2]));
            }
            TableEvent::Hand(HandEvent::Dealt { .. }) => {
                self.waited +=
                    self.waiting_since.take().map_or(Duration::ZERO, |since| now - since);
            }
            TableEvent::Hand(HandEvent::End(_)) => {
                self.span.get_or_insert([now; 2])[1] = now;
                self.waiting_since = Some(now);
            }
            _ => {}
        }
        self.bot.observe(event)
    }

    async fn command(&mut self) -> Command {
        self.bot.command().await
    }
}

pub(super) fn run(args: &Args) -> Result<(), Failure> {
    if args.batch.is_some() {
        return Err(Failure::usage(
            "--batch is for two seats. A ring table shuffles one deck at a time",
        ));
    }
    let game = args.shuffle.ring_game(args.seats)?;
    let deals = args.deals.map_or(20, NonZeroUsize::get);
    let deals = NonZeroU64::new(deals as u64).expect("there is at least one deal");
    let figures = measure(args.seats, game, deals, args.network())?;
    Ok(if args.json { output::json(&figures) } else { figures.print() }?)
}

fn measure(
    seats: usize,
    game: Game,
    deals: NonZeroU64,
    network: Option<Network>,
) -> Result<Figures, Failure> {
    let mut settings = Settings::default();
    (settings.game, settings.hands) = (game, Some(deals));
    (settings.reset_stacks, settings.clock) = (true, 0);
    let (host, guests) = block_on(host(settings, seats, network))?;
    let guests = guests.into_iter().map(|guest| guest.join().expect("a guest does not panic"));
    let all = [Ok(host)].into_iter().chain(guests).collect::<Result<Vec<_>, _>>()?;
    if let Some((report, _)) =
        all.iter().find(|(report, _)| !matches!(report.ending, Ending::Finished))
    {
        return Err(Failure::connection(format_args!("a seat stopped early: {:?}", report.ending)));
    }
    let deals = deals.get();
    let bytes = |(report, _): &SeatResult| (report.traffic.sent + report.traffic.received) / deals;
    let longest =
        |time: fn(&Timed) -> Duration| all.iter().map(|(_, it)| time(it)).max().unwrap_or_default();
    let whole = longest(|it| it.span.map_or(Duration::ZERO, |[start, end]| end - start));
    Ok(Figures {
        seats,
        game,
        deals,
        deal_ms: milliseconds(whole.div_f64(deals as f64)),
        cards_ms: (deals > 1)
            .then(|| milliseconds(longest(|it| it.waited).div_f64((deals - 1) as f64))),
        bytes_per_deal: all[1..].iter().map(bytes).max().unwrap_or_default(),
        host_bytes_per_deal: bytes(&all[0]),
    })
}

type SeatResult = (Report, Timed);
type GuestThread = thread::JoinHandle<Result<SeatResult, Failure>>;

async fn host(
    settings: Settings,
    seats: usize,
    network: Option<Network>,
) -> Result<(SeatResult, Vec<GuestThread>), Failure> {
    let mut hosting = Hosting::default();
    hosting.listen = Some(LOOPBACK);
    let listener = TableListener::open(&hosting).await?;
    let (failed, mut failures) = tokio::sync::mpsc::unbounded_channel();
    let mut guests = Vec::new();
    for _ in 1..seats {
        let (invite, failed) = (invite_through(network, listener.invite())?, failed.clone());
        guests.push(thread::spawn(move || {
            block_on(guest(invite)).inspect_err(|failure| drop(failed.send(failure.to_string())))
        }));
    }
    let (mut seating, mut player) = (seating(), Timed::new());
    seating.preferences.start_at = Some(seats);
    let report = tokio::select! {
        report = seating.host_table(listener, settings, seats, &mut player) => report,
        // The table would wait for ever for a guest who could not connect.
        Some(failure) = failures.recv() => return Err(Failure::Connection(failure)),
    };
    Ok(((report.map_err(Failure::usage)?, player), guests))
}

async fn guest(invite: Invite) -> Result<SeatResult, Failure> {
    let (seating, mut player) = (seating(), Timed::new());
    let connection = nodealer_link::join(&invite, &seating.identity, TIMEOUT).await;
    Ok((seating.join(connection.map_err(Failure::connection)?, &mut player).await, player))
}

fn seating() -> Seating {
    Seating::new("bench".parse().expect("it is a short name"), Identity::generate().into(), TIMEOUT)
}

impl Figures {
    fn print(&self) -> io::Result<()> {
        let Self { seats, game, deals, deal_ms, cards_ms, bytes_per_deal, host_bytes_per_deal } =
            *self;
        let cards =
            cards_ms.map(|ms| format!("Cards       {ms:.1} ms after the last hand's result\n"));
        output::line(format_args!(
            "{} for {seats} seats, all in this process: {}\n\
             Deal        {deal_ms:.1} ms, shuffled and checked to a showdown\n\
             {}\
             Guest       {bytes_per_deal} bytes a deal, both directions\n\
             Host        {host_bytes_per_deal} bytes a deal, both directions",
            output::game_title(game),
            output::count(deals, "deal"),
            cards.unwrap_or_default(),
        ))
    }
}
