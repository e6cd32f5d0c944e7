//! The log of play and chat.

use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Text};

use super::canvas::{Canvas, row};
use super::cards;
use super::colours::{AMBER, GREY, RED, TEAL};
use crate::front::narrate::route;
use crate::front::tui::table::{LogKind, Table};

/// For how many entries a line of chat or an alarm keeps a row of a short log.
const PINNED_ENTRIES: usize = 24;

/// Draws the log's panel, and returns the room inside it.
pub(super) fn frame(canvas: &mut Canvas, area: Rect, table: &Table) -> Rect {
    let inner = canvas.panel(area, " Log ");
    if let Some(path) = table.path {
        let way = route(path);
        let label = match path.round_trip.as_millis() {
            0 => format!(" {way} · <1 ms "),
            time => format!(" {way} · {time} ms "),
        };
        canvas.put(
            Rect { y: area.y, height: 1, ..inner },
            Line::from(label.fg(GREY)).right_aligned(),
        );
    }
    inner
}

pub(super) fn draw(canvas: &mut Canvas, area: Rect, table: &Table) {
    let table = table.shown();
    let inner = frame(canvas, area, table);
    let newest_first = table
        .log
        .iter()
        .rev()
        .flat_map(|(kind, text)| lines(*kind, text, inner.width).into_iter().rev());
    canvas.put(inner, Text::from(in_view(newest_first, inner, table)));
    if table.scroll.get() > 0 {
        canvas.put(row(area, area.height - 1), Line::from(" ↓ more ".fg(AMBER)).centered());
    }
}

/// A log that is wide and short, in which actions share rows.
pub(super) fn strip(canvas: &mut Canvas, area: Rect, table: &Table) {
    let is_action = |kind| matches!(kind, LogKind::Play | LogKind::Fold);
    let runs = table.log.chunk_by(|a, b| {
        is_action(a.0) && is_action(b.0) || (a.0, b.0) == (LogKind::Note, LogKind::Note)
    });
    let newest_first = runs.rev().flat_map(|run| packed(run, area.width).into_iter().rev());
    let mut shown = in_view(newest_first, area, table);
    // Recent chat or an alarm is pinned, or a round of betting would push it out unread.
    let mut recent = table.log.iter().rev().take(PINNED_ENTRIES);
    let pinned = recent.find(|(kind, _)| matches!(kind, LogKind::Chat | LogKind::Alarm));
    let pinned = pinned.and_then(|(kind, text)| lines(*kind, text, area.width).into_iter().next());
    if let Some(line) = pinned.filter(|line| table.scroll.get() == 0 && !shown.contains(line))
        && let [first, _, ..] = &mut shown[..]
    {
        *first = line;
    }
    canvas.put(area, Text::from(shown));
    if table.scroll.get() > 0 {
        let last = row(area, area.height.saturating_sub(1));
        canvas.put(last, Line::from(" ↓ more".fg(AMBER)).right_aligned());
    }
}

/// As many entries to a row as fit there whole.
fn packed(entries: &[(LogKind, String)], width: u16) -> Vec<Line<'static>> {
    const GAP: &str = "  ";
    let mut rows: Vec<Line> = Vec::new();
    for (kind, text) in entries {
        let new = match kind {
            LogKind::NewHand(number) => {
                lines(LogKind::Note, &format!("Hand {number}. {text}"), width)
            }
            _ => lines(*kind, text, width),
        };
        match (rows.last_mut(), &new[..]) {
            (Some(row), [line]) if row.width() + GAP.len() + line.width() <= width.into() => {
                row.push_span(GAP);
                row.extend(line.spans.iter().cloned());
            }
            _ => rows.extend(new),
        }
    }
    rows
}

/// The lines that `area` shows, top first. It also stops the scrolling at the oldest.
fn in_view(
    newest_first: impl Iterator<Item = Line<'static>>,
    area: Rect,
    table: &Table,
) -> Vec<Line<'static>> {
    let height = usize::from(area.height);
    let mut lines: Vec<_> = newest_first.take(height + table.scroll.get()).collect();
    table.scroll.set(lines.len().saturating_sub(height));
    lines.reverse();
    lines.truncate(height);
    lines
}

pub(super) fn lines(kind: LogKind, text: &str, width: u16) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    if let LogKind::NewHand(number) = kind {
        let rule = format!("{:─^width$}", format!(" Hand {number} "), width = usize::from(width));
        lines.push(Line::raw(rule).fg(GREY));
    }
    // The indent also keeps a long line of chat from passing for a line of play.
    let options = textwrap::Options::new(width.into()).subsequent_indent("  ");
    let text = if kind == LogKind::Play { cards::with_tens(text) } else { text.to_owned() };
    lines.extend(textwrap::wrap(&text, options).into_iter().map(|line| match kind {
        LogKind::NewHand(_) | LogKind::Note => Line::raw(line.into_owned()).fg(GREY),
        LogKind::Fold => line.into_owned().fg(GREY).into(),
        LogKind::Play => cards::in_text(&line),
        LogKind::Result => Line::raw(line.into_owned()).fg(AMBER).bold(),
        LogKind::Alarm => Line::raw(line.into_owned()).fg(RED).bold(),
        LogKind::Chat => Line::raw(line.into_owned()).fg(TEAL).bold(),
    }));
    lines
}
