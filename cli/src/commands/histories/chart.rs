//! A line chart in ASCII.

const WIDTH: usize = 78;
const ROWS: usize = 11;

/// Far more than the columns, so that merging spans barely moves a column's edges.
const MAX_SPANS: usize = 1 << 14;

/// The least and the greatest of some totals.
type Span = (f64, f64);

/// A running total from zero, in bounded memory.
#[derive(Clone)]
pub(super) struct Totals {
    hands: usize,
    latest: f64,
    /// Each covers `stride` totals in turn.
    spans: Vec<Span>,
    stride: usize,
}

impl Default for Totals {
    fn default() -> Self {
        Self { hands: 0, latest: 0.0, spans: vec![(0.0, 0.0)], stride: 1 }
    }
}

impl Totals {
    pub(super) fn add(&mut self, won: f64) {
        self.hands += 1;
        self.latest += won;
        if self.hands / self.stride == MAX_SPANS {
            self.spans = self.spans.chunks(2).map(range).collect();
            self.stride *= 2;
        }
        let point = (self.latest, self.latest);
        match self.spans.get_mut(self.hands / self.stride) {
            Some(span) => *span = range(&[*span, point]),
            None => self.spans.push(point),
        }
    }
}

/// Plots the totals of one or more hands.
///
/// A column spans the least and the greatest of its hands, so that no swing is lost.
pub(super) fn chart(totals: &Totals) -> String {
    let (low, high) = range(&totals.spans);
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
    let (columns, hands) = (WIDTH - margin - 2, totals.hands);
    let span_at = |column: usize| (column * (hands + 1) / columns).min(hands) / totals.stride;
    let spans: Vec<_> = (0..columns)
        .map(|column| range(&totals.spans[span_at(column)..=span_at(column + 1)]))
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

fn range(spans: &[Span]) -> Span {
    let widen = |(low, high): Span, span: &Span| (low.min(span.0), high.max(span.1));
    spans.iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_swing_of_one_hand_shows_among_a_million_in_bounded_memory() {
        let mut totals = Totals::default();
        for hand in 1..=1_000_000 {
            totals.add(match hand {
                500_000 => -80.0,
                500_001 => 80.0,
                _ => 0.0,
            });
            assert!(totals.spans.len() <= MAX_SPANS);
        }
        let chart = chart(&totals);
        let bottom = chart.lines().nth(ROWS - 1).unwrap();
        assert_eq!(bottom, format!("  -80.0 |{}*", " ".repeat(34)));
    }

    #[test]
    fn any_totals_fit_the_width() {
        for won in [0.0, -0.5, 1e24, -1e24] {
            let mut totals = Totals::default();
            totals.add(won);
            assert_eq!(chart(&totals).lines().map(str::len).max(), Some(WIDTH));
        }
    }
}
