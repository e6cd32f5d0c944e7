//! Proofs by enumeration, through the real samplers, that one honest player makes a deal uniform.

use std::collections::{HashMap, HashSet};
use std::convert::Infallible;

use nodealer_circuit_gen::{Player, Shuffle, ShuffleKind};
use rand::{RngExt, SeedableRng, TryCryptoRng, TryRng};
use rand_chacha::ChaCha8Rng;

use crate::{bits, reference};

const PLAYERS: [Player; 2] = [Player::Host, Player::Guest];

/// A generator that plays back a list of draws, and then zeros.
struct Tape<'a> {
    draws: &'a [usize],
    used: usize,
}

impl TryRng for Tape<'_> {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        self.used += 1;
        Ok(self.draws.get(self.used - 1).map_or(0, |&draw| draw as u32))
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        panic!("the samplers draw 32 bits at a time")
    }

    fn try_fill_bytes(&mut self, _: &mut [u8]) -> Result<(), Infallible> {
        panic!("the samplers draw 32 bits at a time")
    }
}

impl TryCryptoRng for Tape<'_> {}

/// The input sampled from `draws`, unless the sampler wanted more of them.
fn sample(shuffle: &Shuffle, player: Player, draws: &[usize]) -> Option<Vec<bool>> {
    let mut tape = Tape { draws, used: 0 };
    let input = shuffle.sample_input(player, &mut tape).to_vec();
    (tape.used <= draws.len()).then_some(input)
}

/// The bound of each number that the sampler draws, in order.
fn draw_bounds(shuffle: &Shuffle, player: Player) -> Vec<usize> {
    let bounds = shuffle.deck() - shuffle.cards() + 1..=shuffle.deck();
    match (shuffle.kind(), player) {
        (ShuffleKind::Waksman | ShuffleKind::ProvedDeck, Player::Host) => {
            (1..=shuffle.deck()).collect()
        }
        (ShuffleKind::Waksman | ShuffleKind::ProvedDeck, Player::Guest) => bounds.collect(),
        _ => bounds.rev().collect(),
    }
}

/// Every list whose entries are below `bounds`.
fn all_lists(bounds: &[usize]) -> impl Iterator<Item = Vec<usize>> {
    (0..bounds.iter().product()).map(|mut rest: usize| {
        let digit = |&bound: &usize| {
            let digit = rest % bound;
            rest /= bound;
            digit
        };
        bounds.iter().map(digit).collect()
    })
}

fn honest_inputs(shuffle: &Shuffle, player: Player) -> Vec<Vec<bool>> {
    let bounds = draw_bounds(shuffle, player);
    all_lists(&bounds).map(|draws| sample(shuffle, player, &draws).unwrap()).collect()
}

fn assert_exact(shuffle: &Shuffle, honest: Player) {
    let (deck, cards, width) = (shuffle.deck(), shuffle.cards(), shuffle.card_bits());
    let inputs = honest_inputs(shuffle, honest);
    let slice = |batch: &[Vec<bool>]| -> Vec<u64> {
        let lanes = |wire| batch.iter().rfold(0, |high, input| 2 * high + u64::from(input[wire]));
        (0..batch[0].len()).map(|wire: usize| lanes(wire)).collect()
    };
    let batches: Vec<_> = inputs.chunks(64).map(|batch| (batch.len(), slice(batch))).collect();
    // Every ordered pick of different cards, as the number that its output bits spell.
    let picks: Vec<usize> = all_lists(&vec![deck; cards])
        .filter(|pick| (0..cards).all(|i| !pick[..i].contains(&pick[i])))
        .map(|pick| pick.iter().rfold(0, |high, card| high << width | card))
        .collect();

    let their_length = shuffle.circuit().inputs()[1 - honest as usize];
    let mut counts = vec![0; 1 << (cards * width)];
    for pattern in 0..1 << their_length {
        let theirs: Vec<u64> =
            bits(pattern, their_length).iter().map(|&bit| u64::MAX * u64::from(bit)).collect();
        for (lanes, ours) in &batches {
            let outputs = match honest {
                Player::Host => shuffle.circuit().evaluate_many(ours, &theirs),
                Player::Guest => shuffle.circuit().evaluate_many(&theirs, ours),
            };
            for lane in 0..*lanes {
                let deal = outputs.iter().rfold(0, |high, word| high << 1 | word >> lane & 1);
                counts[deal as usize] += 1;
            }
        }
        for &pick in &picks {
            let share = std::mem::take(&mut counts[pick]) * picks.len();
            let kind = shuffle.kind();
            assert_eq!(share, inputs.len(), "{kind} {cards}/{deck}, {honest:?} against {pattern}");
        }
    }
}

