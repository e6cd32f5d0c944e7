//! Invites and tickets with several addresses.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use nodealer_link::{HostError, Hosting, Identity, Invite, JoinError, Listener, join};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpListener;

use crate::TIMEOUT;

/// A server that reads a greeting, says `reply`, and counts the guesses that follow.
async fn server_that_says(reply: Vec<u8>, guesses: Arc<AtomicU32>) -> String {
    let server = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = server.local_addr().unwrap().to_string();
    tokio::spawn(async move {
        while let Ok((mut stream, _)) = server.accept().await {
            let _ = stream.read_exact(&mut [0; 45]).await;
            let _ = stream.write_all(&reply).await;
            if stream.read_exact(&mut [0; 48]).await.is_ok() {
                guesses.fetch_add(1, Relaxed);
            }
        }
    });
    address
}

async fn listener() -> (Listener, String, String) {
    let listener = Listener::bind("127.0.0.1:0".parse().ok(), None).await.unwrap();
    let invite = listener.invite().to_string();
    let (code, address) = invite.split_once('@').unwrap();
    (listener, code.to_owned(), address.to_owned())
}

async fn fail_to_join(invite: String) -> JoinError {
    join(&invite.parse().unwrap(), &Identity::generate(), TIMEOUT).await.unwrap_err()
}

#[tokio::test]
async fn the_guest_finds_the_host_behind_useless_addresses_and_again_on_a_ticket() {
    let (mut listener, code, address) = listener().await;
    let mute = server_that_says(Vec::new(), Arc::default()).await;
    let ssh = server_that_says(b"SSH-2.0\r\n".into(), Arc::default()).await;
    let newer = server_that_says(b"nodealer\n\0\x04".into(), Arc::default()).await;
    let routes = format!("{ssh},{newer},{mute},{address}");
    let invite: Invite = format!("{code}@{routes}").parse().unwrap();
    let (alice, bob) = (Identity::generate(), Identity::generate());
    let accept = listener.accept(&alice, TIMEOUT, |_| panic!("a try was used"));
    let (host, guest) = tokio::join!(accept, join(&invite, &bob, TIMEOUT));
    let (host, guest) = (host.unwrap().ticket, guest.unwrap().ticket);
    assert_eq!(guest.place(), routes);
    drop(listener);
    let (host, guest) = tokio::join!(host.meet(&alice, TIMEOUT), guest.meet(&bob, TIMEOUT / 4));
    assert_eq!(host.unwrap().id, guest.unwrap().id);
}

#[tokio::test]
async fn a_wrong_code_costs_one_try_however_many_addresses_lead_to_the_host() {
    let (mut listener, _, address) = listener().await;
    let (invite, me, mut tries) = (listener.invite().clone(), Identity::generate(), Vec::new());
    let (host, _guest) = tokio::join!(listener.accept(&me, TIMEOUT, |n| tries.push(n)), async {
        let refusal = fail_to_join(format!("wrong@{}", [&*address; 6].join(","))).await;
        assert!(matches!(refusal, JoinError::WrongCode));
        join(&invite, &me, TIMEOUT).await.unwrap()
    });
    assert!(host.is_ok());
    assert_eq!(tries, [4]);
}

#[tokio::test]
async fn false_hosts_get_one_guess_between_them() {
    let greeting = [&b"nodealer\n\0\x03IB\x58"[..], &[0x66; 31]].concat();
    let guesses = Arc::new(AtomicU32::new(0));
    let first = server_that_says(greeting.clone(), guesses.clone()).await;
    let second = server_that_says(greeting, guesses.clone()).await;
    let failure = fail_to_join(format!("code@{first},{second}")).await;
    assert_eq!(guesses.load(Relaxed), 1);
    assert!(matches!(failure, JoinError::HungUp));
}

#[tokio::test]
async fn each_failed_address_is_named() {
    let ssh = server_that_says(b"SSH-2.0\r\n".into(), Arc::default()).await;
    let newer = server_that_says(b"nodealer\n\0\x04".into(), Arc::default()).await;
    let message = fail_to_join(format!("code@{ssh},{newer}")).await.to_string();
    assert!(message.contains(&format!("\n  {ssh}: The program at that address is not nodealer.")));
    assert!(message.contains(&format!("\n  {newer}: You must update nodealer")), "{message}");
}

#[tokio::test]
async fn an_invite_never_holds_more_addresses_than_a_guest_takes() {
    let mut hosting = Hosting::default();
    hosting.listen = "127.0.0.1:0".parse().ok();
    hosting.advertise = ["a:1", "b:2", "c:3", "d:4"].map(String::from).into();
    let mut listener = Listener::open(&hosting).await.unwrap();
    for port in [5, 5, 6, 7] {
        listener.advertise(([192, 0, 2, 1], port).into());
    }
    assert!(listener.invite().to_string().ends_with("@a:1,b:2,c:3,d:4,192.0.2.1:5,192.0.2.1:6"));
    hosting.advertise.push("e".into());
    assert!(matches!(Listener::open(&hosting).await, Err(HostError::TooManyAdvertised)));
}
