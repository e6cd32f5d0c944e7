//! The menu.

use nodealer_poker::Card;
use ratatui::layout::{Constraint, Margin, Rect};
use ratatui::style::Stylize;
use ratatui::text::Line;

use super::buttons::{Weight, enter, letter};
use super::canvas::{Canvas, pointer, row};
use super::cards::{self, Face, SMALL};
use super::colours::{AMBER, GREY};
use crate::front::tui::form::Mode;
use crate::front::tui::menu::Entry;

pub(super) fn title(entry: Entry) -> (&'static str, &'static str) {
    match entry {
        Entry::Play(Mode::Practice) => ("Practice", "play against bots"),
        Entry::Play(Mode::Host) => ("Host", "invite friends to your table"),
        Entry::Play(Mode::Join) => ("Join", "use a friend's invite"),
        Entry::Play(Mode::Resume) => ("Resume", "go on with a saved match"),
        Entry::History => ("History", "step through your hands"),
        Entry::Stats => ("Stats", "your results and habits"),
    }
}

pub(super) fn draw(canvas: &mut Canvas, area: Rect, chosen: Entry) {
    let area = area.centered(Constraint::Length(52), Constraint::Length(18));
    let aces = (0..Card::COUNT).rev().filter_map(Card::from_number);
    for (place, ace) in cards::places(area, SMALL, 4).into_iter().zip(aces) {
        cards::draw(canvas, place, Face::Up(ace));
    }
    canvas.put(row(area, 5), Line::from("n o d e a l e r".fg(AMBER).bold()).centered());
    canvas
        .put(row(area, 6), Line::raw("Poker for two to nine, with no dealer to trust").centered());
    let list = area.inner(Margin::new(3, 0));
    for (index, entry) in (9..).zip(Entry::ALL) {
        let (name, purpose) = title(entry);
        let key = format!("[{}] ", entry.key()).fg(AMBER).bold();
        let line = pointer(entry == chosen) + key + format!("{name:10}").bold() + purpose.fg(GREY);
        canvas.put(row(list, index), line);
    }
    let keys = row(list, 16).inner(Margin::new(2, 0));
    canvas.buttons(keys, Weight::Minor, [enter("choose"), letter('q', "quit")]);
}
