//! Markdown tables, padded so that they also read well in a terminal.

/// Lays out `rows` under `headings`. The first `labels` columns go to the left, the rest right.
pub(super) fn table(
    headings: &[&str],
    labels: usize,
    rows: impl IntoIterator<Item = impl Into<Vec<String>>>,
) -> String {
    let mut lines = vec![headings.iter().map(ToString::to_string).collect::<Vec<_>>()];
    lines.extend(rows.into_iter().map(Into::into));
    let widths: Vec<usize> = (0..headings.len())
        .map(|column| lines.iter().map(|line| line[column].chars().count()).fold(2, usize::max))
        .collect();
    let rule = widths
        .iter()
        .enumerate()
        .map(|(column, width)| "-".repeat(width - 1) + if column < labels { "-" } else { ":" });
    lines.insert(1, rule.collect());
    let mut text = String::new();
    for line in lines {
        for (column, (cell, width)) in line.iter().zip(widths.iter().copied()).enumerate() {
            text += &if column < labels {
                format!("| {cell:<width$} ")
            } else {
                format!("| {cell:>width$} ")
            };
        }
        text += "|\n";
    }
    text
}

/// `part` as a whole percentage of `whole`.
pub(super) fn percent(part: usize, whole: usize) -> String {
    format!("{:.0}%", 100.0 * part as f64 / whole.max(1) as f64)
}
