//! One player's figures, added up hand by hand.

use std::collections::BTreeMap;

use nodealer_poker::{Amount, Game, Position};
use serde::{Serialize, Serializer};

use super::chart::Totals;
use super::dealt::{self, Dealt};
use super::player_hand::PlayerHand;
use crate::win_rate::Winnings;

/// One player's figures in one game.
#[derive(Clone, Serialize)]
pub(super) struct Tally {
    pub(super) game: Game,
    #[serde(flatten)]
    pub(super) all: Results,
    pub(super) showdowns: u64,
    pub(super) showdowns_won: u64,
    pub(super) three_bets: Frequency,
    pub(super) continuation_bets: Frequency,
    pub(super) all_ins: AllIns,
    #[serde(serialize_with = "as_rows")]
    pub(super) positions: BTreeMap<Position, Results>,
    pub(super) dealt: Vec<Dealt>,
    /// Big blinds won so far.
    #[serde(skip)]
    pub(super) running: Totals,
}

impl Tally {
    pub(super) fn new(game: Game) -> Self {
        Self {
            game,
            all: Results::default(),
            showdowns: 0,
            showdowns_won: 0,
            three_bets: Frequency::default(),
            continuation_bets: Frequency::default(),
            all_ins: AllIns::default(),
            positions: BTreeMap::new(),
            dealt: dealt::rows(game),
            running: Totals::default(),
        }
    }

    pub(super) fn add(&mut self, hand: &PlayerHand) {
        self.all.add(hand);
        self.positions.entry(hand.position).or_default().add(hand);
        self.showdowns += u64::from(hand.showdown);
        self.showdowns_won += u64::from(hand.showdown && hand.won);
        self.three_bets.add(hand.three_bet);
        self.continuation_bets.add(hand.continuation_bet);
        self.all_ins.add(hand);
        if let Some(row) = hand.dealt {
            self.dealt[row].count += 1;
        }
        self.running.add(hand.big_blinds_won().unwrap_or(0.0));
    }
}

/// The figures that are also kept for each position.
#[derive(Clone, Default, Serialize)]
pub(super) struct Results {
    pub(super) hands: u64,
    pub(super) net: Sum,
    #[serde(rename = "bb_per_100", serialize_with = "as_rate")]
    pub(super) winnings: Winnings,
    /// Hands with no known result, or no blind to measure it in.
    pub(super) unrated: u64,
    pub(super) played: u64,
    pub(super) raised: u64,
}

impl Results {
    fn add(&mut self, hand: &PlayerHand) {
        self.hands += 1;
        self.played += u64::from(hand.played);
        self.raised += u64::from(hand.raised);
        self.net.add(hand.net.unwrap_or_default());
        match hand.big_blinds_won() {
            Some(won) => self.winnings.add(won),
            None => self.unrated += 1,
        }
    }
}

/// `None` once the sum is too long to be exact.
#[derive(Clone, Copy)]
pub(super) struct Sum(pub(super) Option<Amount>);

impl Sum {
    fn add(&mut self, amount: Amount) {
        self.0 = self.0.and_then(|sum| sum.checked_add(amount));
    }
}

impl Default for Sum {
    fn default() -> Self {
        Self(Some(Amount::default()))
    }
}

impl Serialize for Sum {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.0.and_then(|sum| sum.to_string().parse::<serde_json::Number>().ok()).serialize(to)
    }
}

/// How often a play was made, of the times that it could be.
#[derive(Clone, Copy, Default, Serialize)]
pub(super) struct Frequency {
    pub(super) made: u64,
    pub(super) chances: u64,
}

impl Frequency {
    fn add(&mut self, made: Option<bool>) {
        self.chances += u64::from(made.is_some());
        self.made += u64::from(made == Some(true));
    }
}

/// The hands that were all in with cards still to come.
#[derive(Clone, Copy, Default, Serialize)]
pub(super) struct AllIns {
    pub(super) hands: u64,
    pub(super) net: Sum,
    #[serde(serialize_with = "as_hundredths")]
    pub(super) expected_net: f64,
    /// The big blinds won beyond those expected.
    #[serde(serialize_with = "as_hundredths")]
    pub(super) luck_bb: f64,
}

impl AllIns {
    fn add(&mut self, hand: &PlayerHand) {
        let Some((net, expected)) = hand.net.zip(hand.expected_net) else { return };
        self.hands += 1;
        self.net.add(net);
        self.expected_net += expected;
        self.luck_bb += hand.in_big_blinds(net.to_f64() - expected).unwrap_or(0.0);
    }
}

fn as_hundredths<S: Serializer>(value: &f64, to: S) -> Result<S::Ok, S::Error> {
    // Adding zero turns -0 into 0.
    to.serialize_f64((value * 100.0).round() / 100.0 + 0.0)
}

fn as_rate<S: Serializer>(winnings: &Winnings, to: S) -> Result<S::Ok, S::Error> {
    winnings.rate().serialize(to)
}

fn as_rows<S: Serializer>(rows: &BTreeMap<Position, Results>, to: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Row<'a> {
        position: &'static str,
        #[serde(flatten)]
        results: &'a Results,
    }
    to.collect_seq(
        rows.iter().map(|(position, results)| Row { position: position.name(), results }),
    )
}
