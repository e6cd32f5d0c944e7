//! How long two players on a distant link wait for their cards.

use std::io::{self, BufRead, BufReader, Write};
use std::process::Stdio;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use serde_json::{Value, json};

use crate::figures::{milliseconds, table, time};
use crate::nodealer::{self, Nodealer, Seat};
use crate::proxy::Network;

const ROUND_TRIP: Duration = Duration::from_millis(100);
const HANDS: usize = 7;

/// Each player thinks this long at its first turn of a hand, so a hand takes over a second.
const THINKING: Duration = Duration::from_millis(500);

pub(crate) fn run(nodealer: &Nodealer) -> Result<String> {
    eprintln!("Waiting for cards: {HANDS} hands");
    let mut host = nodealer.host(HANDS, "", Stdio::piped())?;
    let mut host_events = events(&mut host);
    let invite = nodealer::invite(&host_events.next().context("the host did not start")??)?;
    let invite = Network { round_trip: ROUND_TRIP, megabits_per_second: None }.reroute(&invite)?;
    let joined = Instant::now();
    let mut guest = nodealer.join(&invite, "", Stdio::piped())?;
    let guest_events = events(&mut guest);
    let host = thread::spawn(move || play(host, host_events, joined));
    let guest = play(guest, guest_events, joined)?;
    let host = host.join().expect("the host's thread does not panic")?;

    let rows = [("Host", host), ("Guest", guest)].map(|(seat, mut waits)| {
        let first = waits.remove(0);
        // Not a median: waits fall in two groups, by who made the last move of the hand before.
        let shortest = waits.iter().copied().fold(f64::MAX, f64::min);
        let longest = waits.iter().copied().fold(0.0, f64::max);
        [seat.to_owned(), time(first), time(shortest), time(longest)]
    });
    let heading = format!("The wait for cards, with {} ms round trips", ROUND_TRIP.as_millis());
    let columns = ["Seat", "First hand, from joining", "Later hands, best", "Later hands, worst"];
    Ok(table(&heading, columns, rows))
}

fn events(seat: &mut Seat) -> impl Iterator<Item = io::Result<String>> + use<> {
    BufReader::new(seat.0.stdout.take().expect("its events are piped")).lines()
}

/// Checks and calls to the end, and returns the milliseconds spent waiting for each hand's cards.
fn play(
    mut seat: Seat,
    events: impl Iterator<Item = io::Result<String>>,
    joined: Instant,
) -> Result<Vec<f64>> {
    let mut answers = seat.0.stdin.take().expect("its answers are piped");
    let (mut waits, mut waiting_since, mut thinking) = (Vec::new(), None, Duration::ZERO);
    for line in events {
        let event: Value = serde_json::from_str(&line?)?;
        match event["event"].as_str() {
            Some("hand") => {
                waiting_since = Some(if waits.is_empty() { joined } else { Instant::now() });
                thinking = THINKING;
            }
            Some("cards") => {
                waits.extend(waiting_since.take().map(|since| milliseconds(since.elapsed())));
            }
            Some("turn") => {
                thread::sleep(std::mem::take(&mut thinking));
                let action = ["check", "call", "draw", "show"]
                    .into_iter()
                    .find(|action| !event["options"][action].is_null());
                writeln!(answers, "{}", json!({"action": action, "discard": []}))?;
            }
            Some("rejected") => bail!("an answer was refused: {event}"),
            Some("end") => return nodealer::check_finished(&event, HANDS).map(|()| waits),
            _ => {}
        }
    }
    bail!("a seat stopped before the end of its match")
}
