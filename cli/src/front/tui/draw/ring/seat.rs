//! One seat of a ring table, in three rows: who and their stack, their cards, and what they do.

use nodealer_poker::{Act, Chips, HandView, SeatId};
use ratatui::layout::Rect;
use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Clear};

use crate::front::narrate::{self, ordinal};
use crate::front::tui::draw::canvas::{Canvas, row};
use crate::front::tui::draw::cards;
use crate::front::tui::draw::colours::{
    BLACK, CARD_BACK, GOLD, GREY, PALE, RED, SHADE, SLATE, WHITE,
};
use crate::front::tui::draw::felt::{button, chance, clock, last_act, spaced_button};
use crate::front::tui::draw::text::truncated;
use crate::front::tui::table::Table;

pub(super) const HEIGHT: u16 = 3;
pub(super) const MAX_WIDTH: u16 = 24;
const OUR_NAME_WIDTH: usize = 16;

/// In at most six columns, rounded down.
pub(super) fn chips(chips: Chips) -> String {
    let units = [(1_000_000_000_000, 'T'), (1_000_000_000, 'G'), (1_000_000, 'M')];
    match units.into_iter().find(|&(unit, _)| chips >= unit) {
        Some((unit, letter)) => format!("{}.{}{letter}", chips / unit, chips % unit / (unit / 10)),
        None => chips.to_string(),
    }
}

/// The hand on the table, if `seat` was dealt into it.
fn hand_of(table: &Table, seat: SeatId) -> Option<&HandView> {
    table.view.hand().filter(|hand| hand.terms().seats().contains(seat))
}

fn is_in(table: &Table, seat: SeatId) -> bool {
    table.view.hand().is_none_or(|hand| hand.contenders().contains(seat))
}

fn is_offline(table: &Table, seat: SeatId) -> bool {
    table.view.lineup().is_some_and(|lineup| narrate::offline(lineup).contains(seat))
}

fn stack(table: &Table, seat: SeatId) -> String {
    let of_one_who_left = || hand_of(table, seat).map(|hand| hand.stack(seat));
    chips(table.view.stacks().get(seat).copied().or_else(of_one_who_left).unwrap_or_default())
}

fn plate_style(table: &Table, seat: SeatId) -> (&'static str, Style) {
    match (table.is_acting(seat), is_in(table, seat)) {
        _ if table.view.absent().contains(seat) => ("!", Style::new().fg(WHITE).bg(RED).bold()),
        (true, _) => ("▸", Style::new().fg(BLACK).bg(GOLD).bold()),
        (_, true) => (" ", Style::new().fg(WHITE).bg(SLATE).bold()),
        (_, false) => (" ", Style::new().fg(GREY).bg(SHADE)),
    }
}

/// The seat at the bottom has one line, on the border.
pub(super) fn our_plate(canvas: &Canvas, table: &Table, seat: SeatId) -> Line<'static> {
    let (marker, style) = plate_style(table, seat);
    let name = truncated(&table.narrator().who(seat), OUR_NAME_WIDTH);
    let text = format!("{marker}{} {name} · {} ", seat.index() + 1, stack(table, seat));
    let mut line = Line::from(Span::styled(text, style));
    line.extend(clock(canvas, table, seat));
    line.extend(is_offline(table, seat).then(|| " offline ".fg(GOLD)));
    line.extend(spaced_button(table, seat));
    line.centered()
}

fn offline() -> Span<'static> {
    "offline".fg(GOLD)
}

pub(super) fn draw(canvas: &mut Canvas, area: Rect, table: &Table, seat: SeatId) {
    canvas.put(area, Clear);
    canvas.put(area, Block::new().fg(WHITE).bg(SHADE));
    let (marker, style) = plate_style(table, seat);
    let stack = format!("{} ", stack(table, seat));
    let name = table.view.name(seat).map(ToString::to_string).unwrap_or_default();
    let name = truncated(&name, usize::from(area.width).saturating_sub(stack.len() + 4));
    canvas.put(row(area, 0), Line::styled(format!("{marker}{} {name}", seat.index() + 1), style));
    canvas.put(row(area, 0), Line::styled(stack, style).right_aligned());

    let inset = |index| Rect { x: area.x + 1, width: area.width - 1, ..row(area, index) };
    let beside = button(table, seat).map_or(0, |button| button.width());
    canvas.put(inset(1), held(table, seat, usize::from(inset(1).width).saturating_sub(beside)));
    let mut doing = doing(table, seat);
    if let [only] = &mut doing.spans[..] {
        only.content = truncated(&only.content, inset(2).width.into()).into();
    }
    canvas.put(inset(2), doing);
    canvas.put(inset(1), Line::from_iter(button(table, seat)).right_aligned());
    canvas.put(inset(2), Line::from_iter(clock(canvas, table, seat)).right_aligned());
}

