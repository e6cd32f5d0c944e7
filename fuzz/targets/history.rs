//! A hand that replays loses no chips, and all that a file puts on the screen is safe to print.

#![no_main]

use nodealer_poker::{Replay, read_history};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match read_history(bytes) {
    Ok(hands) => hands.for_each(|(_, hand)| match hand {
        Ok(replay) => check(&replay),
        Err(error) => assert_printable(&error.to_string()),
    }),
    Err(error) => assert_printable(&error.to_string()),
});

fn check(replay: &Replay) {
    replay.players.iter().for_each(|name| assert_printable(name));
    assert_printable(&replay.pot.to_string());
    if let Some(net) = replay.net {
        let [first, second] = net.map(|amount| amount.to_string());
        let cancel = first == format!("-{second}") || second == format!("-{first}");
        assert!(cancel || [&first, &second] == ["0"; 2], "{first} and {second}");
    }
}

fn assert_printable(text: &str) {
    let is_unsafe = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}');
    assert!(!text.contains(is_unsafe), "{text:?}");
}
