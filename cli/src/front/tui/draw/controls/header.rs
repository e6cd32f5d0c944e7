//! The top row: the stakes, the next blinds, and how the match stands.

use ratatui::layout::{Margin, Rect};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};

use crate::front::narrate::forced_bets;
use crate::front::tui::draw::canvas::Canvas;
use crate::front::tui::draw::colours::{AMBER, RED, WHITE};
use crate::front::tui::table::Table;

pub(crate) fn header(canvas: &mut Canvas, area: Rect, table: &Table) {
    if let Some(until) = table.offline {
        let left = canvas.clock(until);
        let then = if table.view.is_ring() {
            "you can resume or take over"
        } else {
            "the match is adjourned"
        };
        let alarm = format!("No connection. Trying for {left} more, and then {then}.");
        return canvas.put(area, Line::raw(alarm).fg(WHITE).bg(RED).bold().centered());
    }
    let area = area.inner(Margin::new(1, 0));
    let settings = &table.view.start().settings;
    let progress = Line::raw(table.hand_number().map_or_else(String::new, |number| {
        let of = settings.hands.map(|hands| format!("/{hands}")).unwrap_or_default();
        let net = table.net().map(|net| format!(" · net {net:+}")).unwrap_or_default();
        format!(" hand {number}{of}{net}")
    }));
    let stakes = table.stakes_in_play();
    let level = next_level(canvas, table).unwrap_or_default();
    let value = settings.chip_value;
    let value = if value.is_one() { String::new() } else { format!(" · chip {value}") };
    let amounts = format!("{}{level}{value}", forced_bets(stakes));
    let [full, short] = [stakes.game.spec().title, stakes.game.name()]
        .map(|game| format!("{} {game} · blinds {amounts}", stakes.betting));
    let named = |stakes: &str| "nodealer".fg(AMBER).bold() + Span::raw(format!("  {stakes}"));
    let least = Line::raw(format!("{} · {amounts}", stakes.game));
    let fitting = [named(&full), named(&short), Line::raw(short)]
        .into_iter()
        .find(|line| line.width() + progress.width() <= area.width.into());
    canvas.put(area, fitting.unwrap_or(least));
    canvas.put(area, progress.right_aligned());
}

fn next_level(canvas: &Canvas, table: &Table) -> Option<String> {
    let ([small, big], when) = match (table.next_level, table.narrator().next_level()) {
        _ if table.ended.is_some() => return None,
        (Some((next, _)), _) if next == table.stakes_in_play().blinds => return None,
        (Some((next, due)), _) if due > canvas.now => (next, format!("in {}", canvas.clock(due))),
        (Some((next, _)), _) => (next, "soon".to_owned()),
        (None, Some((next, first))) => (next, format!("at hand {first}")),
        (None, None) => return None,
    };
    Some(format!(" · {small}/{big} {when}"))
}
