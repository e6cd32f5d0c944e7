//! The screens of a table of two.

mod felt;
mod panels;
mod prompt;

use ratatui::layout::{Constraint, Layout, Rect};

use super::canvas::Canvas;
use super::log;
use super::panels::summary;
use crate::front::tui::table::{Focus, Table};
pub(super) use panels::{KEYS, ORDER};
pub(super) use prompt::{footer_keys, leaving, situation};

pub(super) fn body(canvas: &mut Canvas, area: Rect, table: &Table) {
    let [left, right] = Layout::horizontal([Constraint::Fill(5), Constraint::Fill(3)]).areas(area);
    match (&table.focus, &table.ended) {
        (Focus::Fairness { .. }, _) => panels::fairness(canvas, area, table),
        // A long explanation needs the room more than the last hand does.
        (_, Some(ended)) if ended.trouble.is_some() || ended.remark.is_some() => {
            summary(canvas, area, ended)
        }
        (_, Some(ended)) => {
            felt::draw(canvas, left, table);
            summary(canvas, right, ended);
        }
        (_, None) => {
            felt::draw(canvas, left, table);
            log::draw(canvas, right, table);
        }
    }
}
