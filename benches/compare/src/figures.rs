//! Named measurements, their medians, and how they are written.

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use serde_json::{Map, Value};

/// The numbers of one run, under the names that `nodealer bench --json` uses.
pub(crate) type Figures = BTreeMap<String, f64>;

pub(crate) fn parse(line: &str) -> Result<Figures> {
    let object: Map<String, Value> =
        serde_json::from_str(line).with_context(|| format!("not a JSON object: {line:?}"))?;
    let figures: Figures =
        object.into_iter().filter_map(|(name, value)| Some((name, value.as_f64()?))).collect();
    for name in ["setup_ms", "deal_ms"] {
        ensure!(figures.get(name).is_some_and(|&time| time > 0.0), "no {name} in {line:?}");
    }
    Ok(figures)
}

pub(crate) fn named(figures: &[(&str, f64)]) -> Figures {
    figures.iter().map(|&(name, value)| (name.to_owned(), value)).collect()
}

/// Runs each job in turn, `rounds` times over, so that a slow spell of the machine falls on all
/// alike. Returns each job's medians.
pub(crate) fn alternate<J>(
    title: &str,
    jobs: &[J],
    rounds: usize,
    run: impl Fn(&J) -> Result<Figures>,
) -> Result<Vec<Figures>> {
    let mut samples = vec![BTreeMap::<String, Vec<f64>>::new(); jobs.len()];
    for round in 1..=rounds {
        eprintln!("{title}: round {round} of {rounds}");
        for (job, samples) in jobs.iter().zip(&mut samples) {
            for (name, value) in run(job)? {
                samples.entry(name).or_default().push(value);
            }
        }
    }
    let medians = |job: BTreeMap<_, _>| job.into_iter().map(|(name, all)| (name, median(all)));
    Ok(samples.into_iter().map(|job| medians(job).collect()).collect())
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

pub(crate) fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}

pub(crate) fn time(milliseconds: f64) -> String {
    let decimals = [10.0, 100.0].iter().filter(|&&limit| milliseconds < limit).count();
    format!("{milliseconds:.decimals$} ms")
}

pub(crate) fn size(bytes: f64) -> String {
    if bytes < 1e6 { format!("{:.0} KB", bytes / 1e3) } else { format!("{:.2} MB", bytes / 1e6) }
}

/// Writes a figure that not every program gives.
pub(crate) fn cell(figures: &Figures, name: &str, write: fn(f64) -> String) -> String {
    figures.get(name).map_or_else(|| "–".to_owned(), |&value| write(value))
}

/// A Markdown table under a heading, with names in its first column and figures in the rest.
pub(crate) fn table<const N: usize>(
    heading: &str,
    columns: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    let rows: String = rows.into_iter().map(|row| format!("| {} |\n", row.join(" | "))).collect();
    format!("### {heading}\n\n| {} |\n|---|{}\n{rows}", columns.join(" | "), "--:|".repeat(N - 1))
}
