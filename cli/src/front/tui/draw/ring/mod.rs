//! The screens of a ring table.

mod felt;
mod panels;
mod players;
mod prompt;
mod seat;

use ratatui::layout::{Constraint, Layout, Margin, Rect};

use super::canvas::Canvas;
use super::log;
use crate::front::tui::table::{Focus, Table};
pub(super) use panels::{KEYS, ORDER};
pub(super) use prompt::{confirm, footer_keys, leaving, players_keys, situation};

/// The narrowest log that is worth putting beside the felt.
const LOG_WIDTH: u16 = 30;
/// The fewest rows of log that are worth a frame.
const FRAMED_LOG_HEIGHT: u16 = 6;

pub(super) fn body(canvas: &mut Canvas, area: Rect, table: &Table) {
    match (&table.focus, &table.ended) {
        (Focus::Fairness { page }, _) => panels::fairness(canvas, area, *page, table),
        (Focus::LastHand, _) => body(canvas, area, table.shown()),
        (_, Some(ended)) => super::panels::summary(canvas, area, ended),
        _ if table.lists_players() => {
            let rest = players::draw(canvas, area, table);
            log_below(canvas, rest, table);
        }
        _ if area.width >= felt::MIN_SIZE.width + LOG_WIDTH => {
            let width = LOG_WIDTH + (area.width - felt::MIN_SIZE.width - LOG_WIDTH) / 3;
            let [left, right] =
                Layout::horizontal([Constraint::Fill(1), Constraint::Length(width)]).areas(area);
            felt::draw(canvas, left, table);
            log::draw(canvas, right, table);
        }
        _ => {
            let height = area.height.saturating_sub(FRAMED_LOG_HEIGHT + 1);
            let height = height.clamp(felt::MIN_SIZE.height, felt::ROOMY_SIZE.height);
            let [top, rest] =
                Layout::vertical([Constraint::Length(height), Constraint::Fill(1)]).areas(area);
            felt::draw(canvas, top, table);
            log_below(canvas, rest, table);
        }
    }
}

fn log_below(canvas: &mut Canvas, area: Rect, table: &Table) {
    let inner = match area.height >= FRAMED_LOG_HEIGHT {
        true => log::frame(canvas, area, table),
        false => area.inner(Margin::new(1, 0)),
    };
    log::strip(canvas, inner, table);
}
