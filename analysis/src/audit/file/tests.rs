//! Each program's way of writing deals is read rightly, or refused with its cause.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::audit::Audit;

const DEALS: [[u64; 3]; 4] = [[0, 51, 34], [5, 4, 3], [9, 8, 7], [3, 2, 1]];

fn cards(cards: usize) -> Given {
    Given { deck: None, cards: Some(cards) }
}

fn read(text: impl AsRef<[u8]>, given: Given) -> Result<Vec<Vec<u64>>, String> {
    let mut file = DealFile::new(text.as_ref(), given).map_err(|error| error.to_string())?;
    let deals = std::iter::from_fn(|| file.next_deal().transpose());
    deals.map(|deal| deal.map(|deal| deal.1).map_err(|error| error.to_string())).collect()
}

fn assert_read(given: Given, texts: &[&str]) {
    let results = texts.iter().map(|text| (text, read(text, given)));
    let wrong: Vec<_> =
        results.filter(|(_, read)| !read.as_ref().is_ok_and(|read| *read == DEALS)).collect();
    assert!(wrong.is_empty(), "{wrong:?}");
}

fn fair(deck: u64, cards: usize, deals: usize) -> Vec<Vec<u64>> {
    let (mut rng, mut deck) = (ChaCha8Rng::seed_from_u64(1), Vec::from_iter(0..deck));
    let deal = |_| {
        deck.shuffle(&mut rng);
        deck[..cards].to_vec()
    };
    (0..deals).map(deal).collect()
}

/// A line for each deal, after the label that its number gets.
fn lines(deals: &[Vec<u64>], label: impl Fn(usize) -> String) -> String {
    let line = |(at, deal): (usize, &Vec<u64>)| {
        label(at) + &deal.iter().map(u64::to_string).collect::<Vec<_>>().join(",") + "\n"
    };
    deals.iter().enumerate().map(line).collect()
}

#[test]
fn text_and_spreadsheets_are_read() {
    let plain = "0 51 34\n5 4 3\n9 8 7\n3 2 1\n";
    assert_read(
        Given::default(),
        &[
            plain,
            "\u{feff}0,51,34\r\n\r\n5, 4, 3\r\n,,\r\n9,8,7,\r\n3,2,1",
            "Deals of 2024\rcard 1;card 2;card 3\r0,0;51,0;34,0\r5;4;3\r9;8;7\r3;2;1\r",
            "a\tb\tc\n\"0\"\t\"51\"\t\"34\"\n# joined\na\tb\tc\n5.0\t4.00e+00\t3\n[9, 8, 7]\n3 2 1\n",
            "1 52 35\n6 5 4\n10 9 8\n4 3 2\n",
            "1: 2c As Th\n2: 3d 3c 2s\n3: 4d 4c 3s\n4: 2s 2h 2d\n",
            "Deal 1: 0 51 34\nDeal 2: 5 4 3\nDeal 3: 9 8 7\nDeal 4: 3 2 1\n",
            "Hand 1 2c As Th\nHand 2 3d 3c 2s\nHand 3 4d 4c 3s\nHand 4 2s 2h 2d\n",
            "id,c1,c2,c3\n0,2c,As,Th\n2,3d,3c,2s\n4,4d,4c,3s\n9,2s,2h,2d\n",
            "c1,c2,c3,deal_id\n0,51,34,7\n5,4,3,2\n9,8,7,30\n3,2,1,11\n",
        ],
    );
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        for mark in ["\u{feff}", ""] {
            let wide: Vec<u8> = format!("{mark}{plain}").encode_utf16().flat_map(order).collect();
            assert_eq!(read(wide, Given::default()).unwrap(), DEALS);
        }
    }
    let small = Given { deck: Some(3), cards: None };
    assert_eq!(read("0 1 2\n2 1 0\n", small).unwrap().len(), 2, "a small deck may be in order");
}

