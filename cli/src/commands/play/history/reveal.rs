//! Adds to a written hand the cards that its winner showed after all the others had folded.

use nodealer_poker::{Card, Play};

use super::repair::Marks;
use super::sections::{self, lines};

/// What to insert in `text`, and where, for the winner of the match's hand `number` to show `cards`.
/// `None` if that hand is not there, has the show already, or would not be legal with it.
pub(super) fn insertion(
    text: &[u8],
    number: u64,
    cards: &[Card],
    marks: &Marks,
) -> Option<(usize, String)> {
    let span = marks.find(text, number)?;
    let section = &text[span.clone()];
    let hand = sections::replay(section)?;
    let &[winner] = &hand.pots.first()?.winners[..] else { return None };
    if hand
        .steps
        .iter()
        .any(|step| step.player == Some(winner) && matches!(step.play, Play::Show(_)))
    {
        return None;
    }
    let mut before = 0;
    let at = lines(section).find_map(|line| {
        let start = before;
        before += line.len();
        let list = line.trim_ascii_end().strip_suffix(b"]")?;
        list.starts_with(b"actions = [").then_some(start + list.len())
    })?;
    let cards: String = cards.iter().map(Card::to_string).collect();
    let show = format!(", 'p{} sm {cards}'", winner + 1);
    sections::replay(&[&section[..at], show.as_bytes(), &section[at..]].concat())?;
    Some((span.start + at, show))
}
