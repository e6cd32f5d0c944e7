//! `nodealer verify`: the score that a file of receipts proves.

mod heads_up;
mod ring;

use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};

use nodealer_table::{Receipts, VerifyError};
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::output;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Receipts, each file those of one match from any of its players
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print one line of JSON for each file
    #[arg(long)]
    json: bool,
}

/// A bad file does not keep the later ones from being checked.
pub(super) fn run(args: &Args) -> Result<(), Failure> {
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
                Receipts::HeadsUp(verified) => heading + &heads_up::report(verified),
                Receipts::Ring(table) => heading + &ring::report(table),
                _ => heading + "Valid.\n",
            })?;
        }
        failures
            .extend(receipts.err().map(|error| Failure::file("verify", path, error).to_string()));
    }
    if failures.is_empty() { Ok(()) } else { Err(Failure::File(failures.join("\n"))) }
}

pub(super) fn read(path: &Path) -> Result<Receipts, VerifyError> {
    Receipts::verify(BufReader::new(File::open(path)?))
}

fn json(receipts: &Result<Receipts, VerifyError>) -> Value {
    match receipts {
        Ok(Receipts::HeadsUp(verified)) => heads_up::json(verified),
        Ok(Receipts::Ring(table)) => ring::json(table),
        Ok(_) => json!({"valid": true}),
        Err(error) => json!({"valid": false, "error": error.to_string()}),
    }
}
