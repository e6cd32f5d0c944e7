//! `nodealer circuit report`: what each shuffle costs, and which is cheapest for which deal.

mod answers;
mod files;
mod markdown;
mod plot;
mod survey;
mod table;

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish};

use crate::failure::Failure;
use crate::output;
use answers::Answers;
use survey::Survey;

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
    let survey = Survey::take(&progress)?;
    let costs = survey.measure(&progress)?;
    let answers = Answers::from(&survey);
    if let Some(folder) = &args.out {
        let by_deck = survey::by_deck(&progress)?;
        files::write(folder, &survey, &costs, &answers, &by_deck)?;
        progress.finish_and_clear();
        output::note(format_args!("Wrote the report to {}.", folder.display()));
    }
    progress.finish_and_clear();
    let overview = markdown::overview(&survey, &costs);
    Ok(output::text(format_args!("{overview}\n{}", markdown::findings(&survey, &answers)))?)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The plots against deck size take too long to draw here; an end-to-end test has them.
    #[test]
    fn the_docs_page_has_todays_gate_counts() {
        const STALE: &str = "is stale: refresh it with the commands in docs/shuffles.md";
        let survey = Survey::take(&ProgressBar::hidden()).unwrap();
        let read = |name| {
            std::fs::read_to_string(format!("{}/docs/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
        };
        let page = read("shuffles.md").replace("\r\n", "\n");
        for part in [markdown::gates(&survey), markdown::findings(&survey, &Answers::from(&survey))]
        {
            assert!(page.contains(&part), "The page {STALE}. It should hold:\n{part}");
        }
        let drawn = read("shuffles/gates-by-cards.svg");
        let plot = plot::by_cards(&survey.by_cards).unwrap();
        assert!(drawn.lines().eq(plot.svg.lines()), "The plot {STALE}.");
    }
}
