//! A table of two: the seats, their cards and bets, the board and the pot.

use crossterm::event::KeyCode;
use nodealer_poker::{Act, HandView, SeatId};
use ratatui::layout::{Constraint, Flex, Layout, Margin, Rect, Size};
use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType};

use super::cards::{self, Face, LARGE, SMALL};
use super::look::{BLACK, FELT, FELT_MARKING, GOLD, RED, SLATE, WHITE};
use super::parts::{Canvas, head, row, wrapped};
use crate::front::narrate::percent;
use crate::front::tui::table::{Clock, Table};

/// Two hand names, two bets and the pot.
const TEXT_ROWS: u16 = 5;
const NAME_WIDTH: usize = 16;
const HURRY_SECONDS: u64 = 10;

pub(super) fn draw(canvas: &mut Canvas, area: Rect, table: &Table) {
    let table = table.shown();
    let (you, peer) = (table.you(), table.opponent());
    let block = Block::bordered()
        .border_type(BorderType::Rounded)
        .style(Style::new().bg(FELT).fg(WHITE))
        .border_style(FELT_MARKING)
        .title_top(nameplate(canvas, table, peer))
        .title_bottom(nameplate(canvas, table, you));
    let inner = block.inner(area);
    canvas.put(area, block);
    let Some(view) = table.view.hand() else {
        return stakes(canvas, inner.inner(Margin::new(3, 0)), table);
    };

    let roomy = inner.height >= 3 * LARGE.height + TEXT_ROWS && inner.width > 5 * (LARGE.width + 1);
    let size = if roomy { LARGE } else { SMALL };
    let heights = [size.height + 2, size.height + 1, size.height + 2].map(Constraint::Length);
    let [top, centre, bottom] = Layout::vertical(heights).flex(Flex::SpaceAround).areas(inner);
    let cards_in = |seat: Rect| Rect { y: seat.y + 1, ..seat };

    canvas.put(row(top, 0), hand_name(table, view, peer));
    hand(canvas, cards_in(top), size, table, view, peer);
    canvas.put(row(top, size.height + 1), bet(table, view, peer));
    middle(canvas, centre, size, table, view);
    canvas.put(row(bottom, 0), bet(table, view, you));
    hand(canvas, cards_in(bottom), size, table, view, you);
    canvas.put(row(bottom, size.height + 1), hand_name(table, view, you));
}

fn stakes(canvas: &mut Canvas, area: Rect, table: &Table) {
    let game = table.narrator().game();
    let mut lines: Vec<_> = wrapped(&game, area.width).map(Line::bold).collect();
    lines.push(Line::default());
    lines.extend(table.narrator().stakes().into_iter().map(|term| Line::raw(term).fg(GOLD)));
    let value = table.narrator().chip_value().unwrap_or_default();
    let rows = wrapped(&value, area.width).filter(|line| line.width() > 0);
    lines.extend(rows.map(|line| line.to_string().fg(BLACK).bg(GOLD).bold().into()));
    if let Some(introduction) = &table.introduction {
        lines.push(Line::default());
        lines.extend(wrapped(introduction, area.width).map(Line::bold));
    }
    canvas.middle(area, lines.into_iter().map(Line::centered).collect());
}

fn nameplate(canvas: &Canvas, table: &Table, seat: SeatId) -> Line<'static> {
    let view = &table.view;
    let chips = match view.stacks().of(seat) {
        _ if view.hand().is_none() && view.start().resumed => "…".to_owned(),
        0 if table.in_hand() => "all in".to_owned(),
        stack => stack.to_string(),
    };
    let acting = table.acting.filter(|&(acting, _)| acting == seat);
    let (marker, style) = match acting {
        Some(_) => ("▸ ", Style::new().fg(BLACK).bg(GOLD)),
        None => ("", Style::new().fg(WHITE).bg(SLATE)),
    };
    let name = head(&table.narrator().who(seat), NAME_WIDTH);
    let mut line = Line::from(Span::styled(format!(" {marker}{name} · {chips} "), style.bold()));
    line.extend(clock(canvas, table, seat));
    if view.hand().is_some_and(|hand| hand.terms().button() == seat) {
        line.push_span(" ");
        line.push_span("(D)".fg(BLACK).bg(WHITE).bold());
        line.push_span(" ");
    }
    line.centered()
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

fn hand_name(table: &Table, view: &HandView, seat: SeatId) -> Line<'static> {
    let cards = table.face_up(seat).filter(|cards| !cards.is_empty());
    let name = match (cards, view.drew(seat)) {
        (Some(cards), _) => view.describe(&cards),
        (None, Some(0)) => "stood pat".to_owned(),
        (None, Some(count)) => format!("drew {count}"),
        (None, None) => String::new(),
    };
    Line::raw(name).centered()
}

/// The word for what `seat` did in this round. A draw is told in place of the hand's name, and a
/// showdown clears all but a concession.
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

fn bet(table: &Table, view: &HandView, seat: SeatId) -> Line<'static> {
    let drawing = table.decision.as_ref().is_some_and(|decision| decision.turn.options.draw);
    let deciding = table.acting.is_some_and(|(acting, _)| acting == seat);
    let chips = view.chips().bets.of(seat);
    let mut words = Vec::new();
    if let Some(did) = last_act(view, seat).filter(|_| !deciding) {
        let why = if table.hand.timed_out.contains(seat) { " (timed out)" } else { "" };
        words.push(format!("{did}{why} ").into());
    }
    words.extend(chance(table, seat));
    if chips > 0 && !drawing {
        words.push(format!("● {chips}").fg(GOLD).bold());
    }
    if let Some(result) = view.result().filter(|result| result.sole_winner() == Some(seat)) {
        let gain = result.net.of(seat);
        words = vec![format!(" Winner +{gain} ").fg(BLACK).bg(GOLD).bold()];
    }
    Line::from(words).centered()
}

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

fn middle(canvas: &mut Canvas, area: Rect, size: Size, table: &Table, view: &HandView) {
    let board_cards = view.spec().board_cards();
    let pot = Line::from(format!("Pot {}", view.chips().pot).fg(GOLD).bold()).centered();
    if board_cards > 0 {
        for (index, place) in cards::places(area, size, board_cards).into_iter().enumerate() {
            cards::draw(
                canvas,
                place,
                view.board().get(index).map_or(Face::Empty, |&c| Face::Up(c)),
            );
        }
        if view.result().is_none() {
            canvas.put(row(area, size.height), pot);
        }
    } else if let Some(outcome) = table.narrator().outcome() {
        let lines = wrapped(&outcome, area.width - 4).map(|line| line.fg(GOLD).bold().centered());
        canvas.middle(area, lines.collect());
    } else {
        canvas.middle(area, vec![pot]);
    }
}
