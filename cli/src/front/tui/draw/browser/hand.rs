//! A saved hand on the table, between a header and keys of its own.

use nodealer_poker::{Amount, Stakes};
use ratatui::layout::{Constraint, Layout, Margin, Rect};
use ratatui::style::Stylize;
use ratatui::text::Line;

use crate::commands::histories::listing::ListedHand;
use crate::commands::histories::time;
use crate::front::narrate::forced_bets;
use crate::front::tui::browser::{List, Stepper};
use crate::front::tui::draw::buttons::{Weight, escape, hint};
use crate::front::tui::draw::canvas::{Canvas, row};
use crate::front::tui::draw::colours::{AMBER, GREY};
use crate::front::tui::draw::table_body;
use crate::front::tui::draw::text::{truncated, wrapped};

pub(super) fn draw(
    canvas: &mut Canvas,
    area: Rect,
    hands: &List<ListedHand>,
    stepper: &Result<Stepper, String>,
) {
    let Some(listed) = hands.current() else { return };
    let rows = [Constraint::Length(1), Constraint::Fill(1), Constraint::Length(2)];
    let [header, body, prompt] = Layout::vertical(rows).areas(area);
    let [header, prompt] = [header, prompt].map(|area| area.inner(Margin::new(1, 0)));
    let which = format!(" hand {} · {}", listed.number, time::local(listed.time));
    let mut keys = vec![hint("↑ ↓", "hand"), escape("back")];
    match stepper {
        Ok(stepper) => {
            let (table, (step, steps)) = (&stepper.table, stepper.progress());
            let chip_value = listed.hand.as_ref().ok().and_then(|hand| hand.notes.chip_value);
            let terms = terms(table.view.start().settings.stakes(), chip_value);
            let room = usize::from(header.width).saturating_sub(which.chars().count());
            canvas.put(header, Line::raw(truncated(&terms, room)));
            table_body(canvas, body, table);
            let outcome = table.narrator().outcome().unwrap_or_default();
            canvas.put(row(prompt, 0), truncated(&outcome, prompt.width.into()).fg(AMBER).bold());
            let progress = format!("step {step} of {steps}").fg(GREY);
            canvas.put(row(prompt, 1), Line::from(progress).right_aligned());
            keys.splice(..0, [hint("← →", "step"), hint("Home End", "first, last")]);
        }
        Err(why) => canvas.middle(body, wrapped(why, body.width).map(Line::centered).collect()),
    }
    canvas.put(header, Line::raw(which).right_aligned());
    canvas.buttons(row(prompt, 1), Weight::Minor, keys);
}

fn terms(stakes: Stakes, chip_value: Option<Amount>) -> String {
    let value = chip_value.map(|value| format!(" · chip {value}")).unwrap_or_default();
    format!("{} {} · {}{value}", stakes.betting, stakes.game, forced_bets(stakes))
}