#[test]
fn one_honest_player_makes_every_deal_equally_likely() {
    let small = (1..=6).flat_map(|deck| (1..=deck).map(move |cards| (deck, cards)));
    for (deck, cards) in small.chain([(7, 2), (7, 3)]) {
        for &kind in ShuffleKind::EXACT {
            let shuffle = Shuffle::new(kind, deck, cards).unwrap();
            PLAYERS.into_iter().for_each(|honest| assert_exact(&shuffle, honest));
        }
    }
}

/// The guest may input any bits, and the host any whole deck.
#[test]
fn a_proved_deck_is_exact_against_all_that_its_proof_allows() {
    for (deck, cards) in (1..=5).flat_map(|deck| (1..=deck).map(move |cards| (deck, cards))) {
        let shuffle = Shuffle::new(ShuffleKind::ProvedDeck, deck, cards).unwrap();
        assert_exact(&shuffle, Player::Host);
        let picks = honest_inputs(&shuffle, Player::Guest);
        for host in honest_inputs(&shuffle, Player::Host) {
            let deals: HashSet<_> =
                picks.iter().map(|guest| shuffle.deal_in_clear(&host, guest)).collect();
            assert_eq!(deals.len(), (deck - cards + 1..=deck).product(), "{cards} of {deck}");
            assert_eq!(deals.len(), picks.len());
        }
    }
}

#[test]
fn index_shuffles_are_exact_on_larger_decks() {
    for (deck, cards) in [(7, 4), (8, 3), (9, 3), (10, 2), (17, 2), (52, 1)] {
        for &kind in ShuffleKind::EXACT.iter().filter(|&&kind| kind != ShuffleKind::Waksman) {
            let shuffle = Shuffle::new(kind, deck, cards).unwrap();
            PLAYERS.into_iter().for_each(|honest| assert_exact(&shuffle, honest));
        }
    }
}

/// Covers the draws that must be rejected too: reducing them would favour some inputs.
#[test]
fn samplers_give_every_honest_input_equally_often() {
    for kind in [ShuffleKind::StrikeOut, ShuffleKind::Waksman] {
        let shuffle = Shuffle::new(kind, 5, 3).unwrap();
        for player in PLAYERS {
            let mut counts = HashMap::new();
            let tapes = vec![8; draw_bounds(&shuffle, player).len() + 1];
            for input in all_lists(&tapes).filter_map(|draws| sample(&shuffle, player, &draws)) {
                *counts.entry(input).or_insert(0) += 1;
            }
            let expected = honest_inputs(&shuffle, player);
            assert_eq!(counts.len(), expected.len());
            assert!(expected.iter().all(|input| counts[input] == counts[&expected[0]]));
        }
    }
}

fn assert_routes(shuffle: &Shuffle, player: Player, draws: &[usize]) {
    let deck: Vec<u16> = (0..shuffle.deck() as u16).collect();
    let mut rest = deck.clone();
    let pick: Vec<u16> = draws.iter().rev().map(|&draw| rest.remove(draw)).collect();
    let settings = sample(shuffle, player, draws).unwrap();
    assert_eq!(settings.len(), shuffle.circuit().inputs()[player as usize]);
    assert_eq!(reference::network(&deck, pick.len(), &mut settings.iter()), pick);
}

#[test]
fn waksman_routes_every_pick_from_a_small_deck() {
    let sizes = (1..=8).flat_map(|deck| (1..=deck).map(move |cards| (deck, cards)));
    for (deck, cards) in sizes.chain([(9, 4), (10, 4), (11, 3)]) {
        let shuffle = Shuffle::new(ShuffleKind::Waksman, deck, cards).unwrap();
        for draws in all_lists(&draw_bounds(&shuffle, Player::Guest)) {
            assert_routes(&shuffle, Player::Guest, &draws);
        }
    }
}

#[test]
fn waksman_routes_random_picks_from_large_decks() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let sizes = (1..=52).flat_map(|cards| [(52, cards), (53, cards)]);
    for (deck, cards) in sizes.chain([(64, 64), (417, 100), (1024, 1023)]) {
        let shuffle = Shuffle::new(ShuffleKind::Waksman, deck, cards).unwrap();
        for player in PLAYERS.repeat(10) {
            let bounds = draw_bounds(&shuffle, player);
            let draws: Vec<_> = bounds.iter().map(|&bound| rng.random_range(0..bound)).collect();
            assert_routes(&shuffle, player, &draws);
        }
    }
}
