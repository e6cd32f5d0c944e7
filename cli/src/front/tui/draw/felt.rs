//! The parts of the felt that a table of two and a ring table share.

use crossterm::event::KeyCode;
use nodealer_poker::{Act, HandView, SeatId};
use ratatui::layout::{Rect, Size};
use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType};

use super::canvas::{Canvas, row};
use super::cards::{self, Face};
use super::colours::{BLACK, FELT, FELT_MARKING, GOLD, RED, SLATE, WHITE};
use crate::front::narrate::percent;
use crate::front::tui::table::{Clock, Table};

const HURRY_SECONDS: u64 = 10;

pub(super) fn block() -> Block<'static> {
    Block::bordered()
        .border_type(BorderType::Rounded)
        .style(Style::new().bg(FELT).fg(WHITE))
        .border_style(FELT_MARKING)
}

/// The board, with an empty place for each card to come.
pub(super) fn board(canvas: &mut Canvas, area: Rect, size: Size, view: &HandView) {
    let places = cards::places(area, size, view.spec().board_cards());
    for (index, place) in places.into_iter().enumerate() {
        cards::draw(canvas, place, view.board().get(index).map_or(Face::Empty, |&c| Face::Up(c)));
    }
}

/// The dealer's button, if `seat` has it.
pub(super) fn button(table: &Table, seat: SeatId) -> Option<Span<'static>> {
    (table.view.hand()?.terms().button() == seat).then(|| "(D)".fg(BLACK).bg(WHITE).bold())
}

/// The same between spaces, for a name on the border of the felt.
pub(super) fn spaced_button(table: &Table, seat: SeatId) -> impl Iterator<Item = Span<'static>> {
    button(table, seat).into_iter().flat_map(|button| [" ".into(), button, " ".into()])
}

/// The time that `seat` has left, if it is deciding.
pub(super) fn clock(canvas: &Canvas, table: &Table, seat: SeatId) -> Option<Span<'static>> {
    let bank = if table.view.you() == Some(seat) { table.bank.as_secs() } else { 0 };
    let (text, is_late) = match table.clock(seat, canvas.now)? {
        Clock::Until(until) if bank > 0 => (format!("{} +{bank}", canvas.clock(until)), false),
        Clock::Until(until) => (canvas.clock(until), canvas.seconds_left(until) <= HURRY_SECONDS),
        Clock::InBank(Some(until)) => (format!("bank {}", canvas.clock(until)), true),
        Clock::InBank(None) => ("bank".to_owned(), true),
    };
    Some(format!(" {text} ").fg(WHITE).bg(if is_late { RED } else { SLATE }).bold())
}

pub(super) fn chance(table: &Table, seat: SeatId) -> Option<Span<'static>> {
    Some(format!("{} to win", percent(table.chance(seat)?)).fg(GOLD).bold())
}

/// The word for what `seat` did in this round. A draw has none, and at a showdown only a fold or
/// a muck is still shown.
pub(super) fn last_act(view: &HandView, seat: SeatId) -> Option<&'static str> {
    let is_showdown = view.contenders().iter().any(|seat| view.shown(seat).is_some());
    match view.last_act(seat)? {
        Act::Fold => Some("Fold"),
        Act::Muck => Some("Muck"),
        _ if is_showdown => None,
        Act::Check => Some("Check"),
        Act::Call(_) => Some("Call"),
        Act::Bet(_) => Some("Bet"),
        Act::Raise(_) => Some("Raise"),
        _ => None,
    }
}

/// The cards of `seat`. While we draw, each can be clicked.
pub(super) fn hand(
    canvas: &mut Canvas,
    area: Rect,
    size: Size,
    table: &Table,
    view: &HandView,
    seat: SeatId,
) {
    let lost = view.result().is_some_and(|result| result.won.get(seat).is_none())
        || table.view.is_ring() && !view.contenders().contains(seat);
    let count = view.spec().hole_cards();
    let face_up = table.face_up(seat).unwrap_or_default();
    let choosing = table.decision.as_ref().filter(|d| d.turn.options.draw && seat == table.you());
    for ((index, mut place), key) in
        cards::places(area, size, count).into_iter().enumerate().zip('1'..)
    {
        let card = face_up.get(index).copied();
        let marked = choosing.zip(card).is_some_and(|(open, card)| open.discards.contains(&card));
        let face = match card {
            Some(card) if lost || marked => Face::Greyed(card),
            Some(card) => Face::Up(card),
            None if lost => Face::Empty,
            None => Face::Down,
        };
        if choosing.is_some() {
            let reach = Rect { y: place.y - 1, height: place.height + 1, ..place };
            canvas.targets.push((reach, KeyCode::Char(key)));
        }
        place.y -= u16::from(marked);
        cards::draw(canvas, place, face);
        if choosing.is_some() {
            let label = Line::from(format!(" {key} ").fg(BLACK).bg(GOLD).bold()).centered();
            canvas.put(row(place, size.height - 1), label);
        }
    }
}
