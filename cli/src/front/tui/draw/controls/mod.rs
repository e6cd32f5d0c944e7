//! The lines above and below the table: the stakes, what is happening, and which keys work.

mod cash;
mod header;
mod rematch;
mod turn;

use ratatui::layout::{Margin, Rect};
use ratatui::style::Stylize;
use ratatui::text::Line;

use super::buttons::{Button, Weight, enter, escape, letter};
use super::canvas::{Canvas, row};
use super::colours::{RED, TEAL};
use super::text::{truncated, typing};
use super::{heads_up, ring};
use crate::front::tui::table::{Focus, Intent, Table};
pub(super) use header::header;
pub(super) use turn::turn;

/// What fits on a row of the prompt in the smallest window.
pub(super) const ROW_WIDTH: usize = 78;

/// A line of text, and two rows of keys.
#[derive(Default)]
pub(super) struct Prompt {
    pub(super) status: Line<'static>,
    pub(super) main: Vec<Button>,
    pub(super) minor: Vec<Button>,
}

impl Prompt {
    pub(super) fn new(
        status: impl Into<Line<'static>>,
        main: impl IntoIterator<Item = Button>,
    ) -> Self {
        Self { status: status.into(), main: main.into_iter().collect(), minor: Vec::new() }
    }

    /// For an amount that was typed with a point or a comma.
    fn whole_chips_only() -> Self {
        let hint = "Chips are whole: type digits only, with no point or comma.";
        Self::new(hint.fg(RED).bold(), [escape("Back")])
    }
}

pub(super) fn footer(canvas: &mut Canvas, area: Rect, table: &Table, bell: bool) {
    let keys = if table.view.is_ring() {
        ring::footer_keys(table, bell)
    } else {
        heads_up::footer_keys(table, bell)
    };
    if table.focus == Focus::Game {
        canvas.buttons(area.inner(Margin::new(1, 0)), Weight::Minor, keys);
    }
}

pub(super) fn prompt(canvas: &mut Canvas, area: Rect, table: &Table, has_menu: bool) {
    let area = area.inner(Margin::new(1, 0));
    let is_ring = table.view.is_ring();
    let close = letter('q', if has_menu { "Menu" } else { "Quit" });
    let mut prompt =
        if is_ring { ring::situation(table) } else { heads_up::situation(canvas, table) };
    match &table.ended {
        Some(summary) => rematch::offer(&mut prompt, table, summary, close),
        None if table.intent == Intent::Leave => {
            prompt = Prompt::new("Leaving the table.", [close])
        }
        None if table.decision.is_some() || table.offline.is_some() => {}
        None => while_waiting(&mut prompt, table),
    }
    if table.decision.is_none() && table.has_last_hand() {
        prompt.minor.push(letter('l', "last hand"));
    }
    match &table.focus {
        Focus::Game => {}
        Focus::Cash(dialog) => prompt = covering_turn(cash::dialog(table, dialog), table),
        Focus::LastHand => {
            let number = table.shown().hand_number().unwrap_or_default();
            let outcome = table.shown().narrator().outcome().unwrap_or_default();
            let status = truncated(&format!("Hand {number}, as it ended. {outcome}"), ROW_WIDTH);
            prompt = covering_turn(Prompt::new(status, [escape("Back to the table")]), table);
        }
        Focus::Confirm(confirmation) => prompt = ring::confirm(table, *confirmation),
        Focus::Players => {
            (prompt.main, prompt.minor) =
                (vec![escape("Back to the table")], ring::players_keys(table));
        }
        Focus::ConfirmLeave(asked) if is_ring => prompt = ring::leaving(table, *asked),
        Focus::ConfirmLeave(asked) => prompt = heads_up::leaving(table, *asked),
        Focus::Chat(text) => {
            let mut line = Line::from("Say: ".fg(TEAL).bold());
            line.extend(typing(text, usize::from(area.width) - line.width()));
            canvas.put(row(area, 1), line);
            (prompt.main, prompt.minor) = (Vec::new(), vec![enter("send"), escape("cancel")]);
        }
        Focus::Help { .. } | Focus::Fairness { .. } => {
            (prompt.main, prompt.minor) = (vec![escape("Back to the table")], Vec::new());
        }
    }
    canvas.put(row(area, 0), prompt.status);
    canvas.buttons(row(area, 1), Weight::Main, prompt.main);
    canvas.buttons(row(area, 2), Weight::Minor, prompt.minor);
}

fn while_waiting(prompt: &mut Prompt, table: &Table) {
    if table.view.must_buy() && table.intent != Intent::Adjourn && table.view.absent().is_empty() {
        *prompt = cash::broke(table);
    }
    if prompt.main.is_empty() {
        prompt.main = turn::early_moves(table);
    }
    prompt.minor.splice(..0, cash::offer(table));
    prompt.minor.extend(cash::keys(table));
}

/// Says so if `prompt` hides our turn.
fn covering_turn(mut prompt: Prompt, table: &Table) -> Prompt {
    if table.decision.is_some() {
        prompt.status.spans.splice(..0, [turn::your_turn(), " ".into()]);
    }
    prompt
}
