//! `nodealer verify`: the score that a file of receipts proves.

use std::fs::File;
use std::io::BufReader;
use std::path::PathBuf;

use nodealer_poker::{Move, Seat};
use nodealer_table::{Verified, VerifyError, printable};
use serde_json::json;

use crate::failure::Failure;
use crate::output;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The receipts of one match, from either player
    file: PathBuf,
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let file = File::open(&args.file).map_err(VerifyError::from);
    let verified = file.and_then(|file| nodealer_table::verify(BufReader::new(file)));
    match (&verified, args.json) {
        (Ok(Verified { id, keys, names, hands, stacks, net, unsettled, .. }), true) => {
            output::json(&json!({
                "valid": true, "hands": hands, "stacks": stacks, "net": net,
                "match": id, "keys": keys, "names": names, "unsettled_actions": unsettled.len(),
            }))?
        }
        (Ok(verified), false) => output::text(report(verified))?,
        (Err(error), true) => output::json(&json!({"valid": false, "error": error.to_string()}))?,
        (Err(_), false) => {}
    }
    verified.map(drop).map_err(|error| Failure::file("verify", &args.file, error))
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
