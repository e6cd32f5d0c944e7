//! The help: keys, rules and the ranks of hands.

use nodealer_poker::{Betting, HandCategory};
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Span, Text};

use super::{paragraphs, tabs};
use crate::front::tui::draw::canvas::Canvas;
use crate::front::tui::draw::colours::{AMBER, GREY};
use crate::front::tui::draw::{cards, heads_up, ring};
use crate::front::tui::table::{HELP_PAGES, Table};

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

pub(crate) fn help(canvas: &mut Canvas, area: Rect, page: usize, table: &Table) {
    let inner = canvas.panel(area, tabs(&HELP_PAGES, page));
    let keys =
        [&KEYS_OF_A_HAND[..], if table.view.is_ring() { &ring::KEYS } else { &heads_up::KEYS }]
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
    let bets = "Facing a bet, you can call it, raise it, or fold and give up the pot. With nothing to \
                call, you can check or bet. If your clock runs out, you check if you can and fold if not.";
    let order = if table.view.is_ring() { ring::ORDER } else { heads_up::ORDER };
    paragraphs(&[stakes.game.spec().summary, order, bets, limit], width)
}
