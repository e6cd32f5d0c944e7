//! `nodealer replay`: works out each hand from its actions.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use nodealer_poker::{Amount, Replay, ReplayError};

use super::files::{self, Place, Problems};
use super::story::{Story, UNKNOWN};
use crate::failure::Failure;
use crate::output;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Args {
    /// Hand histories (.phh or .phhs), or folders of them
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Print each hand's final stacks, or its error, as a line of JSON
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    let mut problems = Problems::default();
    for path in files::expand(&args.files, &mut problems) {
        files::each_hand(&path, &mut problems, |place, hand, problems| {
            problems.bad_hands += u64::from(!hand.as_ref().is_ok_and(|hand| hand.net.is_some()));
            if args.json { json(&mut out, place, hand) } else { text(&mut out, place, hand) }
        })?;
        out.flush()?;
    }
    problems.into_result()
}

fn text(out: &mut impl Write, place: Place, hand: Result<Replay, ReplayError>) -> io::Result<()> {
    let cause = match hand {
        Ok(hand) => {
            writeln!(out, "{}\n{}", place.name(), Story::new(&hand))?;
            if hand.net.is_some() {
                return Ok(());
            }
            UNKNOWN.to_owned()
        }
        Err(error) => error.to_string(),
    };
    // On a terminal, the error belongs after the hands before it.
    out.flush()?;
    place.blame(cause);
    Ok(())
}

/// Amounts are written digit for digit, since `serde_json` would round them to an `f64`.
fn json(out: &mut impl Write, place: Place, hand: Result<Replay, ReplayError>) -> io::Result<()> {
    let fields = match hand {
        Ok(Replay { finishing_stacks: [Some(p1), Some(p2)], .. }) => {
            format!(r#""stacks":[{p1},{p2}]"#)
        }
        Ok(Replay { finishing_stacks, net: Some([won1, won2]), .. }) => {
            let number = |stack: Option<Amount>| stack.map_or("null".to_owned(), |s| s.to_string());
            let [p1, p2] = finishing_stacks.map(number);
            format!(r#""stacks":[{p1},{p2}],"net":[{won1},{won2}]"#)
        }
        Ok(_) => format!(r#""error":{}"#, string(UNKNOWN)),
        Err(error) => format!(r#""error":{}"#, string(error)),
    };
    writeln!(out, r#"{{"file":{},"hand":{},{fields}}}"#, string(place.path.display()), place.label)
}

fn string(text: impl Display) -> String {
    output::escape_unprintable(serde_json::Value::from(text.to_string()).to_string())
}
