//! Bet sizes, the chances of hands that are all in, and the last hand.

use insta::assert_snapshot;

use super::*;

#[test]
fn sizes_are_multiples_of_the_bet_at_first_and_shares_of_the_pot_later() {
    let opening = || {
        let mut rig = Rig::dealt(Game::Holdem, HOLDEM_DECK);
        rig.next_turn();
        rig
    };
    let cases: [(fn() -> Rig, _, _); 5] = [
        (opening, "d\n", 5),
        (opening, "ru\n", 6),
        (Rig::facing_a_bet, "d\n", 17),
        (Rig::facing_a_bet, "u\n", 26),
        (Rig::facing_a_bet, "re\n", 29),
    ];
    for (table, keys, to) in cases {
        let mut rig = table();
        rig.type_at(60, keys);
        assert_eq!(rig.sent(), act(Action::Raise { to }), "{keys:?}");
    }
}

#[test]
fn every_size_has_room_however_large_the_pot() {
    let mut rig = Rig::ring_hand(Game::Holdem, 3, &[9_000_000; 3]);
    rig.play(&[Move::Raise { to: 400_000 }, Move::Call, Move::Call, Move::Check, Move::Check]);
    rig.next_turn();
    rig.shows("m min  d 1/3  h 1/2  u 2/3  e 3/4  p pot  a all in");
}

#[test]
fn hands_that_are_all_in_show_their_chances_street_by_street() {
    let (mut rig, mut seen) = (Rig::dealt(Game::Holdem, HOLDEM_DECK), Vec::new());
    for event in rig.events_of(&[Move::Raise { to: 200 }, Move::Call]) {
        let is_flop = matches!(&event, HandEvent::Board { cards, .. } if cards.len() == 3);
        rig.see(event);
        seen.push(rig.text().matches("to win").count());
        if is_flop {
            assert_snapshot!("all_in", rig.text());
        }
    }
    // The raise, the call, two shows, three streets and the result.
    assert_eq!(seen, [0, 0, 0, 2, 2, 2, 0, 0]);
}

#[test]
fn nine_omaha_hands_all_have_a_chance() {
    let mut rig = Rig::ring_hand(Game::Omaha, 9, &[200; 9]);
    let moves = [&[Move::Raise { to: 200 }][..], &[Move::Call; 8]].concat();
    let events = rig.events_of(&moves).into_iter();
    events.take_while(|it| !matches!(it, HandEvent::Board { .. })).for_each(|it| rig.see(it));
    assert_eq!(rig.text().matches("% to win").count(), 9, "{}", rig.text());
}

#[test]
fn the_last_hand_can_be_seen_again_with_cards_that_were_shown_since() {
    let mut rig = Rig::on_the_flop();
    rig.press("l");
    rig.lacks("as it ended");
    rig.play(&[Move::Fold]);
    rig.hand =
        Some(ScriptedHand::new(terms(2, Game::Draw, &[194, 206]), Some(HOST), "2c 3c 4c 5c 9d"));
    rig.play(&[]);
    rig.hear(Update::Revealed { number: 1, seat: guest(), cards: cards("Kc 7d") });
    rig.click("l last hand");
    assert_snapshot!("last_hand", rig.text());
    rig.next_turn();
    rig.shows("Your turn");
    rig.press("f");
    assert_eq!(rig.sent(), []);
    rig.shows("Pot 3");
}

#[test]
fn the_hand_that_is_being_read_stays_when_another_ends() {
    let mut rig = Rig::ring_hand(Game::Holdem, 3, &[200; 3]);
    rig.play(&[Move::Fold; 2]);
    rig.press("l");
    rig.hand = Some(ScriptedHand::new(terms(2, Game::Holdem, &[200; 3]), None, ""));
    rig.play(&[Move::Fold; 2]);
    rig.shows("Hand 1, as it ended.");
    rig.press("ll");
    rig.shows("Hand 2, as it ended.");
}

#[test]
fn a_ten_is_the_same_on_a_card_and_in_the_log() {
    let mut rig = Rig::dealt(Game::Holdem, HOLDEM_DECK);
    assert_eq!(rig.text().matches("10♦").count(), 2, "{}", rig.text());
    rig.lacks("T♦");
}

#[test]
fn four_tens_have_room_beside_the_button() {
    let (you, terms) = (SeatId::new(1), terms(1, Game::Draw, &[200; 3]));
    let mut rig = Rig::ring_hand_of(you, terms, 3);
    rig.play(&[]);
    rig.hear(Update::Revealed { number: 1, seat: HOST, cards: cards("Tc Td Th Ts 2c") });
    rig.shows("2♣(D)");
    let text = rig.text();
    assert_eq!(text.lines().find(|row| row.contains("2♣(D)")).unwrap().matches("10").count(), 4);
}
