//! `nodealer export`: writes hand histories as the text that trackers read.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::files::{self, Problems};
use super::filter::Filter;
use super::pokerstars;
use crate::failure::Failure;
use crate::output::{self, count};

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Args {
    /// Hand histories (.phh or .phhs), or folders of them [default: every match you have played]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Whose text to write
    #[arg(long, value_enum, default_value = "pokerstars", ignore_case = true)]
    format: Format,
    /// Write to this file, in place of what it holds [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    filter: Filter,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Pokerstars,
}

/// How many hands were written or left out, besides those with problems.
#[derive(Default)]
struct Counts {
    written: u64,
    void: u64,
    filtered: u64,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let mut problems = Problems::default();
    let paths = files::named_or_saved(&args.files, "export", &mut problems)?;
    let counts = match &args.out {
        None => write(args, &paths, io::stdout().lock(), &mut problems)?,
        Some(out) => {
            refuse_history(out, &paths)?;
            let file = LazyFile { path: out, file: None };
            let counts = write(args, &paths, file, &mut problems)
                .map_err(|error| Failure::file("write", out, error))?;
            output::note(match counts.written {
                0 => format!("There is no hand to write to {}.", output::path(out)),
                hands => format!("Wrote {} to {}.", count(hands, "hand"), output::path(out)),
            });
            counts
        }
    };
    if counts.void > 0 {
        output::note(format_args!("Left out {}.", count(counts.void, "void hand")));
    }
    if counts.filtered > 0 {
        output::note(format_args!("The filters left out {}.", count(counts.filtered, "hand")));
    }
    problems.into_result()
}

/// Refuses an `--out` that would overwrite a history.
fn refuse_history(out: &Path, inputs: &[PathBuf]) -> Result<(), Failure> {
    let is_input = |out: &Path| inputs.iter().flat_map(fs::canonicalize).any(|input| input == out);
    match files::is_history(out) || fs::canonicalize(out).is_ok_and(|out| is_input(&out)) {
        true => Err(Failure::Usage(format!(
            "{} names a history. Give --out another file, such as hands.txt.",
            output::path(out)
        ))),
        false => Ok(()),
    }
}

fn write(
    args: &Args,
    paths: &[PathBuf],
    out: impl Write,
    problems: &mut Problems,
) -> io::Result<Counts> {
    let (mut out, mut counts) = (BufWriter::new(out), Counts::default());
    let render = match args.format {
        Format::Pokerstars => pokerstars::text,
    };
    for path in paths {
        files::each_hand(path, problems, |location, hand, problems| {
            match hand {
                Ok(hand) if !args.filter.keeps(location, &hand, None) => counts.filtered += 1,
                Ok(hand) if hand.steps.is_empty() => counts.void += 1,
                Ok(hand) => match render(&hand, location.time_of(&hand)) {
                    Ok(text) => {
                        counts.written += 1;
                        out.write_all(text.as_bytes())?;
                    }
                    Err(why) => problems.bad_hand(location, why),
                },
                Err(error) => problems.bad_hand(location, error),
            }
            Ok(())
        })?;
    }
    out.flush().map(|()| counts)
}

/// A file that is created at the first write, so that a mistyped input leaves an old export as it is.
struct LazyFile<'a> {
    path: &'a Path,
    file: Option<File>,
}

impl Write for LazyFile<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.file {
            Some(file) => file.write(bytes),
            none => none.insert(File::create(self.path)?).write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.as_mut().map_or(Ok(()), File::flush)
    }
}
