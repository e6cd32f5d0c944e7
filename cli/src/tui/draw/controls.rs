//! The lines above and below the table: the stakes, what is happening, and which keys work.

use nodealer_poker::{Action, RaiseRange};
use ratatui::layout::{Margin, Rect};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};

use super::look::{AMBER, BLACK, GOLD, GREY, RED, TEAL, WHITE};
use super::parts::{self, Button, Canvas, Weight, enter, escape, letter, row};
use super::ring;
use crate::output::count;
use crate::tui::table::decision::{Decision, Step};
use crate::tui::table::{Focus, Intent, Question, Table};

const SLIDER_WIDTH: u64 = 16;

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

pub(super) fn header(canvas: &mut Canvas, area: Rect, table: &Table) {
    if let Some(until) = table.offline {
        let left = canvas.clock(until);
        let then = if table.view.is_ring() {
            "you can resume or take over"
        } else {
            "the match is adjourned"
        };
        let alarm = format!("No connection. Trying for {left} more, and then {then}.");
        return canvas.put(area, Line::raw(alarm).fg(WHITE).bg(RED).bold().centered());
    }
    let area = area.inner(Margin::new(1, 0));
    let settings = &table.view.start().settings;
    let progress = Line::raw(table.hand_number().map_or_else(String::new, |number| {
        let of = settings.hands.map(|hands| format!("/{hands}")).unwrap_or_default();
        let net = table.net().map(|net| format!(" · net {net:+}")).unwrap_or_default();
        format!(" hand {number}{of}{net}")
    }));
    let [small, big] =
        table.view.hand().map_or(settings.blinds, |hand| hand.terms().stakes().blinds);
    let ante = if settings.ante > 0 { format!(", ante {}", settings.ante) } else { String::new() };
    let [full, short] = [settings.game.spec().title, settings.game.name()].map(|game| {
        let stakes = format!("  {} {game} · blinds {small}/{big}{ante}", settings.betting);
        "nodealer".fg(AMBER).bold() + Span::raw(stakes)
    });
    let fits = full.width() + progress.width() <= area.width.into();
    canvas.put(area, if fits { full } else { short });
    canvas.put(area, progress.right_aligned());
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
    let mut prompt =
        if is_ring { ring::situation(table, has_menu) } else { situation(canvas, table, has_menu) };
    match &table.focus {
        Focus::Game => {}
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

fn situation(canvas: &Canvas, table: &Table, has_menu: bool) -> Prompt {
    let opponent = table.narrator().who(table.opponent());
    let close = letter('q', if has_menu { "Menu" } else { "Quit" });
    let result = table.narrator().outcome().map(|told| told.fg(AMBER).bold());
    let breaks = [table.you(), table.opponent()].map(|seat| table.hand.breaks.get(seat).copied());
    let first = !table.has_begun();
    let mut prompt = match (&table.ended, &table.decision, table.intent) {
        (Some(_), _, Intent::Rematch) => {
            return Prompt::new(format!("Waiting for {opponent} to accept a rematch."), [close]);
        }
        (Some(ended), ..) => {
            let again = match ended.saved_as {
                Some(_) => Some(letter('r', "Resume now")),
                None => ended.can_rematch.then(|| letter('r', "Rematch")),
            };
            return Prompt::new(result.unwrap_or_default(), again.into_iter().chain([close]));
        }
        (_, _, Intent::Leave) => return Prompt::new("Leaving the table.", [close]),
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
            [Some(until), _] => Prompt::new(
                format!("You are on a break, for up to {}.", canvas.clock(until)),
                [enter("Play on")],
            ),
            [None, Some(until)] => {
                let doing = if first { "is reading the stakes" } else { "is on a break" };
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

pub(super) fn turn(decision: &Decision) -> Prompt {
    let options = decision.turn.options;
    let verb = if decision.turn.would_open() { "Bet" } else { "Raise to" };
    let priced = |label: String, action: &Action| match (decision.cost(action), action) {
        _ if decision.is_all_in(action) => format!("{label} (all in)"),
        (cost, Action::Raise { to }) if cost != *to => format!("{label} (costs {cost})"),
        _ => label,
    };
    let raise = |to| priced(format!("{verb} {to}"), &Action::Raise { to });
    let mut prompt = Prompt::new(" Your turn ".fg(BLACK).bg(GOLD).bold(), []);
    let presets = decision.presets().into_iter();
    prompt.minor =
        presets.map(|size| letter(size.key, format!("{} {}", size.name, size.to))).collect();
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
            let hint = "Chips are whole: type digits only, with no point or comma.";
            return Prompt::new(hint.fg(RED).bold(), [escape("Back")]);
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
