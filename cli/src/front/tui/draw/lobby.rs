//! The wait for a connection: for a guest, for a host, or for the opponent of a saved match.

use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Span, Text};
use ratatui::widgets::Clear;

use super::buttons::{Weight, bell_key, letter};
use super::canvas::{Canvas, dialog};
use super::colours::AMBER;
use super::text::{unbroken, wrapped};
use crate::front::tui::lobby::{Lobby, Words};

/// Older notes give way, so that they cannot crowd out the rest.
const NOTES_SHOWN: usize = 2;

pub(super) const ASKING: &str = "Asking a relay for eight words that work from anywhere.";
pub(super) const COPIED: &str = "Copied, if your terminal allows it. If not, select it.";
const FIREWALL: &str = "- Let nodealer through your firewall. From another network, also:";
const MAP_PORT: &str = "- Press m to ask your router for a port (--map-port), with a new invite.";
const OTHER_WAYS: [&str; 2] = [
    "- Meet at a relay that you both can reach: nodealer host --relay ADDRESS",
    "- Forward the port yourself, or both join a VPN such as Tailscale, and then\n  nodealer host --advertise ADDRESS",
];

pub(super) fn draw(canvas: &mut Canvas, area: Rect, lobby: &Lobby, bell: bool) {
    if let Some(invite) = lobby.invite.as_ref().filter(|_| !lobby.is_ring) {
        return hosting(canvas, area, lobby, invite, bell);
    }
    let (name, doing) = match lobby.until {
        Some(until) => {
            let whom = if lobby.is_ring { "the host" } else { "your opponent" };
            ("Resuming", format!("Waiting for {whom}, for up to {}.", canvas.clock(until)))
        }
        None => ("Connecting", "Setting up the table.".to_owned()),
    };
    let (body, keys) = dialog(canvas, area, name);
    let mut lines = vec![Line::raw(doing).centered()];
    lines.extend((!lobby.notes.is_empty()).then(Line::default));
    lines.extend(notes(lobby, body.width).map(Line::centered));
    canvas.middle(body, lines);
    let cancel =
        if lobby.until.is_some() { "Stop waiting; the match stays saved" } else { "Cancel" };
    canvas.buttons(keys, Weight::Main, [letter('q', cancel)]);
}

fn notes(lobby: &Lobby, width: u16) -> impl Iterator<Item = Line<'static>> {
    let latest = &lobby.notes[lobby.notes.len().saturating_sub(NOTES_SHOWN)..];
    latest.iter().flat_map(move |note| wrapped(note, width)).map(|line| line.fg(AMBER))
}

fn hosting(canvas: &mut Canvas, area: Rect, lobby: &Lobby, invite: &str, bell: bool) {
    let (body, keys) = dialog(canvas, area, "Waiting for a guest");
    let has_words = matches!(lobby.words, Words::Ready(_));
    let heading = match has_words {
        true => "Send these eight words to your friend. They work once, from anywhere.",
        false => "Send this invite to your friend. It works once.",
    };
    canvas.put(body, Line::raw(heading));
    let below = |y| Rect { y, ..body }.intersection(body);
    let y = selectable(canvas, area, below(body.y + 2), lobby.first_invite().unwrap_or(invite));

    let mut lines = vec![match lobby.copied {
        true => COPIED.fg(AMBER).into(),
        false => Line::default(),
    }];
    let what = if has_words { " and type or paste them." } else { " and paste it." };
    lines.push(Span::raw("They run ") + "nodealer join".bold() + Span::raw(what));
    match &lobby.words {
        Words::Awaited => lines.push(ASKING.fg(AMBER).into()),
        Words::Missing(why) => lines.extend(wrapped(why, body.width).map(|line| line.fg(AMBER))),
        Words::NotOffered | Words::Ready(_) => {}
    }
    lines.extend(notes(lobby, body.width));
    lines.push(Line::default());
    if has_words {
        lines.push(Line::raw("On your own network, this invite works too, without the internet:"));
        let place = below(y + lines.len() as u16 + 1);
        canvas.put(below(y), Text::from(lines));
        selectable(canvas, area, place, invite);
    } else {
        lines.push("If they cannot connect".bold().into());
        let tips =
            [FIREWALL].into_iter().chain(lobby.can_map_port.then_some(MAP_PORT)).chain(OTHER_WAYS);
        lines.extend(tips.flat_map(|tip| wrapped(tip, body.width)));
        canvas.put(below(y), Text::from(lines));
    }

    let mut buttons = match has_words {
        true => vec![letter('c', "Copy the words"), letter('a', "Copy the other")],
        false => vec![letter('c', "Copy the invite")],
    };
    buttons.extend((lobby.can_map_port && !has_words).then(|| letter('m', "Map a port")));
    buttons.extend([letter('q', "Cancel"), bell_key(bell)]);
    canvas.buttons(keys, Weight::Main, buttons);
}

/// Draws an invite at the top of `body`, and returns the row below it.
pub(super) fn selectable(canvas: &mut Canvas, area: Rect, body: Rect, invite: &str) -> u16 {
    // A long invite covers the sides of the frame, which would otherwise be selected with it.
    let room = if invite.len() > body.width.into() { area } else { body };
    let rows = unbroken(invite, room.width);
    let place = Rect { y: body.y, height: body.height.min(rows.len() as u16), ..room };
    let text = Text::from(rows).bold();
    canvas.put(place, Clear);
    canvas.put(place, if place.height == 1 { text.centered() } else { text });
    place.bottom()
}
