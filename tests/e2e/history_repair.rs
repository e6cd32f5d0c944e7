//! Histories that were changed while their match was saved.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::process::{Exit, Process, pair};
use crate::resume::{entries, kill, resume};
use crate::saves::copy_of;

/// Both data folders in the fourth hand of five, and the host's history so far.
struct Saved([TempDir; 2], String);

impl Saved {
    fn new() -> Self {
        let (mut host, guest) = pair("--hands 5 --name Zoë", "--bot call");
        for _ in 0..3 {
            host.play_until("result");
        }
        host.until("turn");
        let homes = [host, guest].map(|process| kill(process).home);
        let text = fs::read_to_string(&entries(homes[0].path().join("histories"))[0]).unwrap();
        Self(homes, text)
    }

    /// Plays a copy to its end, and checks which hands `replay` then finds.
    #[track_caller]
    fn finish(&self, change: impl Fn(&Path), hands: &[i64]) -> (Exit, String) {
        let homes = self.0.each_ref().map(|home| copy_of(home.path()));
        let path = entries(homes[0].path().join("histories")).remove(0);
        change(&path);
        let [host, _] = homes.map(|home| resume(home, "--bot call")).map(|seat| seat.wait().ok());
        let text = fs::read_to_string(path).unwrap();
        let table: toml::Table = text.parse().unwrap();
        let found: Vec<_> = table.values().map(|hand| hand["hand"].as_integer().unwrap()).collect();
        assert_eq!(found, hands, "{text}");
        let replay = Process::start_in(copy_of(host.home.path()), "replay histories --json");
        assert_eq!(replay.wait().ok().lines.len(), hands.len());
        (host, text)
    }

    #[track_caller]
    fn finish_with(&self, bytes: impl AsRef<[u8]>, hands: &[i64]) -> (Exit, String) {
        self.finish(|path| fs::write(path, &bytes).unwrap(), hands)
    }
}

#[test]
fn missing_hands_are_named() {
    let saved @ Saved(_, text) = &Saved::new();
    let (exit, _) = saved.finish(|_| {}, &[1, 2, 3, 4, 5]);
    assert!(!exit.stderr.contains("history"), "{}", exit.stderr);
    let (exit, _) = saved.finish(|path| fs::remove_file(path).unwrap(), &[4, 5]);
    exit.expect(0, "lacks hands 1 to 3 of this match");
    let (exit, _) =
        saved.finish(|path| fs::remove_dir_all(path.parent().unwrap()).unwrap(), &[4, 5]);
    exit.expect(0, "lacks hands 1 to 3 of this match");
    let second = &text[text.find("[2]").unwrap()..text.find("[3]").unwrap()];
    saved.finish_with(second, &[2, 4, 5]).0.expect(0, "lacks hands 1 and 3 of this match");
}

#[test]
fn a_cut_inside_an_earlier_hand_is_kept_as_comments() {
    let saved @ Saved(_, text) = &Saved::new();
    let cut = &text[..text.match_indices("'p1 cc'").last().unwrap().0];
    let (exit, mended) = saved.finish_with(cut, &[1, 2, 4, 5]);
    exit.expect(0, "lacks hand 3 of this match").expect(0, "comments");
    assert!(mended.contains(&format!("# {}\n", cut.lines().last().unwrap().trim())));
    saved.finish_with("[1", &[4, 5]).0.expect(0, "lacks hands 1 to 3");
}

#[test]
fn line_ends_and_byte_order_marks_are_put_back() {
    let saved @ Saved(_, text) = &Saved::new();
    let marked = format!("\u{feff}{text}");
    for (bytes, word) in [
        (text.replace('\n', "\r\n").into_bytes(), "line ends"),
        (marked.encode_utf16().flat_map(u16::to_le_bytes).collect(), "UTF-16"),
        (marked.into_bytes(), "byte-order mark"),
    ] {
        let (exit, mended) = saved.finish_with(bytes, &[1, 2, 3, 4, 5]);
        assert!(mended.starts_with(text) && !exit.expect(0, word).stderr.contains("lacks"));
    }
}

#[test]
fn a_hand_forfeited_on_our_word_gives_way_to_the_hand_as_played() {
    let saved @ Saved(_, text) = &Saved::new();
    let third = &text[text.find("[3]").unwrap()..];
    let actions = third.lines().find(|line| line.starts_with("actions")).unwrap();
    let forfeited = third
        .replace("[3]", "[4]")
        .replace("hand = 3", "hand = 4")
        .replace(actions, "actions = ['d dh p1 ??????????', 'd dh p2 ??????????']")
        .replace("_seat", "_forfeit = 'p2'\n_seat");
    let (exit, mended) = saved.finish_with(format!("{text}\n{forfeited}"), &[1, 2, 3, 4, 5]);
    let exit = exit.expect(0, "hand 4");
    assert!(exit.history().iter().all(|hand| hand.get("_forfeit").is_none()));
    assert!(mended.contains("# _forfeit = 'p2'"));
}
