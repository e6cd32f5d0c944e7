//! A ring table's help, and why its deal is fair.

use ratatui::layout::Rect;
use ratatui::text::Text;

use crate::front::tui::draw::canvas::Canvas;
use crate::front::tui::draw::panels::{labelled, paragraphs, tabs};
use crate::front::tui::table::{FAIRNESS_PAGES, Table};
use crate::output::count;

/// They follow the keys that play a hand.
pub(crate) const KEYS: [(&str, &str); 6] = [
    ("z", "Sit out from the next hand on, or sit in again"),
    ("v  x", "Vote to go on without an absent player; set the hand aside"),
    ("w", "Who is here, and their keys. The host can turn one away"),
    ("j", "Step away after this hand, and keep your seat"),
    ("i  o", "Why this hand is fair; turn the bell on or off"),
    ("q  Ctrl-C", "Leave the table for good; leave and quit at once"),
];

pub(crate) const ORDER: &str = "The button, (D), and the two blinds after it move \
    clockwise. One who is all in can win from each player only what they matched; the rest is a side pot.";

const GUARANTEES: [&str; 3] = [
    "Nobody dealt. Each player shuffled the encrypted deck in turn, and proved that it still holds the \
     same cards. Your program checked every proof. As long as your own shuffle is random, so is the deck.",
    "Nobody can peek. A card opens only with a share from every player, so yours stay hidden even if \
     the host and all the others work together.",
    "Nobody can swap a card, or act for you. Every share has a proof, and every move a signature. \
     A cheater is named to the whole table.",
];

const LIMITS: [&str; 5] = [
    "Players can tell each other their cards, and one person can hold two seats.",
    "The host can stall the table, void a hand, or hold back a player's messages so that they look \
     absent. Ask before you vote anyone out.",
    "A player can vanish after seeing a card first. That costs them the pot, but those who remain \
     get another card. With no majority left to vote, the hand stays unfinished.",
    "Once you fold, those still in can together open the cards to come, and so narrow down what you held.",
    "A name proves nothing: keys say who is who, and w lists them. This program has had no outside audit.",
];

pub(super) fn fairness(canvas: &mut Canvas, area: Rect, page: usize, table: &Table) {
    let inner = canvas.panel(area, tabs(&FAIRNESS_PAGES, page));
    if page > 0 {
        return canvas.put(inner, Text::from(paragraphs(&LIMITS, inner.width)));
    }
    let mut lines = paragraphs(&GUARANTEES, inner.width);
    let code = table.view.lineup().map(|lineup| lineup.code.as_str()).unwrap_or_default();
    let mut facts = vec![
        ("Line-up", format!("{code}: everyone should see this code")),
        ("Keys", "w lists them, and whether you have played them before".to_owned()),
        ("Receipts", "all sign each hand, and `nodealer verify` checks the score".to_owned()),
    ];
    facts.extend(table.ring.cost.map(|cost| {
        let (size, time) = (cost.bytes as f64 / 1e3, cost.time.as_secs_f64() * 1e3);
        (
            "This deck",
            format!("{}, {size:.1} kB, {time:.0} ms", count(cost.players as u64, "shuffle")),
        )
    }));
    lines.extend(labelled(facts, 11));
    canvas.put(inner, Text::from(lines));
}
