//! Saved matches that are stolen, old, torn or altered, and disks that cannot be written to.

use std::fs;
use std::ops::Range;
use std::path::Path;

use nodealer_table::SavedMatch;
use serde_json::json;
use tempfile::TempDir;

use crate::process::{Exit, Process, pair};
use crate::resume::{assert_agreed, entries, kill, mid_hand, receipts, resume, saves};

/// A copy of a data folder that only its owner can read.
pub(crate) fn copy_of(home: &Path) -> TempDir {
    fn copy(from: &Path, to: &Path) {
        for path in entries(from) {
            let target = to.join(path.file_name().unwrap());
            if path.is_dir() {
                fs::create_dir(&target).unwrap();
                copy(&path, &target);
            } else {
                let mut file = tempfile::NamedTempFile::new_in(to).unwrap();
                std::io::copy(&mut fs::File::open(path).unwrap(), &mut file).unwrap();
                file.persist(target).unwrap();
            }
        }
    }
    let copied = tempfile::tempdir().unwrap();
    copy(home, copied.path());
    copied
}

/// Where the content of each record is.
fn records(save: &[u8]) -> Vec<Range<usize>> {
    let (mut at, mut records) = ("nodealer saved match 2\n".len(), Vec::new());
    while let Some(length) = save[at..].first_chunk() {
        let end = at + 8 + u32::from_le_bytes(*length) as usize;
        records.push(at + 8..end);
        at = end + 16;
    }
    records
}

/// Changes one record of the saved match, and mends its checksum.
fn rewrite(home: &TempDir, pick: fn(Vec<Range<usize>>) -> Range<usize>, change: fn(&mut [u8])) {
    let path = saves(home).remove(0);
    let mut save = fs::read(&path).unwrap();
    let record = pick(records(&save));
    change(&mut save[record.clone()]);
    let hash = blake3::hash(&save[record.clone()]);
    save[record.end..][..16].copy_from_slice(&hash.as_bytes()[..16]);
    fs::write(path, save).unwrap();
}

fn finish(host: TempDir, guest: Process) {
    assert_agreed([&resume(host, "--bot call").wait(), &guest.wait()], 3);
}

#[test]
fn a_stranger_with_another_key_cannot_resume() {
    let (host, guest) = mid_hand("");
    let host = kill(host);
    let stranger = copy_of(host.home.path());
    fs::remove_file(stranger.path().join("identity.key")).unwrap();
    assert!(resume(stranger, "--bot call").wait().expect(3, "another key").lines.is_empty());
    finish(host.home, guest);
}

#[test]
fn an_older_save_cannot_take_back_a_bet() {
    let (host, guest) = mid_hand("");
    let host = kill(host);
    let older = copy_of(host.home.path());
    let mut host = resume(host.home, "");
    host.until("turn");
    host.send(&json!({"action": "raise", "to": 50}));
    host.until("turn");
    let won = kill(host).events("hand")[0]["stacks"]["guest"].as_i64().unwrap() + 50;
    assert!(
        resume(older, "").wait().expect(1, "refused your saved match").events("cards").is_empty()
    );
    let guest = guest.wait().expect(0, "older saved match");
    assert_eq!(
        [&guest.end()["reason"], &guest.end()["stacks"]["guest"]],
        [&json!("left"), &json!(won)]
    );
    assert_eq!([&guest.end()["hands"], &guest.end()["signed_hands"]], [2, 1]);

    // The host has not signed that, so the match stays until the guest gives it up.
    let name = guest.end()["saved_as"].as_str().unwrap().to_owned();
    let guest = guest.expect(0, "signed only 1 of 2 hands").expect(0, "--discard");
    let guest = resume(guest.home, "--discard").wait().expect(2, "<MATCH>");
    assert_eq!(saves(&guest.home).len(), 1);
    let guest = resume(guest.home, &format!("{} --discard", &name[..4])).wait().ok();
    assert!(guest.text().contains(&name) && entries(guest.path("matches")).is_empty());
    assert_readable(&guest, 1);
}

/// Resumes in the second hand, once `change` has been made to the host's receipts.
fn resume_with_receipts(change: fn(String) -> Option<String>) -> [Exit; 2] {
    let (host, guest) = mid_hand("");
    let home = kill(host).home;
    let path = receipts(&home);
    match change(fs::read_to_string(&path).unwrap()) {
        Some(text) => fs::write(path, text).unwrap(),
        None => fs::remove_dir_all(path.parent().unwrap()).unwrap(),
    }
    [resume(home, "--bot call").wait().ok(), guest.wait().ok()]
}

