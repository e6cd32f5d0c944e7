//! A table of two: the seats, their cards and bets, the board and the pot.

use nodealer_poker::{HandView, SeatId};
use ratatui::layout::{Constraint, Flex, Layout, Margin, Rect, Size};
use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};

use crate::front::tui::draw::canvas::{Canvas, row};
use crate::front::tui::draw::cards::{LARGE, SMALL};
use crate::front::tui::draw::colours::{BLACK, GOLD, SLATE, WHITE};
use crate::front::tui::draw::felt::{block, board, chance, clock, hand, last_act, spaced_button};
use crate::front::tui::draw::text::{truncated, wrapped};
use crate::front::tui::table::Table;

/// Two hand names, two bets and the pot.
const TEXT_ROWS: u16 = 5;
const NAME_WIDTH: usize = 16;

pub(super) fn draw(canvas: &mut Canvas, area: Rect, table: &Table) {
    let table = table.shown();
    let (you, peer) = (table.you(), table.opponent());
    let block = block()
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
    let (marker, style) = match table.is_acting(seat) {
        true => ("▸ ", Style::new().fg(BLACK).bg(GOLD)),
        false => ("", Style::new().fg(WHITE).bg(SLATE)),
    };
    let name = truncated(&table.narrator().who(seat), NAME_WIDTH);
    let mut line = Line::from(Span::styled(format!(" {marker}{name} · {chips} "), style.bold()));
    line.extend(clock(canvas, table, seat));
    line.extend(spaced_button(table, seat));
    line.centered()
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

fn bet(table: &Table, view: &HandView, seat: SeatId) -> Line<'static> {
    let chips = view.chips().bets.of(seat);
    let mut words = Vec::new();
    if let Some(did) = last_act(view, seat).filter(|_| !table.is_acting(seat)) {
        let why = if table.hand.timed_out.contains(seat) { " (timed out)" } else { "" };
        words.push(format!("{did}{why} ").into());
    }
    words.extend(chance(table, seat));
    if chips > 0 && !table.is_drawing() {
        words.push(format!("● {chips}").fg(GOLD).bold());
    }
    if let Some(result) = view.result().filter(|result| result.sole_winner() == Some(seat)) {
        let gain = result.net.of(seat);
        words = vec![format!(" Winner +{gain} ").fg(BLACK).bg(GOLD).bold()];
    }
    Line::from(words).centered()
}

fn middle(canvas: &mut Canvas, area: Rect, size: Size, table: &Table, view: &HandView) {
    let pot = Line::from(format!("Pot {}", view.chips().pot).fg(GOLD).bold()).centered();
    if view.spec().board_cards() > 0 {
        board(canvas, area, size, view);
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
