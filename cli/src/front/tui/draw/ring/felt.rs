//! A ring table from above: our seat at the bottom, and the others clockwise from it.

use nodealer_poker::{HandView, Pot, SeatId};
use ratatui::layout::{Constraint, Flex, Layout, Margin, Rect, Size};
use ratatui::style::Stylize;
use ratatui::text::{Line, Text};

use super::seat;
use crate::front::tui::draw::canvas::{Canvas, row};
use crate::front::tui::draw::cards::{self, LARGE, SMALL};
use crate::front::tui::draw::colours::{BLACK, GOLD, PALE};
use crate::front::tui::draw::felt::{block, board, hand};
use crate::front::tui::draw::text::{truncated, wrapped};
use crate::front::tui::table::Table;

pub(super) const MIN_SIZE: Size = Size::new(80, 15);
/// With this, the cards are large.
pub(super) const ROOMY_SIZE: Size = Size::new(92, 21);

/// For each number of other seats, how many go on each side. The rest go along the top.
const ON_EACH_SIDE: [usize; 9] = [0, 0, 0, 1, 1, 1, 2, 2, 2];

/// Where everything goes.
struct Places {
    card: Size,
    /// The first row is the pot's, and the last the side pots'.
    centre: Rect,
    /// Our bet, and under it our cards.
    ours: Rect,
    /// Clockwise from our left.
    others: Vec<Rect>,
}

impl Places {
    fn new(area: Rect, others: usize, has_board: bool) -> Self {
        let roomy = area.width >= ROOMY_SIZE.width && area.height >= ROOMY_SIZE.height;
        let card = if roomy { LARGE } else { SMALL };
        let inner = area.inner(Margin::new(2, 0));
        let beside_board = (inner.width - 5 * (card.width + 1)) / 2;
        let width = ((inner.width - 3) / 4).min(beside_board).min(seat::MAX_WIDTH);
        let plate = |x, y| Rect::new(x, y, width, seat::HEIGHT);

        // At the smallest size, the top seats' names overlap the border.
        let spare = area.height - (2 * card.height + seat::HEIGHT + 4);
        let top = area.y + (spare / 4).min(1);
        let bottom = area.bottom() - 1 - u16::from(spare >= 6 || !has_board);
        let middle = inner.inner(Margin::new(width + 1, 0));
        let ours = Rect { y: bottom - card.height - 1, height: card.height + 1, ..middle };
        let between = Rect { y: top + seat::HEIGHT, height: ours.y - top - seat::HEIGHT, ..middle };
        let centre = between.centered_vertically(Constraint::Length(card.height + 2));

        let sides = ON_EACH_SIDE[others.min(ON_EACH_SIDE.len() - 1)];
        let rows = match sides {
            0 => vec![],
            1 => vec![centre.y + 2],
            _ => {
                let middle = centre.y + centre.height / 2 + 1;
                vec![middle - seat::HEIGHT - spare / 5, middle + 1 + spare / 4]
            }
        };
        let along = Layout::horizontal(vec![Constraint::Length(width); others - 2 * sides]);
        let along = match others - 2 * sides {
            ..4 => along.flex(Flex::SpaceEvenly),
            _ => along.flex(Flex::SpaceBetween),
        };
        let mut others: Vec<_> = rows.iter().rev().map(|&y| plate(inner.x, y)).collect();
        others.extend(along.split(inner).iter().map(|place| plate(place.x, top)));
        others.extend(rows.iter().map(|&y| plate(inner.right() - width, y)));
        Self { card, centre, ours, others }
    }
}

