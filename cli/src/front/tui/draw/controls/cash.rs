//! The prompts of a cash table: buying chips, and other stakes.

use crossterm::event::KeyCode;
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};

use super::Prompt;
use crate::front::narrate::stakes_phrase;
use crate::front::tui::draw::buttons::{Button, arrow, enter, escape, hint, letter};
use crate::front::tui::draw::colours::RED;
use crate::front::tui::table::{AmountInput, Dialog, Proposal, Table};

pub(super) fn broke(table: &Table) -> Prompt {
    let (question, buy) = match table.purchases() {
        Some(_) => ("You have no chips left. Buy more, or leave?", Some(letter('+', "Buy chips"))),
        None => ("You have no chips left, and can buy no more.", None),
    };
    Prompt::new(question.fg(RED).bold(), buy.into_iter().chain([letter('q', "Leave")]))
}

/// The key or the note for an open proposal. It goes first in its row.
pub(super) fn offer(table: &Table) -> Option<Button> {
    let offer = table.view.offer()?;
    let stakes = stakes_phrase(offer.stakes);
    Some(match table.stakes_dialog() {
        Some(_) if table.sets_stakes() => letter('g', format!("proposed: {stakes}")),
        Some(_) => letter('g', format!("answer the proposal: {stakes}")),
        None if offer.awaited.is_empty() => hint("", format!("Agreed: {stakes}")),
        None => hint("", format!("Proposed: {stakes}")),
    })
}

pub(super) fn keys(table: &Table) -> impl Iterator<Item = Button> {
    let buy = match table.view.buying() {
        _ if table.view.must_buy() => None,
        0 => table.purchases().map(|_| letter('+', "buy chips")),
        chips => Some(letter('+', format!("buying {chips}"))),
    };
    let may_propose = matches!(table.stakes_dialog(), Some(Dialog::Propose(_)));
    buy.into_iter().chain(may_propose.then(|| letter('g', "change the game")))
}

pub(super) fn dialog(table: &Table, dialog: &Dialog) -> Prompt {
    match *dialog {
        Dialog::Buy(amount) => purchase(table, amount),
        Dialog::Propose(ref proposal) => propose(table, proposal),
        Dialog::Answer(_) if table.sets_stakes() => {
            let awaited = table.view.offer().map(|offer| offer.awaited).unwrap_or_default();
            let status = format!("Your proposal waits for {}.", table.narrator().names(awaited));
            Prompt::new(status, [letter('w', "Withdraw it"), escape("Back")])
        }
        Dialog::Answer(stakes) => Prompt::new(
            format!("Go on with {}?", stakes_phrase(stakes)).bold(),
            [letter('y', "Agree"), letter('n', "Decline"), escape("Decide later")],
        ),
    }
}

fn purchase(table: &Table, amount: AmountInput) -> Prompt {
    let Some(range) = table.purchases() else {
        return Prompt::new("Your stack no longer allows a purchase.", [escape("Back")]);
    };
    if amount.has_point {
        return Prompt::whole_chips_only();
    }
    let (least, most) = (*range.start(), *range.end());
    let label = match range.contains(&amount.chips) {
        true => format!("Buy {}", table.narrator().priced(amount.chips)),
        false => format!("Buy {}: must be from {least} to {most}", amount.chips),
    };
    let question = "How many chips do you buy? They come between hands.".bold();
    let mut prompt = Prompt::new(question, [enter(label), escape("Back")]);
    prompt.minor = vec![
        letter('m', format!("least {least}")),
        letter('a', format!("most {most}")),
        hint("", "or type an amount, or use ↑ ↓"),
    ];
    prompt
}

fn propose(table: &Table, proposal: &Proposal) -> Prompt {
    let stakes = proposal.stakes();
    let [small, big, ante] = proposal.amounts.map(|amount| amount.chips.to_string());
    let parts = [
        ("Propose ", stakes.game.spec().title.to_owned()),
        (", ", stakes.betting.to_string()),
        (", blinds ", small),
        ("/", big),
        (", ante ", ante),
    ];
    let part =
        |(index, (lead, value)): (usize, (&'static str, String))| match index == proposal.part {
            true => [Span::raw(lead), format!("[{value}]").reversed().bold()],
            false => [Span::raw(lead), value.bold()],
        };
    let status: Line = parts.into_iter().enumerate().flat_map(part).collect();
    let main = match table.objection(proposal) {
        Some(objection) => hint("", objection),
        None => enter("Ask the others to agree"),
    };
    let mut prompt = Prompt::new(status, [main]);
    prompt.minor = vec![
        arrow(KeyCode::Right, "next part"),
        arrow(KeyCode::Up, "up"),
        arrow(KeyCode::Down, "down"),
        hint("0-9", "type an amount"),
        escape("back"),
    ];
    prompt
}
