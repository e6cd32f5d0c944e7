//! Shuffles that look right and are not. They exist for comparison, and as controls for an audit.

use super::indexed;
use crate::summary::Stage;
use crate::word::Word;
use crate::{Bit, Builder, Player};

/// The XOR of the two players' inputs, which is uniform if either is.
fn shared_coins(builder: &mut Builder) -> Vec<Bit> {
    builder.xor_words(&builder.inputs(Player::Host), &builder.inputs(Player::Guest))
}

/// Indices made by reducing a seed as wide as a card, which favours the low ones.
pub(super) fn xor_mod_indices(builder: &mut Builder, deck: usize, seed_bits: usize) -> Vec<Word> {
    let coins = shared_coins(builder);
    builder.enter(Stage::Reducing);
    let seeds = coins.chunks(seed_bits).enumerate();
    let indices = seeds.map(|(step, seed)| builder.modulo(seed, deck - step)).collect();
    builder.enter(Stage::Swapping);
    indices
}

/// How many coins [`coin_swap`] tosses.
pub(super) fn coin_count(deck: usize, cards: usize) -> usize {
    (deck - cards..deck).sum()
}

/// Bubbles a card up on a run of fair coins, so a deep card hardly ever reaches the top.
pub(super) fn coin_swap(builder: &mut Builder, mut deck: Vec<Word>, cards: usize) -> Vec<Word> {
    let last = deck.len() - 1;
    let positions = (0..cards).flat_map(|step| (step..last).rev());
    for (upper, coin) in positions.zip(shared_coins(builder)) {
        [deck[upper], deck[upper + 1]] = builder.swap_if(coin, &deck[upper], &deck[upper + 1]);
    }
    deck
}

/// Swaps each position with any other. The nⁿ lists of indices cannot spread evenly over n! orders.
pub(super) fn naive(builder: &mut Builder, mut deck: Vec<Word>, indices: &[Word]) -> Vec<Word> {
    for (step, index) in indices.iter().enumerate() {
        let chosen = builder.one_hot(index, deck.len());
        indexed::swap_with_chosen(builder, &mut deck, step, 0, &chosen);
    }
    deck
}

/// Swaps each position with a later one, so no card stays where it was.
pub(super) fn sattolo(builder: &mut Builder, mut deck: Vec<Word>, indices: &[Word]) -> Vec<Word> {
    for (step, index) in indices.iter().enumerate() {
        let chosen = builder.one_hot(index, deck.len() - step - 1);
        indexed::swap_with_chosen(builder, &mut deck, step, step + 1, &chosen);
    }
    deck
}

/// Sorts the cards by random keys (Batcher, 1968). Cards whose keys tie are not shuffled.
pub(super) fn bitonic(builder: &mut Builder, deck: Vec<Word>, key_bits: usize) -> Vec<Word> {
    let coins = shared_coins(builder);
    let mut records: Vec<Word> =
        coins.chunks(key_bits).zip(&deck).map(|(key, card)| [key, card].concat()).collect();
    Sorter { builder, key_bits }.sort(&mut records, true);
    records.iter().map(|record| record[key_bits..].to_vec()).collect()
}

/// A bitonic sorting network for any number of records, each a key and then a card.
struct Sorter<'a> {
    builder: &'a mut Builder,
    key_bits: usize,
}

impl Sorter<'_> {
    fn sort(&mut self, records: &mut [Word], ascending: bool) {
        if records.len() > 1 {
            let (front, back) = records.split_at_mut(records.len() / 2);
            self.sort(front, !ascending);
            self.sort(back, ascending);
            self.merge(records, ascending);
        }
    }

    fn merge(&mut self, records: &mut [Word], ascending: bool) {
        if records.len() > 1 {
            let (front, back) = records.split_at_mut(records.len().next_power_of_two() / 2);
            for (a, b) in front.iter_mut().zip(&mut *back) {
                let (low, high) = if ascending { (a, b) } else { (b, a) };
                let reversed =
                    self.builder.less_than(&high[..self.key_bits], &low[..self.key_bits]);
                [*low, *high] = self.builder.swap_if(reversed, low, high);
            }
            self.merge(front, ascending);
            self.merge(back, ascending);
        }
    }
}
