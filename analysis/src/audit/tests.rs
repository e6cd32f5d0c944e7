//! Seeded tests: fair deals give uniform p-values, and biased ones are caught.

use std::collections::BTreeMap;

use nodealer_circuit_gen::Shuffle;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::{ChaCha8Rng, ChaCha20Rng};

use super::dealing::LANES;
use super::*;

/// Audits fair deals, after `tamper` has had its way with the deck.
fn audit_plain(
    shape: Shape,
    deals: u64,
    rng: &mut ChaCha8Rng,
    tamper: impl Fn(&mut [u64], &mut ChaCha8Rng),
) -> Verdict {
    let mut battery = Battery::new(shape);
    let mut deck: Vec<u64> = (0..shape.deck as u64).collect();
    for _ in 0..deals {
        deck.shuffle(rng);
        tamper(&mut deck, rng);
        assert!(battery.add(&deck[..shape.cards], None).is_continue());
    }
    battery.judge("", Vec::new())
}

fn audit_seeded(kind: &str, deck: usize, fixed: Option<Seat>, deals: usize) -> Verdict {
    let shuffle = match kind {
        "bitonic" => Shuffle::bitonic(deck, deck.min(20), 4),
        _ => Shuffle::new(kind.parse().unwrap(), deck, deck.min(20)),
    };
    let subject = Subject::from(shuffle.unwrap());
    let shape = Shape { deck: subject.deck(), cards: subject.cards().unwrap() };
    let mut rng = ChaCha20Rng::seed_from_u64(1);
    let dealer = Dealer::new(&subject, fixed, false, &mut rng);
    let mut battery = Battery::new(shape);
    for _ in 0..deals / LANES {
        for deal in dealer.deal(LANES, &mut None, &mut rng).unwrap().chunks(shape.cards) {
            assert!(battery.add(deal, None).is_continue());
        }
    }
    battery.judge("", Vec::new())
}

/// Kolmogorov–Smirnov, at about one in a thousand on each side.
fn assert_uniform(deck: usize, cards: usize, deals: u64, runs: u32, tests: usize) {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let mut p_values = BTreeMap::<_, Vec<f64>>::new();
    for _ in 0..runs {
        for test in audit_plain(Shape { deck, cards }, deals, &mut rng, |_, _| ()).tests {
            p_values.entry(test.name).or_default().push(test.p);
        }
    }
    assert_eq!(p_values.len(), tests + 1, "{cards} of {deck}");
    for (name, mut p_values) in p_values {
        p_values.sort_by(f64::total_cmp);
        // In a tiny deck the cells and tables nearly repeat each other, so Šidák is cautious.
        let cautious = deck < 8 && ["worst single card", "pairs of positions"].contains(&name);
        // The test between deals gives a bound, not an estimate.
        let cautious = cautious || name == "consecutive deals";
        for (rank, p) in (0..).zip(p_values) {
            let excess = ((f64::from(rank) + 0.5) / f64::from(runs) - p) * f64::from(runs).sqrt();
            assert!(excess < 1.9 && (cautious || excess > -1.9), "{name}, {cards} of {deck}: {p}");
        }
    }
}

#[test]
fn p_values_are_uniform_on_a_standard_deck() {
    assert_uniform(52, 10, 13_500, 120, 5);
}

#[test]
fn p_values_are_uniform_on_partial_and_whole_small_decks() {
    for (deck, cards, tests) in
        [(13, 13, 4), (13, 12, 4), (13, 6, 4), (10, 1, 4), (6, 2, 5), (5, 5, 5), (3, 3, 5)]
    {
        // With fewer deals, the steps between whole counts would show in the p-values.
        assert_uniform(deck, cards, 10_000, 300, tests);
    }
}

#[test]
#[ignore = "takes minutes"]
fn fair_deals_fail_under_one_audit_in_a_thousand() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for (deck, cards, deals, audits) in [
        (52, 5, 2, 20_000),
        (13, 13, 20, 20_000),
        (2, 2, 500, 20_000),
        (5, 5, 600, 20_000),
        (10, 4, 500, 20_000),
        (33, 1, 500, 20_000),
        (52, 10, 780, 20_000),
        (10, 4, 10_000, 10_000),
    ] {
        let (mut failures, mut consecutive) = (0, 0);
        for _ in 0..audits {
            let tests = audit_plain(Shape { deck, cards }, deals, &mut rng, |_, _| ()).tests;
            failures += u32::from(tests.iter().any(|test| !test.pass));
            consecutive += u32::from(tests.last().is_some_and(|test| !test.pass));
        }
        println!(
            "{cards} of {deck}, {deals} deals: {failures} of {audits} failed, {consecutive} between deals"
        );
        assert!(failures < audits / 1_000);
    }
}

#[test]
fn a_bias_of_the_stated_size_is_caught_nine_times_in_ten() {
    let (shape, mut rng) = (Shape { deck: 13, cards: 5 }, ChaCha8Rng::seed_from_u64(4));
    let stated = audit_plain(shape, 5_000, &mut rng, |_, _| ()).detectable_bias.unwrap();
    let mut caught = |bias: f64| {
        let stack = |deck: &mut [u64], rng: &mut ChaCha8Rng| {
            if rng.random_bool(bias / 12.0) {
                deck.swap(2, deck.iter().position(|&card| card == 7).unwrap());
            }
        };
        (0..200).filter(|_| !audit_plain(shape, 5_000, &mut rng, stack).tests[1].pass).count()
    };
    assert!(caught(stated) >= 170);
    assert!(caught(stated / 2.0) < 50);
}

