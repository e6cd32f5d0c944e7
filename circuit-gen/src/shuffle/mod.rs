//! Circuits that deal cards, and the inputs that an honest player feeds them.

mod biased;
mod indexed;
mod kind;
mod recipe;
mod secret;
mod waksman;

use rand::CryptoRng;
use zeroize::Zeroizing;

pub use kind::{ShuffleKind, UnknownShuffle};
use recipe::Recipe;

use crate::word::width_below;
use crate::{AndSplit, Builder, Circuit, Player};

/// The greatest [`Recipe::rough_cost`] that we build. It allows a whole deck of 512 cards in every
/// exact kind, and keeps a circuit far below [`Circuit::MAX_WIRES`].
const MAX_ROUGH_COST: usize = 1_200_000;

const MAX_KEY_BITS: usize = 128;

/// How many wires a card from a deck of `deck` takes: as few as hold it, and at least one.
pub fn card_bits(deck: usize) -> usize {
    width_below(deck).max(1)
}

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
    /// The sort keys are empty, or wider than 128 bits.
    #[error("a sort key must have from 1 to {MAX_KEY_BITS} bits, not {0}")]
    KeyBits(usize),
}

/// A circuit that deals some cards from a deck, in an order that both players' inputs decide.
///
/// Cards are the numbers below [`Shuffle::deck`]. The circuit outputs them in the order dealt,
/// each in [`Shuffle::card_bits`] bits, lowest first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shuffle {
    recipe: Recipe,
    circuit: Circuit,
    and_split: AndSplit,
}

impl Shuffle {
    /// The most cards that a deck may have.
    pub const MAX_DECK: usize = 1024;

    /// Builds the circuit that deals `cards` cards from a deck of `deck`. Bitonic gets keys of
    /// [`Shuffle::safe_key_bits`].
    ///
    /// # Errors
    ///
    /// Unless `1 ≤ cards ≤ deck ≤ MAX_DECK`, or if the circuit would have over about a million AND
    /// gates. That takes a deck of over 416 cards, and never happens to [`ShuffleKind::Waksman`].
    ///
    /// # Security
    ///
    /// A game must refuse any `kind` that is not [exact](ShuffleKind::is_exact), unless it
    /// [needs a proof](ShuffleKind::needs_proof) and its protocol checks one.
    pub fn new(kind: ShuffleKind, deck: usize, cards: usize) -> Result<Self, ShuffleError> {
        Self::build(Recipe::new(kind, deck, cards))
    }

    /// Builds a bitonic sort on keys of `key_bits`.
    ///
    /// # Errors
    ///
    /// As for [`Shuffle::new`], and unless `1 ≤ key_bits ≤ 128`.
    pub fn bitonic(deck: usize, cards: usize, key_bits: usize) -> Result<Self, ShuffleError> {
        if !(1..=MAX_KEY_BITS).contains(&key_bits) {
            return Err(ShuffleError::KeyBits(key_bits));
        }
        Self::build(Recipe { kind: ShuffleKind::Bitonic, deck, cards, key_bits })
    }

    /// The narrowest sort keys with a bias under 2^-40: C(deck, 2) / 2^bits bounds the chance of
    /// any tie.
    pub fn safe_key_bits(deck: usize) -> usize {
        let pairs = deck as u128 * deck.saturating_sub(1) as u128 / 2;
        41 + pairs.max(1).ilog2() as usize
    }

    fn build(recipe: Recipe) -> Result<Self, ShuffleError> {
        let Recipe { kind, deck, cards, .. } = recipe;
        if !(1..=Self::MAX_DECK).contains(&deck) {
            return Err(ShuffleError::DeckSize(deck));
        }
        if !(1..=deck).contains(&cards) {
            return Err(ShuffleError::CardCount { deck, cards });
        }
        if recipe.rough_cost() > MAX_ROUGH_COST {
            return Err(ShuffleError::TooLarge(kind));
        }
        let mut builder =
            Builder::new([Player::Host, Player::Guest].map(|player| recipe.input_bits(player)));
        let outputs = recipe.deal(&mut builder);
        let (circuit, and_split) =
            builder.finish_with_split(&outputs).map_err(|_| ShuffleError::TooLarge(kind))?;
        let circuit = circuit.with_proved_deck(kind.needs_proof().then_some(deck));
        Ok(Self { recipe, circuit, and_split })
    }

    /// Builds the exact shuffle with the fewest AND gates. It never needs a proof.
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
            if Recipe::new(kind, deck, cards).rough_cost() <= 2 * to_beat + 100 {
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
        self.recipe.kind
    }

    /// How many cards the deck holds.
    pub fn deck(&self) -> usize {
        self.recipe.deck
    }

    /// How many cards are dealt.
    pub fn cards(&self) -> usize {
        self.recipe.cards
    }

    /// How many output bits each card takes: [`card_bits`] of its deck.
    pub fn card_bits(&self) -> usize {
        self.recipe.card_bits()
    }

    /// The width of the sort keys, for [`ShuffleKind::Bitonic`].
    pub fn key_bits(&self) -> Option<usize> {
        (self.kind() == ShuffleKind::Bitonic).then_some(self.recipe.key_bits)
    }

    /// What the AND gates are spent on.
    pub fn and_split(&self) -> AndSplit {
        self.and_split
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
        self.recipe.sample(player, rng, &mut input);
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
