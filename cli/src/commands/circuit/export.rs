//! `nodealer circuit export`.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use nodealer_circuit_gen::{Circuit, Format};

use crate::commands::shuffle_args::ShuffleArgs;
use crate::failure::Failure;
use crate::output;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The format to write
    #[arg(long)]
    format: FormatName,
    /// Write to this file instead of stdout
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    shuffle: ShuffleArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum FormatName {
    /// Bristol Fashion
    Bristol,
    /// DUPLO's format, as one function
    Duplo,
    /// A Graphviz drawing, best for a small deck
    Dot,
}

pub(super) fn run(args: &Args) -> Result<(), Failure> {
    // Built first, so that a mistake in the flags leaves an existing file as it was.
    let subject = args.shuffle.build()?;
    let format = match args.format {
        FormatName::Bristol => Format::Bristol,
        FormatName::Duplo => Format::Duplo,
        FormatName::Dot => Format::Dot,
    };
    if let Some(deck) = subject.circuit().proved_deck() {
        output::note(format_args!(
            "This circuit is exact only if the host's input is a whole deck of {deck}. The file holds \
             no proof of that, so whoever runs it must check one."
        ));
    }
    match &args.out {
        Some(path) => File::create(path)
            .and_then(|file| write(subject.circuit(), format, file))
            .map_err(|error| Failure::file("write", path, error)),
        None => Ok(write(subject.circuit(), format, io::stdout().lock())?),
    }
}

fn write(circuit: &Circuit, format: Format, out: impl Write) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    circuit.write(format, &mut out)?;
    out.flush()
}
