//! What differs between the kinds of shuffle: their inputs, their gates and their cost.

use rand::{CryptoRng, RngExt};

use super::ShuffleKind::{self, *};
use super::secret::uniform_pick;
use super::waksman::{self, Network};
use super::{Shuffle, biased, indexed};
use crate::word::{constant, width_below};
use crate::{Bit, Builder, Player};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Recipe {
    pub(super) kind: ShuffleKind,
    pub(super) deck: usize,
    pub(super) cards: usize,
    /// Only bitonic reads this.
    pub(super) key_bits: usize,
}

impl Recipe {
    pub(super) fn new(kind: ShuffleKind, deck: usize, cards: usize) -> Self {
        Self { kind, deck, cards, key_bits: Shuffle::safe_key_bits(deck) }
    }

    pub(super) fn card_bits(self) -> usize {
        super::card_bits(self.deck)
    }

    fn bounds(self) -> impl Iterator<Item = usize> {
        indexed::bounds(self.kind, self.deck, self.cards)
    }

    pub(super) fn input_bits(self, player: Player) -> usize {
        match self.kind {
            ProvedDeck if player == Player::Host => self.deck * self.card_bits(),
            Waksman | ProvedDeck => Network::of(player, self.deck, self.cards).switches(),
            XorMod => self.cards * self.card_bits(),
            CoinSwap => biased::coin_count(self.deck, self.cards),
            Bitonic => self.deck * self.key_bits,
            FisherYates | ConditionalSwap | StrikeOut | Naive | Sattolo => {
                self.bounds().map(width_below).sum()
            }
        }
    }

    /// Appends an honest player's input.
    pub(super) fn sample(self, player: Player, rng: &mut impl CryptoRng, input: &mut Vec<bool>) {
        match self.kind {
            ProvedDeck if player == Player::Host => {
                for card in uniform_pick(self.deck, self.deck, rng).iter() {
                    input.extend((0..self.card_bits()).map(|place| card >> place & 1 == 1));
                }
            }
            Waksman | ProvedDeck => Network::of(player, self.deck, self.cards).sample(rng, input),
            XorMod | CoinSwap | Bitonic => {
                let coins = rng
                    .random_iter()
                    .flat_map(|word: u64| (0..64).map(move |place| word >> place & 1 == 1));
                input.extend(coins.take(self.input_bits(player)));
            }
            FisherYates | ConditionalSwap | StrikeOut | Naive | Sattolo => {
                indexed::sample(self.bounds(), rng, input)
            }
        }
    }

    /// An estimate of the AND gates, from the number of swaps or comparisons of cards.
    pub(super) fn rough_cost(self) -> usize {
        let Self { deck, cards, .. } = self;
        let (card, levels) = (self.card_bits(), width_below(deck));
        match self.kind {
            FisherYates | ConditionalSwap | XorMod | CoinSwap | Sattolo => {
                (deck - cards..deck).sum::<usize>() * card
            }
            Naive => deck * cards * card * 3 / 4,
            StrikeOut => (0..cards).sum::<usize>() * card,
            Waksman => 2 * deck * levels * card,
            ProvedDeck => deck * levels * card,
            Bitonic => deck * levels * (levels + 1) / 4 * (2 * self.key_bits + card),
        }
    }

    /// Adds the shuffle's gates, and returns its outputs.
    pub(super) fn deal(self, builder: &mut Builder) -> Vec<Bit> {
        let Self { deck, cards, .. } = self;
        let in_order = (0..deck).map(|card| constant(card, self.card_bits())).collect();
        let indices = match self.kind {
            Waksman | ProvedDeck | CoinSwap | Bitonic => Vec::new(),
            XorMod => biased::xor_mod_indices(builder, deck, self.card_bits()),
            FisherYates | ConditionalSwap | StrikeOut | Naive | Sattolo => {
                indexed::indices(builder, self.bounds())
            }
        };
        let mut dealt = match self.kind {
            FisherYates | XorMod => indexed::fisher_yates(builder, in_order, &indices),
            ConditionalSwap => indexed::conditional_swap(builder, in_order, &indices),
            StrikeOut => indexed::strike_out(builder, deck, indices),
            Waksman => waksman::deal(builder, in_order, cards),
            ProvedDeck => waksman::pick_from_hosts_deck(builder, self.card_bits(), cards),
            CoinSwap => biased::coin_swap(builder, in_order, cards),
            Naive => biased::naive(builder, in_order, &indices),
            Sattolo => biased::sattolo(builder, in_order, &indices),
            Bitonic => biased::bitonic(builder, in_order, self.key_bits),
        };
        dealt.truncate(cards);
        for card in &mut dealt {
            card.resize(self.card_bits(), Bit::ZERO);
        }
        dealt.concat()
    }
}
