//! The log of play and chat.

use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Text};

use super::cards;
use super::look::{AMBER, GREY, RED, TEAL};
use super::parts::{Canvas, row};
use crate::front::tui::table::{Table, Voice};

/// For how many entries a line of chat or an alarm keeps a row of a short log.
const PINNED_ENTRIES: usize = 24;

/// Draws the log's panel, and returns the room inside it.
pub(super) fn frame(canvas: &mut Canvas, area: Rect, table: &Table) -> Rect {
    let inner = canvas.panel(area, " Log ");
    if let Some(path) = table.path {
        let way = if path.relayed { "relayed" } else { "direct" };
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
        .flat_map(|(voice, text)| lines(*voice, text, inner.width).into_iter().rev());
    canvas.put(inner, Text::from(in_view(newest_first, inner, table)));
    if table.scroll.get() > 0 {
        canvas.put(row(area, area.height - 1), Line::from(" ↓ more ".fg(AMBER)).centered());
    }
}

/// A log that is wide and short, in which actions share rows.
pub(super) fn strip(canvas: &mut Canvas, area: Rect, table: &Table) {
    let is_action = |voice| matches!(voice, Voice::Play | Voice::Fold);
    let runs = table.log.chunk_by(|a, b| {
        is_action(a.0) && is_action(b.0) || (a.0, b.0) == (Voice::Note, Voice::Note)
    });
    let newest_first = runs.rev().flat_map(|run| packed(run, area.width).into_iter().rev());
    let mut shown = in_view(newest_first, area, table);
    // A round of betting would push it out before it was read.
    let mut recent = table.log.iter().rev().take(PINNED_ENTRIES);
    let pinned = recent.find(|(voice, _)| matches!(voice, Voice::Chat | Voice::Alarm));
    let pinned =
        pinned.and_then(|(voice, text)| lines(*voice, text, area.width).into_iter().next());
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
fn packed(entries: &[(Voice, String)], width: u16) -> Vec<Line<'static>> {
    const GAP: &str = "  ";
    let mut rows: Vec<Line> = Vec::new();
    for (voice, text) in entries {
        let new = match voice {
            Voice::NewHand(number) => lines(Voice::Note, &format!("Hand {number}. {text}"), width),
            _ => lines(*voice, text, width),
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

pub(super) fn lines(voice: Voice, text: &str, width: u16) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    if let Voice::NewHand(number) = voice {
        let rule = format!("{:─^width$}", format!(" Hand {number} "), width = usize::from(width));
        lines.push(Line::raw(rule).fg(GREY));
    }
    // The indent also keeps a long line of chat from passing for a line of play.
    let options = textwrap::Options::new(width.into()).subsequent_indent("  ");
    let text = if voice == Voice::Play { cards::with_tens(text) } else { text.to_owned() };
    lines.extend(textwrap::wrap(&text, options).into_iter().map(|line| match voice {
        Voice::NewHand(_) | Voice::Note => Line::raw(line.into_owned()).fg(GREY),
        Voice::Fold => line.into_owned().fg(GREY).into(),
        Voice::Play => cards::in_text(&line),
        Voice::Result => Line::raw(line.into_owned()).fg(AMBER).bold(),
        Voice::Alarm => Line::raw(line.into_owned()).fg(RED).bold(),
        Voice::Chat => Line::raw(line.into_owned()).fg(TEAL).bold(),
    }));
    lines
}