#[test]
fn a_link_between_two_positions_is_caught_by_pairs_alone() {
    let follow = |deck: &mut [u64], rng: &mut ChaCha8Rng| {
        if rng.random_bool(0.02) {
            deck.swap(3, deck.iter().position(|&card| card == (deck[1] + 1) % 52).unwrap());
        }
    };
    let shape = Shape { deck: 52, cards: 4 };
    let verdict = audit_plain(shape, 50_000, &mut ChaCha8Rng::seed_from_u64(5), follow);
    let passes: Vec<_> = verdict.tests.iter().map(|test| test.pass).collect();
    assert_eq!(passes, [true, true, false, true, true]);
    assert!(verdict.tests[2].furthest.contains("in positions 2 and 4"));
}

#[test]
fn too_many_pairs_fail_the_test_of_poker_hands() {
    let pair_up = |deck: &mut [u64], rng: &mut ChaCha8Rng| {
        if rng.random_bool(0.2) {
            deck.swap(6, deck.iter().position(|&card| card == deck[5] ^ 1).unwrap());
        }
    };
    let shape = Shape { deck: 52, cards: 10 };
    let verdict = audit_plain(shape, 5_000, &mut ChaCha8Rng::seed_from_u64(6), pair_up);
    let hands = verdict.tests.iter().find(|test| test.name == "poker hands").unwrap();
    assert!(!hands.pass && hands.furthest.contains("in positions 6 to 10"), "{verdict}");
}

#[test]
fn exact_shuffles_pass_with_either_seat_fixed() {
    for kind in ["fisher-yates", "conditional-swap", "strike-out", "waksman", "proved-deck"] {
        for fixed in [None, Some(Seat::Host), Some(Seat::Guest)] {
            let verdict = audit_seeded(kind, 6, fixed, 6_400);
            assert!(verdict.pass && verdict.tests.len() == 6, "{kind}: {verdict}");
        }
    }
}

#[test]
fn biased_shuffles_fail_and_the_bias_is_named() {
    for (kind, bias) in [
        ("xor-mod", "too often"),
        ("coin-swap", "card 2c in position 1: 2"),
        ("naive", "too often"),
        ("sattolo", ": never (0 seen"),
        ("bitonic", "too "),
    ] {
        let verdict = audit_seeded(kind, 52, None, 20_000);
        let test = &verdict.tests[0];
        assert!(!verdict.pass && !test.pass && test.furthest.contains(bias), "{kind}: {verdict}");
    }
}

/// Audits a deck that is shuffled well once, and then only changed by `step`.
fn audit_chain(cards: usize, deals: u64, step: impl Fn(&mut [u64], &mut ChaCha8Rng)) -> Verdict {
    let mut rng = ChaCha8Rng::seed_from_u64(7);
    let mut battery = Battery::new(Shape { deck: 52, cards });
    let mut deck: Vec<u64> = (0..52).collect();
    deck.shuffle(&mut rng);
    for _ in 0..deals {
        assert!(battery.add(&deck[..cards], None).is_continue());
        step(&mut deck, &mut rng);
    }
    battery.judge("", Vec::new())
}

fn riffle(deck: &mut [u64], rng: &mut ChaCha8Rng) {
    let mut places: Vec<(bool, usize)> = (0..deck.len()).map(|at| (rng.random(), at)).collect();
    places.sort_unstable();
    let cards = deck.to_vec();
    for (card, (_, at)) in cards.into_iter().zip(places) {
        deck[at] = card;
    }
}

#[test]
fn a_repeated_or_slowly_changing_deck_fails() {
    for (kind, verdict) in [
        ("repeated once", audit_chain(52, 2, |_, _| ())),
        ("one swap", audit_chain(5, 20, |deck, rng| deck.swap(0, rng.random_range(0..52)))),
        ("a cut", audit_chain(52, 20, |deck, rng| deck.rotate_left(rng.random_range(0..52)))),
        ("same hand", audit_chain(5, 20, |deck, rng| deck[..5].shuffle(rng))),
        ("never twice", audit_chain(1, 1_040, |deck, _| deck.rotate_left(1))),
        ("five riffles", audit_chain(52, 300, |deck, rng| (0..5).for_each(|_| riffle(deck, rng)))),
        (
            "rare repeats",
            audit_chain(20, 5_000, |deck, rng| {
                if rng.random_bool(0.999) {
                    deck.shuffle(rng)
                }
            }),
        ),
    ] {
        let test = verdict.tests.last().expect(kind);
        assert!(
            test.name == "consecutive deals" && !test.pass && !verdict.pass,
            "{kind}: {verdict}"
        );
    }
}

#[test]
fn a_few_fair_deals_neither_pass_nor_fail() {
    let verdict = audit_chain(52, 20, |deck, rng| deck.shuffle(rng));
    assert!(!verdict.pass && verdict.tests.is_empty() && verdict.first_deal.len() == 52);
}
