//! Files that earlier releases wrote, which every later one must still open.
//!
//! `tests/samples/1` holds the data folders of two players, with throwaway keys, in the second hand
//! of three, and the barred note of another match. `tests/samples/2` holds the like for version 2 of
//! the saved match, `tests/samples/3` for version 3 of that and of the receipts, and
//! `tests/samples/table-1` for a ring table of three: version 1 of the saved table, with version 2 of
//! the receipts. In those two the host has bought 50 chips. Never change them: a new format gets a
//! new folder.

use std::fmt::Display;
use std::path::Path;

use serde_json::json;
use tempfile::TempDir;

use crate::process::Process;
use crate::proxy::free_address;
use crate::resume::{assert_agreed, resume};
use crate::saves::copy_of;

pub(crate) fn sample(seat: &str) -> TempDir {
    sample_of(1, seat)
}

fn sample_of(version: impl Display, seat: &str) -> TempDir {
    copy_of(&Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/samples/{version}/{seat}")))
}

#[test]
fn a_history_and_receipts_of_version_1_still_open() {
    let read = |command| Process::start_in(sample("host"), command).wait().ok().json();
    let [hand] = read("replay histories/sample.phhs --json").try_into().unwrap();
    let verified = read("verify receipts/sample.receipts --json").remove(0);
    assert_eq!(hand["stacks"], json!([202, 198]));
    assert_eq!(verified["stacks"], json!({"host": 198, "guest": 202}));
    assert_eq!([&verified["hands"], &verified["unsettled_actions"]], [1, 3]);
}

#[test]
fn keys_and_saved_matches_of_version_1_play_on() {
    let args = format!("--bot call --address {}", free_address());
    let exits = ["host", "guest"].map(|seat| resume(sample(seat), &args)).map(Process::wait);
    assert_eq!(exits[0].events("cards")[0]["cards"], json!(["Ac", "5h", "6c", "4s", "6h"]));
    assert_agreed(exits.each_ref(), 3);
}

#[test]
fn saved_matches_of_version_2_play_on() {
    let args = format!("--bot call --address {}", free_address());
    let exits = ["host", "guest"].map(|seat| resume(sample_of(2, seat), &args)).map(Process::wait);
    assert_eq!(exits[0].events("cards")[0]["cards"], json!(["5c", "3c", "2s", "5h", "Kh"]));
    assert_agreed(exits.each_ref(), 3);
}

#[test]
fn saved_matches_and_receipts_of_version_3_play_on() {
    let args = format!("--bot call --address {}", free_address());
    let exits = ["host", "guest"].map(|seat| resume(sample_of(3, seat), &args)).map(Process::wait);
    assert_eq!(exits[0].events("cards")[0]["cards"], json!(["8s", "Kh"]));
    for exit in exits {
        let verify = Process::start_in(exit.ok().home, "verify receipts/sample.receipts --json");
        let verified = verify.wait().ok().json().remove(0);
        assert_eq!([&verified["hands"], &verified["bought"]["host"]], [3, 250]);
    }
}

#[test]
fn a_barred_note_of_version_1_still_bars() {
    resume(sample("host"), "5f3c4b09").wait().expect(4, "can never be resumed");
}

#[test]
fn opponents_of_version_1_are_still_known() {
    let mut host =
        Process::start_in(sample("host"), "host --listen 127.0.0.1:0 --json --bot call --hands 1");
    let invite = host.until("listening")["invite"].as_str().unwrap().to_owned();
    let _guest = Process::start_in(sample("guest"), &format!("join {invite} --bot call"));
    host.wait().expect(0, "1 time before");
}

#[test]
fn receipts_of_version_2_still_open() {
    let command = "verify receipts/sample.receipts --json";
    let verified =
        Process::start_in(sample_of("table-1", "s2"), command).wait().ok().json().remove(0);
    assert_eq!(verified["stacks"], json!({"s1": 248, "s2": 204, "s3": 198}));
    assert_eq!([&verified["hands"], &verified["players"][0]["signed_hands"]], [1, 1]);
}

#[test]
fn a_saved_table_of_version_1_plays_on() {
    let args = format!("--bot call --address {}", free_address());
    let exits =
        ["s1", "s2", "s3"].map(|seat| resume(sample_of("table-1", seat), &args)).map(Process::wait);
    assert_eq!(exits[1].events("cards")[0]["cards"], json!(["Td", "8c"]));
    for exit in exits {
        assert_eq!(exit.ok().end()["signed_hands"], 3);
    }
}
