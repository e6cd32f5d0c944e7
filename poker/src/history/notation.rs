//! One entry of a hand's `actions`, read but not yet checked against the rules.

use super::{
    Player,
    error::{Cause, quoted},
    scale::Written,
};
use crate::{Card, SeatId};

/// Cards as written, with `None` for `??`.
pub(super) type Cards = Vec<Option<Card>>;

impl Player {
    pub(super) fn parse(word: &str, players: usize) -> Result<SeatId, Cause> {
        let digits = word.strip_prefix('p').filter(|digits| !digits.starts_with(['0', '+']));
        let number = digits.and_then(|digits| digits.parse::<usize>().ok());
        let seat = number.filter(|&number| number <= players).and_then(|n| SeatId::new(n - 1));
        seat.ok_or_else(|| Cause::NotAPlayer { word: quoted(word), players })
    }
}

#[derive(Clone, Debug)]
pub(super) enum Notation {
    /// Nothing but a comment.
    Blank,
    /// The comment `# p2 is put out`, which says when that happened.
    PutOut(SeatId),
    Deal(SeatId, Cards),
    Board(Cards),
    Fold(SeatId),
    CheckOrCall(SeatId),
    Raise(SeatId, Written),
    Discard(SeatId, Cards),
    Show(SeatId, Cards),
    /// `sm -`, which shows whatever was dealt.
    ShowDealt(SeatId),
    Muck(SeatId),
}

impl Notation {
    pub(super) fn parse(text: &str, players: usize) -> Result<Notation, Cause> {
        let (action, comment) = text.split_once('#').unwrap_or((text, ""));
        let player = |word| Player::parse(word, players);
        Ok(match action.split_whitespace().collect::<Vec<_>>()[..] {
            [] => (comment.trim().strip_suffix(" is put out"))
                .and_then(|who| player(who).ok())
                .map_or(Notation::Blank, Notation::PutOut),
            ["d", "dh", who, dealt] => Notation::Deal(player(who)?, cards(dealt)?),
            ["d", "db", dealt] => Notation::Board(cards(dealt)?),
            [who, "f"] => Notation::Fold(player(who)?),
            [who, "cc"] => Notation::CheckOrCall(player(who)?),
            [who, "cbr", to] => Notation::Raise(player(who)?, Written::parse(to)?),
            [who, "sd"] => Notation::Discard(player(who)?, Cards::new()),
            [who, "sd", gone] => Notation::Discard(player(who)?, cards(gone)?),
            [who, "sm"] => Notation::Muck(player(who)?),
            [who, "sm", "-"] => Notation::ShowDealt(player(who)?),
            [who, "sm", shown] => Notation::Show(player(who)?, cards(shown)?),
            _ => return Err(Cause::NotAnAction),
        })
    }

    pub(super) fn amount(&self) -> Option<Written> {
        if let Notation::Raise(_, to) = self { Some(*to) } else { None }
    }
}

fn cards(mut word: &str) -> Result<Cards, Cause> {
    let mut cards = Cards::new();
    while !word.is_empty() {
        let length = if word.starts_with("10") { 3 } else { 2 };
        let (name, rest) = word.split_at_checked(length).unwrap_or((word, ""));
        cards.push(match name {
            "??" => None,
            _ => Some(name.parse().map_err(|_| Cause::NotACard(quoted(name)))?),
        });
        word = rest;
    }
    Ok(cards)
}
