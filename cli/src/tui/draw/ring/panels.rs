//! A ring table's help, why its deal is fair, and its summary.

use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Span, Text};

use crate::output::count;
use crate::play::narrate::{Standing, ordinal};
use crate::play::remote::Ended;
use crate::tui::draw::look::{GREEN, GREY, RED};
use crate::tui::draw::panels::{paragraphs, tabs};
use crate::tui::draw::parts::{Canvas, head, unbroken, wrapped};
use crate::tui::table::{FAIRNESS_PAGES, Table};

/// They follow the keys that play a hand.
pub(in crate::tui::draw) const KEYS: [(&str, &str); 9] = [
    ("t  PgUp PgDn", "Chat; scroll the log, as the mouse wheel does"),
    ("z", "Sit out from the next hand on, or sit in again"),
    ("v", "Vote to go on without a player whose time has run out"),
    ("x", "Agree to set aside a hand that cannot go on"),
    ("w", "Who is here, and their keys. The host can turn one away"),
    ("j", "Step away after this hand, and keep your seat"),
    ("i  o", "Why this hand is fair; turn the bell on or off"),
    ("q", "Leave the table for good"),
    ("Ctrl-C", "Leave and quit at once"),
];

pub(in crate::tui::draw) const ORDER: &str = "The button, (D), and the two blinds after it move \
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
    lines.extend(
        facts.into_iter().map(|(name, value)| format!("{name:11}").fg(GREY) + value.bold()),
    );
    canvas.put(inner, Text::from(lines));
}

pub(super) fn summary(canvas: &mut Canvas, area: Rect, ended: &Ended) {
    let title = if ended.saved_as.is_some() { " Table adjourned " } else { " Table over " };
    let inner = canvas.panel(area, title);
    let mut parts = vec![wrapped(&ended.headline, inner.width).map(Line::bold).collect::<Vec<_>>()];
    parts.push(match (&ended.detail, &ended.remark) {
        (Some(detail), _) => {
            let (cause, advice) = detail.split_once('\n').unwrap_or((detail, ""));
            let advice = advice.lines().flat_map(|line| wrapped(line, inner.width));
            wrapped(cause, inner.width).map(|line| line.fg(RED).bold()).chain(advice).collect()
        }
        (None, Some(remark)) => wrapped(remark, inner.width).collect(),
        (None, None) => Vec::new(),
    });
    let heading = Line::from(format!("{:7}{:>8}{:>9}   Player", "", "Chips", "Net").fg(GREY));
    let heading = (!ended.standings.is_empty()).then_some(heading);
    parts.push(heading.into_iter().chain(ended.standings.iter().map(standing)).collect());
    let file = |(title, path): (_, &std::path::Path)| {
        unbroken(&format!("{title:9}{}", path.display()), inner.width)
            .into_iter()
            .map(|line| line.fg(GREY))
    };
    parts.retain(|part| !part.is_empty());
    let fits = |parts: &[Vec<Line>]| {
        parts.iter().map(|part| part.len() + 1).sum::<usize>() <= usize::from(inner.height) + 1
    };
    // The files can give way, since they are named again on the way out.
    parts.push(ended.files().flat_map(file).collect());
    if !fits(&parts) {
        parts.pop();
    }
    let gap = if fits(&parts) { vec![Line::default()] } else { Vec::new() };
    canvas.put(inner, Text::from(parts.join(&gap[..])));
}

fn standing(Standing { place, who, stack, net }: &Standing) -> Line<'static> {
    let won = format!("{net:>+9}").fg(if *net < 0 { RED } else { GREEN });
    let line = Span::raw(format!("  {:5}{stack:>8}", place.map(ordinal).unwrap_or_default()))
        + won
        + Span::raw(format!("   {}", head(who, 40)));
    if who == "You" { line.bold() } else { line }
}
