//! The moves on offer: on our turn, and before it.

use nodealer_poker::{Action, RaiseRange};
use ratatui::style::Stylize;
use ratatui::text::Span;

use super::{Prompt, ROW_WIDTH};
use crate::front::tui::draw::buttons::{Button, Weight, enter, escape, hint, letter};
use crate::front::tui::draw::colours::{AMBER, BLACK, GOLD, GREY, RED};
use crate::front::tui::table::{Choice, DecisionInput, Preset, Step, Table};
use crate::output::count;

const SLIDER_WIDTH: u64 = 16;

pub(super) fn your_turn() -> Span<'static> {
    " Your turn ".fg(BLACK).bg(GOLD).bold()
}

/// What can be chosen before our turn.
pub(super) fn early_moves(table: &Table) -> Vec<Button> {
    let chosen = table.hand.early.chosen;
    let button = |choice| {
        let mark = if Some(choice) == chosen { "● " } else { "" };
        match choice {
            Choice::CheckOrFold => letter('f', format!("{mark}Check/fold")),
            Choice::Call(chips) => letter('c', format!("{mark}Call {chips}")),
        }
    };
    let mut buttons: Vec<_> = table.early_choices().into_iter().map(button).collect();
    if !buttons.is_empty() {
        buttons.push(match chosen {
            Some(_) => escape("Take it back"),
            None => hint("", "chosen now, played on your turn"),
        });
    }
    buttons
}

/// The keys for the usual bet sizes, with their amounts if there is room.
fn sizes(presets: &[Preset]) -> Vec<Button> {
    let priced = |size: &Preset| letter(size.key, format!("{} {}", size.name, size.to));
    let width: usize =
        presets.iter().map(|size| priced(size).line(Weight::Minor).width() + 2).sum();
    let button =
        |size| if width <= ROW_WIDTH + 2 { priced(size) } else { letter(size.key, size.name) };
    presets.iter().map(button).collect()
}

pub(crate) fn turn(decision: &DecisionInput) -> Prompt {
    let options = decision.turn.options;
    let verb = if decision.turn.would_open() { "Bet" } else { "Raise to" };
    let priced = |label: String, action: &Action| match (decision.cost(action), action) {
        _ if decision.is_all_in(action) => format!("{label} (all in)"),
        (cost, Action::Raise { to }) if cost != *to => format!("{label} (costs {cost})"),
        _ => label,
    };
    let raise = |to| priced(format!("{verb} {to}"), &Action::Raise { to });
    let mut prompt = Prompt::new(your_turn(), []);
    prompt.minor = sizes(&decision.presets());
    match (&decision.step, options.raise) {
        (Step::ConfirmAllIn(action), _) => {
            let question =
                format!("Go all in, for your last {}?", count(decision.cost(action), "chip"));
            return Prompt::new(
                question.fg(RED).bold(),
                [letter('y', "All in"), letter('n', "Back")],
            );
        }
        (Step::Fraction(_), _) => {
            return Prompt::whole_chips_only();
        }
        (&Step::Sizing { to, .. }, Some(range @ RaiseRange { min, max })) => {
            let filled = ((to.clamp(min, max) - min) * SLIDER_WIDTH / (max - min).max(1)) as usize;
            let rest = SLIDER_WIDTH as usize - filled;
            prompt.status.extend([
                format!(" {min} ").into(),
                format!("{}●", "━".repeat(filled)).fg(AMBER),
                "─".repeat(rest).fg(GREY),
                format!(" {max}  ").into(),
                "type an amount, or use ↑ ↓ ← →".fg(GREY),
            ]);
            let legal = (min..=max).contains(&to);
            let label = if legal { raise(to) } else { format!("{verb} {to}: must be {range}") };
            prompt.main = vec![enter(label), escape("Back")];
        }
        _ if options.draw => {
            prompt.status.push_span(" Pick your discards with 1-5 or the mouse.");
            prompt.main.push(enter(match decision.discards.len() {
                0 => "Stand pat".to_owned(),
                marked => format!("Draw {}", count(marked as u64, "card")),
            }));
        }
        _ => {
            if let Some(call) = options.call {
                prompt.status.push_span(format!(
                    " {call} to call, into a pot of {}.",
                    decision.turn.chips.pot
                ));
            }
            let buttons = [
                options.fold.then(|| letter('f', "Fold")),
                options.check.then(|| letter('k', "Check")),
                options.call.map(|call| letter('c', priced(format!("Call {call}"), &Action::Call))),
                options.raise.map(|RaiseRange { min, max }| {
                    letter('r', if min == max { raise(min) } else { format!("{verb} {min}-{max}") })
                }),
                options.show.then(|| letter('s', "Show")),
                options.muck.then(|| letter('m', "Muck, and give up the pot")),
            ];
            prompt.main.extend(buttons.into_iter().flatten());
        }
    }
    prompt
}
