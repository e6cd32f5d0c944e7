//! No process of a bot outlives the program.

use std::fs;

use rustix::process::{Pid, Signal, kill_process};
use tempfile::TempDir;

use crate::exec::CALLER;
use crate::process::{Process, eventually, host};

/// Ignores every signal that asks, starts a child that does too, and notes both their ids.
const STUBBORN: &str = "trap '' TERM HUP INT PIPE; exec 2>/dev/null
sleep 100 >/dev/null &
echo $$ $! > new; mv new pids
";
const HANG: &str = "exec sleep 100";

/// The processes of a bot, which a failed test must not leave behind.
struct Bot(Vec<i32>);

fn is_running(pid: i32) -> bool {
    let stat = fs::read_to_string(format!("/proc/{pid}/stat"));
    stat.is_ok_and(|stat| !stat.contains(") Z "))
}

impl Bot {
    fn assert_gone(mut self, case: &str) {
        eventually(&format!("the bot has gone: {case}"), || {
            self.0.retain(|&pid| is_running(pid));
            self.0.is_empty().then_some(())
        });
    }
}

impl Drop for Bot {
    fn drop(&mut self) {
        for pid in self.0.iter().copied().filter_map(Pid::from_raw) {
            kill_process(pid, Signal::KILL).ok();
        }
    }
}

fn start(args: &str, then: &str) -> (Process, Bot) {
    let home = TempDir::new().unwrap();
    fs::write(home.path().join("bot.sh"), format!("{STUBBORN}{then}")).unwrap();
    let pids = home.path().join("pids");
    // The first shell holds our stderr no longer than the bot does.
    let process = Process::start_in(home, &args.replace("BOT", "exec␣2>&-;sh␣bot.sh;:"));
    let pids = eventually("the bot has started", || fs::read_to_string(&pids).ok());
    (process, Bot(pids.split_whitespace().map(|pid| pid.parse().unwrap()).collect()))
}

#[test]
fn a_bot_that_hangs_is_killed_with_its_children() {
    for seat in ["--exec BOT --opponent call", "--bot call --opponent-exec BOT"] {
        let (process, bot) = start(&format!("practice --clock 1 {seat}"), HANG);
        process.wait().expect(1, "has hung");
        bot.assert_gone(seat);
    }
}

#[test]
fn a_bot_that_finishes_or_crashes_leaves_no_child() {
    for then in [CALLER, "exit 7"] {
        let (process, bot) = start("practice --hands 1 --exec BOT", then);
        process.wait();
        bot.assert_gone(then);
    }
}

#[test]
fn a_signal_before_the_match_kills_the_bot() {
    for (signal, code) in [("INT", None), ("TERM", Some(3)), ("HUP", Some(3)), ("QUIT", Some(3))] {
        let (mut process, bot) = start("host --listen 127.0.0.1:0 --json --exec BOT", HANG);
        process.until("listening");
        process.signal(signal);
        let exit = process.wait();
        bot.assert_gone(signal);
        assert_eq!(exit.code, code);
    }
}

#[test]
fn a_signal_during_a_match_kills_the_bot() {
    for signal in ["INT", "TERM"] {
        let (_host, invite) = host("--bot call");
        for args in
            [&format!("join {invite} --json --exec BOT"), "practice --json --opponent-exec BOT"]
        {
            let (mut process, bot) = start(args, HANG);
            process.until("cards");
            process.signal(signal);
            process.wait();
            bot.assert_gone(&format!("{signal} to {args}"));
        }
    }
}
