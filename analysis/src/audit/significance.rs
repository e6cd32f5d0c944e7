//! From counts to p-values that hold far into the tail, where the verdict is made.

use statrs::distribution::{ChiSquared, ContinuousCDF};

/// The chance that we allow a fair shuffle to fail, over all tests. The promise is one run in a
/// thousand; the other half is margin for the approximations below.
pub(super) const FALSE_ALARMS: f64 = 0.0005;

/// Classes of unequal odds are pooled until each expects this many deals.
const MIN_POOLED: f64 = 25.0;

/// The deals that each of many equally likely outcomes must expect, for [`equally_likely`].
pub(super) const MIN_EQUAL: u64 = 5;

pub(super) fn chi_squared_tail(statistic: f64, freedom: f64) -> f64 {
    ChiSquared::new(freedom).expect("a test has at least two outcomes").sf(statistic.max(0.0))
}

/// Pearson's test that `outcomes` outcomes are equally likely. `counts` may hold extra zeros.
///
/// With few deals to an outcome the statistic is more skewed than a chi-square, so it is compared
/// with a shifted and scaled one that has its exact first three moments.
pub(super) fn equally_likely(counts: &[u64], outcomes: usize) -> f64 {
    let (deals, outcomes) = (counts.iter().sum::<u64>() as f64, outcomes as f64);
    let squares: f64 = counts.iter().map(|&count| (count as f64).powi(2)).sum();
    let statistic = squares * outcomes / deals - deals;
    let mean = outcomes - 1.0;
    let variance = 2.0 * mean * (1.0 - 1.0 / deals);
    let scale = (outcomes + 2.0 * deals - 6.0) / (2.0 * deals);
    let freedom = variance / (2.0 * scale * scale);
    chi_squared_tail(freedom + (statistic - mean) / scale, freedom)
}

/// A run of neighbouring classes, counted as one.
#[derive(Clone, Copy, Default)]
pub(super) struct Pool {
    pub(super) first: usize,
    pub(super) last: usize,
    pub(super) seen: u64,
    pub(super) expected: f64,
}

/// Pools classes from the last, which is the rarest, until every pool is large enough.
pub(super) fn pool(counts: &[u64], odds: &[f64]) -> Vec<Pool> {
    let deals = counts.iter().sum::<u64>() as f64;
    let mut pools: Vec<Pool> = Vec::new();
    for class in (0..counts.len()).rev() {
        let rest = deals * odds[..=class].iter().sum::<f64>();
        if pools.last().is_none_or(|pool| pool.expected >= MIN_POOLED && rest >= MIN_POOLED) {
            pools.push(Pool { last: class, ..Pool::default() });
        }
        if let Some(pool) = pools.last_mut() {
            pool.first = class;
            pool.seen += counts[class];
            pool.expected += deals * odds[class];
        }
    }
    pools
}

/// The fewest deals for which [`pool`] is sure to leave two pools.
pub(super) fn deals_to_pool(odds: &[f64]) -> u64 {
    (MIN_POOLED / odds[0].min(1.0 - odds[0])) as u64 + 1
}

/// The likelihood-ratio (G) test. One lucky pool sways it less than it does Pearson's.
pub(super) fn likelihood_ratio(pools: &[Pool]) -> f64 {
    let term = |pool: &Pool| 2.0 * pool.seen as f64 * (pool.seen as f64 / pool.expected).ln();
    let statistic = pools.iter().filter(|pool| pool.seen > 0).map(term).sum();
    chi_squared_tail(statistic, (pools.len() - 1) as f64)
}

/// Šidák's p-value for the least of several. By the Gaussian correlation inequality, dependence
/// between chi-square tests can only make it cautious.
pub(super) fn least_of(tests: usize, least: f64) -> f64 {
    -(tests as f64 * (-least).ln_1p()).exp_m1()
}
