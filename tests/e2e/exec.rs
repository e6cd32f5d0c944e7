//! Programs in a seat, well behaved and not.

use crate::process::{Exit, Process};

/// A shell bot that checks, calls, stands pat and shows.
pub(crate) const CALLER: &str = r#"while read -r line; do case "$line" in
  *'"check":true'*) echo '{"action":"check"}';;
  *'"call":'*) echo '{"action":"call"}';;
  *'"draw":true'*) echo '{"action":"draw","discard":[]}';;
  *'"show":true'*) echo '{"action":"show"}';;
  *'"event":"end"'*) echo "$line" >> ends;;
esac; done"#;

fn practice(flags: &str, script: &str) -> Exit {
    let home = tempfile::tempdir().unwrap();
    std::fs::write(home.path().join("bot.sh"), script).unwrap();
    Process::start_in(home, &format!("practice {flags}")).wait()
}

#[test]
fn two_programs_play_a_long_match_and_get_their_win_rates() {
    let flags =
        "--exec sh␣bot.sh --opponent-exec sh␣bot.sh --game holdem --hands 100 --reset-stacks";
    let exit = practice(flags, CALLER).ok();
    let text = exit.text();
    assert_eq!(text.matches("big blinds per 100 hands (95% interval").count(), 2, "{text}");
    assert!(!text.contains("Hand 1.") && text.contains("over after 100 hands"), "{text}");
    assert_eq!(std::fs::read_to_string(exit.path("ends")).unwrap().matches("finished").count(), 2);
}

#[test]
fn a_program_that_crashes_hangs_or_prints_rubbish_is_named() {
    for seat in ["--exec sh␣bot.sh --opponent call", "--bot call --opponent-exec sh␣bot.sh"] {
        practice(seat, "exit 7").expect(1, "`sh bot.sh` crashed (exit status: 7)");
        practice(seat, "yes hello")
            .expect(1, "printed \"hello\", which was rejected")
            .expect(1, "10 bad lines");
        practice(&format!("{seat} --clock 1"), "cat > /dev/null").expect(1, "has hung");
    }
}
