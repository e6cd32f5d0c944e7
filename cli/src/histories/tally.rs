//! One player's figures, hand by hand and added up.

use nodealer_poker::{Amount, Card, Ending, Game, HandCategory, Play, Replay};
use serde::{Serialize, Serializer};

use super::chart::Totals;
use crate::odds::{FIVE_CARD_WAYS, TWO_CARD_WAYS};
use crate::win_rate::Winnings;

/// What one hand says about one player.
#[derive(Clone, Copy)]
pub(super) struct Part {
    /// The row of [`Tally::dealt`] for the first cards, if the file gives them.
    pub(super) dealt: Option<usize>,
    played: bool,
    raised: bool,
    /// Whether there was a showdown with a known result.
    showdown: bool,
    won: bool,
    net: Option<Amount>,
    big_blind: f64,
}

impl Part {
    pub(super) fn of(hand: &Replay, player: usize) -> Self {
        let first_round = hand.steps.iter().take_while(|step| step.street == 0);
        let plays = first_round.filter(|step| step.player == Some(player)).map(|step| &step.play);
        let (mut cards, mut called, mut raised) = (Vec::new(), false, false);
        for play in plays {
            match play {
                Play::Deal(dealt) => cards.extend(dealt.iter().flatten()),
                Play::Call { .. } => called = true,
                Play::Raise { .. } => raised = true,
                _ => {}
            }
        }
        Self {
            dealt: row_of(hand.game, &cards),
            played: called || raised,
            raised,
            showdown: hand.showdown && hand.ending != Ending::Unknown,
            won: hand.ending == Ending::Won(player),
            net: hand.net.map(|net| net[player]),
            big_blind: hand.blinds[0].max(hand.blinds[1]).to_f64(),
        }
    }
}

fn row_of(game: Game, cards: &[Card]) -> Option<usize> {
    match (game, cards) {
        (Game::Draw, [_, _, _, _, _]) => Some(HandCategory::of(cards) as usize),
        (Game::Holdem, [a, b]) if a.rank() == b.rank() => Some(0),
        (Game::Holdem, [a, b]) if a.suit() == b.suit() => Some(1),
        (Game::Holdem, [_, _]) => Some(2),
        _ => None,
    }
}

/// How often one kind of hand was dealt.
#[derive(Clone, Serialize)]
pub(super) struct Dealt {
    pub(super) hand: String,
    pub(super) count: u64,
    /// Of every `out_of` possible hands, `ways` are of this kind.
    pub(super) ways: u32,
    pub(super) out_of: u32,
}

fn rows(kinds: &[(impl ToString, u32)]) -> Vec<Dealt> {
    let out_of = kinds.iter().map(|(_, ways)| ways).sum();
    let row = |hand, ways| Dealt { hand, count: 0, ways, out_of };
    kinds.iter().map(|(hand, ways)| row(hand.to_string(), *ways)).collect()
}

/// One player's figures in one game.
#[derive(Clone, Serialize)]
pub(super) struct Tally {
    pub(super) game: Game,
    pub(super) hands: u64,
    /// `None` if the sum is too long to be exact.
    #[serde(serialize_with = "as_number")]
    pub(super) net: Option<Amount>,
    #[serde(rename = "bb_per_100", serialize_with = "as_rate")]
    pub(super) winnings: Winnings,
    /// Hands with no known result, or no blind to measure it in.
    pub(super) unrated: u64,
    pub(super) played: u64,
    pub(super) raised: u64,
    pub(super) showdowns: u64,
    pub(super) showdowns_won: u64,
    pub(super) dealt: Vec<Dealt>,
    /// Big blinds won so far.
    #[serde(skip)]
    pub(super) running: Totals,
}

impl Tally {
    pub(super) fn new(game: Game) -> Self {
        Self {
            game,
            hands: 0,
            net: Some(Amount::default()),
            winnings: Winnings::default(),
            unrated: 0,
            played: 0,
            raised: 0,
            showdowns: 0,
            showdowns_won: 0,
            dealt: match game {
                Game::Draw => rows(&FIVE_CARD_WAYS),
                Game::Holdem => rows(&TWO_CARD_WAYS),
                _ => Vec::new(),
            },
            running: Totals::default(),
        }
    }

    pub(super) fn add(&mut self, part: Part) {
        self.hands += 1;
        self.played += u64::from(part.played);
        self.raised += u64::from(part.raised);
        self.showdowns += u64::from(part.showdown);
        self.showdowns_won += u64::from(part.showdown && part.won);
        if let Some(row) = part.dealt {
            self.dealt[row].count += 1;
        }
        self.net = self.net.and_then(|net| net.checked_add(part.net.unwrap_or_default()));
        let won = part.net.map(|net| net.to_f64() / part.big_blind).filter(|won| won.is_finite());
        match won {
            Some(won) => self.winnings.add(won),
            None => self.unrated += 1,
        }
        self.running.add(won.unwrap_or(0.0));
    }
}

fn as_number<S: Serializer>(net: &Option<Amount>, serializer: S) -> Result<S::Ok, S::Error> {
    net.and_then(|net| net.to_string().parse::<serde_json::Number>().ok()).serialize(serializer)
}

fn as_rate<S: Serializer>(winnings: &Winnings, serializer: S) -> Result<S::Ok, S::Error> {
    winnings.rate().serialize(serializer)
}
