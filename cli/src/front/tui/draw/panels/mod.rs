//! What is shown in place of the table: help, why the deal was fair, and the summary.

mod accounts;
mod summary;

use nodealer_poker::{Betting, HandCategory};
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Span, Text};

use super::cards;
use super::look::{AMBER, GREY};
use super::parts::{Canvas, wrapped};
use super::ring;
use crate::front::narrate::short_key;
use crate::front::tui::table::{HELP_PAGES, Table};
pub(super) use summary::summary;

const KEYS_OF_A_HAND: [(&str, &str); 10] = [
    ("f  k  c", "Fold, check, call. Before your turn, f and c choose ahead"),
    ("r  0-9", "Bet or raise: choose a size or type the total, then Enter"),
    ("↑ ↓  ← →", "Change it by a big blind, or by one chip"),
    ("m  p  a", "Minimum, the pot, all in"),
    ("d  h  u  e", "1/3, 1/2, 2/3, 3/4 of the pot. First round: d 2.5x, u 3x"),
    ("1-5", "Mark a card to discard, or click it; Enter draws"),
    ("s  m", "Show or muck. After winning by a fold, s shows your cards"),
    ("Enter  l", "Go on to the next hand; look at the last one again"),
    ("t  PgUp PgDn", "Chat; scroll the log, as the mouse wheel does"),
    ("+  g", "In a cash game: buy chips; propose or answer other stakes"),
];

const KEYS_OF_TWO: [(&str, &str); 6] = [
    ("z", "Take a break before the next hand"),
    ("j", "Adjourn a match with a friend after this hand, to resume later"),
    ("i", "Why this hand is fair"),
    ("o", "Turn the bell on or off"),
    ("q", "Leave the match"),
    ("Ctrl-C", "Leave and quit at once"),
];

const BEST_FIRST: [(HandCategory, &str, &str); 9] = [
    (HandCategory::StraightFlush, "9h 8h 7h 6h 5h", "five in a row, in one suit"),
    (HandCategory::FourOfAKind, "Qs Qh Qd Qc 4s", "four of one rank"),
    (HandCategory::FullHouse, "Ks Kh Kd 7c 7s", "three of one rank, two of another"),
    (HandCategory::Flush, "Ad Jd 8d 6d 2d", "five of one suit"),
    (HandCategory::Straight, "Tc 9d 8s 7h 6c", "five in a row; the ace is high or low"),
    (HandCategory::ThreeOfAKind, "5s 5h 5c Kd 9s", "three of one rank"),
    (HandCategory::TwoPair, "Js Jd 4h 4c As", "two each of two ranks"),
    (HandCategory::Pair, "8h 8c Ad Ts 3c", "two of one rank"),
    (HandCategory::HighCard, "As Qd 9c 6h 3s", "none of these"),
];

pub(super) fn paragraphs(texts: &[&str], width: u16) -> Vec<Line<'static>> {
    texts.iter().flat_map(|text| wrapped(text, width).chain([Line::default()])).collect()
}

/// The title of a panel with several pages.
pub(super) fn tabs(pages: &[&str], page: usize) -> Line<'static> {
    let tabs = pages.iter().enumerate().map(|(index, name)| match index == page {
        true => format!(" [{name}] ").fg(AMBER),
        false => format!(" {name} ").not_bold(),
    });
    tabs.chain([" ← → turn the page ".fg(GREY).not_bold()]).collect()
}

pub(super) fn help(canvas: &mut Canvas, area: Rect, page: usize, table: &Table) {
    let inner = canvas.panel(area, tabs(&HELP_PAGES, page));
    let keys = [&KEYS_OF_A_HAND[..], if table.view.is_ring() { &ring::KEYS } else { &KEYS_OF_TWO }]
        .concat();
    // A ring table has more to say, and no row to spare.
    let mut lines = vec![Line::default(); usize::from(!table.view.is_ring() || page != 1)];
    match page {
        0 => lines.extend(
            keys.iter()
                .map(|&(keys, does)| format!("{keys:13}").fg(AMBER).bold() + Span::raw(does)),
        ),
        1 => lines.extend(rules(table, inner.width)),
        _ => {
            lines.extend(BEST_FIRST.map(|(category, example, meaning)| {
                let example = cards::with_tens(example);
                let mut line = cards::in_text(&format!("{category:18}{example:18}"));
                line.push_span(meaning.fg(GREY));
                line
            }));
            let ties = "The best is at the top. Between hands of one kind the higher ranks win, and \
                        then the other cards of the five. Suits break no ties, so equal hands split the pot.";
            lines.extend(paragraphs(&["", ties], inner.width).into_iter().skip(1));
            let spec = table.stakes_in_play().game.spec();
            lines.extend(spec.hole_cards_played.map(|played| {
                Line::raw(format!(
                    "In {}, exactly {played} of the five are your own cards.",
                    spec.title
                ))
                .bold()
            }));
        }
    }
    canvas.put(inner, Text::from(lines));
}

fn rules(table: &Table, width: u16) -> Vec<Line<'static>> {
    let stakes = table.stakes_in_play();
    let limit = match stakes.betting {
        Betting::NoLimit => {
            "No-limit: raise by at least the big blind and the last raise, and up to all your chips."
        }
        Betting::PotLimit => {
            "Pot-limit: raise by at least the big blind and the last raise, and up to the pot as it \
             would be after calling."
        }
        Betting::FixedLimit => {
            "Fixed-limit: each bet or raise is one big blind, doubled after the draw or from the \
             turn on, with at most four in a round."
        }
        other => other.name(),
    };
    let order = "The button, (D), changes sides every hand. It posts the small blind and acts first \
                 in the first round; the other player posts the big blind and acts first after that.";
    let bets = "Facing a bet, you can call it, raise it, or fold and give up the pot. With nothing to \
                call, you can check or bet. If your clock runs out, you check if you can and fold if not.";
    let order = if table.view.is_ring() { ring::ORDER } else { order };
    paragraphs(&[stakes.game.spec().summary, order, bets, limit], width)
}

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
    lines.extend(
        facts.into_iter().map(|(name, value)| format!("{name:10}").fg(GREY) + value.bold()),
    );
    canvas.put(inner, Text::from(lines));
}