#[test]
fn python_and_javascript_are_read() {
    assert_read(
        Given::default(),
        &[
            "(0, 51, 34)\n(5, 4, 3)\n(9, 8, 7)\n(3, 2, 1)\n",
            "[[0,51,34],[5,4,3],[9,8,7],[3,2,1]]",
            "[\n\t[\n\t\t0,\n\t\t51,\n\t\t34\n\t],\n\t[5,4,3],\n\t[9,8,7],\n\t[3,2,1]\n]\n",
            "[ 0 51\n 34]\n[5 4\n 3]\n[9. 8. 7.]\n[3 2 1]\n",
            "array([[ 0, 51, 34],\n [5, 4, 3],\n [9, 8, 7],\n [3, 2, 1]], dtype=int8)\n",
            "[np.int64(0), np.int64(51), np.int64(34)]\n[5, 4, 3]\n[9, 8, 7]\n[3, 2, 1]\n",
            "Uint8Array(3) [\n  0, 51,\n  34\n]\n[ 5, 4, 3 ]\n[ 9, 8, 7 ]\n[ 3, 2, 1 ]\n",
            r#"[{"id":1,"cards":[0,51,34]},{"id":2,"cards":[5,4,3]},{"id":3,"cards":[9,8,7]},{"id":4,"cards":[3,2,1]}]"#,
            "[('2', 'Clubs'), {rank: 'A', suit: 'spades'}, Card(rank='10', suit='hearts')]\n3d 3c 2s\n4d 4c 3s\n2s 2h 2d",
        ],
    );
    let deals = fair(52, 5, 30_000);
    assert_eq!(read(format!("{deals:?}"), Given::default()).unwrap(), deals);
}

#[test]
fn pandas_and_r_are_read() {
    assert_read(
        Given::default(),
        &[
            ",0,1,2\n0,0,51,34\n1,5,4,3\n2,9,8,7\n3,3,2,1\n",
            "0,1,2\n0,51,34\n5,4,3\n9,8,7\n3,2,1\n",
            "   0   1  \\\n0  0  51\n1  5  4\n2  9  8\n3  3  2\n\n    2\n0  34\n1  3\n2  7\n3  1\n\n[4 rows x 3 columns]\n",
            r#"{"a":{"0":0,"1":5,"2":9,"3":3},"b":{"0":51,"1":4,"2":8,"3":2},"c":{"0":34,"1":3,"2":7,"3":1}}"#,
            r#"{"columns":[0,1,2],"index":[0,1,2,3],"data":[[0,51,34],[5,4,3],[9,8,7],[3,2,1]]}"#,
            r#"[{"0":0,"1":51,"2":34},{"0":5,"1":4,"2":3},{"0":9,"1":8,"2":7},{"0":3,"1":2,"2":1}]"#,
            "[[1]]\n[1] 0 51\n[3] 34\n\n[[2]]\n[1] 5 4 3\n\n[[3]]\n[1] 9 8 7\n\n[[4]]\n[1] 3 2 1\n",
            "[1] \"2c\" \"As\" \"Th\"\n[1] \"3d\" \"3c\" \"2s\"\n[1] \"4d\" \"4c\" \"3s\"\n[1] \"2s\" \"2h\" \"2d\"\n",
            "     [,1] [,2]\n[1,] 0 51\n[2,] 5 4\n[3,] 9 8\n[4,] 3 2\n     [,3]\n[1,] 34\n[2,] 3\n[3,] 7\n[4,] 1\n",
            "  V1 V2 V3\n1 0 51 34\n2 5 4 3\n3 9 8 7\n4 3 2 1\n",
            "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0,51,34\n\"2\",5,4,3\n\"3\",9,8,7\n\"4\",3,2,1\n",
        ],
    );
}

#[test]
fn every_spelling_of_a_card_is_read() {
    for text in [
        "Qd 10s",
        "QD TS",
        "DQ S10",
        "Q♦ 10♠",
        "Q♦\u{fe0f}10♠\u{fe0f}",
        "♢Q ♤T",
        "QdTs",
        "🃍🂪",
        "Queen of Diamonds, 10 of Spades",
        "queen_of_diamonds ten-of-spades",
        "Q,d,10,s",
        "Diamonds Queen Spades 10",
    ] {
        assert_eq!(read(text, Given::default()), Ok(vec![vec![41, 35]]), "{text}");
    }
}

#[test]
fn the_size_of_a_deal_settles_a_layout() {
    let unclear = [
        "0\n51\n34\n5\n4\n3\n9\n8\n7\n3\n2\n1\n",
        "0 51 34 5 4 3 9 8 7 3 2 1",
        "0 51\n34\n5 4\n3\n9 8\n7\n3 2\n1\n",
        "1,0,51,34\n2,5,4,3\n3,9,8,7\n4,3,2,1\n",
        "[[[0,51],[34]],[[5,4],[3]],[[9,8],[7]],[[3,2],[1]]]",
        r#"{"0":{"0":0,"1":5,"2":9,"3":3},"1":{"0":51,"1":4,"2":8,"3":2},"2":{"0":34,"1":3,"2":7,"3":1}}"#,
    ];
    assert_read(cards(3), &unclear);
    for text in unclear {
        assert!(read(text, Given::default()).is_err_and(|why| why.contains("--cards")), "{text}");
    }
    assert!(read("7\n8\n9\n", cards(2)).unwrap_err().contains("line 3: the last deal has 1 card"));
    let quarters: Vec<_> = fair(52, 52, 3).concat().chunks(13).map(<[u64]>::to_vec).collect();
    assert!(
        read(lines(&quarters, |_| String::new()), Given::default())
            .unwrap_err()
            .contains("whole deck")
    );
}

