//! The shuffles that deal by indices: step `i` picks one of the `deck - i` cards that remain.
//!
//! An index is the sum of both players' seeds modulo `deck - i`. Adding any number to a uniform
//! seed leaves it uniform, and each shuffle maps the lists of indices one to one onto the deals.

use rand::CryptoRng;
use zeroize::Zeroizing;

use super::ShuffleKind;
use super::secret::uniform_below;
use crate::summary::Stage;
use crate::word::{Word, width_below};
use crate::{Bit, Builder, Player};

/// How many cards each step has to pick from.
pub(super) fn bounds(kind: ShuffleKind, deck: usize, cards: usize) -> impl Iterator<Item = usize> {
    let each = (0..cards).map(move |step| match kind {
        ShuffleKind::Naive => deck,
        ShuffleKind::Sattolo => deck - step - 1,
        _ => deck - step,
    });
    each.filter(|&bound| bound > 0)
}

/// Appends a uniform seed for each step to `input`.
pub(super) fn sample(
    bounds: impl Iterator<Item = usize>,
    rng: &mut impl CryptoRng,
    input: &mut Vec<bool>,
) {
    for bound in bounds {
        let seed = Zeroizing::new(uniform_below(bound, rng));
        input.extend((0..width_below(bound)).map(|place| *seed >> place & 1 == 1));
    }
}

/// Each step's index, which is in range whatever the players input.
pub(super) fn indices(builder: &mut Builder, bounds: impl Iterator<Item = usize>) -> Vec<Word> {
    let mut inputs = [Player::Host, Player::Guest].map(|player| builder.inputs(player).into_iter());
    let index = |bound| {
        let width = width_below(bound);
        let [host, guest]: [Word; 2] = inputs.each_mut().map(|bits| bits.take(width).collect());
        builder.enter(Stage::Combining);
        let sum = builder.sum(&[&host, &guest], width + 1);
        builder.enter(Stage::Reducing);
        builder.reduce_sum(&sum, bound)
    };
    let indices = bounds.map(index).collect();
    builder.enter(Stage::Swapping);
    indices
}

/// Deals by swapping the top card with the chosen one.
pub(super) fn fisher_yates(
    builder: &mut Builder,
    mut deck: Vec<Word>,
    indices: &[Word],
) -> Vec<Word> {
    for (step, index) in indices.iter().enumerate() {
        let chosen = builder.one_hot(index, deck.len() - step);
        swap_with_chosen(builder, &mut deck, step, step, &chosen);
    }
    deck
}

/// Swaps position `step` with the one that `chosen` marks, counting from position `first`.
pub(super) fn swap_with_chosen(
    builder: &mut Builder,
    deck: &mut [Word],
    step: usize,
    first: usize,
    chosen: &[Bit],
) {
    // At most one swap happens, so each can read the top card as it was before any of them.
    // Many of that card's bits are constants.
    let top = deck[step].clone();
    for (position, &is_chosen) in (first..).zip(chosen).filter(|&(position, _)| position != step) {
        let change = builder.change(is_chosen, &top, &deck[position]);
        deck[position] = builder.xor_words(&deck[position], &change);
        deck[step] = builder.xor_words(&deck[step], &change);
    }
}

/// Deals by bubbling the chosen card to the top.
pub(super) fn conditional_swap(
    builder: &mut Builder,
    mut deck: Vec<Word>,
    indices: &[Word],
) -> Vec<Word> {
    for (step, index) in indices.iter().enumerate() {
        let chosen = builder.one_hot(index, deck.len() - step);
        // The swaps move each card above the chosen one down a place, which can be worked out
        // from the old deck. They keep the XOR of all cards, which gives the new top for free.
        let mut top = deck[step].clone();
        let mut moves = Bit::ZERO;
        for position in (step + 1..deck.len()).rev() {
            moves = builder.xor(moves, chosen[position - step]);
            let change = builder.change(moves, &deck[position - 1], &deck[position]);
            deck[position] = builder.xor_words(&deck[position], &change);
            top = builder.xor_words(&top, &change);
        }
        deck[step] = top;
    }
    deck
}

/// Deals without a deck: from the last step to the first, each later card that is at least the
/// step's index grows by one, to skip the card that the step struck out.
///
/// Adding one bit to a card costs nearly as much as adding several, so steps go in groups. A card
/// `x` that has passed index `c` is at least `t` exactly if `x ≥ t - [c < t]`. Lowering a group's
/// earlier indices in this way makes thresholds that a card meets all at once, with one addition.
pub(super) fn strike_out(builder: &mut Builder, deck: usize, mut cards: Vec<Word>) -> Vec<Word> {
    // Lowering thresholds grows with the group's size and adding shrinks with it.
    let group = cards.len().isqrt();
    for first in (0..cards.len()).step_by(group).rev() {
        let mut thresholds: Vec<Word> = Vec::new();
        for (offset, card) in cards[first..].iter_mut().enumerate() {
            let skips: Vec<Bit> = thresholds.iter().map(|t| !builder.less_than(card, t)).collect();
            if offset < group {
                for (threshold, &skipped) in thresholds.iter_mut().zip(&skips) {
                    *threshold = builder.subtract(threshold, &[!skipped]);
                }
                thresholds.push(card.clone());
            }
            let terms: Vec<&[Bit]> = skips.chunks(1).chain([card.as_slice()]).collect();
            *card = builder.sum(&terms, width_below(deck - first));
        }
    }
    cards
}
