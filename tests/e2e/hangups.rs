//! A terminal that closes saves the match. A player who leaves at a live one still leaves.

use std::fs;
use std::process::Command;

use rustix::process::Signal;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::exec::CALLER;
use crate::process::{Process, eventually, host, pair, passive};
use crate::pty::Window;
use crate::resume::{assert_agreed, resume, saves};

const FULL_SCREEN: &str = "exec $JOIN";

/// A match of one hand, at the host's first turn, with the guest in a window.
struct Match {
    host: Process,
    turn: Value,
    window: Window,
    home: TempDir,
}

impl Match {
    fn start(script: &str, controls: bool) -> Self {
        let (mut host, invite) = host("--hands 1");
        let home = tempfile::tempdir().unwrap();
        fs::write(home.path().join("bot.sh"), CALLER).unwrap();
        let command = script.replace("$JOIN", &format!("\"$0\" join {invite}"));
        let mut window = Window::open(&home, &command, controls);
        if script == FULL_SCREEN {
            window.until("Sit");
            window.press("\r");
        }
        Self { turn: host.until("turn"), host, window, home }
    }

    /// Gives the guest something to write.
    fn chat(&mut self) {
        self.host.send(&json!({"action": "chat", "text": "hello"}));
    }

    fn assert_resumes(mut self, case: &str) {
        loop {
            let event = self.host.next_event();
            assert_ne!(event["event"], "result", "{case}");
            if event["event"] == "reconnecting" {
                break;
            }
        }
        // A guest in a pipeline is not our child, but holds this lock until it has gone.
        for file in saves(&self.home) {
            let file = fs::File::open(file).unwrap();
            eventually("the guest has gone", || file.try_lock().ok());
        }
        let guest = resume(self.home, "--bot call");
        self.host.until("reconnected");
        self.host.send(&passive(&self.turn));
        self.host.play_until("end");
        let guest = guest.wait();
        assert_agreed([&self.host.wait(), &guest], 1);
        assert!(guest.history()[0].get("_forfeit").is_none(), "{case}");
    }
}

fn closing_saves(script: &str, rounds: usize) {
    type Way = (&'static str, bool, fn(&mut Window));
    let ways: [Way; 5] = [
        ("closed, with no signal", false, Window::close),
        ("closed", true, Window::close),
        ("closed, then SIGHUP", false, |window| {
            window.close();
            window.signal(Signal::HUP);
        }),
        ("SIGHUP, then closed", true, |window| {
            window.signal(Signal::HUP);
            window.close();
        }),
        ("SIGTERM", true, |window| window.signal(Signal::TERM)),
    ];
    for (way, controls, close) in ways.repeat(rounds) {
        let mut game = Match::start(script, controls);
        close(&mut game.window);
        if script.contains("--bot") || script.contains("--exec") {
            game.chat();
        }
        if way == "SIGTERM" {
            game.window.until("nodealer resume");
        }
        assert_eq!(game.window.wait(), Some(3), "{script}: {way}");
        game.assert_resumes(way);
    }
}

const SEATS: [&str; 5] = [
    FULL_SCREEN,
    "exec $JOIN --plain",
    "exec $JOIN --json",
    "exec $JOIN --bot call",
    "exec $JOIN --exec 'sh bot.sh'",
];

#[test]
fn closing_a_full_screen_saves_the_match() {
    closing_saves(FULL_SCREEN, 3);
}

#[test]
fn closing_on_any_other_seat_saves_the_match() {
    SEATS[1..].iter().for_each(|script| closing_saves(script, 1));
}

#[test]
#[ignore = "slow"]
fn closing_saves_the_match_every_time() {
    SEATS.iter().for_each(|script| closing_saves(script, 10));
}

#[test]
fn a_pipe_that_dies_with_the_terminal_saves_the_match() {
    for script in ["cat | $JOIN --json", "$JOIN --bot call | cat"].repeat(3) {
        let mut game = Match::start(script, true);
        game.window.close();
        game.chat();
        game.window.wait();
        game.assert_resumes(script);
    }
}

#[test]
fn leaving_at_a_live_terminal_still_leaves() {
    let (ctrl_c, ctrl_d) = ("\x03", "\x04");
    let [screen, plain, json, bot, _] = SEATS;
    for (script, keys) in [
        (screen, ctrl_c),
        (screen, "qy"),
        (plain, ctrl_c),
        (plain, ctrl_d),
        (plain, "quit\n"),
        (json, ctrl_d),
        (bot, ctrl_c),
    ] {
        let mut game = Match::start(script, true);
        if script == screen {
            game.window.until("Waiting");
        }
        // Typed together, the question and its answer would be taken for text.
        let answer = keys.strip_prefix('q').filter(|_| script == screen);
        if answer.is_some() {
            game.window.press("q");
            game.window.until("Stay");
        }
        game.window.press(answer.unwrap_or(keys));
        let host = game.host.wait().ok();
        assert_eq!(host.events("result")[0]["left"], "guest", "{script}: {keys:?}");
    }
}

/// Presses Ctrl-C, and again once the program has said that it waits.
fn assert_second_ctrl_c_saves(mut window: Window, home: &TempDir) {
    window.press("\x03");
    window.until("Ctrl-C now stops at once");
    window.press("\x03");
    assert_eq!(window.wait(), Some(3));
    assert!(!saves(home).is_empty());
}

#[test]
fn a_second_ctrl_c_ends_the_wait_for_a_silent_opponent() {
    for (script, word) in [(FULL_SCREEN, "Waiting"), (SEATS[1], "Hand 1")] {
        let mut game = Match::start(script, true);
        game.window.until(word);
        game.host.signal("STOP");
        assert_second_ctrl_c_saves(game.window, &game.home);
    }
}

#[test]
fn a_second_ctrl_c_ends_the_wait_for_an_absent_ring_seat() {
    let (mut host, invite) = host("--seats 3");
    let mut absent = Process::start(&format!("join {invite} --json"));
    absent.until("start");
    let home = tempfile::tempdir().unwrap();
    let mut window = Window::open(&home, &format!("exec \"$0\" join {invite}"), true);
    let turn = host.until("turn");
    window.shows("Waiting for host.");
    absent.kill();
    host.send(&passive(&turn));
    assert_second_ctrl_c_saves(window, &home);
}

#[test]
fn a_signal_ends_with_the_name_of_the_save_or_leaves_practice() {
    let (host, _guest) = pair("", "--bot call");
    let practice = Process::start("practice --json");
    for (mut seat, code, reason) in [(host, 3, "disconnected"), (practice, 0, "left")] {
        seat.until("turn");
        seat.signal("TERM");
        let exit = seat.wait().expect(code, "");
        assert_eq!(exit.end()["reason"], reason);
        assert_eq!(exit.end()["saved_as"].is_string(), code == 3);
        assert!(exit.events("reconnecting").is_empty());
    }
}

#[test]
fn a_match_under_nohup_plays_on() {
    let (mut host, invite) = host("--hands 1");
    let mut nohup = Command::new("nohup");
    nohup.arg(env!("CARGO_BIN_EXE_nodealer"));
    let join = format!("join {invite} --json --bot call");
    let guest = Process::launch(nohup, tempfile::tempdir().unwrap(), &join);
    let turn = host.until("turn");
    guest.signal("HUP");
    host.send(&passive(&turn));
    host.play_until("end");
    assert_agreed([&host.wait(), &guest.wait()], 1);
}
