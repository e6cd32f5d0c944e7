//! Our cost for each deal against batch size, round-trip time and bandwidth.

use anyhow::Result;

use crate::figures::{self, Figures, cell, size, time};
use crate::nodealer::Nodealer;

/// Fewer than for the contest, since the link sets most of these times and it does not vary.
pub(crate) const ROUNDS: usize = 3;

pub(crate) struct Sweep {
    pub(crate) axis: &'static str,
    flag: &'static str,
    pub(crate) points: Vec<(usize, Figures)>,
}

/// `batch` is what a match uses.
pub(crate) fn run(nodealer: &Nodealer, batch: usize, rounds: usize) -> Result<Vec<Sweep>> {
    let sweep = |axis, flag, values: &[usize], deals: &dyn Fn(usize) -> usize| {
        let bench =
            |&value: &usize| nodealer.bench(&format!("{flag} {value} --deals {}", deals(value)));
        let medians = figures::alternate(axis, values, rounds, bench)?;
        Ok(Sweep { axis, flag, points: values.iter().copied().zip(medians).collect() })
    };
    // Whole batches only. The largest has buckets of three.
    let whole_batches = |size: usize| size * (64 / size).max(2);
    [
        sweep("Batch size", "--batch", &[1, 2, 4, 16, 64, 160], &whole_batches),
        sweep("Round trip (ms)", "--rtt", &[1, 10, 100], &|_| 2 * batch),
        sweep("Bandwidth (Mb/s)", "--mbps", &[10, 100, 1000], &|rate| batch * rate.div_ceil(100)),
    ]
    .into_iter()
    .collect()
}

pub(crate) fn table(sweeps: &[Sweep]) -> String {
    let rows = sweeps.iter().flat_map(|sweep| {
        sweep.points.iter().map(|(value, figures)| {
            [
                format!("`{} {value}`", sweep.flag),
                figures["batch"].to_string(),
                cell(figures, "deal_ms", time),
                cell(figures, "first_deal_ms", time),
                cell(figures, "bytes_per_deal", size),
            ]
        })
    });
    let columns = ["`nodealer bench`", "Batch", "Deal", "First deal, with setup", "Bytes"];
    figures::table("Batch size, round-trip time and bandwidth", columns, rows)
}
