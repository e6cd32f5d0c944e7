//! A host whose input to the proved-deck shuffle is no deck, or whose proof is false.

use std::collections::HashSet;

use nodealer_circuit_gen::{Player, Shuffle, ShuffleKind};

use super::duel::{Caught, Duel, rng};
use crate::block::{Bit, Block};
use crate::deck_proof::{COEFFICIENTS, Claim, RUN};
use crate::field::Element;
use crate::masks::Masked;
use crate::{Error, Message, Seat};

/// One short run, one whole one, one with a single card more, and three with several.
const DECKS: [usize; 6] = [2, 13, 14, 36, 52, 81];

/// The guest stops on flight 7, and sends no gate check.
const CAUGHT: Option<Caught> = Some(Caught(Error::BadDeck, 6));

/// A batch in which the host inputs these decks.
fn duel(decks: &[Vec<usize>]) -> Duel {
    let shuffle = Shuffle::new(ShuffleKind::ProvedDeck, decks[0].len(), 2).unwrap();
    let bits = |card: usize| (0..shuffle.card_bits()).map(move |place| card >> place & 1 == 1);
    let (mut duel, rng) = (Duel::new(Seat::Host, 1), &mut rng(2));
    duel.circuit = shuffle.circuit().clone();
    duel.inputs = [
        decks.iter().map(|deck| deck.iter().copied().flat_map(bits).collect()).collect(),
        decks.iter().map(|_| shuffle.sample_input(Player::Guest, rng).to_vec()).collect(),
    ];
    duel
}

fn whole(size: usize) -> Vec<usize> {
    (0..size).rev().collect()
}

fn with(mut deck: Vec<usize>, place: usize, card: usize) -> Vec<usize> {
    deck[place] = card;
    deck
}

/// Plays with what `prove` makes of the honest proof.
fn play(decks: &[Vec<usize>], prove: impl FnOnce(&mut Masked<'_>, &mut [u8])) -> Option<Caught> {
    let outcome = duel(decks).play(async |us, batch| {
        let (mut garbled, mut ours) = us.masked(batch).await?.garble(&mut us.rng);
        let circuits = ours.len() - garbled.0.batch.plan.deck_proof_bytes();
        prove(&mut garbled.0, &mut ours[circuits..]);
        us.play_from_garbled((garbled, ours)).await
    });
    outcome.err()
}

/// Plays with a proof that is made for the products that `choose` gives.
fn play_products(
    decks: &[Vec<usize>],
    choose: impl FnOnce(&Claim<'_>) -> Vec<Element>,
) -> Option<Caught> {
    play(decks, |masked, proof| {
        let claim = Claim::new(masked).unwrap();
        proof.copy_from_slice(&claim.prove(&choose(&claim)));
    })
}

fn product(claim: &Claim<'_>, cards: &[usize]) -> Element {
    let card = |card: usize| Element::pack((0..8).map(|i| Bit::from(card >> i & 1 == 1).into()));
    cards.iter().fold(Element::ONE, |product, &each| product * (card(each) + claim.r))
}

/// x to the power 2¹²⁸ − 2.
fn inverse(x: Element) -> Element {
    (1..128).fold((Element::ONE, x * x), |(all, square), _| (all * square, square * square)).0
}

#[test]
fn whole_decks_pass_their_proof() {
    for size in DECKS {
        let mut duel = duel(&[whole(size), (0..size).collect(), whole(size)]);
        let dealt = duel.play_fairly();
        duel.assert_right(dealt);
    }
}

#[test]
fn the_largest_deck_is_proved_too() {
    assert_eq!(play(&[whole(1024)], |_, _| {}), None);
    assert_eq!(play(&[with(whole(1024), 1023, 1)], |_, _| {}), CAUGHT);
}

#[test]
fn a_deck_proof_cannot_be_cut_short_or_left_out() {
    for missing in [1, Block::BYTES, (3 + COEFFICIENTS) * Block::BYTES] {
        let outcome = duel(&[whole(52)]).play(async |us, batch| {
            let (garbled, mut ours) = us.masked(batch).await?.garble(&mut us.rng);
            ours.truncate(ours.len() - missing);
            us.play_from_garbled((garbled, ours)).await
        });
        assert_eq!(outcome.err(), Some(Caught(Error::Malformed(Message::GarbledCircuit), 6)));
    }
}

#[test]
fn a_repeated_card_fails_the_deck_proof() {
    for size in DECKS {
        for (place, card) in [(0, 0), (size - 1, 1)] {
            let (good, bad) = (whole(size), with(whole(size), place, card));
            assert_eq!(play(&[good.clone(), bad.clone()], |_, _| {}), CAUGHT, "{size}");
            assert_eq!(play(&[bad, good], |_, _| {}), CAUGHT, "{size}");
        }
    }
}

/// A deck of two has one bit for a card, so every value is in range.
#[test]
fn a_card_out_of_range_fails_the_deck_proof() {
    for size in DECKS.into_iter().filter(|size| !size.is_power_of_two()) {
        for (place, card) in [(0, size), (size - 1, size.next_power_of_two() - 1)] {
            assert_eq!(play(&[with(whole(size), place, card)], |_, _| {}), CAUGHT, "{size}");
        }
    }
}

/// The top four cards, or as many as there is room for, appear once more.
#[test]
fn four_aces_too_many_fail_the_deck_proof() {
    for size in DECKS {
        let (mut deck, extra) = (whole(size), 4.min(size / 2));
        deck.copy_within(..extra, size - extra);
        assert_eq!(play(&[deck], |_, _| {}), CAUGHT, "{size}");
    }
}

/// With the products of a whole deck, only the run that holds the false card is wrong.
#[test]
fn a_false_card_is_caught_in_whichever_run_it_lies() {
    for size in DECKS {
        for place in (0..size).step_by(RUN) {
            let deck = with(whole(size), place, (whole(size)[place] + 1) % size);
            let products = |claim: &Claim<'_>| {
                (RUN..size).step_by(RUN).map(|end| product(claim, &whole(size)[..end])).collect()
            };
            assert_eq!(play_products(&[whole(size)], products), None);
            assert_eq!(play_products(&[deck], products), CAUGHT, "{place} of {size}");
        }
    }
}

#[test]
fn each_false_value_in_the_deck_proof_is_caught() {
    for size in DECKS {
        let (decks, products) = ([whole(size), whole(size)], 2 * (size.div_ceil(RUN) - 1));
        for value in 0..products + COEFFICIENTS {
            assert_eq!(play(&decks, |_, proof| proof[value * Block::BYTES] ^= 1), CAUGHT);
        }
        for value in 0..products {
            let one_false = |claim: &Claim<'_>| {
                let mut products = claim.products().to_vec();
                products[value] = products[value] + Element::ONE;
                products
            };
            assert_eq!(play_products(&decks, one_false), CAUGHT);
        }
    }
}

