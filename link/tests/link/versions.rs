//! Players on different versions of the protocol.

use std::net::SocketAddr;

use nodealer_link::{Identity, JoinError, Listener, Notice, Ticket, join};
use tokio::io::{AsyncReadExt, AsyncWriteExt, copy, sink};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::mpsc;
use tokio::task::yield_now;
use tokio::time::timeout;

use crate::TIMEOUT;

const FIRST_OLDER_AND_NEWER: [Notice; 2] =
    [Notice::CallerVersion { ours: 3, theirs: 1 }, Notice::CallerVersion { ours: 3, theirs: 4 }];

fn preface(version: u16) -> Vec<u8> {
    [&b"nodealer\n"[..], &version.to_be_bytes()].concat()
}

/// Many more callers than there are tries: the older ones first, and then the newer.
async fn flood(host: SocketAddr) {
    for version in [1, 0].repeat(10).into_iter().chain(4..24) {
        let mut stream = loop {
            match TcpStream::connect(host).await {
                Ok(stream) => break stream,
                Err(_) => yield_now().await,
            }
        };
        let mut reply = Vec::new();
        stream.write_all(&preface(version)).await.unwrap();
        stream.shutdown().await.unwrap();
        stream.read_to_end(&mut reply).await.unwrap();
        assert_eq!(reply, preface(3));
    }
}

/// A host of another version, and a message for each call that it has answered.
async fn host_of(version: u16) -> (SocketAddr, mpsc::UnboundedReceiver<()>) {
    let server = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let (address, (answered, calls)) = (server.local_addr().unwrap(), mpsc::unbounded_channel());
    tokio::spawn(async move {
        loop {
            let mut stream = server.accept().await.unwrap().0;
            let _ = stream.write_all(&preface(version)).await;
            let _ = copy(&mut stream, &mut sink()).await;
            let _ = answered.send(());
        }
    });
    (address, calls)
}

async fn listener() -> Listener {
    Listener::bind("127.0.0.1:0".parse().ok(), None).await.unwrap()
}

/// The host's ticket and the guest's, both for the key `me`.
async fn tickets(me: &Identity) -> (Ticket, Ticket) {
    let mut listener = listener().await;
    let invite = listener.invite().clone();
    let (host, guest) =
        tokio::join!(listener.accept(me, TIMEOUT, |_| ()), join(&invite, me, TIMEOUT));
    drop(listener);
    // Lets the listener's task end, which closes its port.
    yield_now().await;
    (host.unwrap().ticket, guest.unwrap().ticket)
}

#[tokio::test]
async fn a_guest_is_told_who_must_update() {
    for (version, advice) in [(1, "The host must update nodealer"), (4, "You must update nodealer")]
    {
        let (host, me) = (host_of(version).await.0, Identity::generate());
        for invite in [format!("code@{host}"), format!("code@{host},{host}")] {
            let failure = join(&invite.parse().unwrap(), &me, TIMEOUT).await.unwrap_err();
            let message = failure.to_string();
            assert!(message.contains(advice) && !message.contains("--relay"), "{message}");
        }
    }
}

#[test]
fn a_notice_says_who_must_update() {
    let [older, newer] = FIRST_OLDER_AND_NEWER.map(|notice| notice.to_string());
    assert!(older.ends_with("they must update nodealer."), "{older}");
    assert!(newer.ends_with("you must update nodealer."), "{newer}");
}

#[tokio::test]
async fn other_versions_cost_a_host_no_try_and_two_notices() {
    let (mut listener, me, mut notices) = (listener().await, Identity::generate(), Vec::new());
    let (invite, port) = (listener.invite().clone(), listener.bound().unwrap());
    let accept = listener.accept_with_notices(&me, TIMEOUT, |notice| notices.push(notice));
    let (host, guest) = tokio::join!(accept, async {
        flood(port).await;
        let wrong = join(&format!("wrong@{port}").parse().unwrap(), &me, TIMEOUT).await;
        assert!(matches!(wrong, Err(JoinError::WrongCode)));
        join(&invite, &me, TIMEOUT).await
    });
    assert_eq!(host.unwrap().id, guest.unwrap().id);
    assert_eq!(notices.pop(), Some(Notice::WrongCode { tries_left: 4 }));
    assert_eq!(notices, FIRST_OLDER_AND_NEWER);
}

#[tokio::test]
async fn a_resuming_host_gets_two_notices_and_goes_on_waiting() {
    let (me, mut notices) = (Identity::generate(), Vec::new());
    let (host, guest) = tickets(&me).await;
    let waiting = host.meet_with_notices(&me, TIMEOUT, |notice| notices.push(notice));
    let (met, meeting) = tokio::join!(waiting, async {
        flood(host.place().parse().unwrap()).await;
        guest.meet(&me, TIMEOUT).await
    });
    assert_eq!(met.unwrap().id, meeting.unwrap().id);
    assert_eq!(notices, FIRST_OLDER_AND_NEWER);
}

#[tokio::test]
async fn a_guest_resuming_at_several_addresses_is_told_once_and_goes_on_dialling() {
    let (me, mut notices) = (Identity::generate(), Vec::new());
    let ((host, mut guest), (older, mut calls)) = (tickets(&me).await, host_of(1).await);
    guest.set_address(&format!("{older},{}", host.place())).unwrap();
    let dialling = guest.meet_with_notices(&me, TIMEOUT, |notice| notices.push(notice));
    let (meeting, met) = tokio::join!(dialling, async {
        for _ in 0..3 {
            timeout(TIMEOUT, calls.recv()).await.unwrap();
        }
        host.meet(&me, TIMEOUT).await
    });
    assert_eq!(met.unwrap().id, meeting.unwrap().id);
    assert_eq!(notices, [Notice::HostVersion { ours: 3, theirs: 1 }]);
}
