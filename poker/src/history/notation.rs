//! One entry of a hand's `actions`, read but not yet checked against the rules.

use nodealer_mpc::Seat;

use super::{
    PLAYERS, Player,
    error::{Cause, quoted},
    scale::Written,
};
use crate::Card;

/// Cards as written, with `None` for `??`.
pub(super) type Cards = Vec<Option<Card>>;

impl Player {
    pub(super) fn parse(word: &str) -> Result<Seat, Cause> {
        match word {
            "p1" => Ok(PLAYERS[0]),
            "p2" => Ok(PLAYERS[1]),
            _ => Err(Cause::NotAPlayer(quoted(word))),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Notation {
    /// Nothing but a comment.
    Blank,
    Deal(Seat, Cards),
    Board(Cards),
    Fold(Seat),
    CheckOrCall(Seat),
    Raise(Seat, Written),
    Discard(Seat, Cards),
    Show(Seat, Cards),
    /// `sm -`, which shows whatever was dealt.
    ShowDealt(Seat),
    Muck(Seat),
}

impl Notation {
    pub(super) fn parse(text: &str) -> Result<Notation, Cause> {
        let action = text.split_once('#').map_or(text, |(action, _comment)| action);
        Ok(match action.split_whitespace().collect::<Vec<_>>()[..] {
            [] => Notation::Blank,
            ["d", "dh", who, dealt] => Notation::Deal(Player::parse(who)?, cards(dealt)?),
            ["d", "db", dealt] => Notation::Board(cards(dealt)?),
            [who, "f"] => Notation::Fold(Player::parse(who)?),
            [who, "cc"] => Notation::CheckOrCall(Player::parse(who)?),
            [who, "cbr", to] => Notation::Raise(Player::parse(who)?, Written::parse(to)?),
            [who, "sd"] => Notation::Discard(Player::parse(who)?, Cards::new()),
            [who, "sd", gone] => Notation::Discard(Player::parse(who)?, cards(gone)?),
            [who, "sm"] => Notation::Muck(Player::parse(who)?),
            [who, "sm", "-"] => Notation::ShowDealt(Player::parse(who)?),
            [who, "sm", shown] => Notation::Show(Player::parse(who)?, cards(shown)?),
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