/// With two runs of products P and Q, the errors are P + z and z·Q + the whole deck's product. The
/// host solves for a z at which they cancel, under weights that it has to guess.
#[test]
fn the_errors_of_two_runs_cannot_be_made_to_cancel() {
    let deck = with(whole(14), 0, 0);
    let guesses: [fn(&Claim<'_>) -> Element; 3] =
        [|_| Element::ONE, |claim| claim.weight(&[]), |claim| claim.weight(&[Element::ZERO])];
    for guess in guesses {
        let cancelling = |claim: &Claim<'_>| {
            let ([p, q], weight) =
                ([&deck[..RUN], &deck[RUN..]].map(|run| product(claim, run)), guess(claim));
            let z = (weight * p + claim.whole) * inverse(weight + q);
            let sum = weight * (p + z) + z * q + claim.whole;
            assert_eq!(Block::from(sum).to_bytes(), [0; 16]);
            vec![z]
        };
        assert_eq!(play_products(std::slice::from_ref(&deck), cancelling), CAUGHT);
    }
}

#[test]
fn the_challenges_follow_the_coin_and_every_bit_of_every_deck() {
    let look = |masked: &mut Masked<'_>, _: &mut [u8]| {
        let mut seen = HashSet::new();
        let mut is_new = |masked: &Masked<'_>| {
            let claim = Claim::new(masked).unwrap();
            [claim.r, claim.weight(&[])].iter().all(|&it| seen.insert(Block::from(it).to_bytes()))
        };
        assert!(is_new(masked));
        masked.coin ^= Block::new(0, 1);
        assert!(is_new(masked));
        for (deal, wire) in (0..2).flat_map(|deal| (0..4 * 14).map(move |wire| (deal, wire))) {
            let flip = |masked: &mut Masked<'_>| {
                masked.inputs[deal][wire] = masked.inputs[deal][wire] ^ Bit::ONE
            };
            flip(masked);
            assert!(is_new(masked));
            flip(masked);
        }
    };
    assert_eq!(play(&[whole(14), whole(14)], look), None);
}

/// The guest could test a guess at the deck against any value that had no pad of its own.
#[test]
fn each_random_value_of_the_proof_hides_its_own_part() {
    let look = |masked: &mut Masked<'_>, proof: &mut [u8]| {
        let (plan, products) = (masked.batch.plan, masked.batch.plan.deck_products());
        assert_eq!(plan.deck_proof_row(0), plan.input_mask_row(plan.deals));
        assert!(plan.deck_proof_row(RUN + products) <= (plan.column_blocks() - 1) * Block::BITS);
        for value in 0..RUN + products {
            let mut differences = HashSet::new();
            for row in plan.deck_proof_row(value)..plan.deck_proof_row(value + 1) {
                let flip = |masked: &mut Masked<'_>| {
                    let bit = &mut masked.batch.workspace.rows.bits[row];
                    *bit = *bit ^ Bit::ONE;
                };
                flip(masked);
                let other = masked.prove_decks();
                flip(masked);
                let place = if value < RUN { products + 1 + value } else { value - RUN };
                let [a, b] = [&*proof, &other].map(|it| Block::read(&it[place * Block::BYTES..]));
                differences.insert((a ^ b).to_bytes());
            }
            assert!(differences.len() == Block::BITS && !differences.contains(&[0; 16]));
        }
    };
    assert_eq!(play(&[whole(36), whole(36)], look), None);
}
