//! The screens before a match: the menu, its forms, and the wait for a connection.

use nodealer_poker::Card;
use ratatui::layout::{Constraint, Margin, Rect};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span, Text};

use super::cards::{self, Face, SMALL};
use super::look::{AMBER, GREY, RED};
use super::parts::{self, Canvas, Weight, enter, escape, letter, row, wrapped};
use crate::output::sentence;
use crate::tui::app::Lobby;
use crate::tui::form::{Field, Form, Mode};

const LABEL_WIDTH: usize = 12;

const IF_UNREACHABLE: [&str; 4] = [
    "- As it is, the invite usually works only on your own network.",
    "- Let nodealer through your firewall, on the port that ends the invite.",
    "- Over the internet, forward that port on your router, then host with\n  nodealer host --advertise YOUR_PUBLIC_ADDRESS",
    "- Or both join a VPN such as Tailscale, and advertise your address on it.",
];

fn title(mode: Mode) -> (&'static str, &'static str) {
    match mode {
        Mode::Practice => ("Practice", "play against a bot"),
        Mode::Host => ("Host", "invite a friend to your table"),
        Mode::Join => ("Join", "use a friend's invite"),
    }
}

/// Draws a panel, and returns the room for its text and the row for its keys.
fn dialog(canvas: &mut Canvas, area: Rect, name: &str) -> (Rect, Rect) {
    let area = area.centered(Constraint::Length(80), Constraint::Length(22));
    let inner = canvas.panel(area, format!(" {name} ")).inner(Margin::new(0, 1));
    (Rect { height: inner.height - 1, ..inner }, row(inner, inner.height - 1))
}

fn pointer(focused: bool) -> Span<'static> {
    if focused { "▸ " } else { "  " }.fg(AMBER).bold()
}

pub(super) fn menu(canvas: &mut Canvas, area: Rect, chosen: Mode) {
    let area = area.centered(Constraint::Length(52), Constraint::Length(16));
    let aces = (0..Card::COUNT).rev().filter_map(Card::from_number);
    for (place, ace) in cards::places(area, SMALL, 4).into_iter().zip(aces) {
        cards::draw(canvas, place, Face::Up(ace));
    }
    canvas.put(row(area, 5), Line::from("n o d e a l e r".fg(AMBER).bold()).centered());
    canvas.put(row(area, 6), Line::raw("Heads-up poker, with no dealer to trust").centered());
    let list = area.inner(Margin::new(3, 0));
    for (index, mode) in (9..).zip(Mode::ALL) {
        let (name, purpose) = title(mode);
        let key = format!("[{}] ", mode.key()).fg(AMBER).bold();
        let line = pointer(mode == chosen) + key + format!("{name:10}").bold() + purpose.fg(GREY);
        canvas.put(row(list, index), line);
    }
    let keys = row(list, 14).inner(Margin::new(2, 0));
    canvas.buttons(keys, Weight::Minor, [enter("choose"), letter('q', "quit")]);
}

pub(super) fn form(canvas: &mut Canvas, area: Rect, form: &Form) {
    let (body, keys) = dialog(canvas, area, title(form.mode).0);
    let mut lines = Vec::new();
    if form.mode == Mode::Join {
        lines.extend([Line::raw("Paste the invite that the host sent you."), Line::default()]);
    }
    for (index, state) in form.fields().enumerate() {
        lines.extend([field(state, index == form.focus, body.width), Line::default()]);
    }
    if let Some(error) = &form.error {
        lines.extend(wrapped(&sentence(error.trim()), body.width).map(|line| line.fg(RED).bold()));
    }
    canvas.put(body, Text::from(lines));
    canvas.buttons(keys, Weight::Main, [enter("Start"), escape("Back")]);
    if form.fields().count() > 1 {
        canvas.put(keys, Line::from("↑ ↓ move   ← → or type to change".fg(GREY)).right_aligned());
    }
}

fn field(field: &Field, focused: bool, width: u16) -> Line<'static> {
    let label = sentence(field.name).replace('.', "");
    let mut line = pointer(focused) + format!("{label:LABEL_WIDTH$}").bold();
    let room = usize::from(width) - line.width();
    line.extend(field.choices.iter().map(|&choice| match choice == field.value {
        true => format!("[{choice}] ").fg(AMBER).bold(),
        false => format!(" {choice}  ").fg(GREY),
    }));
    if field.choices.is_empty() {
        line.push_span(" ");
        match focused {
            true => line.extend(parts::typing(&field.value, room - 1)),
            false => line.push_span(parts::head(&field.value, room - 1)),
        }
    }
    line
}

pub(super) fn lobby(canvas: &mut Canvas, area: Rect, lobby: &Lobby, bell: bool) {
    let name = if lobby.invite.is_some() { "Waiting for a guest" } else { "Connecting" };
    let (body, keys) = dialog(canvas, area, name);
    let note = lobby.note.as_deref().unwrap_or_default();
    let note = wrapped(note, body.width).map(|line| line.fg(AMBER).centered());
    let Some(invite) = &lobby.invite else {
        canvas.middle(
            body,
            [Line::raw("Setting up the table.").centered()].into_iter().chain(note).collect(),
        );
        return canvas.buttons(keys, Weight::Main, [letter('q', "Cancel")]);
    };
    let mut lines =
        vec![Line::raw("Send this invite to your friend. It works once."), Line::default()];
    // Broken only where it must be, and never at a hyphen, so that it can be selected whole.
    let options = textwrap::Options::new(body.width.into())
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    lines.extend(
        textwrap::wrap(invite, options)
            .into_iter()
            .map(|part| Line::raw(part.into_owned()).bold().centered()),
    );
    lines.push(Line::default());
    lines.extend(note);
    lines.push(Line::default());
    lines.push(Span::raw("They run ") + "nodealer join".bold() + Span::raw(" and paste it."));
    lines.extend([Line::default(), "If they cannot connect".bold().into()]);
    lines.extend(IF_UNREACHABLE.iter().flat_map(|tip| wrapped(tip, body.width)));
    canvas.put(body, Text::from(lines));
    canvas.buttons(
        keys,
        Weight::Main,
        [letter('c', "Copy the invite"), letter('q', "Cancel"), parts::bell(bell)],
    );
}
