//! `nodealer circuit report`.

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish};
use nodealer_analysis::Report;

use crate::commands::bench;
use crate::failure::Failure;
use crate::output;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Also write Markdown, CSV, JSON and SVG plots into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub(super) fn run(args: &Args) -> Result<(), Failure> {
    // A folder that cannot be made should not cost the whole wait.
    if let Some(folder) = &args.out {
        fs::create_dir_all(folder).map_err(|cause| Failure::file("create", folder, cause))?;
    }
    let progress = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
    progress.enable_steady_tick(Duration::from_millis(200));
    let say = |step| progress.set_message(step);
    let report = Report::new(&say, bench::deal_cost)?;
    if let Some(folder) = &args.out {
        report.write(folder, &say)?;
        progress.finish_and_clear();
        output::note(format_args!("Wrote the report to {}.", output::path(folder)));
    }
    progress.finish_and_clear();
    Ok(output::text(report)?)
}
