//! Runs every test over a stream of deals, in memory that does not grow with their number.

use std::ops::ControlFlow;

use nodealer_poker::printable;

use super::checks::{Check, Consecutive, Hands, InPlace, Orders, Pairs, Positions, Shape};
use super::significance::FALSE_ALARMS;
use super::verdict::{Outcome, Skipped, Verdict};
use crate::words::grouped;

/// Below this, counts are too coarse for any test's far tail.
const MIN_DEALS: u64 = 500;

/// The cards gathered before the tests count them.
const BLOCK: usize = 1 << 17;

const CONSECUTIVE: &str = "consecutive deals";
const OUTLIER: &str = "worst single card";

/// A test, or why it does not apply to deals of this shape.
type Optional = Result<Box<dyn Check>, &'static str>;

pub(super) struct Battery {
    shape: Shape,
    deals: u64,
    /// For each card, the latest deal that held it.
    last_seen: Vec<u64>,
    pending: Vec<u16>,
    impossible: Option<String>,
    first_deal: Vec<String>,
    positions: Positions,
    consecutive: Consecutive,
    others: [(&'static str, Optional); 4],
}

impl Battery {
    pub(super) fn new(shape: Shape) -> Self {
        fn boxed(check: impl Check + 'static) -> Box<dyn Check> {
            Box::new(check)
        }
        Self {
            shape,
            deals: 0,
            last_seen: vec![0; shape.deck],
            pending: Vec::new(),
            impossible: None,
            first_deal: Vec::new(),
            positions: Positions::new(shape),
            consecutive: Consecutive::new(shape),
            others: [
                ("pairs of positions", Pairs::new(shape).map(boxed)),
                ("cards left in place", Ok(boxed(InPlace::new(shape)))),
                ("poker hands", Hands::new(shape).map(boxed)),
                ("every ordered deal", Orders::new(shape).map(boxed)),
            ],
        }
    }

    /// Counts a deal of our shape, perhaps from a `line` of a file. An impossible one ends the audit.
    pub(super) fn add(&mut self, deal: &[u64], line: Option<u64>) -> ControlFlow<()> {
        let number = self.deals + 1;
        if number == 1 {
            self.first_deal =
                deal.iter().map(|&card| self.shape.card_name(card as usize)).collect();
        }
        if let Some(flaw) = deal.iter().find_map(|&card| self.flaw(card, number)) {
            let place = line.map(|line| format!(" (line {line})")).unwrap_or_default();
            self.impossible = Some(format!("deal {number}{place} holds {flaw}"));
            return ControlFlow::Break(());
        }
        self.deals = number;
        self.pending.extend(deal.iter().map(|&card| card as u16));
        if self.pending.len() >= BLOCK {
            self.count_pending();
        }
        ControlFlow::Continue(())
    }

    fn flaw(&mut self, card: u64, deal: u64) -> Option<String> {
        let deck = self.shape.deck;
        if card >= deck as u64 {
            return Some(format!("card {card}, but a deck of {deck} ends at {}", deck - 1));
        }
        let repeated = std::mem::replace(&mut self.last_seen[card as usize], deal) == deal;
        repeated.then(|| format!("card {} twice", self.shape.card_name(card as usize)))
    }

    fn count_pending(&mut self) {
        self.positions.record(&self.pending);
        self.consecutive.record(&self.pending);
        for check in self.others.iter_mut().filter_map(|(_, check)| check.as_mut().ok()) {
            check.record(&self.pending);
        }
        self.pending.clear();
    }

    /// The card-by-position table, as of the last [`Battery::judge`].
    pub(super) fn positions(&self) -> &Positions {
        &self.positions
    }

    pub(super) fn judge(&mut self, source: &str, notes: Vec<String>) -> Verdict {
        self.count_pending();
        let mut verdict = Verdict {
            deals: self.deals,
            source: printable(source),
            first_deal: self.first_deal.clone(),
            deck: self.shape.deck,
            cards: self.shape.cards,
            notes,
            ..Verdict::default()
        };
        if let Some(furthest) = self.impossible.clone() {
            verdict.tests.push(Outcome { name: "possible deals", p: 0.0, pass: false, furthest });
            return verdict;
        }

        let (deals, mut findings) = (self.deals, Vec::new());
        let ready = |check: &dyn Check| match check.deals_needed().max(MIN_DEALS) {
            needed if deals < needed => Err(format!("needs at least {} deals", grouped(needed))),
            _ => Ok(()),
        };
        let mut report = |name, finding| match finding {
            Ok(finding) => findings.push((name, finding)),
            Err(reason) => verdict.skipped.push(Skipped { name, reason }),
        };
        let table = &self.positions;
        report("card by position", ready(table).map(|()| table.judge(deals)));
        report(OUTLIER, ready(table).map(|()| table.judge_outlier(deals)));
        for (name, check) in &self.others {
            let check = check.as_deref().map_err(|&reason| reason.to_owned());
            report(name, check.and_then(|check| ready(check).map(|()| check.judge(deals))));
        }

        // This test is valid for any number of deals, so it may fail a small sample. It may not pass
        // one that is too small for every other test.
        match (deals >= self.consecutive.deals_needed()).then(|| self.consecutive.judge(deals)) {
            Some(finding) if !findings.is_empty() || finding.p < FALSE_ALARMS => {
                findings.push((CONSECUTIVE, finding));
            }
            _ => {
                let reason = "too few deals to pass, and none too alike".to_owned();
                verdict.skipped.push(Skipped { name: CONSECUTIVE, reason });
            }
        }

        // Bonferroni's correction holds however the tests depend on each other.
        let level = FALSE_ALARMS / findings.len().max(1) as f64;
        for (name, finding) in findings {
            let (p, furthest) = (finding.p, finding.furthest);
            verdict.tests.push(Outcome { name, p, pass: p >= level, furthest });
            verdict.threshold = Some(level);
            if name == OUTLIER {
                verdict.detectable_bias = Some(self.positions.detectable_bias(self.deals, level));
            }
        }
        verdict.pass = !verdict.tests.is_empty() && verdict.tests.iter().all(|test| test.pass);
        verdict
    }
}
