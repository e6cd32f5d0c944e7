//! The list of matches, and that of one match's hands.

use std::path::PathBuf;

use nodealer_poker::{Amount, RecordedHand};
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};

use crate::commands::histories::listing::{self, ListedHand, Overview};
use crate::commands::histories::time;
use crate::front::narrate::sorted;
use crate::front::tui::browser::List;
use crate::front::tui::draw::buttons::{Weight, enter, escape};
use crate::front::tui::draw::canvas::{Canvas, dialog, pointer, row};
use crate::front::tui::draw::cards;
use crate::front::tui::draw::colours::{GREY, RED};
use crate::front::tui::draw::text::{truncated, wrapped};

/// A title, a width, and whether it holds numbers.
type Column = (&'static str, u16, bool);
type Cells = [Line<'static>; 5];

const MATCH_COLUMNS: [Column; 5] = [
    ("When", 16, false),
    ("Game", 6, false),
    ("Hands", 6, true),
    ("Net", 9, true),
    ("With", 29, false),
];
const HAND_COLUMNS: [Column; 5] = [
    ("Hand", 6, true),
    ("Your cards", 19, false),
    ("Pot", 8, true),
    ("Net", 8, true),
    ("Won by", 25, false),
];

pub(super) fn matches(canvas: &mut Canvas, area: Rect, list: &List<(PathBuf, Option<Overview>)>) {
    let none = "There are no hands yet. Every hand that you play is kept here.";
    let cells = |(_, overview): &(_, Option<_>)| overview.as_ref().map(of_match);
    draw(canvas, area, ("History", none), MATCH_COLUMNS, list, cells);
}

pub(super) fn hands(canvas: &mut Canvas, area: Rect, list: &List<ListedHand>) {
    let when = list.rows.first().map(|first| format!(" · {}", time::local(first.time)));
    let title = format!("History{}", when.unwrap_or_default());
    let none = "No hand could be read from this file. `nodealer stats` says why.";
    draw(canvas, area, (&title, none), HAND_COLUMNS, list, |listed| Some(of_hand(listed)));
}

fn draw<T>(
    canvas: &mut Canvas,
    area: Rect,
    (title, if_empty): (&str, &str),
    columns: [Column; 5],
    list: &List<T>,
    cells: impl Fn(&T) -> Option<Cells>,
) {
    let (body, keys) = dialog(canvas, area, title);
    if list.rows.is_empty() {
        canvas.middle(body, wrapped(if_empty, body.width).map(Line::centered).collect());
        return canvas.buttons(keys, Weight::Main, [escape("Back")]);
    }
    put_row(canvas, row(body, 0), columns, columns.map(|(title, ..)| title.fg(GREY).into()));
    let room = usize::from(body.height) - 2;
    let page = list.rows.iter().enumerate().skip(list.chosen / room * room).take(room);
    for ((index, item), y) in page.zip(1..) {
        let is_chosen = index == list.chosen;
        canvas.put(row(body, y), pointer(is_chosen));
        let cells = cells(item).unwrap_or_default();
        let cells = cells.map(|cell| if is_chosen { cell.bold() } else { cell });
        put_row(canvas, row(body, y), columns, cells);
    }
    canvas.buttons(keys, Weight::Main, [enter("Open"), escape("Back")]);
    let place = format!("↑ ↓ PgUp PgDn move   {} of {}", list.chosen + 1, list.rows.len());
    canvas.put(keys, Line::from(place.fg(GREY)).right_aligned());
}

fn put_row(canvas: &mut Canvas, area: Rect, columns: [Column; 5], cells: Cells) {
    let area = Rect { x: area.x + 2, width: area.width - 2, ..area };
    let widths = columns.map(|(_, width, _)| Constraint::Length(width));
    let places = Layout::horizontal(widths).spacing(2).areas::<5>(area);
    for ((mut cell, place), (.., is_number)) in cells.into_iter().zip(places).zip(columns) {
        // A number that is merely cut off would pass for another.
        if let [only] = &mut cell.spans[..] {
            only.content = truncated(&only.content, place.width.into()).into();
        }
        canvas.put(place, if is_number { cell.right_aligned() } else { cell });
    }
}

fn of_match(overview: &Overview) -> Cells {
    let game = match overview.games[..] {
        [] => "",
        [game] => game.name(),
        _ => "mixed",
    };
    let practice = if overview.is_practice { "practice: " } else { "" };
    [
        time::local(overview.time).into(),
        game.into(),
        overview.hands.to_string().into(),
        net(overview.net),
        format!("{practice}{}", overview.opponents.join(", ")).into(),
    ]
}

fn of_hand(listed: &ListedHand) -> Cells {
    let number = listed.number.to_string().into();
    let Ok(hand) = &listed.hand else {
        return [number, "damaged".fg(RED).into(), "".into(), "".into(), "".into()];
    };
    let held = sorted(&listing::own_cards(hand)).into_iter().map(cards::tiny);
    [
        number,
        held.flat_map(|card| [card, Span::raw(" ")]).collect(),
        hand.pot.to_string().into(),
        net(listing::own_net(hand)),
        winners(hand).into(),
    ]
}

fn net(net: Option<Amount>) -> Line<'static> {
    match net {
        None => Line::default(),
        Some(net) if net == Amount::default() => "0".into(),
        Some(net) => format!("{net:+}").into(),
    }
}

fn winners(hand: &RecordedHand) -> String {
    let has_won = |place: &usize| hand.pots.iter().any(|pot| pot.winners.contains(place));
    let name = |place| if Some(place) == hand.writer { "You" } else { &hand.players[place].name };
    (0..hand.players.len()).filter(has_won).map(name).collect::<Vec<&str>>().join(", ")
}
