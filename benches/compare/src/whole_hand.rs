//! Whole hands between two `call` bots in two processes.

use std::fs::{self, File};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use crate::figures::{self, Figures, cell, milliseconds, size, time};
use crate::nodealer::{self, Nodealer, Seat};

const HANDS: usize = 400;
const POLL: Duration = Duration::from_millis(5);

/// Subtracts a match of one hand from a long one, which leaves out start-up, setup and closing.
pub(crate) fn run(nodealer: &Nodealer) -> Result<Figures> {
    let (short, _) = play(nodealer, 1)?;
    let (long, mut figures) = play(nodealer, 1 + HANDS)?;
    figures.insert("hand_ms".to_owned(), (long - short) / HANDS as f64);
    Ok(figures)
}

/// Returns the milliseconds of a match, and each seat's peak memory where the system tells it.
fn play(nodealer: &Nodealer, hands: usize) -> Result<(f64, Figures)> {
    // Events go to files, because a reader would compete with the players for the cores.
    let logs = ["host.jsonl", "guest.jsonl"].map(|name| nodealer.folder().join(name));
    let mut host = nodealer.host(hands, "--bot call", File::create(&logs[0])?.into())?;
    let invite = loop {
        if let Some((listening, _)) = fs::read_to_string(&logs[0])?.split_once('\n') {
            break nodealer::invite(listening)?;
        }
        ensure!(host.0.try_wait()?.is_none(), "the host did not start");
        thread::sleep(POLL);
    };
    let start = Instant::now();
    let mut guest = nodealer.join(&invite, "--bot call", File::create(&logs[1])?.into())?;
    let mut peaks = Figures::new();
    while guest.0.try_wait()?.is_none() {
        for (name, seat) in [("host_bytes", &host), ("guest_bytes", &guest)] {
            peaks.extend(peak_memory(seat).map(|bytes| (name.to_owned(), bytes)));
        }
        thread::sleep(POLL);
    }
    let elapsed = milliseconds(start.elapsed());
    let events = fs::read_to_string(&logs[1])?;
    let end = events.lines().last().context("the guest did not start")?;
    nodealer::check_finished(&serde_json::from_str(end)?, hands)?;
    Ok((elapsed, peaks))
}

/// The resident high-water mark, on Linux. The one in `rusage` would start from our own.
fn peak_memory(seat: &Seat) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{}/status", seat.0.id())).ok()?;
    let kibibytes = status.split_once("VmHWM:")?.1.split_whitespace().next()?;
    Some(kibibytes.parse::<f64>().ok()? * 1024.0)
}

pub(crate) fn table(figures: &Figures, deal_ms: f64) -> String {
    let hand_ms = figures["hand_ms"];
    let row = [
        "Draw".to_owned(),
        time(hand_ms),
        format!("{:.2}", hand_ms / deal_ms),
        format!("{:.0}", 1e3 / hand_ms),
        cell(figures, "host_bytes", size),
        cell(figures, "guest_bytes", size),
    ];
    let columns =
        ["Game", "Hand", "Hand ÷ deal", "Hands a second", "Host's memory", "Guest's memory"];
    figures::table("A whole hand between two bots", columns, [row])
}
