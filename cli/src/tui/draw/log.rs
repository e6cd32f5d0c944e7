//! The log of play and chat.

use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Text};

use super::cards;
use super::look::{AMBER, GREY, TEAL};
use super::parts::{Canvas, row};
use crate::tui::table::{Table, Voice};

pub(super) fn draw(canvas: &mut Canvas, area: Rect, table: &Table) {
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
    let height = usize::from(inner.height);
    let newest_first = table
        .log
        .iter()
        .rev()
        .flat_map(|(voice, text)| lines(*voice, text, inner.width).into_iter().rev());
    let mut lines: Vec<_> = newest_first.take(height + table.scroll.get()).collect();
    table.scroll.set(lines.len().saturating_sub(height));
    lines.reverse();
    lines.truncate(height);
    canvas.put(inner, Text::from(lines));
    if table.scroll.get() > 0 {
        canvas.put(row(area, area.height - 1), Line::from(" ↓ more ".fg(AMBER)).centered());
    }
}

fn lines(voice: Voice, text: &str, width: u16) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    if let Voice::NewHand(number) = voice {
        let rule = format!("{:─^width$}", format!(" Hand {number} "), width = usize::from(width));
        lines.push(Line::raw(rule).fg(GREY));
    }
    // The indent also keeps a long line of chat from passing for a line of play.
    let options = textwrap::Options::new(width.into()).subsequent_indent("  ");
    lines.extend(textwrap::wrap(text, options).into_iter().map(|line| match voice {
        Voice::NewHand(_) | Voice::Note => Line::raw(line.into_owned()).fg(GREY),
        Voice::Play => cards::in_text(&line),
        Voice::Result => Line::raw(line.into_owned()).fg(AMBER).bold(),
        Voice::Chat => Line::raw(line.into_owned()).fg(TEAL).bold(),
    }));
    lines
}
