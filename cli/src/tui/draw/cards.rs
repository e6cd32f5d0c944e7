//! Playing cards. Their faces are white, so that the four suits look the same on any terminal.

use nodealer_poker::{Card, Suit};
use ratatui::layout::{Constraint, Flex, Layout, Rect, Size};
use ratatui::style::{Color, Style, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType};

use super::look::{BLACK, BLUE, CARD_BACK, FELT_MARKING, GREEN, GREY, PALE, RED, WHITE};
use super::parts::{Canvas, row};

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

fn rank(card: Card) -> &'static str {
    ["2", "3", "4", "5", "6", "7", "8", "9", "10", "J", "Q", "K", "A"][usize::from(card.rank())]
}

/// Colours each word of `text` that names a card, such as `Td`, and gives it its suit's symbol.
/// The text stays as wide as it was.
pub(super) fn in_text(text: &str) -> Line<'static> {
    let mut line = Line::default();
    for piece in text.split_inclusive([' ', '.']) {
        let word = piece.trim_end_matches([' ', '.']);
        let card = word.parse::<Card>().ok().filter(|card| card.to_string() == word);
        let Some((symbol, colour)) = card.map(suit) else {
            line.push_span(piece.to_owned());
            continue;
        };
        let style = Style { fg: colour, ..Style::new().bold() };
        line.push_span(Span::styled(format!("{}{symbol}", &word[..1]), style));
        line.push_span(piece[word.len()..].to_owned());
    }
    line
}

/// A card's face in two columns.
pub(super) fn tiny(card: Card) -> Span<'static> {
    let (symbol, colour) = suit(card);
    format!("{:.1}{symbol}", card.to_string()).fg(colour.unwrap_or(BLACK)).bg(WHITE).bold()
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
            let index = Line::styled(format!("{}{symbol}", rank(card)), ink);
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
