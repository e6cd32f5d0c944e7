//! `nodealer ledger`.

use std::collections::HashMap;
use std::fs;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::formats::sample;
use crate::process::{Process, pair};
use crate::resume::receipts;
use crate::saves::copy_of;

/// The JSON ledger of a data folder.
pub(crate) fn ledger_in(home: &TempDir, args: &str) -> Value {
    let command = format!("ledger --json {args}");
    Process::start_in(copy_of(home.path()), &command).wait().ok().json().remove(0)
}

/// The payments leave every player even, so the nets sum to zero.
#[track_caller]
pub(crate) fn assert_settles(ledger: &Value) {
    let rows = |field: &str| ledger[field].as_array().unwrap().iter();
    let mut nets: HashMap<_, _> =
        rows("players").map(|row| (&row["key"], row["net"].as_i64().unwrap())).collect();
    for payment in rows("payments") {
        let chips = payment["chips"].as_i64().unwrap();
        *nets.get_mut(&payment["from_key"]).unwrap() += chips;
        *nets.get_mut(&payment["to_key"]).unwrap() -= chips;
    }
    assert!(nets.values().all(|&net| net == 0), "{ledger}");
}

#[test]
fn both_players_have_one_ledger_however_many_copies_they_give() {
    let (host, guest) =
        pair("--bot random --hands 9 --chip-value 0.25 --name Ada", "--bot random --name Bo");
    let [host, guest] = [host, guest].map(|player| player.wait().ok());
    let ledger = ledger_in(&host.home, "");
    let ada = ledger["players"].as_array().unwrap().iter().find(|row| row["name"] == "Ada");
    assert_eq!(
        ada.unwrap()["net"].as_f64(),
        host.end()["net"]["host"].as_f64().map(|net| net / 4.)
    );
    assert_eq!(ledger_in(&guest.home, ""), ledger);
    let [ours, theirs] = [&host, &guest].map(|exit| receipts(&exit.home).display().to_string());
    assert_eq!(ledger_in(&host.home, &format!("{ours} {theirs} {ours}")), ledger);
    assert_eq!(ledger_in(&host.home, "--since 1h"), ledger);
    assert_eq!(ledger_in(&host.home, "--since 2999-01-01")["players"], json!([]));
}

#[test]
fn receipts_of_version_1_count_and_their_unfinished_hand_is_shown_apart() {
    let ledger = ledger_in(&sample("host"), "");
    assert_settles(&ledger);
    assert_eq!([&ledger["payments"][0]["chips"], &ledger["disputed"][0]["hand"]], [2, 2]);
}

#[test]
fn practice_counts_only_when_its_file_is_named() {
    let practice = Process::start("practice --bot call --hands 2").wait().ok();
    let marked = receipts(&practice.home);
    assert_eq!(ledger_in(&practice.home, "")["matches"], 0);
    assert_eq!(ledger_in(&practice.home, &marked.display().to_string())["matches"], 1);
    // As the first release named it.
    fs::rename(marked, practice.path("receipts/2026-01-01T000000.000Z-1.receipts")).unwrap();
    assert_eq!(ledger_in(&practice.home, "")["matches"], 0);
}

#[test]
fn a_bad_file_is_named_and_the_others_still_count() {
    let home = sample("host");
    let text = fs::read_to_string(receipts(&home)).unwrap();
    fs::write(home.path().join("receipts/forged.receipts"), text.replace("202", "302")).unwrap();
    let exit = Process::start_in(home, "ledger").wait().expect(1, "forged.receipts: line");
    assert!(exit.text().starts_with("1 hand in 1 match."), "{}", exit.text());
    Process::start("ledger missing.receipts").wait().expect(1, "missing.receipts");
}
