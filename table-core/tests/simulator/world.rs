//! What every part of a simulation shares: the clock, the dice and the record of what happened.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::ops::RangeInclusive;
use std::time::Duration;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(crate) type Tally = BTreeMap<&'static str, u64>;

pub(crate) struct World {
    pub(crate) now: Duration,
    rng: ChaCha8Rng,
    cases: BTreeSet<&'static str>,
    is_traced: bool,
}

impl World {
    pub(crate) fn new(seed: u64, is_traced: bool) -> Self {
        let rng = ChaCha8Rng::seed_from_u64(seed);
        Self { now: Duration::ZERO, rng, cases: BTreeSet::new(), is_traced }
    }

    pub(crate) fn within(&mut self, range: RangeInclusive<u64>) -> u64 {
        self.rng.random_range(range)
    }

    pub(crate) fn up_to(&mut self, most: usize) -> usize {
        self.within(0..=most as u64) as usize
    }

    pub(crate) fn one_in(&mut self, odds: u64) -> bool {
        self.within(1..=odds) == 1
    }

    pub(crate) fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.up_to(choices.len() - 1)].clone()
    }

    /// A time of at most `seconds`. Short times are as likely as long ones are.
    pub(crate) fn span(&mut self, seconds: u64) -> Duration {
        let most = seconds * 1000 / self.pick(&[1, 1, 4, 16, 256]);
        Duration::from_millis(self.within(0..=most))
    }

    /// Moves the clock to the earliest of these times, and gives what is due. Chance breaks a tie.
    pub(crate) fn advance<T>(
        &mut self,
        candidates: impl IntoIterator<Item = (Option<Duration>, T)>,
    ) -> Option<T> {
        let (mut first, mut ties) = (None, 0);
        for (due, candidate) in candidates {
            let Some(due) = due.map(|due| due.max(self.now)) else { continue };
            ties = match first {
                Some((earliest, _)) if earliest < due => continue,
                Some((earliest, _)) if earliest == due => ties + 1,
                _ => 1,
            };
            if ties == 1 || self.one_in(ties) {
                first = Some((due, candidate));
            }
        }
        let (due, candidate) = first?;
        self.now = due;
        Some(candidate)
    }

    /// Notes that this schedule has reached a case that is worth reaching.
    pub(crate) fn count(&mut self, case: &'static str) {
        self.cases.insert(case);
    }

    pub(crate) fn count_if(&mut self, has_occurred: bool, case: &'static str) {
        if has_occurred {
            self.count(case);
        }
    }

    pub(crate) fn add_cases_to(self, tally: &mut Tally) {
        self.cases.into_iter().for_each(|case| *tally.entry(case).or_default() += 1);
    }

    pub(crate) fn trace(&self, what: fmt::Arguments) {
        if self.is_traced {
            println!("{:>9.3} {what}", self.now.as_secs_f64());
        }
    }
}
