//! The last screen: how the match ended, the ledger of the evening, and the chat after it.

use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Text};

use super::accounts;
use crate::front::tui::draw::canvas::Canvas;
use crate::front::tui::draw::colours::{AMBER, GREY, RED};
use crate::front::tui::draw::log;
use crate::front::tui::draw::text::{path_tail, wrapped};
use crate::front::tui::table::Summary;

const TITLE_WIDTH: usize = 9;
/// This much chat has priority over the files, which are printed again on exit.
const TALK_ROWS: usize = 3;

pub(crate) fn summary(canvas: &mut Canvas, area: Rect, summary: &Summary) {
    let title = if summary.saved_as.is_some() { " Adjourned " } else { " Match over " };
    let inner = canvas.panel(area, title);
    let (width, height) = (inner.width, usize::from(inner.height));
    let headline = [summary.headline.clone()].into_iter().chain(summary.evening.headline());
    let headline = headline.collect::<Vec<_>>().join(" ");
    let mut parts =
        vec![wrapped(&headline, width).map(Line::bold).collect(), explanation(summary, width)];
    let caveat = summary.evening.caveat.iter().flat_map(|caveat| wrapped(caveat, width));
    let caveat: Vec<_> = caveat.map(|line| line.fg(AMBER)).collect();
    let talk = summary.talk.iter().flat_map(|(kind, text)| log::lines(*kind, text, width));
    let mut talk: Vec<_> = talk.collect();
    let room = height.saturating_sub(rows(&parts) + caveat.len() + talk.len().min(1));
    parts.push([accounts::lines(summary, width, room), caveat].concat());
    parts.retain(|part| !part.is_empty());

    let files = files(summary, width);
    let needed = rows(&parts) + parts.len() + talk.len().min(TALK_ROWS);
    if !files.is_empty() && needed + files.len() + usize::from(!talk.is_empty()) <= height {
        parts.push(files);
    }
    let has_gaps = needed - usize::from(talk.is_empty()) <= height;
    let room = height.saturating_sub(rows(&parts) + parts.len() * usize::from(has_gaps));
    parts.push(talk.split_off(talk.len().saturating_sub(room)));
    canvas.put(inner, Text::from(parts.join(&vec![Line::default(); has_gaps.into()][..])));
}

fn rows(parts: &[Vec<Line>]) -> usize {
    parts.iter().map(Vec::len).sum()
}

fn explanation(summary: &Summary, width: u16) -> Vec<Line<'static>> {
    match (&summary.trouble, &summary.remark) {
        (Some(trouble), _) => {
            let (cause, advice) = trouble.split_once('\n').unwrap_or((trouble, ""));
            let advice = advice.lines().flat_map(|line| wrapped(line, width));
            wrapped(cause, width).map(|line| line.fg(RED).bold()).chain(advice).collect()
        }
        (None, Some(remark)) => wrapped(remark, width).collect(),
        (None, None) => Vec::new(),
    }
}

/// A row for each file whose name has room.
fn files(summary: &Summary, width: u16) -> Vec<Line<'static>> {
    let row = |(title, path)| {
        let path = path_tail(path, usize::from(width).saturating_sub(TITLE_WIDTH))?;
        Some(Line::raw(format!("{title:TITLE_WIDTH$}{path}")).fg(GREY))
    };
    summary.files().filter_map(row).collect()
}
