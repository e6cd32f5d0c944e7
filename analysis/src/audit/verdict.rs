//! What an audit found, as JSON and in plain words.

use std::fmt;

use serde::Serialize;

use crate::words::{count, grouped, sentence};

#[derive(Default, Serialize)]
pub(super) struct Verdict {
    pub(super) deals: u64,
    pub(super) pass: bool,
    pub(super) tests: Vec<Outcome>,
    pub(super) skipped: Vec<Skipped>,
    pub(super) source: String,
    pub(super) deck: usize,
    pub(super) cards: usize,
    /// A test fails with a p-value below this.
    pub(super) threshold: Option<f64>,
    /// The relative excess of one card in one position that nine runs in ten would catch.
    pub(super) detectable_bias: Option<f64>,
    /// How a file was understood.
    pub(super) notes: Vec<String>,
    /// Shown so that a reader can see that the right thing was tested.
    pub(super) first_deal: Vec<String>,
}

#[derive(Serialize)]
pub(super) struct Outcome {
    pub(super) name: &'static str,
    pub(super) p: f64,
    pub(super) pass: bool,
    pub(super) furthest: String,
}

#[derive(Serialize)]
pub(super) struct Skipped {
    pub(super) name: &'static str,
    pub(super) reason: String,
}

impl Verdict {
    pub(super) fn failure(&self) -> Option<String> {
        let message = match self.tests.iter().find(|test| !test.pass) {
            Some(test) => format!("The audit failed: {}.", test.furthest),
            None if self.pass => return None,
            None => "Too few deals for any test, so there is no verdict.".to_owned(),
        };
        Some(message)
    }

    /// "100,000 deals of 20 cards from 52".
    pub(super) fn sample(&self) -> String {
        let (deals, plural) = (grouped(self.deals), if self.deals == 1 { "" } else { "s" });
        format!("{deals} deal{plural} of {} from {}", count(self.cards as u64, "card"), self.deck)
    }

    fn conclusion(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tests = count(self.tests.len() as u64, "test");
        let Some(threshold) = self.threshold else {
            return if self.tests.is_empty() {
                writeln!(f, "NO VERDICT. There are too few deals for any test.")
            } else {
                writeln!(f, "FAIL. No shuffle of this deck can make that deal.")
            };
        };
        match self.tests.iter().filter(|test| !test.pass).count() {
            0 => writeln!(f, "PASS. The deals look uniform: the {tests} that ran found no bias.")?,
            failed => writeln!(f, "FAIL. The deals are biased: {failed} of {tests} failed.")?,
        }
        writeln!(
            f,
            "A test fails below p = {threshold:.6}, so a fair shuffle fails under one audit in 1,000."
        )?;
        match self.detectable_bias {
            Some(bias) => writeln!(
                f,
                "With this many deals, a card that reached one position {:.1}% too often would be\n\
                 caught nine times in ten. A smaller bias could go unseen.",
                100.0 * bias
            ),
            None => writeln!(f, "With so few deals, even a large bias could go unseen."),
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}: {}", self.source, self.sample())?;
        writeln!(f, "First deal: {}", self.first_deal.join(" "))?;
        for note in &self.notes {
            writeln!(f, "{}", sentence(note))?;
        }
        writeln!(f)?;
        for Outcome { name, p, pass, furthest } in &self.tests {
            let p = match *p {
                ..1e-300 => "p < 1e-300".to_owned(),
                ..0.001 => format!("p = {p:.1e}"),
                _ => format!("p = {p:.3}"),
            };
            match (pass, self.threshold) {
                (true, _) => writeln!(f, "  {name:<21}pass  {p}")?,
                (false, Some(_)) => writeln!(f, "  {name:<21}FAIL  {p}\n    {furthest}")?,
                (false, None) => writeln!(f, "  {}", sentence(furthest))?,
            }
        }
        for Skipped { name, reason } in &self.skipped {
            writeln!(f, "  {name:<21}not run: {reason}")?;
        }
        writeln!(f)?;
        self.conclusion(f)
    }
}
