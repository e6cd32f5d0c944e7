//! `nodealer verify`: the score that a file of receipts proves.

mod ring;

use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};

use nodealer_poker::{Move, Seat};
use nodealer_table::{Receipts, Verified, VerifyError, printable};
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::output;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Receipts, each file those of one match from any of its players
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print one line of JSON for each file
    #[arg(long)]
    json: bool,
}

/// A bad file does not keep the later ones from being checked.
pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let mut failures = Vec::new();
    for (index, path) in args.files.iter().enumerate() {
        let receipts = read(path);
        let name = (args.files.len() > 1).then(|| output::path(path));
        if args.json {
            let mut line = json(&receipts);
            name.into_iter().for_each(|name| line["file"] = name.into());
            output::json(&line)?;
        } else if let Ok(receipts) = &receipts {
            let gap = if index > failures.len() { "\n" } else { "" };
            let heading = name.map(|name| format!("{gap}== {name}\n")).unwrap_or_default();
            output::text(match receipts {
                Receipts::HeadsUp(verified) => heading + &report(verified),
                Receipts::Ring(table) => heading + &ring::report(table),
                _ => heading + "Valid.\n",
            })?;
        }
        failures
            .extend(receipts.err().map(|error| Failure::file("verify", path, error).to_string()));
    }
    if failures.is_empty() { Ok(()) } else { Err(Failure::File(failures.join("\n"))) }
}

pub(crate) fn read(path: &Path) -> Result<Receipts, VerifyError> {
    Receipts::verify(BufReader::new(File::open(path)?))
}

fn json(receipts: &Result<Receipts, VerifyError>) -> Value {
    match receipts {
        Ok(Receipts::HeadsUp(verified)) => {
            let Verified { id, keys, names, hands, stacks, bought, net, unsettled, .. } =
                &**verified;
            json!({
                "valid": true, "hands": hands, "stacks": stacks, "bought": bought, "net": net,
                "match": id, "keys": keys, "names": names, "unsettled_actions": unsettled.len(),
            })
        }
        Ok(Receipts::Ring(table)) => ring::json(table),
        Ok(_) => json!({"valid": true}),
        Err(error) => json!({"valid": false, "error": error.to_string()}),
    }
}

fn report(verified: &Verified) -> String {
    let Verified { keys, names, settings, hands, stacks, net, unsettled, .. } = verified;
    let mut text = format!(
        "Valid: both players signed {} of {} {}, in match {}.\n",
        output::count(*hands, "hand"),
        settings.betting,
        output::game_title(settings.game),
        printable(&verified.id).chars().take(8).collect::<String>(),
    );
    for seat in Seat::BOTH {
        text += &format!(
            "\n{} ({seat})\n  key    {}\n  stack  {}\n  net    {:+}\n",
            names[seat], keys[seat], stacks[seat], net[seat]
        );
        if settings.is_cash() {
            text += &format!("  bought {}\n", verified.bought[seat]);
        }
    }
    if !unsettled.is_empty() {
        let actions: Vec<_> =
            unsettled.iter().map(|&(seat, chosen)| format!("{seat} {}", told(chosen))).collect();
        text += &format!(
            "\nHand {} is unsettled, and not in the score: {}.\nThat does not show who left.\n",
            hands + 1,
            actions.join(", ")
        );
    }
    text
}

fn told(chosen: Move) -> String {
    match chosen {
        Move::Fold => "folds".to_owned(),
        Move::Check => "checks".to_owned(),
        Move::Call => "calls".to_owned(),
        Move::Raise { to } => format!("raises to {to}"),
        Move::Draw { places } => format!("draws {}", places.count_ones()),
        Move::Show => "shows".to_owned(),
        Move::Muck => "mucks".to_owned(),
    }
}
