//! What is shown in place of the table: help, why the deal was fair, and the summary.

use nodealer_poker::{Betting, HandCategory};
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Span, Text};

use super::cards;
use super::look::{AMBER, GREEN, GREY, RED};
use super::parts::{Canvas, unbroken, wrapped};
use super::ring;
use crate::play::narrate::short_key;
use crate::play::remote::Ended;
use crate::tui::table::{HELP_PAGES, Table};

const KEYS: [(&str, &str); 16] = [
    ("f  k  c", "Fold, check, call"),
    ("r", "Bet or raise: choose a size, then press Enter"),
    ("0-9", "Type the total to raise to"),
    ("↑ ↓  ← →", "Change it by a big blind, or by one chip"),
    ("m  h  p  a", "Minimum, half the pot, the pot, all in"),
    ("1-5", "Mark a card to discard, or click it; Enter draws"),
    ("s  m", "Show or muck. After winning by a fold, s shows your cards"),
    ("Enter", "Go on to the next hand"),
    ("t", "Chat"),
    ("PgUp PgDn", "Scroll the log, as the mouse wheel does"),
    ("z", "Take a break before the next hand"),
    ("j", "Adjourn a match with a friend after this hand, to resume later"),
    ("i", "Why this hand is fair"),
    ("o", "Turn the bell on or off"),
    ("q", "Leave the match"),
    ("Ctrl-C", "Leave and quit at once"),
];

/// How many of those come first, and are the same at a ring table.
const KEYS_OF_A_HAND: usize = 8;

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
    let keys = match table.view.is_ring() {
        true => [&KEYS[..KEYS_OF_A_HAND], &ring::KEYS].concat(),
        false => KEYS.to_vec(),
    };
    // A ring table has more to say, and no row to spare.
    let mut lines = vec![Line::default(); usize::from(!table.view.is_ring() || page == 2)];
    match page {
        0 => lines.extend(
            keys.iter()
                .map(|&(keys, does)| format!("{keys:13}").fg(AMBER).bold() + Span::raw(does)),
        ),
        1 => lines.extend(rules(table, inner.width)),
        _ => {
            lines.extend(BEST_FIRST.map(|(category, example, meaning)| {
                let mut line = cards::in_text(&format!("{category:18}{example}    "));
                line.push_span(meaning.fg(GREY));
                line
            }));
            let ties = "The best is at the top. Between hands of one kind the higher ranks win, and \
                        then the other cards of the five. Suits break no ties, so equal hands split the pot.";
            lines.extend(paragraphs(&["", ties], inner.width).into_iter().skip(1));
            let spec = table.view.start().settings.game.spec();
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
    let settings = &table.view.start().settings;
    let limit = match settings.betting {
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
    paragraphs(&[settings.game.spec().summary, order, bets, limit], width)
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

pub(super) fn summary(canvas: &mut Canvas, area: Rect, ended: &Ended) {
    let title = if ended.saved_as.is_some() { " Match adjourned " } else { " Match over " };
    let inner = canvas.panel(area, title);
    let mut lines = Vec::new();
    lines.extend(paragraphs(&[&ended.headline], inner.width).into_iter().map(Line::bold));
    if let Some(detail) = &ended.detail {
        lines.extend(paragraphs(&[detail], inner.width).into_iter().map(|line| line.fg(RED)));
    } else if let Some(remark) = &ended.remark {
        lines.extend(paragraphs(&[remark], inner.width));
    }
    let net = format!("{:+}", ended.net).fg(if ended.net < 0 { RED } else { GREEN }).bold();
    lines.push("Hands  ".fg(GREY) + ended.hands.to_string().bold());
    lines.push("Chips  ".fg(GREY) + net);
    lines.push(Line::default());
    for (title, path) in ended.files() {
        lines.push(title.fg(GREY).into());
        lines.extend(unbroken(&path.display().to_string(), inner.width));
    }
    if lines.len() < inner.height.into() {
        lines.insert(0, Line::default());
    }
    canvas.put(inner, Text::from(lines));
}
