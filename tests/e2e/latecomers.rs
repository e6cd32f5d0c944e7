//! A third player who arrives with the invite of a match in play.

use std::iter::{once, repeat_with};

use nodealer_link::JoinError;
use nodealer_poker::Seat;

use crate::process::{Process, eventually, host, run};
use crate::proxy::{Proxy, free_address};
use crate::relay::{host_at, relay};
use crate::resume::{kill, resume};

const GUEST: &str = "--json --bot call";

/// The host opens its port or room again once it has its guest, and play does not wait for that.
/// Only the first latecomer may therefore have to come again.
#[track_caller]
fn assert_full(invite: &str, latecomers: usize) {
    let join = || run(&format!("join {invite} --bot call"), "");
    let first = eventually("the host answers a latecomer", || {
        Some(join()).filter(|exit| !exit.stderr.contains("Nobody is hosting"))
    });
    for exit in once(first).chain(repeat_with(join)).take(latecomers) {
        exit.expect(3, &JoinError::Full.to_string());
    }
}

/// Checks that the latecomers did the match no harm.
fn finish(mut host: Process, guest: Process) {
    assert_eq!(host.play_until("end")["reason"], "finished");
    assert_eq!(guest.wait().ok().end()["hands"], 4);
}

fn full_before_and_after_a_resume(mut host: Process, invite: &str) {
    let guest = Process::start(&format!("join {invite} {GUEST}"));
    host.play_until("result");
    // More than an invite has tries.
    assert_full(invite, 6);
    let mut host = resume(kill(host).home, "");
    host.play_until("result");
    assert_full(invite, 1);
    finish(host, guest);
}

#[test]
fn a_latecomer_is_told_that_the_table_is_full() {
    let (host, invite) = host("--hands 4");
    full_before_and_after_a_resume(host, &invite);
}

#[test]
fn a_latecomer_at_a_relay_is_told_that_the_table_is_full() {
    let (_relay, address) = relay("--listen 127.0.0.1:0");
    let (host, invite) = host_at(&address, "--hands 4");
    full_before_and_after_a_resume(host, &invite);
}

#[test]
fn the_table_is_still_full_after_a_reconnection() {
    let (_relay, at_relay) = relay("--listen 127.0.0.1:0");
    for (flag, address) in [("--listen", free_address().to_string()), ("--relay", at_relay)] {
        let mut host = Process::start(&format!("host {flag} {address} --json --hands 4"));
        let invite = host.until("listening")["invite"].as_str().unwrap().to_owned();
        let proxy = Proxy::to(address.parse().unwrap());
        let by_proxy = invite.replace(&address, &proxy.address.to_string());
        let guest = Process::start(&format!("join {by_proxy} {GUEST}"));
        host.play_until("result");
        proxy.cut([(Seat::Host, 0)]);
        host.play_until("reconnected");
        assert_full(&invite, 1);
        finish(host, guest);
    }
}
