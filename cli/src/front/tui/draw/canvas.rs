//! The surface that every screen draws on, with its frames and countdowns.

use std::time::Instant;

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Margin, Rect};
use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span, Text};
use ratatui::widgets::{Block, BorderType, Padding, Widget};

use super::colours::{AMBER, GREY};
use crate::front::tui::app::Targets;

pub(super) struct Canvas<'a> {
    pub(super) buffer: &'a mut Buffer,
    pub(super) targets: Targets,
    pub(super) now: Instant,
}

impl Canvas<'_> {
    pub(super) fn put(&mut self, area: Rect, widget: impl Widget) {
        widget.render(area, self.buffer);
    }

    /// Puts `lines` halfway down `area`.
    pub(super) fn middle(&mut self, area: Rect, lines: Vec<Line>) {
        let area = area.centered_vertically(Constraint::Length(lines.len() as u16));
        self.put(area, Text::from(lines));
    }

    /// Draws a titled frame, and returns the room inside it.
    pub(super) fn panel<'t>(&mut self, area: Rect, title: impl Into<Line<'t>>) -> Rect {
        let block = Block::bordered()
            .border_type(BorderType::Rounded)
            .border_style(GREY)
            .title_style(Style::reset().bold())
            .title(title)
            .padding(Padding::horizontal(1));
        let inner = block.inner(area);
        self.put(area, block);
        inner
    }

    /// Minutes and seconds, rounded up so that 0:00 means that the time is over.
    pub(super) fn clock(&self, until: Instant) -> String {
        let seconds = self.seconds_left(until);
        format!("{}:{:02}", seconds / 60, seconds % 60)
    }

    pub(super) fn seconds_left(&self, until: Instant) -> u64 {
        until.saturating_duration_since(self.now).as_secs_f64().ceil() as u64
    }
}

/// The `index`th row of `area`.
pub(super) fn row(area: Rect, index: u16) -> Rect {
    Rect { y: area.y + index, height: 1, ..area }.intersection(area)
}

/// Draws a panel, and returns the room for its text and the row for its keys.
pub(super) fn dialog(canvas: &mut Canvas, area: Rect, name: &str) -> (Rect, Rect) {
    dialog_of_height(canvas, area, name, 22)
}

pub(super) fn dialog_of_height(
    canvas: &mut Canvas,
    area: Rect,
    name: &str,
    height: u16,
) -> (Rect, Rect) {
    let area = area.centered(Constraint::Length(80), Constraint::Length(height));
    let inner = canvas.panel(area, format!(" {name} ")).inner(Margin::new(0, 1));
    (Rect { height: inner.height - 1, ..inner }, row(inner, inner.height - 1))
}

/// Marks the chosen row of a list.
pub(super) fn pointer(focused: bool) -> Span<'static> {
    if focused { "▸ " } else { "  " }.fg(AMBER).bold()
}
