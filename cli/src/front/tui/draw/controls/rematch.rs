//! The prompt after a match: playing again, and who is there to agree to it.

use ratatui::style::Stylize;

use super::Prompt;
use crate::front::tui::draw::buttons::{Button, hint, letter};
use crate::front::tui::draw::colours::AMBER;
use crate::front::tui::table::{Summary, Table};

/// Adds to `prompt`, which has the last hand's result and any ways to resume.
pub(super) fn offer(prompt: &mut Prompt, table: &Table, summary: &Summary, close: Button) {
    let (narrator, you) = (table.narrator(), table.you());
    let company = summary.company.unwrap_or_default();
    let asking = company.asked - you;
    let opponent = narrator.who(table.opponent());
    let remark = match summary.has_company() {
        _ if summary.is_starting_again => Some("Starting again.".to_owned()),
        _ if summary.company.is_none() => None,
        true if company.asked.contains(you) => {
            let others = (company.present | company.awaited) - company.asked;
            prompt.status = match others.len() {
                0 => "Starting again.".into(),
                1..=3 => {
                    format!("Waiting for {} to accept a rematch.", narrator.names(others)).into()
                }
                many => format!("Waiting for {many} players to accept a rematch.").into(),
            };
            None
        }
        true if !asking.is_empty() => {
            let asks = format!("{} for a rematch.", narrator.all_do(asking, "ask"));
            prompt.status = asks.fg(AMBER).bold().into();
            None
        }
        true => None,
        false if !company.awaited.is_empty() => Some("Seeing who stays for a rematch.".to_owned()),
        false if !table.view.is_ring() => {
            Some(format!("{opponent} has gone, so there is no rematch."))
        }
        false if table.view.is_hosting() => {
            Some("The others have gone, so there is no rematch.".to_owned())
        }
        false => Some("The host has gone, so there is no rematch.".to_owned()),
    };
    let label = match summary.can_play_again {
        true => "Play again",
        false if asking.is_empty() => "Rematch",
        false => "Accept",
    };
    prompt.main.extend(table.may_ask_for_rematch().then(|| letter('r', label)));
    let start = |players| letter('s', format!("Start with the {players} who have asked"));
    prompt.main.extend(table.rematch_to_start().map(start));
    prompt.main.extend(summary.has_company().then(|| letter('t', "Chat")));
    prompt.main.push(close);
    prompt.main.extend(remark.map(|remark| hint("", remark)));
}
