//! Whole matches between bots.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::process::{Exit, Process, hands, host, pair, run};

type Cards = BTreeSet<String>;

/// Every card name anywhere in a text of JSON or PHH.
fn cards_in(text: &str) -> Cards {
    let is_card = |pair: &[u8]| matches!(pair, [rank, suit] if b"23456789TJQKA?".contains(rank) && b"cdhs?".contains(suit));
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '?');
    let runs = words.filter(|word| word.as_bytes().chunks(2).all(is_card));
    let cards = runs
        .flat_map(|run| run.as_bytes().chunks(2))
        .map(|card| String::from_utf8_lossy(card).into_owned());
    cards.filter(|card| card != "??").collect()
}

fn cards_of(hand: &[Value], wanted: impl Fn(&Value) -> bool) -> Cards {
    hand.iter()
        .filter(|event| wanted(event))
        .flat_map(|event| cards_in(&event.to_string()))
        .collect()
}

fn by_hand(exit: &Exit) -> Vec<Vec<Value>> {
    let events = exit.json();
    let hands = events.split_inclusive(|event| event["event"] == "result");
    hands.filter(|hand| hand.last().unwrap()["event"] == "result").map(<[_]>::to_vec).collect()
}

fn check_match(table: &str, count: usize) -> Exit {
    let (host, guest) =
        pair(&format!("--bot random --reset-stacks --hands {count} {table}"), "--bot random");
    let exits = [host.wait().ok(), guest.wait().ok()];
    let ends = exits.each_ref().map(Exit::end);
    assert_eq!(exits[0].events("result"), exits[1].events("result"));
    assert_eq!((&ends[0]["stacks"], &ends[0]["net"]), (&ends[1]["stacks"], &ends[1]["net"]));
    assert_eq!((&ends[0]["reason"], &ends[0]["hands"]), (&json!("finished"), &json!(count)));
    assert_eq!(exits[1].events("start")[0]["seats"], 2);
    assert_eq!(ends[0]["bytes_sent"], ends[1]["bytes_received"]);

    let (played, histories) = (exits.each_ref().map(by_hand), exits.each_ref().map(Exit::history));
    assert_eq!([played[0].len(), histories[0].len(), histories[1].len()], [count; 3]);
    let mut deals = BTreeSet::new();
    for number in 0..count {
        let dealt = played
            .each_ref()
            .map(|hands| cards_of(&hands[number], |event| event["event"] == "cards"));
        assert!(dealt[0].is_disjoint(&dealt[1]), "{dealt:?}");
        for (index, seat) in ["host", "guest"].into_iter().enumerate() {
            let hand = &played[index][number];
            let board = cards_of(hand, |event| event["event"] == "board");
            let shown = cards_of(hand, |event| event["event"] == "show" && event["seat"] != seat);
            assert!(shown.is_subset(&dealt[1 - index]) && board.is_disjoint(&dealt[index]));

            let own_draw =
                hand.iter().find(|event| event["action"] == "draw" && event["seat"] == seat);
            let first = hand.iter().find(|event| event["event"] == "cards").unwrap();
            let drawn = own_draw.map_or(0, |draw| draw["count"].as_u64().unwrap() as usize);
            assert_eq!(
                dealt[index].len(),
                first["cards"].as_array().unwrap().len() + drawn,
                "a card came twice"
            );

            let visible = &(&dealt[index] | &board) | &shown;
            assert_eq!(cards_of(hand, |_| true), visible);
            assert_eq!(cards_in(&histories[index][number].to_string()), visible);
            let result = hand.last().unwrap();
            let winners = match &result["winner"] {
                Value::Null => json!(["host", "guest"]),
                winner => json!([winner]),
            };
            assert_eq!(result["pots"], json!([{"amount": result["pot"], "winners": winners}]));
            let stacks = &result["stacks"];
            assert_eq!(stacks["host"].as_u64().unwrap() + stacks["guest"].as_u64().unwrap(), 400);
        }
        deals.insert(dealt);
    }
    assert!(deals.len() + 1 >= count, "deals repeat");
    exits.into_iter().next().unwrap()
}

#[test]
fn every_shuffle_deals_a_private_match() {
    for shuffle in ["fisher-yates", "conditional-swap", "strike-out", "waksman", "proved-deck"] {
        let host = check_match(&format!("--shuffle {shuffle}"), 30);
        assert_eq!(host.events("start")[0]["shuffle"], shuffle);
    }
}

#[test]
fn every_game_and_betting_structure_is_played() {
    for game in ["draw", "holdem", "omaha"] {
        for betting in ["no-limit", "pot-limit", "fixed-limit"] {
            check_match(&format!("--game {game} --betting {betting} --ante 1"), 25);
        }
    }
}

#[test]
fn a_match_goes_on_until_someone_is_broke() {
    let exit = run("practice --json --bot call --opponent call --stack 40 --blinds-up 2", "").ok();
    let end = exit.end();
    assert_eq!(end["reason"], "finished");
    assert_eq!(end["net"]["host"].as_i64().unwrap().abs(), 40);
    for (played, hand) in exit.events("hand").iter().enumerate() {
        assert_eq!(hand["blinds"][1], 2_u64 << (played / 2));
        assert_eq!(hand["button"], ["host", "guest"][played % 2]);
    }
}

#[test]
fn an_invite_may_name_a_host_or_come_on_stdin() {
    let (host, invite) = host("--bot call --hands 1 --advertise localhost");
    assert!(invite.contains("@localhost:"), "{invite}");
    run("join --bot call --json", &format!(" \"{}\" \r\n", invite.to_uppercase())).ok();
    assert_eq!(host.wait().ok().end()["hands"], 1);
}

#[test]
fn a_history_is_appended_to_and_the_key_is_kept() {
    let args = "practice --bot call --hands 2 --reset-stacks --history mine.phhs --name O'Neil\"\\\u{1b}[2J";
    let first = run(args, "").ok();
    let key = std::fs::read(first.path("identity.key")).unwrap();
    let second = Process::start_in(first.home, args).wait().ok();
    let hands = hands(second.path("mine.phhs"));
    assert_eq!(hands.len(), 4);
    assert_eq!(hands[2]["players"][1].as_str(), Some("O'Neil\"\\[2J"));
    assert_eq!(std::fs::read(second.path("identity.key")).unwrap(), key);
    Process::start_in(second.home, "practice --history identity.key")
        .wait()
        .expect(1, "numbered PHH hands");
}
