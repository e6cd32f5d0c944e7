//! `nodealer audit`: statistical evidence that deals are uniform. `docs/audit.md` has the maths.

mod battery;
mod checks;
mod dealing;
mod file;
mod lines;
mod plots;
mod significance;
#[cfg(test)]
mod tests;
mod verdict;

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use nodealer_mpc::Seat;
use nodealer_table::os_rng;

use crate::failure::Failure;
use crate::output;
use crate::subject::ShuffleArgs;
use battery::Battery;
use checks::Shape;
use dealing::Dealer;
use file::DealFile;
use verdict::Verdict;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// How many deals to test [default: 100000, or 20000 with --secure]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    deals: Option<u64>,
    /// Deal through the real protocol, instead of evaluating the circuit in the clear
    #[arg(long)]
    secure: bool,
    /// Hold this seat's input at one arbitrary value for the whole run
    #[arg(long, value_name = "SEAT")]
    fix: Option<FixedSeat>,
    /// Write the deals to a file, one a line
    #[arg(long, value_name = "FILE")]
    dump: Option<PathBuf>,
    /// Audit a file of deals from any program, one a line, as card numbers or names
    #[arg(long, value_name = "FILE")]
    #[arg(conflicts_with_all = ["deals", "secure", "fix", "dump"])]
    #[arg(conflicts_with_all = ["shuffle", "cards", "key_bits", "circuit"])]
    from: Option<PathBuf>,
    /// Draw a heat map and a histogram in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    subject: ShuffleArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum FixedSeat {
    Host,
    Guest,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    if let Some(folder) = &args.out {
        fs::create_dir_all(folder).map_err(|error| Failure::file("create", folder, error))?;
    }
    let (battery, verdict) = match &args.from {
        Some(path) => audit_file(path, args.subject.deck())?,
        None => audit_circuit(args)?,
    };
    let printed = if args.json { output::json(&verdict) } else { output::text(&verdict) };
    if let Some(folder) = args.out.as_deref().filter(|_| verdict.deals > 0) {
        plots::draw(folder, battery.positions(), &verdict)?;
    }
    // A closed pipe must not turn a failed audit into a success.
    verdict.failure().map_or_else(|| Ok(printed?), Err)
}

fn audit_file(path: &Path, deck: usize) -> Result<(Battery, Verdict), Failure> {
    Shape::check_deck(deck)?;
    let file = File::open(path).map_err(|error| Failure::file("read", path, error))?;
    let unreadable = |error| Failure::file("read", path, error);
    let mut deals = DealFile::new(file, deck).map_err(unreadable)?;
    let mut battery = Battery::new(deals.shape());
    let progress = progress(None);
    while let Some((line, deal)) = deals.next_deal().map_err(unreadable)? {
        if battery.add(&deal, Some(line)).is_break() {
            break;
        }
        progress.inc(1);
    }
    let verdict = battery.judge(path.display().to_string(), deals.into_notes());
    Ok((battery, verdict))
}

fn audit_circuit(args: &Args) -> Result<(Battery, Verdict), Failure> {
    let subject = args.subject.build()?;
    Shape::check_deck(subject.deck())?;
    let shape = Shape { deck: subject.deck(), cards: subject.cards()? };
    shape.check_cards().map_err(Failure::usage)?;
    let (fixed, fixing) = match args.fix {
        None => (None, ""),
        Some(FixedSeat::Host) => (Some(Seat::Host), ", with the host's input fixed"),
        Some(FixedSeat::Guest) => (Some(Seat::Guest), ", with the guest's input fixed"),
    };
    let dealer = Dealer::new(&subject, fixed, args.secure, &mut os_rng());
    let deals = args.deals.unwrap_or(if args.secure { 20_000 } else { 100_000 });

    let mut dump = args.dump.as_deref().map(Dump::create).transpose()?;
    let mut battery = Battery::new(shape);
    let progress = progress(Some(deals));
    dealer.deal_on_all_cores(deals, |batch| {
        progress.inc((batch.len() / shape.cards) as u64);
        for deal in batch.chunks(shape.cards) {
            dump.as_mut().map_or(Ok(()), |dump| dump.write(deal))?;
            if battery.add(deal, None).is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    })?;
    dump.map_or(Ok(()), Dump::finish)?;

    let how = if args.secure { "through the protocol" } else { "in the clear" };
    let verdict = battery.judge(format!("{}, dealt {how}{fixing}", subject.name()), Vec::new());
    Ok((battery, verdict))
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

struct Dump<'a> {
    path: &'a Path,
    file: BufWriter<File>,
}

impl<'a> Dump<'a> {
    fn create(path: &'a Path) -> Result<Self, Failure> {
        let file = File::create(path).map_err(|error| Failure::file("write", path, error))?;
        Ok(Self { path, file: BufWriter::new(file) })
    }

    fn write(&mut self, deal: &[u64]) -> Result<(), Failure> {
        let end = |position| if position == deal.len() { '\n' } else { ' ' };
        (1..)
            .zip(deal)
            .try_for_each(|(position, card)| write!(self.file, "{card}{}", end(position)))
            .map_err(|error| Failure::file("write", self.path, error))
    }

    fn finish(mut self) -> Result<(), Failure> {
        self.file.flush().map_err(|error| Failure::file("write", self.path, error))
    }
}
