//! Wrong codes, dead lines and slow players.

use std::io::{self, Write};
use std::net::{TcpListener, TcpStream};
use std::thread::sleep;
use std::time::Duration;

use nodealer_link::Identity;
use nodealer_table::{Command, Event, Player, Seating};
use serde_json::json;

use crate::process::{Process, host, pair, run};

fn wrong_code(invite: &str) -> String {
    format!("join acorn-acorn-acorn-acorn-acorn@{} --bot call", invite.split_once('@').unwrap().1)
}

#[test]
fn strangers_and_a_wrong_code_do_not_keep_the_guest_out() {
    let (host, invite) = host("--bot call --hands 1");
    let address = invite.split_once('@').unwrap().1;
    let mut idle: Vec<_> = (0..100).map(|_| TcpStream::connect(address).unwrap()).collect();
    idle[99].write_all(b"GET / HTTP/1.1\r\n\r\n").unwrap();
    run(&wrong_code(&invite), "").expect(3, "Wrong code");
    run(&format!("join {invite} --bot call"), "").ok();
    host.wait().expect(0, "Tries left: 4");
}

#[test]
fn neither_a_typo_nor_a_change_of_form_costs_a_try() {
    let (host, invite) = host("--bot call --hands 1");
    for _ in 0..5 {
        run(&format!("join x{invite} --bot call"), "").expect(2, "The nearest is");
    }
    let pasted = format!("Nodealer join (\u{200e}{}).", invite.replace('-', "_"));
    run(&format!("join {pasted} --bot call"), "").ok();
    host.wait().ok();
}

#[test]
fn five_wrong_codes_withdraw_the_invite() {
    let (host, invite) = host("--bot call");
    for _ in 0..5 {
        run(&wrong_code(&invite), "").expect(3, "Wrong code");
    }
    host.wait().expect(3, "withdrawn after 5 wrong codes");
}

#[test]
fn a_dead_or_mute_address_is_no_connection() {
    let reserved = tokio::net::TcpSocket::new_v4().unwrap();
    reserved.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    run(&format!("join acorn-otter-lamp-river-toast@{}", reserved.local_addr().unwrap()), "")
        .expect(3, "Nobody is hosting");
    let mute = TcpListener::bind("127.0.0.1:0").unwrap();
    run(
        &format!("join acorn-otter-lamp-river-toast@{} --timeout 1", mute.local_addr().unwrap()),
        "",
    )
    .expect(3, "did not answer");
}

/// Plays one hand, breaks the guest in the second, and checks what the host is left with.
fn lose_the_guest(break_it: impl Fn(&mut Process), cause: &str) {
    let (mut host, mut guest) = pair("--timeout 3", "--bot call");
    let result = host.play_until("result");
    host.until("turn");
    break_it(&mut guest);
    let host = host.wait().expect(3, cause);
    let end = host.end();
    assert_eq!((&end["reason"], &end["hands"]), (&json!("disconnected"), &json!(1)));
    assert_eq!((&end["stacks"], host.history().len()), (&result["stacks"], 1));
}

#[test]
fn a_killed_peer_is_a_lost_connection() {
    lose_the_guest(Process::kill, "the connection was closed");
}

#[cfg(unix)]
#[test]
fn a_silent_peer_is_a_lost_connection() {
    lose_the_guest(|guest| guest.signal("STOP"), "went silent");
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_the_match_in_good_order() {
    let (mut host, guest) = pair("", "--bot call");
    host.until("turn");
    host.signal("INT");
    assert_eq!(guest.wait().ok().end()["reason"], "left");
    assert_eq!(host.wait().ok().history().len(), 1);
}

#[test]
fn thinking_is_not_silence() {
    let (mut host, guest) = pair("--hands 1", "--bot call --timeout 3");
    host.until("turn");
    sleep(Duration::from_secs(5));
    host.send(&json!({"action": "fold"}));
    assert_eq!(guest.wait().ok().end()["reason"], "finished");
}

#[test]
fn our_own_clock_acts_for_us() {
    let exit = Process::start("practice --json --clock 1 --hands 1").wait().ok();
    assert_eq!(exit.events("action")[0]["action"], "fold");
}

/// Freezes its match loop at its first turn, until the host has given up.
struct Staller(Option<Process>);

impl Player for Staller {
    fn observe(&mut self, event: &Event) -> io::Result<()> {
        if let Some(host) = self.0.take_if(|_| matches!(event, Event::Turn { .. })) {
            let host = host.wait().expect(3, "stopped answering");
            let end = host.end();
            assert_eq!([&end["reason"], &end["hands"]], [&json!("disconnected"), &json!(0)]);
            assert!(end["saved_as"].is_string());
        }
        Ok(())
    }

    async fn command(&mut self) -> Command {
        std::future::pending().await
    }
}

#[test]
fn a_peer_that_acknowledges_nothing_has_a_dead_line_and_has_not_left() {
    let (host, invite) = host("--bot call --clock 1 --timeout 2");
    let runtime = || tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    let timeout = Duration::from_secs(30);
    // The line has a thread of its own, so keepalives go on while the match loop is frozen.
    let (line, identity) = (runtime(), Identity::generate());
    let connection =
        line.block_on(nodealer_link::join(&invite.parse().unwrap(), &identity, timeout));
    std::thread::spawn(move || line.block_on(async { tokio::time::sleep(timeout * 2).await }));
    let mut staller = Staller(Some(host));
    let seating = Seating::new("staller".parse().unwrap(), identity.into(), timeout);
    runtime().block_on(nodealer_table::join(connection.unwrap(), &seating, &mut staller));
    assert!(staller.0.is_none(), "the staller never had a turn");
}
