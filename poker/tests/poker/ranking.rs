//! Ranking and naming hands.

use nodealer_poker::{Card, HandCategory, describe};

use crate::table::cards;

#[test]
fn every_five_card_hand_falls_in_its_category() {
    fn count(hand: &mut Vec<Card>, from: u16, counts: &mut [u32; 9]) {
        if hand.len() == 5 {
            return counts[HandCategory::of(hand) as usize] += 1;
        }
        for number in from..Card::COUNT {
            hand.extend(Card::from_number(number));
            count(hand, number + 1, counts);
            hand.pop();
        }
    }
    let mut counts = [0; 9];
    count(&mut Vec::new(), 0, &mut counts);
    assert_eq!(counts, [1_302_540, 1_098_240, 123_552, 54_912, 10_200, 5_108, 3_744, 624, 40]);
}

#[test]
fn hands_are_named_in_a_players_words() {
    for (hand, name) in [
        ("", "no cards"),
        ("2c Kc", "king high"),
        ("6c 6d", "pair of sixes"),
        ("9c 8c 7c 6c", "nine high"),
        ("Kc Ad 2h 3s 4c", "ace high"),
        ("3c 3d Tc Td 5h 5s Ac", "two pair, tens and fives"),
        ("Jc Jd Jh", "three jacks"),
        ("Ac 2d 3h 4s 5c Kd", "five-high straight"),
        ("Ac 2d 3h 4s 5c 6d 6h", "six-high straight"),
        ("As Qh 9h 7h 4h 2h", "queen-high flush"),
        ("2c 2d 2h Kc Kd", "full house, twos full of kings"),
        ("5c 5d 5h 8c 8d 8h Ac", "full house, eights full of fives"),
        ("7c 7d 7h 7s Ac Ad Ah", "four sevens"),
        ("4d 5d 6d 7d 8d 9c Ad", "eight-high straight flush"),
        ("Ts Js Qs Ks As", "royal flush"),
        ("As As As As As", "ace high"),
        ("2c 3c 4d 5d 7h 8h 9s 9c", "pair of nines"),
    ] {
        assert_eq!(describe(&cards(hand)), name, "{hand}");
    }
}
