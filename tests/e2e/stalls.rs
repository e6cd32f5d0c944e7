//! Lines that stall in one direction, or are alive but slow. Neither may be scored as leaving.

use std::time::Duration;

use nodealer_poker::Seat;
use serde_json::json;

use crate::resume::{assert_agreed, pair_through_a_proxy};

/// The host goes all in, the guest chats and calls, and nothing more of the guest's arrives for a
/// while. The host's keepalives still do.
fn stall_the_call(timeouts: [u64; 2], round_trip: Duration, stall: Duration) {
    let (mut host, mut guest, proxy) = pair_through_a_proxy(
        &format!("--game holdem --hands 1 --timeout {}", timeouts[0]),
        &format!("--timeout {}", timeouts[1]),
    );
    host.until("turn");
    proxy.slow_down(round_trip, None);
    host.send(&json!({"action": "raise", "to": 200}));
    guest.until("turn");
    guest.send(&json!({"action": "chat", "text": "well then"}));
    host.until("chat");
    proxy.hold(Seat::Guest, stall);
    guest.send(&json!({"action": "call"}));
    let exits = [host.wait(), guest.wait()];
    assert_eq!(exits.each_ref().map(|exit| exit.events("show").len()), [2, 2]);
    assert_agreed(exits.each_ref(), 1);
}

fn play_slowly(timeout: u64, bytes_per_second: u32) {
    let seat = format!("--bot call --timeout {timeout}");
    let (host, guest, proxy) = pair_through_a_proxy(&format!("--hands 4 {seat}"), &seat);
    proxy.slow_down(Duration::ZERO, Some(bytes_per_second));
    assert_agreed([&host.wait(), &guest.wait()], 4);
}

#[test]
fn a_one_way_stall_is_not_scored_as_leaving() {
    stall_the_call([30, 3], Duration::ZERO, Duration::from_secs(5));
}

/// A flight of a deal takes longer than the timeout.
#[test]
fn a_slow_line_is_not_scored_as_leaving() {
    play_slowly(2, 100_000);
}

#[test]
#[ignore = "slow"]
fn with_the_usual_timeout_a_stall_of_35_seconds_costs_nothing() {
    stall_the_call([30; 2], Duration::from_millis(300), Duration::from_secs(35));
}

#[test]
#[ignore = "slow"]
fn with_the_usual_timeout_a_line_of_64_kilobits_costs_nothing() {
    play_slowly(30, 8000);
}
