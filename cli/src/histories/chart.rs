//! A line chart in ASCII.

const WIDTH: usize = 78;
const ROWS: usize = 11;

/// Plots `totals`, which holds a zero and then a value for each of one or more hands.
///
/// A column spans the least and the greatest of its hands, so that no swing is lost.
pub(super) fn chart(totals: &[f64]) -> String {
    let (low, high) = range(totals);
    // A flat line needs some height too.
    let high = high.max(low + 1.0);
    let row_of = |value: f64| ((value - low) / (high - low) * (ROWS - 1) as f64).round() as usize;
    let label = |row: usize| match row {
        _ if row == ROWS - 1 && high != 0.0 => format!("{high:+.1}"),
        0 if low != 0.0 => format!("{low:+.1}"),
        _ if row == row_of(0.0) => "0".to_owned(),
        _ => String::new(),
    };
    let margin = 2 + label(0).len().max(label(ROWS - 1).len());
    let (columns, hands) = (WIDTH - margin - 2, totals.len() - 1);
    let hand_at = |column: usize| (column * (hands + 1) / columns).min(hands);
    let spans: Vec<_> = (0..columns)
        .map(|column| range(&totals[hand_at(column)..=hand_at(column + 1)]))
        .map(|(low, high)| row_of(low)..=row_of(high))
        .collect();

    let mut text = String::new();
    for row in (0..ROWS).rev() {
        let blank = if row == row_of(0.0) { '-' } else { ' ' };
        let marks: String =
            spans.iter().map(|span| if span.contains(&row) { '*' } else { blank }).collect();
        text += &format!("{:>margin$} |{}\n", label(row), marks.trim_end());
    }
    text + &format!("{:>margin$}  start{:>2$}\n", "", format!("hand {hands}"), columns - 5)
}

fn range(values: &[f64]) -> (f64, f64) {
    let widen = |(low, high): (f64, f64), &value: &f64| (low.min(value), high.max(value));
    values.iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_swing_of_one_hand_shows_among_thousands() {
        let mut totals = vec![0.0; 10_001];
        totals[5000] = -80.0;
        let chart = chart(&totals);
        let bottom = chart.lines().nth(ROWS - 1).unwrap();
        assert_eq!(bottom, format!("  -80.0 |{}*", " ".repeat(34)));
    }

    #[test]
    fn any_totals_fit_the_width() {
        for totals in [[0.0, 0.0], [0.0, -0.5], [0.0, 1e24], [0.0, -1e24]] {
            assert_eq!(chart(&totals).lines().map(str::len).max(), Some(WIDTH));
        }
    }
}