#[test]
fn receipts_that_windows_saved_again_are_restored() {
    let [host, guest] =
        resume_with_receipts(|text| Some(format!("\u{feff}{}", text.replace('\n', "\r\n"))));
    assert_agreed([&host.expect(0, "They are restored"), &guest], 3);
}

#[test]
fn receipts_that_were_changed_or_deleted_are_reported_and_the_match_goes_on() {
    let [changed, _] = resume_with_receipts(|text| Some(text.replacen("\"call\"", "\"fold\"", 1)));
    let [deleted, _] = resume_with_receipts(|_| None);
    let reported =
        [changed.expect(0, "cannot be restored: line 3"), deleted.expect(0, "hold 0 of the 1")];
    for exit in reported {
        assert_eq!([&exit.end()["reason"], &exit.end()["hands"]], [&json!("finished"), &json!(3)]);
    }
}

#[test]
fn a_save_that_lacks_only_what_it_heard_is_brought_forward() {
    let (host, guest) = mid_hand("");
    let host = kill(host);
    // The torn record is the guest's call, and so is the torn line of the receipts.
    for file in [saves(&host.home).remove(0), receipts(&host.home)] {
        let bytes = fs::read(&file).unwrap();
        fs::write(file, &bytes[..bytes.len() - 20]).unwrap();
    }
    finish(host.home, guest);
}

/// Copies of both data folders in the second hand, and then the host's at the end of the match.
fn backups_and_the_end() -> ([TempDir; 2], Exit) {
    let (host, guest) = mid_hand("");
    let homes = [host, guest].map(|process| kill(process).home);
    let backups = homes.each_ref().map(|home| copy_of(home.path()));
    let [host, _] = homes.map(|home| resume(home, "--bot call")).map(|seat| seat.wait().ok());
    (backups, host)
}

#[test]
fn a_restored_save_never_overwrites_later_receipts() {
    let ([host, guest], end) = backups_and_the_end();
    let later = fs::read(receipts(&end.home)).unwrap();
    fs::write(receipts(&host), &later).unwrap();
    let (mut host, _guest) = (resume(host, ""), resume(guest, "--bot call"));
    host.until("turn");
    host.send(&json!({"action": "raise", "to": 50}));
    let host = host.wait().expect(1, "later receipts");
    assert_eq!(fs::read(receipts(&host.home)).unwrap(), later);
}

#[test]
fn a_hand_that_is_torn_in_the_history_is_completed() {
    let (homes, end) = backups_and_the_end();
    let whole = fs::read_to_string(entries(end.path("histories")).remove(0)).unwrap();
    let torn = &whole[..whole.find("\n[3]").unwrap() - 90];
    fs::write(entries(homes[0].path().join("histories")).remove(0), torn).unwrap();
    assert_agreed(homes.map(|home| resume(home, "--bot call")).map(Process::wait).each_ref(), 3);
}

#[track_caller]
fn assert_barred(exit: Exit) {
    let [note] = entries(exit.path("matches")).try_into().unwrap();
    assert_eq!(note.extension().unwrap(), "barred");
    assert!(fs::read_to_string(note).unwrap().len() < 200);
    resume(exit.home, "").wait().expect(4, "can never be resumed");
}

#[test]
fn a_failed_check_bars_the_match_and_erases_the_deal() {
    let (host, guest) = mid_hand("");
    let guest = kill(guest);
    let host = kill(host);
    let backup = copy_of(host.home.path());
    // The deal is the longest record. It ends in 49 bytes for each wire, with our tag first.
    let deal = |records: Vec<Range<usize>>| records.into_iter().max_by_key(Range::len).unwrap();
    rewrite(&guest.home, deal, |deal| deal.rchunks_mut(49).take(120).for_each(|wire| wire[0] ^= 1));
    let _guest = resume(guest.home, "--bot call");
    let host = resume(host.home, "--bot call").wait().expect(4, "broke the protocol");
    assert_eq!(host.end()["reason"], "cheating");
    let note = entries(host.path("matches")).remove(0);
    fs::copy(&note, backup.path().join("matches").join(note.file_name().unwrap())).unwrap();
    resume(backup, "").wait().expect(4, "can never be resumed");
    assert_barred(host);
}

#[test]
fn a_crash_does_not_erase_a_failed_check() {
    let (mut host, _guest) = pair("", "--bot call");
    host.until("turn");
    let host = kill(host);
    // The last record is the guest's opening of the host's cards.
    rewrite(&host.home, |mut records| records.pop().unwrap(), |step| step[step.len() - 1] ^= 1);
    assert_barred(resume(host.home, "").wait().expect(4, "failed a check"));
}

