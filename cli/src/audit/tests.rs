//! Seeded tests: fair deals give uniform p-values, biased ones are caught, and files are understood.

use std::collections::BTreeMap;

use clap::Parser;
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
    battery.judge(String::new(), Vec::new())
}

fn audit_seeded(flags: &str, fixed: Option<Seat>, deals: usize) -> Verdict {
    #[derive(Parser)]
    struct Flags {
        #[command(flatten)]
        subject: ShuffleArgs,
    }
    let subject = Flags::parse_from(format!("audit {flags}").split(' ')).subject.build().unwrap();
    let shape = Shape { deck: subject.deck(), cards: subject.cards().unwrap() };
    let mut rng = ChaCha20Rng::seed_from_u64(1);
    let dealer = Dealer::new(&subject, fixed, false, &mut rng);
    let mut battery = Battery::new(shape);
    for _ in 0..deals / LANES {
        for deal in dealer.deal(LANES, &mut None, &mut rng).unwrap().chunks(shape.cards) {
            assert!(battery.add(deal, None).is_continue());
        }
    }
    battery.judge(String::new(), Vec::new())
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
    assert_eq!(p_values.len(), tests, "{cards} of {deck}");
    for (name, mut p_values) in p_values {
        p_values.sort_by(f64::total_cmp);
        // In a tiny deck the cells and tables nearly repeat each other, so Šidák is cautious.
        let cautious = deck < 8 && ["worst single card", "pairs of positions"].contains(&name);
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
    for (deck, cards, deals) in
        [(2, 2, 500), (5, 5, 600), (10, 4, 500), (33, 1, 500), (52, 10, 780)]
    {
        let run = |_: &u32| !audit_plain(Shape { deck, cards }, deals, &mut rng, |_, _| ()).pass;
        let failures = (0..50_000).filter(run).count();
        println!("{cards} of {deck}, {deals} deals: {failures} of 50,000 audits failed");
        assert!(failures < 50);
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
    assert_eq!(passes, [true, true, false, true]);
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
    for kind in ["fisher-yates", "conditional-swap", "strike-out", "waksman"] {
        for fixed in [None, Some(Seat::Host), Some(Seat::Guest)] {
            let verdict = audit_seeded(&format!("--shuffle {kind} --deck 6"), fixed, 6_400);
            assert!(verdict.pass && verdict.tests.len() == 5, "{kind}: {verdict}");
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
        ("bitonic --key-bits 4", "too "),
    ] {
        let verdict = audit_seeded(&format!("--shuffle {kind}"), None, 20_000);
        let test = &verdict.tests[0];
        assert!(!verdict.pass && !test.pass && test.furthest.contains(bias), "{kind}: {verdict}");
    }
}

fn read(bytes: &[u8], deck: usize) -> std::io::Result<Vec<Vec<u64>>> {
    let mut file = DealFile::new(bytes, deck)?;
    std::iter::from_fn(|| file.next_deal().transpose()).map(|row| Ok(row?.1)).collect()
}

#[test]
fn files_are_read_however_they_were_saved() {
    let deals = [[0, 51, 34], [5, 4, 3], [9, 8, 7], [3, 2, 1]];
    let plain = "0 51 34\n5 4 3\n9 8 7\n3 2 1\n";
    for text in [
        plain,
        "\u{feff}0,51,34\r\n\r\n5, 4, 3\r\n,,\r\n9,8,7,\r\n3,2,1",
        "Deals of 2024\rcard 1;card 2;card 3\r0,0;51,0;34,0\r5;4;3\r9;8;7\r3;2;1\r",
        "a\tb\tc\n\"0\"\t\"51\"\t\"34\"\n# joined\na\tb\tc\n5.0\t4.00e+00\t3\n[9, 8, 7]\n3 2 1\n",
        "2c AS 10h\n3d 3c 2♠\n4d 4c 3s\n2s 2h 2d\n",
        "1 52 35\n6 5 4\n10 9 8\n4 3 2\n",
        ",0,1,2\n0,0,51,34\n1,5,4,3\n2,9,8,7\n3,3,2,1\n",
        "1: 2c As Th\n2: 3d 3c 2s\n3: 4d 4c 3s\n4: 2s 2h 2d\n",
    ] {
        assert_eq!(read(text.as_bytes(), 52).unwrap(), deals, "{text:?}");
    }
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        let wide: Vec<u8> = format!("\u{feff}{plain}").encode_utf16().flat_map(order).collect();
        assert_eq!(read(&wide, 52).unwrap(), deals);
    }
    assert_eq!(read(b"0 1 2\n2 1 0\n", 3).unwrap().len(), 2, "a small deck may be dealt in order");
}

#[test]
fn a_bad_file_gets_its_line_and_cause() {
    for (text, cause) in [
        ("", "no deals"),
        ("a,b\n", "no deals"),
        ("4,2,3\n#REF!,5,6\n", "line 2: \"#REF!\" is not a card"),
        ("4 2 x\n4 5 6\n", "line 1: \"x\" is not a card"),
        ("4 2 3\r\n\r\n4 -5 6\r\n", "line 3: \"-5\" is not a card"),
        ("4 2 3\n4 5.5 6\n", "\"5.5\" is not a card"),
        ("4 2 3\n4,,6\n", "line 2: it has 2 cards, but the first deal has 3"),
        ("PK\u{3}\u{4}\0", "not text"),
        (&"7 ".repeat(53), "check --deck"),
        (&"7 ".repeat(50_000), "too long"),
    ] {
        let error = read(text.as_bytes(), 52).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
