//! `nodealer audit`.

use std::fs;
use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use nodealer_analysis::{Audit, DealOptions};
use nodealer_mpc::Seat;

use crate::commands::seats::parse_seats;
use crate::commands::shuffle_args::ShuffleArgs;
use crate::failure::Failure;
use crate::output;

#[derive(clap::Args)]
pub(super) struct Args {
    /// How many deals to test [default: 100000, or 20000 through a protocol]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    deals: Option<u64>,
    /// Deal through the real protocol, instead of evaluating the circuit in the clear
    #[arg(long)]
    secure: bool,
    /// Seats at the table. 3 to 9 deal through a ring table's protocol, which has no circuit
    #[arg(long, default_value = "2", value_name = "N", value_parser = parse_seats)]
    seats: usize,
    /// Hold this seat's input at one arbitrary value for the whole run
    #[arg(long, value_name = "SEAT")]
    fix: Option<FixedSeat>,
    /// Write the deals to a file, one a line
    #[arg(long, value_name = "FILE")]
    dump: Option<PathBuf>,
    /// Audit a file of deals from any program, one a line, as card numbers or names
    #[arg(long, value_name = "FILE")]
    #[arg(conflicts_with_all = ["deals", "secure", "seats", "fix", "dump"])]
    #[arg(conflicts_with_all = ["shuffle", "key_bits", "circuit"])]
    from: Option<PathBuf>,
    /// Draw a heat map and a histogram in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    shuffle: ShuffleArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum FixedSeat {
    Host,
    Guest,
}

pub(super) fn run(args: &Args) -> Result<(), Failure> {
    if let Some(folder) = &args.out {
        fs::create_dir_all(folder).map_err(|error| Failure::file("create", folder, error))?;
    }
    let audit = audit(args)?;
    let printed = if args.json { output::json(&audit) } else { output::text(&audit) };
    if let Some(folder) = &args.out {
        audit.draw(folder)?;
    }
    // A closed pipe must not turn a failed audit into a success.
    audit.failure().map_or_else(|| Ok(printed?), |why| Err(Failure::File(why)))
}

fn audit(args: &Args) -> Result<Audit, Failure> {
    if let Some(path) = &args.from {
        let ((deck, cards), bar) = (args.shuffle.sizes(), progress(None));
        return Ok(Audit::of_file(path, deck, cards, |deals| bar.inc(deals))?);
    }
    let (seats, is_ring) = (args.seats, args.seats > 2);
    let secure = args.secure || is_ring;
    let mut options = DealOptions::new(args.deals.unwrap_or(if secure { 20_000 } else { 100_000 }));
    options.secure = secure;
    options.dump = args.dump.clone();
    options.fixed = args.fix.map(|seat| match seat {
        FixedSeat::Host => Seat::Host,
        FixedSeat::Guest => Seat::Guest,
    });
    if is_ring {
        let ((deck, cards), bar) = (args.shuffle.ring_sizes(seats)?, progress(Some(options.deals)));
        return Ok(Audit::of_ring(seats, deck, cards, &options, |deals| bar.inc(deals))?);
    }
    let (subject, bar) = (args.shuffle.build_as_played()?, progress(Some(options.deals)));
    Ok(Audit::of_circuit(&subject, &options, |deals| bar.inc(deals))?)
}

/// A bar on stderr, drawn only if that is a terminal.
fn progress(deals: Option<u64>) -> ProgressBar {
    let (bar, template) = match deals {
        Some(deals) => (ProgressBar::new(deals), "{wide_bar} {human_pos} deals, {eta} left"),
        None => (ProgressBar::no_length(), "{spinner} {human_pos} deals read"),
    };
    bar.with_style(ProgressStyle::with_template(template).expect("the template is valid"))
        .with_finish(ProgressFinish::AndClear)
}
