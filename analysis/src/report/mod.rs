//! What each shuffle costs, and which is cheapest for which deal.

mod answers;
mod files;
mod markdown;
mod plot;
mod survey;
mod table;

use std::fmt;
use std::path::Path;

use crate::{Error, Subject};
use answers::Answers;
pub use survey::Cost;
use survey::Survey;

/// The shuffles compared. It displays as Markdown.
pub struct Report {
    survey: Survey,
    costs: Vec<Cost>,
    answers: Answers,
}

impl Report {
    /// Builds every shuffle, and has `time` make a number of secure deals of each. `progress` is
    /// told of each step.
    ///
    /// # Errors
    /// If `time` fails.
    pub fn new<E: From<Error>>(
        progress: &(dyn Fn(String) + Sync),
        time: impl Fn(&Subject, usize) -> Result<Cost, E>,
    ) -> Result<Self, E> {
        let survey = Survey::take(progress)?;
        Ok(Self { costs: survey.measure(progress, time)?, answers: Answers::from(&survey), survey })
    }

    /// Counts the gates for other decks too, and writes Markdown, CSV, JSON and SVG into `folder`.
    ///
    /// # Errors
    /// If a file cannot be written.
    pub fn write(&self, folder: &Path, progress: &(dyn Fn(String) + Sync)) -> Result<(), Error> {
        files::write(folder, &self.survey, &self.costs, &self.answers, &survey::by_deck(progress)?)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let overview = markdown::overview(&self.survey, &self.costs);
        write!(f, "{overview}\n{}", markdown::findings(&self.survey, &self.answers))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The plots against deck size take too long to draw here; an end-to-end test has them.
    #[test]
    fn the_docs_page_has_todays_gate_counts() {
        const STALE: &str = "is stale: refresh it with the commands in docs/shuffles.md";
        let survey = Survey::take(&drop).unwrap();
        let read = |name| {
            std::fs::read_to_string(format!("{}/../docs/{name}", env!("CARGO_MANIFEST_DIR")))
                .unwrap()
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
