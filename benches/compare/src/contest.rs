//! The same deal of 20 cards from 52, by each program in turn.

use std::process::Command;
use std::str::FromStr;

use anyhow::Result;

use crate::figures::{self, Figures, cell, size, table, time};
use crate::garbling_peer::Polytune;
use crate::nodealer::{Nodealer, stdout_of};
use crate::{mental_peer, whole_hand};

/// A program named on the command line.
#[derive(Clone)]
pub(crate) struct Outsider {
    name: String,
    program: String,
    args: Vec<String>,
}

impl FromStr for Outsider {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (name, command) = text.split_once('=').ok_or("write NAME=COMMAND")?;
        let mut words = command.split_whitespace().map(str::to_owned);
        let program = words.next().ok_or("the command is empty")?;
        Ok(Self { name: name.to_owned(), program, args: words.collect() })
    }
}

impl Outsider {
    fn deal(&self) -> Result<Figures> {
        let mut figures =
            figures::parse(&stdout_of(Command::new(&self.program).args(&self.args))?)?;
        let first = figures["setup_ms"] + figures["deal_ms"];
        figures.entry("first_deal_ms".to_owned()).or_insert(first);
        Ok(figures)
    }
}

type Job<'a> = Box<dyn Fn() -> Result<Figures> + 'a>;

/// Medians of one alternation.
pub(crate) struct Contest {
    whole_hand: Figures,
    holdem: Figures,
    /// Ours as a match deals, ours unbatched, and then the others.
    entrants: Vec<(String, Figures)>,
}

impl Contest {
    pub(crate) fn run(nodealer: &Nodealer, outsiders: &[Outsider], rounds: usize) -> Result<Self> {
        let polytune = Polytune::new(nodealer)?;
        let mut jobs: Vec<(&str, Job)> = vec![
            ("whole hand", Box::new(|| whole_hand::run(nodealer))),
            ("hold'em", Box::new(|| nodealer.bench("--deals 240 --cards 9"))),
            ("nodealer", Box::new(|| nodealer.bench("--deals 240"))),
            ("nodealer, unbatched", Box::new(|| nodealer.bench("--deals 120 --batch 1"))),
        ];
        for outsider in outsiders {
            jobs.push((&outsider.name, Box::new(|| outsider.deal())));
        }
        jobs.push(("polytune", Box::new(|| polytune.deal())));
        jobs.push(("ziffle", Box::new(mental_peer::deal)));
        let mut medians = figures::alternate("Programs", &jobs, rounds, |(_, job)| job())?;
        let (whole_hand, holdem) = (medians.remove(0), medians.remove(0));
        let entrants = jobs[2..].iter().map(|job| job.0.to_owned()).zip(medians).collect();
        Ok(Self { whole_hand, holdem, entrants })
    }

    fn ours(&self) -> &Figures {
        &self.entrants[0].1
    }

    /// The batch size that a match uses.
    pub(crate) fn batch(&self) -> usize {
        self.ours()["batch"] as usize
    }

    pub(crate) fn deal_times(&self) -> Vec<(&str, f64)> {
        self.entrants.iter().map(|(name, figures)| (name.as_str(), figures["deal_ms"])).collect()
    }

    pub(crate) fn tables(&self) -> String {
        let whole_hand = whole_hand::table(&self.whole_hand, self.ours()["deal_ms"]);
        [self.peers(), self.phases(), whole_hand].join("\n")
    }

    fn peers(&self) -> String {
        let rows = self.entrants.iter().map(|(name, figures)| {
            let ratio = self.ours()["deal_ms"] / figures["deal_ms"];
            let decimals = if ratio < 0.1 { 3 } else { 2 };
            [
                name.clone(),
                time(figures["deal_ms"]),
                format!("{ratio:.decimals$}"),
                cell(figures, "setup_ms", time),
                cell(figures, "first_deal_ms", time),
                cell(figures, "bytes_per_deal", size),
            ]
        });
        let columns =
            ["Program", "Deal", "nodealer ÷ this", "Setup", "First deal, with setup", "Bytes"];
        table("A deal of 20 cards from 52", columns, rows)
    }

    fn phases(&self) -> String {
        let games =
            [("Draw", self.ours()), ("Draw", &self.entrants[1].1), ("Hold'em", &self.holdem)];
        let rows = games.map(|(game, figures)| {
            [
                format!("{game}, batch of {}", figures["batch"]),
                cell(figures, "triples_ms", time),
                cell(figures, "garbling_ms", time),
                cell(figures, "opening_ms", time),
                cell(figures, "deal_ms", time),
                cell(figures, "bytes_per_deal", size),
            ]
        });
        table("Phases", ["Game", "Triples", "Garbling", "Opening", "Deal", "Bytes"], rows)
    }
}
