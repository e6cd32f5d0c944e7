//! The help of a table of two, and why its deal is fair.

use ratatui::layout::Rect;
use ratatui::text::Text;

use crate::front::narrate::short_key;
use crate::front::tui::draw::canvas::Canvas;
use crate::front::tui::draw::panels::{labelled, paragraphs};
use crate::front::tui::table::Table;

/// They follow the keys that play a hand.
pub(crate) const KEYS: [(&str, &str); 6] = [
    ("z", "Take a break before the next hand"),
    ("j", "Adjourn a match with a friend after this hand, to resume later"),
    ("i", "Why this hand is fair"),
    ("o", "Turn the bell on or off"),
    ("q", "Leave the match"),
    ("Ctrl-C", "Leave and quit at once"),
];

pub(crate) const ORDER: &str = "The button, (D), changes sides every hand. It posts the small blind and acts first \
    in the first round; the other player posts the big blind and acts first after that.";

pub(super) fn fairness(canvas: &mut Canvas, area: Rect, table: &Table) {
    let inner = canvas.panel(area, " Why this hand is fair ");
    let reasons = [
        "Nobody dealt. Your program and your opponent's each chose secret random numbers and shuffled \
         together. As long as yours are random, every deal is equally likely, whatever the other side chose.",
        "Nobody can peek. The shuffle ran encrypted, in a garbled circuit, and a card can be read only \
         when both programs release it.",
        "Nobody can swap a card. Your program checks each one as it is opened, and stops the match if \
         one is false. It cannot stop an opponent from walking away, and it has had no outside audit.",
    ];
    let mut lines = paragraphs(&reasons, inner.width);
    let start = table.view.start();
    let key = short_key(&start.keys[table.opponent()]);
    let mut facts = vec![
        ("Opponent", format!("key {key}")),
        ("Receipts", "you both sign each hand, and `nodealer verify` checks the score".to_owned()),
    ];
    facts.extend(start.shuffle.map(|shuffle| ("Shuffle", shuffle.to_string())));
    if let Some(cost) = table.cost {
        facts.extend([
            ("Circuit", format!("{} AND gates", cost.and_gates)),
            ("Traffic", format!("{:.1} kB for this deal", cost.bytes as f64 / 1e3)),
            ("Time", format!("{:.1} ms", cost.time.as_secs_f64() * 1e3)),
        ]);
    }
    lines.extend(labelled(facts, 10));
    canvas.put(inner, Text::from(lines));
}