pub(super) fn draw(canvas: &mut Canvas, area: Rect, table: &Table) {
    let view = &table.view;
    let dealt = view.hand().map(|hand| hand.terms().seats()).unwrap_or_default();
    let seats = view.names().seats() | dealt;
    // A watcher has the first player at the bottom.
    let bottom = view.you().or(seats.iter().next()).unwrap_or(SeatId::FIRST);
    let others = seats - bottom;
    let places =
        Places::new(area, others.len(), table.stakes_in_play().game.spec().board_cards() > 0);

    let mut block = block().title_bottom(seat::our_plate(canvas, table, bottom));
    if let Some(count @ 1..) = view.lineup().map(|lineup| lineup.watchers) {
        block = block.title_bottom(Line::from(format!(" {count} watching ").fg(PALE)));
    }
    canvas.put(area, block);
    for (seat, place) in others.after(bottom).zip(&places.others) {
        seat::draw(canvas, *place, table, seat);
    }
    match view.hand() {
        Some(hand) => centre(canvas, &places, table, hand),
        None => stakes(canvas, places.centre, table),
    }
    ours(canvas, area, &places, table, bottom);
}

fn stakes(canvas: &mut Canvas, area: Rect, table: &Table) {
    let stakes = table.narrator().stakes().join(", ");
    let mut lines: Vec<_> = wrapped(&stakes, area.width).map(|line| line.fg(GOLD)).collect();
    if let Some(value) = table.narrator().chip_value() {
        // It goes first, so that it is never cut off.
        lines.splice(..0, wrapped(&value, area.width).map(|line| line.fg(BLACK).bg(GOLD).bold()));
    }
    canvas.middle(area, lines.into_iter().map(Line::centered).collect());
}

fn ours(canvas: &mut Canvas, felt: Rect, places: &Places, table: &Table, seat: SeatId) {
    let (area, size) = (places.ours, places.card);
    if !table.is_drawing() {
        canvas.put(row(area, 0), seat::doing(table, seat).centered());
    }
    let Some(view) = table.view.hand().filter(|hand| hand.terms().seats().contains(seat)) else {
        return;
    };
    let cards = Rect { y: area.y + 1, height: size.height, ..area };
    hand(canvas, cards, size, table, view, seat);
    if let Some(held) = table.face_up(seat).filter(|held| !held.is_empty()) {
        let x =
            cards::places(cards, size, held.len()).last().map_or(area.x, |last| last.right()) + 2;
        let place = Rect::new(x, cards.bottom() - 2, (felt.right() - 2).saturating_sub(x), 2);
        canvas.put(place, Text::from_iter(wrapped(&view.describe(&held), place.width)));
    }
}

fn centre(canvas: &mut Canvas, places: &Places, table: &Table, view: &HandView) {
    let (area, size) = (places.centre, places.card);
    let (total, pots) = match view.result() {
        Some(result) => (result.pot(), result.pots.clone()),
        None => (view.chips().pot, view.pots()),
    };
    let is_void = view.result().is_some_and(|result| result.void.is_some());
    let pot = if is_void { "No hand".to_owned() } else { format!("Pot {total}") };
    let mut lines = vec![Line::from(pot.fg(GOLD).bold()).centered()];
    lines.extend(side_pots(&pots, area.width).map(|pots| Line::from(pots.fg(GOLD)).centered()));
    if view.spec().board_cards() == 0 {
        let outcome = table.narrator().outcome().filter(|_| pots.len() < 2).unwrap_or_default();
        lines.extend(wrapped(&outcome, area.width).map(|line| line.bold().centered()));
        return canvas.middle(area, lines);
    }
    for (line, index) in lines.into_iter().zip([0, area.height - 1]) {
        canvas.put(row(area, index), line);
    }
    board(canvas, Rect { y: area.y + 1, ..area }, size, view);
}

/// The fullest list of the pots that fits, if there are side pots.
fn side_pots(pots: &[Pot], width: u16) -> Option<String> {
    let (main, sides) = pots.split_first().filter(|(_, sides)| !sides.is_empty())?;
    let sides: Vec<_> = sides.iter().map(|pot| seat::chips(pot.amount)).collect();
    let main = seat::chips(main.amount);
    let ways = [
        format!("main {main} · side {}", sides.join(" · side ")),
        format!("main {main} · side {}", sides.join(", ")),
    ];
    let fitting = ways.into_iter().find(|way| way.chars().count() <= width.into());
    fitting.or_else(|| Some(truncated(&format!("{main}+{}", sides.join("+")), width.into())))
}
