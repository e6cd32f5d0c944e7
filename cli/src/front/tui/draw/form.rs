//! The forms that start a match.

use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Span, Text};

use super::buttons::{Weight, enter, escape};
use super::canvas::{Canvas, dialog_of_height, pointer};
use super::colours::{AMBER, GREY, RED};
use super::menu::title;
use super::text::{truncated, typing, wrapped};
use crate::commands::play::saved::Route;
use crate::front::tui::form::{Field, Form, Mode};
use crate::front::tui::menu::Entry;
use crate::output::sentence;

const LABEL_WIDTH: usize = 12;
/// Where the notes of a long form line up.
const NOTE_COLUMN: usize = 25;
const LISTED_MATCHES: usize = 7;

pub(super) fn draw(canvas: &mut Canvas, area: Rect, form: &Form) {
    let is_long = matches!(form.mode, Mode::Practice | Mode::Host);
    let name = title(Entry::Play(form.mode)).0;
    let (body, keys) = dialog_of_height(canvas, area, name, if is_long { 24 } else { 22 });
    let note_column = if is_long { NOTE_COLUMN } else { 0 };
    let mut lines = Vec::new();
    if form.mode == Mode::Join {
        lines.extend([
            Line::raw("Type the host's eight words, or paste the invite."),
            Line::default(),
        ]);
    }
    if form.mode == Mode::Resume {
        lines.extend(saved_matches(form, body.width));
    }
    for (index, state) in form.fields().enumerate().filter(|_| !form.is_empty()) {
        lines.push(field(state, index == form.focus, body.width, note_column));
        // Some fields stand together, which leaves room for an error.
        let is_joined =
            is_long || state.name == "new-host" || state.name == "address" && form.resumes_ring();
        lines.extend((!is_joined).then(Line::default));
    }
    lines.extend(is_long.then(Line::default));
    if let Some(error) = &form.error {
        lines.extend(wrapped(&sentence(error.trim()), body.width).map(|line| line.fg(RED).bold()));
    }
    canvas.put(body, Text::from(lines));
    let (start, hint) = match form.mode {
        _ if form.is_empty() => (None, ""),
        Mode::Resume if form.resumes_ring() => (Some("Resume"), "↑ ↓ choose   Tab next field"),
        Mode::Resume => (Some("Resume"), "↑ ↓ choose   type to change the address"),
        Mode::Join => (Some("Start"), ""),
        Mode::Practice | Mode::Host => (Some("Start"), "↑ ↓ move   ← → or type to change"),
    };
    canvas.buttons(keys, Weight::Main, start.map(enter).into_iter().chain([escape("Back")]));
    canvas.put(keys, Line::from(hint.fg(GREY)).right_aligned());
}

fn saved_matches(form: &Form, width: u16) -> Vec<Line<'static>> {
    let Some(chosen) = form.saved.get(form.chosen) else {
        let none = "There are no saved matches.\n\n\
                    A match with a friend is kept here when it is adjourned or interrupted.\n";
        return wrapped(none, width).collect();
    };
    let (number, total) = (form.chosen + 1, form.saved.len());
    let (advice, room) = match chosen.is_ring {
        true => ("If its host is gone, one of you takes over.", LISTED_MATCHES - 2),
        false => ("Your opponent must resume it too.", LISTED_MATCHES),
    };
    let heading = format!("Choose a match ({number} of {total}). {advice}");
    let mut lines = vec![Line::raw(heading), Line::default()];
    let listed = form.saved.iter().enumerate().skip(number.saturating_sub(room));
    lines.extend(listed.take(room).map(|(index, saved)| {
        let text = Span::raw(truncated(&saved.description, usize::from(width) - 2));
        pointer(index == form.chosen) + if index == form.chosen { text.bold() } else { text }
    }));
    let place = match &chosen.route {
        Some(Route::Internet) => " You meet over the internet.".to_owned(),
        Some(Route::Listen(place)) => format!(" You listen on {place}."),
        Some(Route::Dial(place)) => format!(" You dial {place}."),
        None => String::new(),
    };
    let about = truncated(&format!("Saved as {}.{place}", chosen.name), width.into());
    lines.extend([Line::default(), about.fg(GREY).into(), Line::default()]);
    lines
}

/// What a field is for, where its name does not say.
fn purpose(field: &Field) -> &'static str {
    match field.name {
        "blinds" => "  chips, or money such as 0.25/0.50",
        "cash" => "  a cash game: buy more chips between hands",
        "clock" => "  seconds for each decision; 0 is no limit",
        "time-bank" => "  seconds beyond the clock, for the whole match",
        "buy-in" if field.value.text().is_empty() => "  optional: a range, such as 100-400",
        "chip-value" if field.value.text().is_empty() => "  optional: what a chip counts for",
        "blinds-up" if field.value.text().is_empty() => {
            "  optional: double after 20 (hands) or 10m"
        }
        "internet" => "  eight words that work from anywhere",
        "map-port" => "  ask your router to let a guest in",
        "watch" => "  look on at a table of three or more",
        "take-over" => "  host it yourself, with a new invite",
        "new-host" if field.value.text().is_empty() => {
            "  optional: the invite of the player who took over"
        }
        "relay" if field.value.text().is_empty() => "  optional: the address of a `nodealer relay`",
        "address" if field.value.text().is_empty() => "  optional: the host's new address",
        _ => "",
    }
}

fn field(field: &Field, focused: bool, width: u16, note_column: usize) -> Line<'static> {
    let label = sentence(field.name).replace('.', "").replace('-', " ");
    let mut line = pointer(focused) + format!("{label:LABEL_WIDTH$}").bold();
    let room = usize::from(width) - line.width();
    line.extend(field.choices.iter().map(|&choice| match choice == field.value.text() {
        true => format!("[{choice}] ").fg(AMBER).bold(),
        false => format!(" {choice}  ").fg(GREY),
    }));
    if field.choices.is_empty() {
        line.push_span(" ");
        match focused {
            true => line.extend(typing(&field.value, room - 1)),
            false => line.push_span(truncated(field.value.text(), room - 1)),
        }
    }
    line.push_span(" ".repeat(note_column.saturating_sub(line.width())));
    line.push_span(purpose(field).fg(GREY));
    line
}
