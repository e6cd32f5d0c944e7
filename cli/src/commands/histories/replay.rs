//! `nodealer replay`: works out each hand from its actions.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use nodealer_poker::{Amount, RecordedHand, ReplayError};

use super::files::{self, Location, Problems};
use super::hand_text::{HandText, why_no_result};
use crate::failure::Failure;
use crate::output;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Args {
    /// Hand histories (.phh or .phhs), or folders of them [default: your latest match]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Only the hand with this number, in each file
    #[arg(long, value_name = "N", conflicts_with = "last")]
    hand: Option<u64>,
    /// Only the last hand of all
    #[arg(long)]
    last: bool,
    /// Print each hand's final stacks, or its error, as a line of JSON
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    let mut problems = Problems::default();
    let mut paths = files::named_or_saved(&args.files, "replay", &mut problems)?;
    if args.files.is_empty() {
        paths = files::latest(&paths).cloned().into_iter().collect();
    }
    let show = |out: &mut _, location, hand: Result<_, _>, problems: &mut Problems| {
        problems.bad_hands += u64::from(!hand.as_ref().is_ok_and(RecordedHand::has_result));
        if args.json { json(out, location, hand) } else { text(out, location, hand) }
    };
    let (mut last, mut highest, mut is_found) = (None, None, false);
    for path in &paths {
        files::each_hand(path, &mut problems, |location, hand, problems| {
            highest = highest.max(Some(location.label.number));
            if args.last {
                last = Some((location, hand));
            } else if args.hand.is_none_or(|number| number == location.label.number) {
                is_found = true;
                show(&mut out, location, hand, problems)?;
            }
            Ok(())
        })?;
        out.flush()?;
    }
    if let Some((location, hand)) = last {
        show(&mut out, location, hand, &mut problems)?;
        out.flush()?;
    }
    match args.hand.zip(highest) {
        Some((number, highest)) if !is_found => {
            Err(Failure::File(format!("There is no hand {number}. The highest is {highest}.")))
        }
        _ => problems.into_result(),
    }
}

fn text(
    out: &mut impl Write,
    location: Location,
    hand: Result<RecordedHand, ReplayError>,
) -> io::Result<()> {
    let cause = match hand {
        Ok(hand) => {
            writeln!(out, "{}\n{}", location.name(), HandText::new(&hand))?;
            if hand.has_result() {
                return Ok(());
            }
            why_no_result(&hand).to_owned()
        }
        Err(error) => error.to_string(),
    };
    // On a terminal, the error belongs after the hands before it.
    out.flush()?;
    location.report(cause);
    Ok(())
}

/// Amounts are written digit for digit, since `serde_json` would round them to an `f64`.
fn json(
    out: &mut impl Write,
    location: Location,
    hand: Result<RecordedHand, ReplayError>,
) -> io::Result<()> {
    let fields = match hand {
        Ok(hand) if hand.has_result() => result(&hand),
        Ok(hand) => format!(r#""error":{}"#, string(why_no_result(&hand))),
        Err(error) => format!(r#""error":{}"#, string(error)),
    };
    writeln!(
        out,
        r#"{{"file":{},"hand":{},{fields}}}"#,
        string(location.path.display()),
        location.label
    )
}

fn result(RecordedHand { players, pots, .. }: &RecordedHand) -> String {
    let number = |amount: Option<Amount>| amount.map_or("null".to_owned(), |a| a.to_string());
    let stacks = array(players.iter().map(|player| number(player.finishing_stack)));
    let net = match players.iter().any(|player| player.finishing_stack.is_none()) {
        true => format!(r#","net":{}"#, array(players.iter().map(|player| number(player.net)))),
        false => String::new(),
    };
    let pots = array(pots.iter().map(|pot| {
        format!(r#"{{"amount":{},"winners":{}}}"#, pot.amount, array(pot.winners.iter()))
    }));
    format!(r#""stacks":{stacks}{net},"pots":{pots}"#)
}

fn array(items: impl Iterator<Item = impl ToString>) -> String {
    format!("[{}]", items.map(|item| item.to_string()).collect::<Vec<_>>().join(","))
}

fn string(text: impl Display) -> String {
    output::escape_unprintable(serde_json::Value::from(text.to_string()).to_string())
}
