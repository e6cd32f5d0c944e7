//! Cash games: the terms, buying chips, and other stakes.

use insta::assert_snapshot;
use nodealer_poker::{Betting, SeatSet, Stakes};

use super::*;
use crate::front::scripted_hands::{lineup, ring_start, seat};

fn cash(terms: &mut Settings) {
    (terms.buy_in, terms.time_bank) = (Some([50, 400]), 30);
    terms.chip_value = "0.05".parse().unwrap();
}

fn omaha(big_blind: Chips) -> Stakes {
    Stakes::new(Game::Omaha, Betting::PotLimit, [1, big_blind], 0)
}

fn broke() -> Rig {
    let mut rig = Rig::on_terms(guest(), cash);
    rig.play(&[Move::Raise { to: 200 }, Move::Call]);
    rig.event(TableEvent::Broke);
    rig
}

fn offered() -> Rig {
    let mut rig = Rig::on_terms(guest(), cash);
    rig.play(&[]);
    rig.event(TableEvent::offered(omaha(4), guest().into()));
    rig
}

#[test]
fn a_guest_reads_the_range_the_bank_and_the_value_of_a_chip() {
    let mut rig = Rig::on_terms(guest(), cash);
    rig.hear(Update::Break { seat: guest(), until: rig.now + CLOCK });
    assert_snapshot!("terms", rig.text());
    for is_gathering in [true, false] {
        let (mut rig, mut start) = (Rig::command(&["join"]), ring_start(Some(seat(9)), 9));
        cash(&mut start.settings);
        let mut players = lineup(9);
        players.is_gathering = is_gathering;
        rig.event(TableEvent::Start(start));
        rig.event(TableEvent::Lineup(players.into()));
        ["Each chip counts for 0.05", "50-400", "bank"].into_iter().for_each(|it| rig.shows(it));
    }
}

#[test]
fn a_broke_player_is_asked_to_buy_or_leave() {
    let mut rig = broke();
    assert_snapshot!("broke", rig.text());
    rig.press("+");
    assert_snapshot!("buying", rig.text());
    rig.press("\n");
    assert_eq!(rig.sent(), [Command::Buy(200)]);
    rig.event(TableEvent::Buying(200));
    rig.lacks("Buy more");
    rig.event(TableEvent::bought(guest(), 200, 400));
    rig.wait(3000);
    rig.shows("You buy 200 chips");
}

#[test]
fn only_a_whole_amount_within_the_range_is_bought() {
    for (keys, bought) in [
        ("75\n", Some(75)),
        ("m\n", Some(50)),
        ("7\n", None),
        ("7\n\n", Some(50)),
        ("99999999999999999999999\n\n", Some(400)),
        ("2.50\n\n", None),
    ] {
        let mut rig = broke();
        rig.press(&format!("+{keys}"));
        assert_eq!(rig.sent(), Vec::from_iter(bought.map(Command::Buy)), "{keys:?}");
    }
}

#[test]
fn one_who_has_the_starting_stack_is_offered_the_most() {
    let mut rig = offered();
    rig.press("+\n");
    assert_eq!(rig.sent(), [Command::Buy(200)]);
}

#[test]
fn digits_for_a_purchase_never_become_a_bet() {
    let mut rig = Rig::on_terms(HOST, cash);
    rig.play(&[]);
    rig.press("+");
    rig.next_turn();
    rig.shows("Your turn");
    rig.press("60\n");
    assert_eq!(rig.sent(), [Command::Buy(60)]);
}

#[test]
fn the_host_proposes_only_valid_new_stakes_and_can_withdraw() {
    let mut rig = Rig::on_terms(HOST, cash);
    rig.play(&[]);
    rig.press("g\n");
    for key in [KeyCode::Up, KeyCode::Right, KeyCode::Up, KeyCode::Tab, KeyCode::Right] {
        rig.key(key);
    }
    rig.press("1\n");
    rig.shows("The small blind must be");
    assert_eq!(rig.sent(), []);
    rig.press("0");
    assert_snapshot!("proposing", rig.text());
    rig.press("\n");
    assert_eq!(rig.sent(), [Command::Propose(omaha(10))]);
    rig.event(TableEvent::offered(omaha(10), guest().into()));
    rig.press("gygw");
    assert_eq!(rig.sent(), [Command::Decline]);
}

#[test]
fn a_guest_answers_only_the_stakes_that_were_read() {
    let mut rig = offered();
    assert_snapshot!("offered", rig.text());
    rig.press("ygygn");
    assert_eq!(rig.sent(), [Command::Agree(omaha(4)), Command::Decline]);
    // The screen is still showing a hand when the host changes the offer.
    rig.events_of(&[Move::Fold]).into_iter().for_each(|event| rig.hear(Update::Hand(event)));
    rig.press("g");
    rig.event(TableEvent::offered(omaha(100), guest().into()));
    rig.press("y");
    assert_eq!(rig.sent(), []);
    rig.event(TableEvent::declined(HOST));
    rig.press("gy");
    assert_eq!(rig.sent(), []);
}

#[test]
fn text_neither_buys_nor_agrees() {
    for text in typing::CHAT.split('|').chain(["gy", "gn", "+1", "gg wp"]) {
        for mut rig in [broke().networked(), offered()] {
            rig.type_at(150, &format!("{text}\n"));
            assert!(rig.sent().iter().all(|sent| matches!(sent, Command::Chat(_))), "{text}");
        }
    }
}

#[test]
fn the_screen_follows_a_change_of_game() {
    let mut rig = offered();
    rig.play(&[Move::Fold]);
    rig.event(TableEvent::offered(omaha(4), SeatSet::EMPTY));
    rig.event(TableEvent::NewStakes(omaha(4)));
    let stacks = SeatSet::first(2).map(|_| 200);
    rig.see(HandEvent::Start(
        nodealer_poker::HandTerms::new(2, omaha(4), guest(), stacks).unwrap(),
    ));
    rig.shows("pot-limit Omaha · blinds 1/4");
    rig.lacks("rise");
    rig.lacks("Agreed");
    rig.press("?");
    rig.key(KeyCode::Right);
    rig.shows("four cards");
}

#[test]
fn a_match_that_is_no_cash_game_has_neither_key() {
    let mut rig = Rig::shown_down();
    rig.press("+g");
    assert!(rig.table().focus == crate::front::tui::table::Focus::Game);
    rig.lacks("buy");
}
