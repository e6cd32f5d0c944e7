use std::time::Duration;

use nodealer_link::{Connection, HostError, Identity, Invite, JoinError, Listener, join};
use nodealer_mpc::{Link, Seat};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::task::JoinHandle;

use crate::TIMEOUT;

/// A host that waits in the background.
struct Host {
    invite: Invite,
    address: String,
    waiting: JoinHandle<(Listener, Result<Connection, HostError>, Vec<u32>)>,
}

async fn host_on(listen: &str, advertise: Option<&str>) -> Result<Host, HostError> {
    let mut listener = Listener::bind(Some(listen.parse().unwrap()), advertise).await?;
    let invite = listener.invite().clone();
    let address = invite.to_string().split_once('@').unwrap().1.to_owned();
    let waiting = tokio::spawn(async move {
        let mut tries = Vec::new();
        let outcome = listener.accept(&Identity::generate(), TIMEOUT, |n| tries.push(n)).await;
        (listener, outcome, tries)
    });
    Ok(Host { invite, address, waiting })
}

async fn host() -> Host {
    host_on("127.0.0.1:0", None).await.unwrap()
}

async fn try_invite(invite: Invite) -> Result<Connection, JoinError> {
    join(&invite, &Identity::generate(), TIMEOUT).await
}

fn wrong_invite(address: impl std::fmt::Display) -> Invite {
    format!("not-the-code@{address}").parse().unwrap()
}

impl Host {
    /// Joins with the right code, and returns the tries left at each wrong one before it.
    async fn play(self) -> Vec<u32> {
        let mut guest = try_invite(self.invite).await.unwrap();
        let (listener, host, tries) = self.waiting.await.unwrap();
        drop(listener);
        let mut host = host.unwrap();
        assert_eq!((host.id, host.seat, guest.seat), (guest.id, Seat::Host, Seat::Guest));
        guest.play.send(b"call".to_vec()).await.unwrap();
        assert_eq!(host.play.receive(4).await.unwrap(), b"call");
        tries
    }
}

/// A connection that gets as far as it can without guessing.
async fn greeter(address: &str) -> TcpStream {
    let mut stream = TcpStream::connect(address).await.unwrap();
    let base_point = [&[0x58][..], &[0x66; 31]].concat();
    stream.write_all(&[&b"nodealer\n\0\x03IA"[..], &base_point].concat()).await.unwrap();
    stream.read_exact(&mut [0; 45]).await.unwrap();
    stream
}

/// What a guest makes of a server that reads its greeting, says `reply` and hangs up.
async fn joining_server_that_says(reply: &'static [u8]) -> JoinError {
    let server = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let invite = wrong_invite(server.local_addr().unwrap());
    tokio::spawn(async move {
        let (mut stream, _) = server.accept().await.unwrap();
        stream.read_exact(&mut [0; 45]).await.unwrap();
        stream.write_all(reply).await.unwrap();
    });
    try_invite(invite).await.unwrap_err()
}

#[tokio::test]
async fn a_guest_joins_by_ipv4_ipv6_or_name() {
    assert!(host().await.play().await.is_empty());
    assert!(host_on("127.0.0.1:0", Some("localhost")).await.unwrap().play().await.is_empty());
    if std::net::TcpListener::bind("[::1]:0").is_err() {
        return eprintln!("This machine has no IPv6 loopback.");
    }
    let host = host_on("[::1]:0", None).await.unwrap();
    assert!(host.address.starts_with("[::1]:"));
    assert!(host.play().await.is_empty());
}

#[tokio::test]
async fn a_busy_port_is_named() {
    let first = host().await;
    assert!(matches!(host_on(&first.address, None).await, Err(HostError::PortBusy(_))));
}

#[tokio::test]
async fn four_wrong_codes_leave_the_invite_open() {
    let host = host().await;
    for _ in 0..4 {
        let refused = try_invite(wrong_invite(&host.address)).await;
        assert!(matches!(refused, Err(JoinError::WrongCode)));
    }
    assert_eq!(host.play().await, [4, 3, 2, 1]);
}

