use nodealer_link::{Identity, PublicKey};
use serde_json::json;

use super::{Ledger, Score};

pub(super) fn keys<const N: usize>() -> [PublicKey; N] {
    std::array::from_fn(|_| Identity::generate().public_key())
}

/// A table of ten hands, all signed.
fn table(id: &str, players: &[(PublicKey, &str, i64)]) -> Score {
    let players = players.iter().map(|&(key, name, net)| (key, name, net, (10, net)));
    Score::ring(id, 10, &players.collect::<Vec<_>>())
}

fn ledger_of(copies: Vec<Score>) -> Ledger {
    Ledger::of_scores(copies, None)
}

fn nets(ledger: &Ledger) -> Vec<String> {
    ledger.players.iter().map(|it| format!("{} {}", it.who.name, it.net)).collect()
}

#[test]
fn a_match_counts_once_and_a_key_has_its_latest_name() {
    let [a, b] = keys();
    let first = table("1", &[(a, "Ada", 20), (b, "Bo", -20)]);
    let second = table("2", &[(b, "Bob", -4), (a, "Ada", 4)]);
    let ledger = ledger_of(vec![first.clone(), second, first]);
    assert_eq!((ledger.matches, ledger.hands), (2, 20));
    assert_eq!(nets(&ledger), ["Ada 24", "Bob -24"]);
    let payment = json!({"from": "Bob", "to": "Ada", "chips": 24, "from_key": b, "to_key": a});
    assert_eq!(ledger.json()["payments"], json!([payment]));
}

#[test]
fn chips_of_different_values_add_up_as_money() {
    let [a, b] = keys();
    let mut halves = table("1", &[(a, "Ada", 3), (b, "Bo", -3)]);
    halves.chip_value = "0.5".parse().unwrap();
    let ledger = ledger_of(vec![halves, table("2", &[(a, "Ada", -4), (b, "Bo", 4)])]);
    assert_eq!(nets(&ledger), ["Bo 2.50", "Ada -2.50"]);
    assert_eq!(ledger.json()["players"][0]["net"], json!(2.5));
    assert!(ledger.to_string().contains("Ada pays Bo 2.50\n"), "{ledger}");
}

#[test]
fn namesakes_stay_apart_and_so_do_two_names_on_one_computer() {
    let [a, b, c] = keys();
    let ledger = ledger_of(vec![table("1", &[(a, "Ada", 5), (b, "Ada", -5)])]);
    let [winner, loser] = [a, b].map(|key| key.to_string()[..8].to_owned());
    assert!(ledger.to_string().contains(&format!("Ada ({loser}) pays Ada ({winner}) 5")));
    let ledger = ledger_of(vec![table("2", &[(c, "Cy", 7), (c, "Di", -7)])]);
    assert_eq!(nets(&ledger), ["Cy 7", "Di -7"]);
}

#[test]
fn a_loss_that_was_never_signed_is_shown_apart() {
    let [a, b] = keys();
    let score = Score::ring("t", 9, &[(a, "Ada", 30, (9, 30)), (b, "Bo", -30, (4, -12))]);
    let ledger = ledger_of(vec![score]);
    assert_eq!(nets(&ledger), ["Ada 12", "Bo -12"]);
    assert!(ledger.to_string().contains("Bo lost 18 to Ada, and has not signed"), "{ledger}");
    assert_eq!(ledger.json()["disputed"][0]["chips"], 18);
}
