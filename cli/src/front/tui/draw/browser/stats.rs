//! The figures of `nodealer stats`. They need 78 columns, which leaves none for a frame.

use ratatui::layout::{Constraint, Layout, Margin, Rect};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span, Text};

use crate::front::tui::browser::Stats;
use crate::front::tui::draw::buttons::{Weight, escape, hint, letter};
use crate::front::tui::draw::canvas::Canvas;
use crate::front::tui::draw::colours::{AMBER, GREY};
use crate::front::tui::draw::text::wrapped;

const NOTHING: &str = "There are no hands yet. Play some, and your figures will be here.";

pub(super) fn draw(canvas: &mut Canvas, area: Rect, stats: &Stats) {
    let area = area.centered_horizontally(Constraint::Length(80)).inner(Margin::new(1, 0));
    let rows = [Constraint::Length(1), Constraint::Fill(1), Constraint::Length(1)];
    let [header, body, keys] = Layout::vertical(rows).spacing(1).areas(area);
    let practice = if stats.no_practice { "without practice" } else { "with practice" };
    let filters = Span::raw(format!("  {} · {practice}", stats.period()));
    canvas.put(header, "Stats".fg(AMBER).bold() + filters);

    let text = stats.text.as_deref().filter(|text| !text.is_empty()).unwrap_or(NOTHING);
    let lines: Vec<_> = wrapped(text.trim_end(), body.width).collect();
    let last_top = lines.len().saturating_sub(body.height.into());
    let top = stats.top.get().min(last_top);
    stats.top.set(top);
    canvas.put(body, Text::from_iter(lines.into_iter().skip(top)));

    let buttons = [letter('d', "dates"), letter('p', "practice"), hint("↑ ↓ PgUp PgDn", "scroll")];
    canvas.buttons(keys, Weight::Minor, buttons.into_iter().chain([escape("back")]));
    if top < last_top {
        canvas.put(keys, Line::from("↓ more".fg(GREY)).right_aligned());
    }
}
