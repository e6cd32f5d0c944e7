//! Playing cards. Their faces are white, so that the four suits look the same on any terminal.

use nodealer_poker::{Card, Suit};
use ratatui::layout::{Constraint, Flex, Layout, Rect, Size};
use ratatui::style::{Color, Style, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType};

use super::canvas::{Canvas, row};
use super::colours::{BLACK, BLUE, CARD_BACK, FELT_MARKING, GREEN, GREY, PALE, RED, WHITE};

pub(super) const SMALL: Size = Size::new(6, 4);
pub(super) const LARGE: Size = Size::new(9, 5);

#[derive(Clone, Copy)]
pub(super) enum Face {
    Up(Card),
    /// Folded, or about to be discarded.
    Greyed(Card),
    Down,
    /// The place for a card still to come.
    Empty,
}

/// A suit's symbol, and its colour unless that is the colour of text.
fn suit(card: Card) -> (char, Option<Color>) {
    match card.suit() {
        Suit::Clubs => ('♣', Some(GREEN)),
        Suit::Diamonds => ('♦', Some(BLUE)),
        Suit::Hearts => ('♥', Some(RED)),
        Suit::Spades => ('♠', None),
    }
}

/// `10♣` or `A♠`.
fn name(card: Card) -> String {
    format!("{:.1}{}", card.to_string(), suit(card).0).replace('T', "10")
}

/// Each word of `text`, with what follows it.
fn words(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let pieces = text.split_inclusive([' ', '.']);
    pieces.map(|piece| piece.split_at(piece.trim_end_matches([' ', '.']).len()))
}

/// `text` with `10d` for `Td`. That is wider, so it comes before any wrapping.
pub(super) fn with_tens(text: &str) -> String {
    let spelled = |(word, rest): (&str, &str)| match word {
        "Tc" | "Td" | "Th" | "Ts" => format!("10{}{rest}", &word[1..]),
        _ => format!("{word}{rest}"),
    };
    words(text).map(spelled).collect()
}

/// Colours each word of `text` that names a card, such as `As` or `10d`, and gives it its suit's
/// symbol. The text stays as wide as it was.
pub(super) fn in_text(text: &str) -> Line<'static> {
    let mut line = Line::default();
    for (word, rest) in words(text) {
        let card = word.replace("10", "T").parse::<Card>().ok();
        line.push_span(match card.filter(|card| with_tens(&card.to_string()) == word) {
            Some(card) => {
                Span::styled(name(card), Style { fg: suit(card).1, ..Style::new().bold() })
            }
            None => Span::raw(word.to_owned()),
        });
        line.push_span(rest.to_owned());
    }
    line
}

/// A card's face in two columns, or three for a ten.
pub(super) fn tiny(card: Card) -> Span<'static> {
    name(card).fg(suit(card).1.unwrap_or(BLACK)).bg(WHITE).bold()
}

/// Places for `count` cards, side by side in the middle of `area`.
pub(super) fn places(area: Rect, size: Size, count: usize) -> Vec<Rect> {
    let widths = vec![Constraint::Length(size.width); count];
    let area = Rect { height: size.height, ..area };
    Layout::horizontal(widths).flex(Flex::Center).spacing(1).split(area).to_vec()
}

pub(super) fn draw(canvas: &mut Canvas, area: Rect, face: Face) {
    let (paper, edge) = match face {
        Face::Up(_) => (Style::new().bg(WHITE), PALE),
        Face::Greyed(_) => (Style::new().bg(PALE), GREY),
        Face::Down => (Style::new().bg(CARD_BACK).fg(PALE), PALE),
        Face::Empty => (Style::new(), FELT_MARKING),
    };
    let block = Block::bordered().border_type(BorderType::Rounded).style(paper).border_style(edge);
    let inner = block.inner(area);
    canvas.put(area, block);
    match face {
        Face::Up(card) | Face::Greyed(card) => {
            let (symbol, colour) = suit(card);
            let ink = Style::new().fg(colour.unwrap_or(BLACK)).bold();
            let index = Line::styled(name(card), ink);
            let last = row(inner, inner.height.saturating_sub(1));
            canvas.put(row(inner, 0), &index);
            if area.height >= LARGE.height {
                canvas.put(row(inner, 1), Line::styled(symbol.to_string(), ink).centered());
                canvas.put(last, index.right_aligned());
            } else {
                canvas.put(last, Line::styled(symbol.to_string(), ink).right_aligned());
            }
        }
        Face::Down => {
            for line in inner.rows() {
                canvas.put(line, "░".repeat(inner.width.into()).not_bold());
            }
        }
        Face::Empty => {}
    }
}
