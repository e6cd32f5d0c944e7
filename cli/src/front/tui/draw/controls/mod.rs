//! The lines above and below the table: the stakes, what is happening, and which keys work.

mod cash;
mod header;
mod rematch;
mod turn;

use ratatui::layout::{Margin, Rect};
use ratatui::style::Stylize;
use ratatui::text::Line;

use super::look::{AMBER, GREY, RED, TEAL};
use super::parts::{
    self, Button, Canvas, Weight, enter, escape, head, hint, letter, path_tail, row,
};
use super::ring;
use crate::front::tui::table::{Focus, Intent, Question, Table};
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
}

pub(super) fn footer(canvas: &mut Canvas, area: Rect, table: &Table, bell: bool) {
    let keys = if table.view.is_ring() {
        ring::footer_keys(table, bell)
    } else {
        footer_keys(table, bell)
    };
    if table.focus == Focus::Game {
        canvas.buttons(area.inner(Margin::new(1, 0)), Weight::Minor, keys);
    }
}

fn footer_keys(table: &Table, bell: bool) -> Vec<Button> {
    let mut keys = vec![letter('?', "help"), letter('i', "why it is fair")];
    if table.ended.is_none() {
        let rest = if table.intent == Intent::Break { "no break" } else { "break" };
        let adjourn = if table.intent == Intent::Adjourn { "play on" } else { "adjourn" };
        keys.extend([letter('t', "chat"), letter('z', rest)]);
        keys.extend((table.can_adjourn && table.offline.is_none()).then(|| letter('j', adjourn)));
        let quit = if table.offline.is_some() { "adjourn" } else { "leave" };
        keys.extend([parts::bell(bell), letter('q', quit)]);
    }
    keys
}

pub(super) fn prompt(canvas: &mut Canvas, area: Rect, table: &Table, has_menu: bool) {
    let area = area.inner(Margin::new(1, 0));
    let is_ring = table.view.is_ring();
    let close = letter('q', if has_menu { "Menu" } else { "Quit" });
    let mut prompt = if is_ring { ring::situation(table) } else { situation(canvas, table) };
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
            let status = head(&format!("Hand {number}, as it ended. {outcome}"), ROW_WIDTH);
            prompt = covering_turn(Prompt::new(status, [escape("Back to the table")]), table);
        }
        Focus::Confirm(measure) => prompt = ring::confirm(table, *measure),
        Focus::Players => {
            (prompt.main, prompt.minor) =
                (vec![escape("Back to the table")], ring::players_keys(table));
        }
        Focus::ConfirmLeave(asked) if is_ring => prompt = ring::leaving(table, *asked),
        Focus::ConfirmLeave(asked) => prompt = leaving(table, *asked),
        Focus::Chat(text) => {
            let mut line = Line::from("Say: ".fg(TEAL).bold());
            line.extend(parts::typing(text, usize::from(area.width) - line.width()));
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

fn leaving(table: &Table, asked: Question) -> Prompt {
    let stay = letter('n', "Stay");
    if table.offline.is_some() {
        let question = "Adjourn the match? It is saved as it stands.".bold();
        return Prompt::new(question, [letter('y', "Adjourn"), stay]);
    }
    let (question, instead) = match table.leaving_folds() {
        true if table.next_hand_is_unseen()
            || matches!(asked, Question::Changed { by_new_hand: true, .. }) =>
        {
            ("A new hand has been dealt. Leave the match, and fold it?", "Adjourn after this hand")
        }
        true => ("Leave the match? You will fold this hand.", "Adjourn after this hand"),
        false => ("Leave the match? That ends it for good.", "Adjourn, and resume later"),
    };
    let leave = match asked {
        Question::AsAsked => letter('y', "Leave"),
        Question::Changed { .. } if table.leaving_folds() => letter('l', "Fold and leave"),
        Question::Changed { .. } => letter('l', "Leave"),
    };
    let buttons = [Some(leave), table.can_adjourn.then(|| letter('j', instead)), Some(stay)];
    Prompt::new(question.fg(RED).bold(), buttons.into_iter().flatten())
}

fn situation(canvas: &Canvas, table: &Table) -> Prompt {
    let opponent = table.narrator().who(table.opponent());
    let result = table.narrator().outcome().map(|told| told.fg(AMBER).bold());
    let breaks = [table.you(), table.opponent()].map(|seat| table.hand.breaks.get(seat).copied());
    let first = !table.has_begun();
    let mut prompt = match (&table.ended, &table.decision, table.intent) {
        (Some(ended), ..) => {
            let resume = ended.saved_as.as_ref().map(|_| letter('r', "Resume now"));
            let mut prompt = Prompt::new(result.unwrap_or_default(), resume);
            // Beside the felt, the summary is too narrow for a path.
            let is_narrow = ended.detail.is_none() && ended.remark.is_none();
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
