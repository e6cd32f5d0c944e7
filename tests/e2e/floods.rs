//! A guest who knows the code and sends far too much, to a host with 256 MB of memory.

use std::time::Duration;

use nodealer_link::{Connection, Identity};
use nodealer_mpc::Link;

use crate::process::Process;

const TOO_MUCH: &str = "more than the protocol allows";

/// Runs `flood` once the terms are agreed, and checks how the host ends.
fn survives(flood: impl AsyncFnOnce(&mut Connection), code: i32, message: &str) {
    survives_with_timeout(3, flood, code, message);
}

fn survives_with_timeout(
    seconds: u32,
    flood: impl AsyncFnOnce(&mut Connection),
    code: i32,
    message: &str,
) {
    let mut host = Process::start_limited(
        "-v 262144",
        &format!("host --listen 127.0.0.1:0 --json --bot call --timeout {seconds}"),
    );
    let invite = host.until("listening")["invite"].as_str().unwrap().parse().unwrap();
    tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(async {
        let joined =
            nodealer_link::join(&invite, &Identity::generate(), Duration::from_secs(30)).await;
        let mut connection = joined.unwrap();
        let terms = connection.play.receive(usize::MAX).await.unwrap();
        connection.play.send(terms).await.unwrap();
        flood(&mut connection).await;
        while connection.play.receive(usize::MAX).await.is_ok() {}
    });
    host.wait().expect(code, message);
}

#[test]
fn a_message_larger_than_memory_is_refused_on_either_lane() {
    survives(async |line| line.deal.send(vec![0; 1 << 30]).await.unwrap(), 4, TOO_MUCH);
    survives(async |line| line.play.send(vec![0; 1 << 30]).await.unwrap(), 4, TOO_MUCH);
}

#[test]
fn rubbish_is_refused_on_either_lane() {
    survives(
        async |line| line.deal.send(vec![0xff; 8224]).await.unwrap(),
        4,
        "invalid curve point",
    );
    // A line of chat that claims 2^62 bytes.
    let claim = vec![1, 253, 0, 0, 0, 0, 0, 0, 0, 0x40];
    survives(async |line| line.play.send(claim).await.unwrap(), 4, "malformed");
}

#[test]
fn endless_chat_does_not_put_off_the_timeout() {
    let chatter = async |line: &mut Connection| {
        // The host's signature on the terms. While it is unread, a send hides a closed line.
        line.play.receive(usize::MAX).await.unwrap();
        while line.play.send(b"\x01\x02hi".to_vec()).await.is_ok() {
            tokio::time::sleep(Duration::from_millis(1)).await;
        }
    };
    // The chatter never deals, and a deal may take twenty timeouts.
    survives_with_timeout(1, chatter, 3, "stopped answering");
}