#[tokio::test]
async fn parallel_guessers_share_five_tries() {
    let host = host().await;
    let guessers = [(); 20].map(|()| tokio::spawn(try_invite(wrong_invite(&host.address))));
    let mut counts = [0; 3];
    for guesser in guessers {
        match guesser.await.unwrap() {
            Err(JoinError::WrongCode) => counts[0] += 1,
            Err(JoinError::LastWrongCode) => counts[1] += 1,
            Err(JoinError::Withdrawn) => counts[2] += 1,
            other => panic!("{other:?}"),
        }
    }
    assert_eq!(counts, [4, 1, 15]);
    let (mut listener, outcome, tries) = host.waiting.await.unwrap();
    assert!(matches!(outcome, Err(HostError::Withdrawn)));
    assert_eq!(tries, [4, 3, 2, 1]);
    assert!(matches!(try_invite(host.invite).await, Err(JoinError::Withdrawn)));
    let again = listener.accept(&Identity::generate(), TIMEOUT, |_| ()).await;
    assert!(matches!(again, Err(HostError::Withdrawn)));
}

#[tokio::test]
async fn guessers_who_hang_up_early_are_counted() {
    let host = host().await;
    for _ in 0..5 {
        greeter(&host.address).await.write_all(&[9; 48]).await.unwrap();
    }
    assert!(matches!(host.waiting.await.unwrap().1, Err(HostError::Withdrawn)));
}

#[tokio::test]
async fn the_code_works_once() {
    let host = host().await;
    let (a, b) = tokio::join!(try_invite(host.invite.clone()), try_invite(host.invite));
    assert!(matches!((a, b), (Ok(_), Err(JoinError::Used)) | (Err(JoinError::Used), Ok(_))));
    let (mut listener, outcome, _) = host.waiting.await.unwrap();
    assert!(outcome.is_ok());
    let again = listener.accept(&Identity::generate(), TIMEOUT, |_| ()).await;
    assert!(matches!(again, Err(HostError::Used)));
}

#[tokio::test]
async fn rubbish_is_not_a_guess() {
    let host = host().await;
    let wrong_side = [&b"nodealer\n\0\x03I"[..], &[b'B'; 200]].concat();
    for rubbish in [&b""[..], b"GET / HTTP/1.1\r\n\r\n", &[0; 500], b"nodeal", &wrong_side] {
        for _ in 0..6 {
            let mut stream = TcpStream::connect(&host.address).await.unwrap();
            stream.write_all(rubbish).await.unwrap();
            drop(greeter(&host.address).await);
        }
    }
    assert!(host.play().await.is_empty());
}

#[tokio::test]
async fn idle_callers_make_way_for_the_guest() {
    let host = host().await;
    let mut oldest = TcpStream::connect(&host.address).await.unwrap();
    let mut slow_caller = greeter(&host.address).await;
    let mut idle = Vec::new();
    for _ in 0..130 {
        idle.push(TcpStream::connect(&host.address).await.unwrap());
    }
    let evicted = tokio::time::timeout(TIMEOUT / 2, oldest.read(&mut [0])).await;
    assert_eq!(evicted.unwrap().unwrap(), 0);
    slow_caller.write_all(&[9; 48]).await.unwrap();
    assert_eq!(slow_caller.read_u8().await.unwrap(), b'W', "a caller mid-handshake is kept");
    for _ in 0..130 {
        idle.push(greeter(&host.address).await);
    }
    assert_eq!(host.play().await, [4]);
}

#[tokio::test]
async fn a_host_tells_another_version_its_own() {
    let host = host().await;
    let mut stream = TcpStream::connect(&host.address).await.unwrap();
    stream.write_all(b"nodealer\n\0\x04 and whatever comes next").await.unwrap();
    let mut reply = Vec::new();
    stream.read_to_end(&mut reply).await.unwrap();
    assert_eq!(reply, b"nodealer\n\0\x03");
    assert!(host.play().await.is_empty());
}

#[tokio::test]
async fn the_guest_tells_other_servers_apart() {
    let said = joining_server_that_says;
    assert!(matches!(said(b"SSH-2.0\r\n").await, JoinError::NotNodealer));
    assert!(matches!(said(b"nodealer\n\0\x04").await, JoinError::Version { ours: 3, theirs: 4 }));
    assert!(matches!(said(b"").await, JoinError::HungUp));

    let mute = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let invite = wrong_invite(mute.local_addr().unwrap());
    let outcome = join(&invite, &Identity::generate(), Duration::from_secs(1)).await;
    assert!(matches!(outcome, Err(JoinError::Silent)));
}

#[tokio::test]
#[cfg_attr(target_vendor = "apple", ignore = "it ignores calls to a port that is bound but idle")]
async fn a_dead_address_is_named() {
    // Binding without listening keeps the port from other programs.
    let dead = TcpSocket::new_v4().unwrap();
    dead.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let address = dead.local_addr().unwrap();
    let message = try_invite(wrong_invite(address)).await.unwrap_err().to_string();
    assert!(message.starts_with(&format!("Nobody is hosting at {address}.\n")), "{message}");
}