#[test]
fn a_first_card_that_looks_like_an_id_is_never_dropped() {
    let mut deals = fair(52, 5, 1_000);
    let with_ids = lines(&deals, |at| format!("{},", 3 * at));
    assert_eq!(read(with_ids, Given::default()).unwrap(), deals);
    for (at, deal) in (0..).zip(&mut deals) {
        deal.iter_mut().filter(|card| **card == at % 52).for_each(|card| *card = u64::MAX);
        let first = std::mem::replace(&mut deal[0], at % 52);
        deal.iter_mut().filter(|card| **card == u64::MAX).for_each(|card| *card = first);
    }
    let stacked = lines(&deals, |_| String::new());
    assert!(read(&stacked, Given::default()).unwrap_err().contains("may be an id or a card"));
    assert!(Audit::read(stacked.as_bytes(), "", cards(5), drop).unwrap().failure().is_some());
}

#[test]
fn unshuffled_decks_fail() {
    let text: String = (0..20 * 52).map(|at| format!("{}\n", at % 52)).collect();
    for (size, deals) in [(52, 20), (1, 1_040)] {
        let verdict = Audit::read(text.as_bytes(), "", cards(size), drop).unwrap().verdict;
        assert!(verdict.deals == deals && verdict.tests.iter().any(|test| !test.pass), "{verdict}");
    }
}

#[test]
fn a_short_deck_is_noticed_and_can_be_tested() {
    let name = |card: &u64| Shape { deck: 52, cards: 1 }.card_name(16 + *card as usize) + " ";
    let text: String = fair(36, 5, 800)
        .iter()
        .map(|deal| deal.iter().map(name).collect::<String>() + "\n")
        .collect();
    assert!(read(&text, Given::default()).unwrap_err().contains("only 36 different cards"));
    let audit =
        |deck| Audit::read(text.as_bytes(), "", Given { deck: Some(deck), cards: None }, drop);
    let verdict = audit(36).unwrap().verdict;
    assert!(verdict.pass && text.starts_with(&verdict.first_deal.join(" ")));
    assert!(!audit(52).unwrap().verdict.pass);
}

#[test]
fn a_bad_file_gets_its_line_and_cause() {
    for (text, cause) in [
        ("", "no deals"),
        ("a,b\n", "no deals"),
        ("4,2,3\n#REF!,5,6\n", "line 2: \"#REF!\" is not a card"),
        ("4 2 x\n4 5 6\n", "line 1: \"x\" is not a card"),
        ("As Joker\nKs Qs\n", "line 1: \"Joker\" is not a card"),
        ("4 2 3\r\n\r\n4 -5 6\r\n", "line 3: \"-5\" is not a card"),
        ("4 2 3\n4 5.5 6\n", "\"5.5\" is not a card"),
        ("4 2 3\n4 5 \u{1b}x\n", "\"x\" is not a card"),
        ("4 2 3\n4,,6\n", "line 2: it has 2 cards, but the first deal has 3"),
        ("[[4 2 3]\n ...\n [7 5 6]]", "line 2: \"...\" stands for cards"),
        ("[[4, 2], [7, 5]", "never closed"),
        ("[[4, 2], null, [7, 5]]", "\"null\" lies outside"),
        ("[1] 4 2\n[4] 7\n", "line 2: [4] does not continue"),
        ("[{rank: 4, suit: 2}]", "is a number"),
        ("id,c1,c2,c3\n1,,As,Ks\n2,,Qs,Js\n", "line 2: it fills 3 columns, but the header names 4"),
        ("4 2\n7 5\n90 80\n", "line 3: the cards run from 2 to 90"),
        ("4 2\nAs Ks\n", "line 2: As is a name among numbered cards"),
        ("PK\u{3}\u{4}\0", "not text"),
        (&"7 ".repeat(53), "check --deck"),
        (&"7 ".repeat(300_000), "too long"),
        (&"7".repeat(200_000), "too long"),
        (&"[".repeat(100), "too deeply"),
    ] {
        let result = read(text, Given::default());
        assert!(result.as_ref().is_err_and(|why| why.contains(cause)), "{cause}: {result:?}");
    }
}
