//! What a table of two is waiting for, and which keys work.

use ratatui::style::Stylize;

use crate::front::tui::draw::buttons::{Button, bell_key, enter, hint, letter};
use crate::front::tui::draw::canvas::Canvas;
use crate::front::tui::draw::colours::{AMBER, GREY, RED};
use crate::front::tui::draw::controls::{Prompt, ROW_WIDTH, turn};
use crate::front::tui::draw::text::path_tail;
use crate::front::tui::table::{Intent, LeaveQuestion, Table};

pub(crate) fn footer_keys(table: &Table, bell: bool) -> Vec<Button> {
    let mut keys = vec![letter('?', "help"), letter('i', "why it is fair")];
    if table.ended.is_none() {
        let rest = if table.intent == Intent::Break { "no break" } else { "break" };
        let adjourn = if table.intent == Intent::Adjourn { "play on" } else { "adjourn" };
        keys.extend([letter('t', "chat"), letter('z', rest)]);
        keys.extend((table.can_adjourn && table.offline.is_none()).then(|| letter('j', adjourn)));
        let quit = if table.offline.is_some() { "adjourn" } else { "leave" };
        keys.extend([bell_key(bell), letter('q', quit)]);
    }
    keys
}

pub(crate) fn leaving(table: &Table, asked: LeaveQuestion) -> Prompt {
    let stay = letter('n', "Stay");
    if table.offline.is_some() {
        let question = "Adjourn the match? It is saved as it stands.".bold();
        return Prompt::new(question, [letter('y', "Adjourn"), stay]);
    }
    let (question, instead) = match table.leaving_folds() {
        true if table.next_hand_is_unseen()
            || matches!(asked, LeaveQuestion::Changed { by_new_hand: true, .. }) =>
        {
            ("A new hand has been dealt. Leave the match, and fold it?", "Adjourn after this hand")
        }
        true => ("Leave the match? You will fold this hand.", "Adjourn after this hand"),
        false => ("Leave the match? That ends it for good.", "Adjourn, and resume later"),
    };
    let leave = match asked {
        LeaveQuestion::AsAsked => letter('y', "Leave"),
        LeaveQuestion::Changed { .. } if table.leaving_folds() => letter('l', "Fold and leave"),
        LeaveQuestion::Changed { .. } => letter('l', "Leave"),
    };
    let buttons = [Some(leave), table.can_adjourn.then(|| letter('j', instead)), Some(stay)];
    Prompt::new(question.fg(RED).bold(), buttons.into_iter().flatten())
}

pub(crate) fn situation(canvas: &Canvas, table: &Table) -> Prompt {
    let opponent = table.narrator().who(table.opponent());
    let result = table.narrator().outcome().map(|told| told.fg(AMBER).bold());
    let breaks = [table.you(), table.opponent()].map(|seat| table.hand.breaks.get(seat).copied());
    let first = !table.has_begun();
    let mut prompt = match (&table.ended, &table.decision, table.intent) {
        (Some(ended), ..) => {
            let resume = ended.saved_as.as_ref().map(|_| letter('r', "Resume now"));
            let mut prompt = Prompt::new(result.unwrap_or_default(), resume);
            // Beside the felt, the summary is too narrow for a path.
            let is_narrow = ended.trouble.is_none() && ended.remark.is_none();
            let history = ended.history.as_deref().filter(|_| is_narrow);
            let history = history.and_then(|path| path_tail(path, ROW_WIDTH - "History ".len()));
            prompt.minor.extend(history.map(|path| hint("", format!("History {path}"))));
            return prompt;
        }
        (_, Some(decision), _) => return turn(decision),
        _ if table.offline.is_some() => {
            return Prompt::new(format!("Looking for {opponent}."), [letter('q', "Adjourn now")]);
        }
        (_, _, Intent::Adjourn) if table.on_break() => Prompt::new("Adjourning.", []),
        _ => match breaks {
            [Some(until), _] if first => Prompt::new(
                format!("These are the stakes. The first hand waits {}.", canvas.clock(until)),
                [enter("Sit down"), letter('q', "Leave")],
            ),
            [Some(until), _] if table.is_idle => Prompt::new(
                format!(
                    "You timed out twice, and are on a break for up to {}.",
                    canvas.clock(until)
                )
                .fg(RED)
                .bold(),
                [enter("Play on")],
            ),
            [Some(until), _] => Prompt::new(
                format!("You are on a break, for up to {}.", canvas.clock(until)),
                [enter("Play on")],
            ),
            [None, Some(until)] => {
                let doing = match first {
                    true => "is reading the stakes",
                    false if table.view.stacks().of(table.opponent()) == 0 => "may buy more chips",
                    false => "is on a break",
                };
                Prompt::new(format!("{opponent} {doing}, for up to {}.", canvas.clock(until)), [])
            }
            [None, None] => match (result, table.acting) {
                (Some(result), _) => {
                    Prompt::new(result, table.hand.paused.then(|| enter("Next hand")))
                }
                (None, Some(_)) => Prompt::new(format!("Waiting for {opponent}.").fg(GREY), []),
                (None, None) if first => Prompt::new("Shuffling.".fg(GREY), []),
                (None, None) => Prompt::default(),
            },
        },
    };
    prompt.main.extend(table.hand.may_reveal.then(|| letter('s', "Show your cards")));
    prompt
}
