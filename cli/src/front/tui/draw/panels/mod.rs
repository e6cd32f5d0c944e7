//! What is shown in place of the table, such as the help and the summary.

mod accounts;
mod help;
mod summary;

use ratatui::style::Stylize;
use ratatui::text::Line;

use super::colours::{AMBER, GREY};
use super::text::wrapped;
pub(super) use help::help;
pub(super) use summary::summary;

pub(super) fn paragraphs(texts: &[&str], width: u16) -> Vec<Line<'static>> {
    texts.iter().flat_map(|text| wrapped(text, width).chain([Line::default()])).collect()
}

/// The title of a panel with several pages.
pub(super) fn tabs(pages: &[&str], page: usize) -> Line<'static> {
    let tabs = pages.iter().enumerate().map(|(index, name)| match index == page {
        true => format!(" [{name}] ").fg(AMBER),
        false => format!(" {name} ").not_bold(),
    });
    tabs.chain([" ← → turn the page ".fg(GREY).not_bold()]).collect()
}

/// A row for each fact, with its label in a column of `width`.
pub(super) fn labelled(facts: Vec<(&str, String)>, width: usize) -> Vec<Line<'static>> {
    facts
        .into_iter()
        .map(|(name, value)| format!("{name:width$}").fg(GREY) + value.bold())
        .collect()
}