/// The cards close up if tens leave no room for gaps in `width`.
fn held(table: &Table, seat: SeatId, width: usize) -> Line<'static> {
    let back = || "░░".fg(PALE).bg(CARD_BACK);
    let hand = hand_of(table, seat).filter(|hand| hand.contenders().contains(seat));
    let spans: Vec<_> = match (table.face_up(seat), hand) {
        (Some(cards), _) => cards.into_iter().map(cards::tiny).collect(),
        (None, _) if is_offline(table, seat) => {
            hand.map(|_| back()).into_iter().chain([offline()]).collect()
        }
        (None, Some(hand)) => vec![back(); hand.spec().hole_cards()],
        (None, None) => Vec::new(),
    };
    let spaced: usize = spans.iter().map(|span| span.width() + 1).sum();
    let gap = if spaced <= width + 1 { " " } else { "" };
    spans.into_iter().flat_map(|span| [span, gap.into()]).collect()
}

/// What a seat has just done, or why it does nothing.
pub(super) fn doing(table: &Table, seat: SeatId) -> Line<'static> {
    let view = &table.view;
    let place = narrate::places(view).get(seat).copied();
    let is_broke = view.stacks().get(seat) == Some(&0);
    let sits_out = view.lineup().is_some_and(|lineup| lineup.sitting_out.contains(seat));
    let hand = hand_of(table, seat);
    let won = hand.and_then(HandView::result).and_then(|result| result.won.get(seat));
    let is_contender = hand.is_some_and(|hand| hand.contenders().contains(seat));
    Line::from(match (hand, won, place) {
        _ if view.convicted().contains(seat) => " Cheated ".fg(WHITE).bg(RED).bold(),
        (_, Some(&won @ 1..), _) => format!(" Wins {} ", chips(won)).fg(BLACK).bg(GOLD).bold(),
        _ if view.absent().contains(seat) => "No answer".fg(GOLD).bold(),
        _ if view.names().get(seat).is_none() => "Left".fg(PALE),
        (Some(hand), ..) if is_contender || !sits_out => return in_hand(table, hand, seat),
        (_, _, Some(place)) => format!("{} place", ordinal(place)).fg(PALE),
        _ if is_broke => "No chips".fg(PALE),
        _ if sits_out && view.you() == Some(seat) && !table.ring.wants_out => "Next hand".fg(PALE),
        _ if sits_out => "Sitting out".fg(PALE),
        _ if view.hand().is_some() => "Next hand".fg(PALE),
        _ => "".into(),
    })
}

/// "Two pair" of "two pair, aces and sevens", and "flush" of "ace-high flush".
fn kind_of(name: &str) -> &str {
    let name = name.split_once(',').map_or(name, |(kind, _)| kind);
    name.split_once("-high ").map_or(name, |(_, kind)| kind)
}

fn in_hand(table: &Table, hand: &HandView, seat: SeatId) -> Line<'static> {
    let is_ours = table.view.you() == Some(seat);
    if let Some(chance) = chance(table, seat) {
        return chance.into();
    }
    if let Some(cards) = hand.shown(seat).filter(|_| !is_ours) {
        return kind_of(&hand.describe(cards)).to_owned().into();
    }
    let word = match (last_act(hand, seat), hand.drew(seat)) {
        _ if hand.is_all_in(seat) => "All in".fg(WHITE).bold(),
        _ if matches!(hand.last_act(seat), Some(Act::Muck)) => "Muck".fg(PALE),
        _ if table.hand.timed_out.contains(seat) && hand.last_act(seat).is_some() => {
            "Timed out".fg(PALE)
        }
        _ if !hand.contenders().contains(seat) => "Fold".fg(PALE),
        _ if table.is_acting(seat) || hand.result().is_some() => "".into(),
        (Some(did), _) => did.into(),
        (None, Some(0)) => "Stood pat".into(),
        (None, Some(count)) => format!("Drew {count}").into(),
        (None, None) => "".into(),
    };
    let gap = if word.content.is_empty() { "" } else { " " };
    match hand.chips().bets.of(seat) {
        0 => word.into(),
        bet => word + format!("{gap}● {}", chips(bet)).fg(GOLD).bold(),
    }
}
