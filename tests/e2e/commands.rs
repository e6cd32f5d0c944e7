//! The commands that play no game, and bad usage.

use std::process::{Command, Stdio};

use serde_json::json;

use crate::process::run;

#[test]
fn circuit_stats_describes_the_default_shuffle() {
    let stats = run("circuit stats --json", "").ok().json().remove(0);
    assert_eq!(
        (&stats["shuffle"], &stats["exact"], &stats["outputs"]),
        (&json!("waksman"), &json!(true), &json!(120))
    );
    assert!(stats["and"].as_u64().unwrap() <= 1994);
    let holdem = run("circuit stats --cards 9", "").ok();
    assert_eq!(holdem.lines[0], "strike-out, 9 of 52 cards (exact)");
    assert_eq!(run("circuit stats --game holdem", "").ok().lines, holdem.lines);
    assert!(run("circuit stats --game omaha", "").ok().lines[0].contains(" 13 of 52 cards"));
}

#[test]
fn a_closed_pipe_is_a_quiet_exit() {
    for args in ["circuit stats", "practice --bot call --json --reset-stacks"] {
        let home = tempfile::tempdir().unwrap();
        let (_, writer) = std::io::pipe().unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_nodealer"));
        command
            .args(args.split(' '))
            .env("NODEALER_HOME", home.path())
            .env("NODEALER_RELAYS", "")
            .stdin(Stdio::null())
            .stdout(writer);
        let output = command.output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}
