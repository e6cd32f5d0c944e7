//! How long two players on a distant or narrow link wait for their cards.

use std::io::{self, BufRead, BufReader, Write};
use std::process::Stdio;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use serde_json::{Value, json};

use crate::figures::{self, Figures, cell, milliseconds, table, time};
use crate::nodealer::{self, Nodealer, Seat};
use crate::proxy::Network;

const HANDS: usize = 7;
const NETWORKS: [(&str, Network); 3] = [
    ("100 ms round trips", Network { round_trip: DISTANT, megabits_per_second: None }),
    ("1 Mbit/s", Network { round_trip: Duration::ZERO, megabits_per_second: Some(1.0) }),
    ("Both", Network { round_trip: DISTANT, megabits_per_second: Some(1.0) }),
];
const DISTANT: Duration = Duration::from_millis(100);

/// Each player thinks this long at its first turn of a hand, so a hand takes over a second.
const THINKING: Duration = Duration::from_millis(500);

pub(crate) fn run(nodealer: &Nodealer, rounds: usize) -> Result<String> {
    let waits = figures::alternate("Waiting for cards", &NETWORKS, rounds, |&(_, network)| {
        // On a narrow line, later hands wait for their deals, which the sweep times.
        measure(nodealer, network, if network.megabits_per_second.is_some() { 2 } else { HANDS })
    })?;
    let rows = NETWORKS.iter().zip(&waits).map(|((name, _), waits)| {
        [(*name).to_owned(), cell(waits, "first", time), cell(waits, "later", time)]
    });
    Ok(table(
        "The wait for cards",
        ["Link", "First hand, from joining", "Later hands, worst"],
        rows,
    ))
}

/// The longer of the two seats' waits.
fn measure(nodealer: &Nodealer, network: Network, hands: usize) -> Result<Figures> {
    let mut host = nodealer.host(hands, "", Stdio::piped())?;
    let mut host_events = events(&mut host);
    let invite = nodealer::invite(&host_events.next().context("the host did not start")??)?;
    let invite = network.reroute(&invite)?;
    let joined = Instant::now();
    let mut guest = nodealer.join(&invite, "", Stdio::piped())?;
    let guest_events = events(&mut guest);
    let host = thread::spawn(move || play(host, host_events, joined, hands));
    let guest = play(guest, guest_events, joined, hands)?;
    let host = host.join().expect("the host's thread does not panic")?;

    let later = host[1..].iter().chain(&guest[1..]).copied().fold(0.0, f64::max);
    Ok(Figures::from([("first".to_owned(), host[0].max(guest[0])), ("later".to_owned(), later)]))
}

fn events(seat: &mut Seat) -> impl Iterator<Item = io::Result<String>> + use<> {
    BufReader::new(seat.0.stdout.take().expect("its events are piped")).lines()
}

/// Checks and calls to the end, and returns the milliseconds spent waiting for each hand's cards.
fn play(
    mut seat: Seat,
    events: impl Iterator<Item = io::Result<String>>,
    joined: Instant,
    hands: usize,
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
            Some("end") => return nodealer::check_finished(&event, hands).map(|()| waits),
            _ => {}
        }
    }
    bail!("a seat stopped before the end of its match")
}