#[test]
fn only_the_owner_can_read_a_save_and_it_holds_one_deal() {
    let (host, _guest) = mid_hand("");
    let host = kill(host);
    let [save] = saves(&host.home).try_into().unwrap();
    let records = records(&fs::read(&save).unwrap());
    assert_eq!(records.iter().filter(|record| record.len() > 120 * 49).count(), 1);
    #[cfg(unix)]
    for path in [entries(save.parent().unwrap()), entries(host.path("matches"))].concat() {
        use std::os::unix::fs::PermissionsExt;
        assert_eq!(path.metadata().unwrap().permissions().mode() & 0o077, 0, "{path:?}");
    }
}

#[test]
fn two_programs_cannot_play_one_save() {
    let (mut host, guest) = mid_hand("");
    let home = kill(guest).home;
    let sharer = tempfile::tempdir().unwrap();
    let path = home.path().to_owned();
    let mut guest = resume(home, "--bot call");
    guest.until("start");
    let second = std::process::Command::new(env!("CARGO_BIN_EXE_nodealer"))
        .args(["resume", "--bot", "call", "--history", "other.phhs"])
        .env("NODEALER_HOME", path)
        .env("NODEALER_RELAYS", "")
        .current_dir(&sharer)
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&second.stderr).contains("another nodealer is playing it"));
    host.send(&json!({"action": "fold"}));
    host.play_until("end");
    assert_agreed([&host.wait(), &guest.wait()], 3);
}

#[test]
fn an_altered_save_is_refused_and_earlier_hands_stay_readable() {
    let (host, guest) = mid_hand("");
    let host = kill(host);
    let path = saves(&host.home).remove(0);
    let save = fs::read(&path).unwrap();
    for place in 0..save.len() {
        let mut altered = save.clone();
        altered[place] ^= 4;
        fs::write(&path, altered).unwrap();
        assert!(SavedMatch::list(&host.path("matches")).unwrap()[0].1.is_err(), "byte {place}");
    }
    let mut exit = resume(host.home, "").wait().expect(1, "damaged");
    let newer = [b"nodealer saved match 9", &save[22..]].concat();
    for (bytes, message) in [(&save[..60], "damaged"), (&newer, "newer"), (&[], "no saved match")] {
        fs::write(&path, bytes).unwrap();
        exit = resume(exit.home, "").wait().expect(1, message);
    }
    assert_readable(&exit, 1);
    fs::write(&path, save).unwrap();
    finish(exit.home, guest);
}

#[track_caller]
fn assert_readable(exit: &Exit, hands: usize) {
    let verified = nodealer_table::verify(&fs::read(receipts(&exit.home)).unwrap()[..]).unwrap();
    assert!(verified.hands as usize >= hands && exit.history().len() >= hands);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_stops_the_match_and_loses_nothing() {
    // In blocks of 512 bytes: too few for a deal, and then enough for some hands of receipts.
    for (blocks, file, hands) in [(4, "matches", 0), (30, ".receipts", 2)] {
        let (host, invite) = crate::process::host("--bot call --hands 20 --reset-stacks");
        let guest = Process::start_limited(
            &format!("-f {blocks}"),
            &format!("join {invite} --json --bot call"),
        );
        let guest =
            guest.wait().expect(1, "Cannot write").expect(1, file).expect(1, "nodealer resume");
        if hands > 0 {
            assert_readable(&guest, hands);
        }
        assert_agreed([&resume(guest.home, "--bot call").wait(), &host.wait()], 20);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_hand_that_the_history_had_no_room_for_is_written_on_resuming() {
    let (host, guest) = pair("--bot call --hands 3", "--bot call --history /dev/full");
    let guest = guest.wait().expect(1, "/dev/full").expect(1, "nodealer resume");
    fs::create_dir(guest.path("histories")).unwrap();
    let guest = resume(guest.home, "--bot call --history histories/other.phhs");
    assert_agreed([&host.wait(), &guest.wait()], 3);
    crate::process::run("practice --bot call --hands 1 --receipts /dev/full", "")
        .expect(1, "/dev/full");
}

#[test]
fn a_folder_that_cannot_be_written_is_named_before_anyone_is_invited() {
    for folder in ["matches", "receipts", "histories"] {
        let home = tempfile::tempdir().unwrap();
        // Unlike permissions, a file in its place stops even root.
        fs::write(home.path().join(folder), "").unwrap();
        let exit = Process::start_in(home, "host --listen 127.0.0.1:0 --json").wait();
        assert!(exit.expect(1, folder).lines.is_empty());
    }
}
