//! Circuits that deal cards, and the inputs that an honest player feeds them.

mod indexed;
mod kind;
mod secret;
mod waksman;

use rand::CryptoRng;
use zeroize::Zeroizing;

pub use kind::{ShuffleKind, UnknownShuffle};
use waksman::Network;

use crate::word::{constant, width_below};
use crate::{Bit, Builder, Circuit, Player};

/// The greatest [`rough_cost`] that we build. It allows a whole deck of 512 cards in every kind,
/// and keeps a circuit far below [`Circuit::MAX_WIRES`].
const MAX_ROUGH_COST: usize = 1_200_000;

/// Why a shuffle cannot be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ShuffleError {
    /// The deck is empty, or larger than [`Shuffle::MAX_DECK`].
    #[error("a deck must have from 1 to {max} cards, not {0}", max = Shuffle::MAX_DECK)]
    DeckSize(usize),
    /// No cards were asked for, or more than the deck holds.
    #[error("cannot deal {cards} cards from a deck of {deck}; deal from 1 to {deck}")]
    CardCount {
        /// The size of the deck.
        deck: usize,
        /// How many cards were asked for.
        cards: usize,
    },
    /// The circuit would take too much time and memory.
    #[error("a {0} circuit of this size is too large to build; deal fewer cards, or use waksman")]
    TooLarge(ShuffleKind),
}

/// A circuit that deals some cards from a deck, in an order that both players' inputs decide.
///
/// Cards are the numbers below [`Shuffle::deck`]. The circuit outputs them in the order dealt,
/// each in [`Shuffle::card_bits`] bits, lowest first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shuffle {
    kind: ShuffleKind,
    deck: usize,
    cards: usize,
    circuit: Circuit,
}

impl Shuffle {
    /// The most cards that a deck may have.
    pub const MAX_DECK: usize = 1024;

    /// Builds the circuit that deals `cards` cards from a deck of `deck`.
    ///
    /// # Errors
    ///
    /// Unless `1 ≤ cards ≤ deck ≤ MAX_DECK`, or if the circuit would have over about a million AND
    /// gates. That takes a deck of over 512 cards, and never happens to [`ShuffleKind::Waksman`].
    pub fn new(kind: ShuffleKind, deck: usize, cards: usize) -> Result<Self, ShuffleError> {
        if !(1..=Self::MAX_DECK).contains(&deck) {
            return Err(ShuffleError::DeckSize(deck));
        }
        if !(1..=deck).contains(&cards) {
            return Err(ShuffleError::CardCount { deck, cards });
        }
        if rough_cost(kind, deck, cards) > MAX_ROUGH_COST {
            return Err(ShuffleError::TooLarge(kind));
        }
        let mut builder = Builder::new([Player::Host, Player::Guest].map(|player| match kind {
            ShuffleKind::Waksman => Network::of(player, deck, cards).switches(),
            _ => indexed::input_bits(deck, cards),
        }));
        let outputs = deal(&mut builder, kind, deck, cards);
        let circuit = builder.finish(&outputs).map_err(|_| ShuffleError::TooLarge(kind))?;
        Ok(Self { kind, deck, cards, circuit })
    }

    /// Builds the exact shuffle with the fewest AND gates.
    ///
    /// # Errors
    ///
    /// Unless `1 ≤ cards ≤ deck ≤ MAX_DECK`.
    pub fn cheapest(deck: usize, cards: usize) -> Result<Self, ShuffleError> {
        let mut best = Self::new(ShuffleKind::Waksman, deck, cards)?;
        for kind in [ShuffleKind::StrikeOut, ShuffleKind::FisherYates, ShuffleKind::ConditionalSwap]
        {
            let to_beat = best.circuit.stats().and;
            // Constants fold away much of a tiny circuit, so the estimate gets a wide margin.
            if rough_cost(kind, deck, cards) <= 2 * to_beat + 100 {
                let rival = Self::new(kind, deck, cards)?;
                if rival.circuit.stats().and < to_beat {
                    best = rival;
                }
            }
        }
        Ok(best)
    }

    /// How it shuffles.
    pub fn kind(&self) -> ShuffleKind {
        self.kind
    }

    /// How many cards the deck holds.
    pub fn deck(&self) -> usize {
        self.deck
    }

    /// How many cards are dealt.
    pub fn cards(&self) -> usize {
        self.cards
    }

    /// How many output bits each card takes: as few as hold it, and at least one.
    pub fn card_bits(&self) -> usize {
        card_bits(self.deck)
    }

    /// The circuit.
    pub fn circuit(&self) -> &Circuit {
        &self.circuit
    }

    /// Draws an honest player's input for one deal.
    ///
    /// # Security
    ///
    /// Use it once and keep it secret: with it, the other player could work out every card. No
    /// branch or memory address depends on it.
    pub fn sample_input(&self, player: Player, rng: &mut impl CryptoRng) -> Zeroizing<Vec<bool>> {
        // Growing the vector would leave an unwiped copy behind.
        let mut input = Zeroizing::new(Vec::with_capacity(self.circuit.inputs()[player as usize]));
        match self.kind {
            ShuffleKind::Waksman => {
                Network::of(player, self.deck, self.cards).sample(rng, &mut input);
            }
            _ => indexed::sample(self.deck, self.cards, rng, &mut input),
        }
        input
    }

    /// The cards that the circuit deals for these inputs, with nothing hidden.
    ///
    /// # Panics
    ///
    /// If the inputs' lengths differ from [`Circuit::inputs`].
    pub fn deal_in_clear(&self, host: &[bool], guest: &[bool]) -> Vec<u16> {
        let number = |bits: &[bool]| bits.iter().rfold(0, |high, &bit| 2 * high + u16::from(bit));
        self.circuit.evaluate(host, guest).chunks(self.card_bits()).map(number).collect()
    }
}

fn card_bits(deck: usize) -> usize {
    width_below(deck).max(1)
}

/// An estimate of the AND gates, from the number of swaps or comparisons of cards.
fn rough_cost(kind: ShuffleKind, deck: usize, cards: usize) -> usize {
    let operations = match kind {
        ShuffleKind::FisherYates | ShuffleKind::ConditionalSwap => (deck - cards..deck).sum(),
        ShuffleKind::StrikeOut => (0..cards).sum(),
        ShuffleKind::Waksman => 2 * deck * width_below(deck),
    };
    operations * card_bits(deck)
}

/// Adds a shuffle's gates, and returns its outputs.
fn deal(builder: &mut Builder, kind: ShuffleKind, deck: usize, cards: usize) -> Vec<Bit> {
    let in_order = (0..deck).map(|card| constant(card, card_bits(deck))).collect();
    let mut dealt = match kind {
        ShuffleKind::FisherYates => {
            let indices = indexed::indices(builder, deck, cards);
            indexed::fisher_yates(builder, in_order, &indices)
        }
        ShuffleKind::ConditionalSwap => {
            let indices = indexed::indices(builder, deck, cards);
            indexed::conditional_swap(builder, in_order, &indices)
        }
        ShuffleKind::StrikeOut => {
            let indices = indexed::indices(builder, deck, cards);
            indexed::strike_out(builder, deck, indices)
        }
        ShuffleKind::Waksman => waksman::deal(builder, in_order, cards),
    };
    for card in &mut dealt {
        card.resize(card_bits(deck), Bit::ZERO);
    }
    dealt.concat()
}
