use std::net::SocketAddr;
use std::time::Duration;

use nodealer_link::{
    Connection, HostError, Hosting, Identity, Invite, JoinError, Listener, Relay, RelayLimits,
    Ticket, join,
};
use nodealer_mpc::Link;
use tokio::io::{AsyncReadExt, AsyncWriteExt, copy, sink};
use tokio::net::TcpStream;
use tokio::task::JoinHandle;
use tokio::time::{sleep, timeout};

use crate::TIMEOUT;

const MAGIC: &[u8] = b"nodealer relay\n";

async fn relay_at(address: SocketAddr, limits: RelayLimits) -> (SocketAddr, JoinHandle<()>) {
    let relay = Relay::bind(Some(address), limits).await.unwrap();
    (relay.address(), tokio::spawn(async { match relay.run().await {} }))
}

async fn relay(adjust: impl FnOnce(&mut RelayLimits)) -> SocketAddr {
    let mut limits = RelayLimits::default();
    adjust(&mut limits);
    relay_at(([127, 0, 0, 1], 0).into(), limits).await.0
}

async fn host_at(relay: SocketAddr) -> Result<Listener, HostError> {
    let mut hosting = Hosting::default();
    (hosting.relay, hosting.relay_only) = (Some(relay.to_string()), true);
    Listener::open(&hosting).await
}

fn is_full(outcome: &Result<Listener, HostError>) -> bool {
    matches!(outcome, Err(HostError::Relay(JoinError::RelayFull(_))))
}

fn room_of(invite: &Invite) -> Vec<u8> {
    let invite = invite.to_string();
    base16ct::lower::decode(invite.split_once('/').unwrap().1, &mut [0; 10]).unwrap().to_vec()
}

fn with_wrong_code(invite: &Invite) -> Invite {
    format!("wrong@{}", invite.to_string().split_once('@').unwrap().1).parse().unwrap()
}

async fn send(relay: SocketAddr, kind: u8, field: &[u8]) -> TcpStream {
    let mut stream = TcpStream::connect(relay).await.unwrap();
    stream.write_all(&[MAGIC, &[1, kind], field].concat()).await.unwrap();
    stream
}

async fn reply(stream: &mut TcpStream) -> u8 {
    let mut reply = [0; MAGIC.len() + 1];
    stream.read_exact(&mut reply).await.unwrap();
    assert!(reply.starts_with(MAGIC));
    reply[MAGIC.len()]
}

async fn granted(relay: SocketAddr, kind: u8, field: &[u8]) -> TcpStream {
    let mut stream = send(relay, kind, field).await;
    assert_eq!(reply(&mut stream).await, b'Y');
    stream
}

/// Two bare streams that the relay has joined, and the one that holds their room.
async fn bare_game(relay: SocketAddr) -> [TcpStream; 3] {
    let key = [7; 16];
    let mut room = granted(relay, b'O', &key).await;
    let mut guest =
        send(relay, b'C', &blake3::derive_key("nodealer 1 room name", &key)[..10]).await;
    while room.read_u8().await.unwrap() != b'!' {}
    let mut call = [0; 32];
    room.read_exact(&mut call).await.unwrap();
    assert_eq!(reply(&mut send(relay, b'A', &[0; 16]).await).await, b'N', "a guessed call");
    let host = granted(relay, b'A', &call[..16]).await;
    assert_eq!(reply(&mut guest).await, b'Y');
    [host, guest, room]
}

async fn is_closed_soon(stream: &mut TcpStream) -> bool {
    timeout(TIMEOUT / 4, copy(stream, &mut sink())).await.is_ok()
}

async fn talk(mut host: Connection, mut guest: Connection) -> [Ticket; 2] {
    guest.play.send(b"call".to_vec()).await.unwrap();
    assert_eq!(host.play.receive(4).await.unwrap(), b"call");
    host.deal.send(vec![5; 200_000]).await.unwrap();
    assert_eq!(guest.deal.receive(200_000).await.unwrap(), [5; 200_000]);
    let stored = |ticket| serde_json::from_value(serde_json::to_value(ticket).unwrap()).unwrap();
    [host.ticket, guest.ticket].map(stored)
}

async fn play(mut listener: Listener, me: &Identity) -> [Ticket; 2] {
    let invite = listener.invite().to_string().parse().unwrap();
    let accept = async { Ok(listener.accept(me, TIMEOUT, |_| ()).await) };
    let (host, guest) = tokio::try_join!(accept, join(&invite, me, TIMEOUT)).unwrap();
    drop(listener);
    talk(host.unwrap(), guest).await
}

async fn meet([host, guest]: &[Ticket; 2], me: &Identity) -> [Ticket; 2] {
    let both = async { tokio::try_join!(host.meet(me, TIMEOUT), guest.meet(me, TIMEOUT)) };
    let (host, guest) = timeout(TIMEOUT, both).await.unwrap().unwrap();
    talk(host, guest).await
}

#[tokio::test]
async fn players_join_meet_again_and_rematch_through_a_relay() {
    let (relay, me) = (relay(|_| ()).await, Identity::generate());
    let listener = host_at(relay).await.unwrap();
    assert_eq!(listener.bound(), None);
    let invite = listener.invite().to_string();
    let tickets = play(listener, &me).await;
    // The host's place shows the room's name, and not its key.
    assert_eq!(tickets.each_ref().map(Ticket::place), [invite.split_once('@').unwrap().1; 2]);
    let rematch = meet(&tickets, &me).await.map(|ticket| ticket.for_purpose(b"again"));
    meet(&meet(&rematch, &me).await, &me).await;
}

#[tokio::test]
async fn a_direct_match_can_move_to_a_relay() {
    let (relay, me) = (relay(|_| ()).await, Identity::generate());
    let listener = Listener::bind("127.0.0.1:0".parse().ok(), None).await.unwrap();
    let mut tickets = play(listener, &me).await;
    for ticket in &mut tickets {
        ticket.set_address(&format!("{relay}/")).unwrap();
    }
    meet(&meet(&tickets, &me).await, &me).await;
}

#[tokio::test]
async fn a_waiting_host_outlasts_a_restart_of_the_relay() {
    let (address, first) = relay_at(([127, 0, 0, 1], 0).into(), RelayLimits::default()).await;
    let (mut listener, me) = (host_at(address).await.unwrap(), Identity::generate());
    let invite = listener.invite().clone();
    first.abort();
    first.await.unwrap_err();
    assert!(matches!(join(&invite, &me, TIMEOUT).await, Err(JoinError::NoRelay(..))));
    relay_at(address, RelayLimits::default()).await;
    let (host, guest) = tokio::join!(listener.accept(&me, TIMEOUT, |_| ()), async {
        loop {
            match join(&invite, &me, TIMEOUT).await {
                Err(JoinError::EmptyRoom(_)) => sleep(Duration::from_millis(20)).await,
                outcome => return outcome.unwrap(),
            }
        }
    });
    talk(host.unwrap(), guest).await;
}

#[tokio::test]
async fn strangers_in_the_room_do_not_stop_the_guest() {
    let (relay, me) = (relay(|_| ()).await, Identity::generate());
    let mut listener = host_at(relay).await.unwrap();
    let (invite, mut tries) = (listener.invite().clone(), Vec::new());
    let (host, guest) = tokio::join!(listener.accept(&me, TIMEOUT, |n| tries.push(n)), async {
        let room = room_of(&invite);
        // The name opens some other room.
        let mut idle = vec![granted(relay, b'O', &[&room[..], &[0; 6]].concat()).await];
        for _ in 0..70 {
            idle.push(granted(relay, b'C', &room).await);
        }
        assert!(is_closed_soon(&mut idle[1]).await, "the idlest is dropped");
        let refused = join(&with_wrong_code(&invite), &me, TIMEOUT).await;
        assert!(matches!(refused, Err(JoinError::WrongCode)));
        join(&invite, &me, TIMEOUT).await.unwrap()
    });
    assert_eq!(tries, [4]);
    talk(host.unwrap(), guest).await;
}

#[tokio::test]
async fn a_port_and_a_room_share_five_tries() {
    let (mut hosting, me) = (Hosting::default(), Identity::generate());
    hosting.listen = "127.0.0.1:0".parse().ok();
    hosting.relay = Some(relay(|_| ()).await.to_string());
    let mut listener = Listener::open(&hosting).await.unwrap();
    let invite = listener.invite().to_string();
    let (code, routes) = invite.split_once('@').unwrap();
    let (port, room) = routes.split_once(',').unwrap();
    let try_at = async |code, route| {
        join(&format!("{code}@{route}").parse().unwrap(), &me, TIMEOUT).await.unwrap_err()
    };
    let (host, ()) = tokio::join!(listener.accept(&me, TIMEOUT, |_| ()), async {
        for route in [port, room, port, room] {
            assert!(matches!(try_at("wrong", route).await, JoinError::WrongCode));
        }
        assert!(matches!(try_at("wrong", room).await, JoinError::LastWrongCode));
        assert!(matches!(try_at(code, room).await, JoinError::Withdrawn));
    });
    assert!(matches!(host, Err(HostError::Withdrawn)));
}

#[tokio::test]
async fn a_relay_bounds_rooms_and_connections_and_frees_them() {
    let limits: [fn(&mut RelayLimits); 3] = [
        |limits| limits.rooms = 2,
        |limits| limits.connections = 2,
        |limits| (limits.per_address, limits.exempt_loopback) = (2, false),
    ];
    for limit in limits {
        let relay = relay(limit).await;
        let (_first, second) = (host_at(relay).await.unwrap(), host_at(relay).await.unwrap());
        assert!(is_full(&host_at(relay).await));
        drop(second);
        let freed = async { while host_at(relay).await.is_err() {} };
        timeout(TIMEOUT, freed).await.unwrap();
    }
}

#[tokio::test]
async fn a_call_does_not_count_against_the_host() {
    let relay = relay(|limits| (limits.per_address, limits.exempt_loopback) = (3, false)).await;
    let _game = bare_game(relay).await;
    let _third = host_at(relay).await.unwrap();
    assert!(is_full(&host_at(relay).await));
}

#[tokio::test]
async fn a_relay_drops_the_idle_but_not_a_host_who_answers_pings() {
    let relay = relay(|limits| limits.idle = Duration::from_secs(2)).await;
    let listener = host_at(relay).await.unwrap();
    let mut speechless = TcpStream::connect(relay).await.unwrap();
    for stream in bare_game(relay).await.iter_mut().chain([&mut speechless]) {
        assert!(is_closed_soon(stream).await);
    }
    play(listener, &Identity::generate()).await;
}

#[tokio::test]
async fn a_stalled_game_fills_only_its_own_buffers() {
    let relay = relay(|_| ()).await;
    let [mut host, _deaf_guest, _room] = bare_game(relay).await;
    let (chunk, mut sent) = (vec![0; 1 << 16], 0);
    while let Ok(written) = timeout(Duration::from_millis(300), host.write(&chunk)).await {
        sent += written.unwrap();
        assert!(sent < 64 << 20, "the relay never stopped reading");
    }
    play(host_at(relay).await.unwrap(), &Identity::generate()).await;
}

#[tokio::test]
async fn the_wrong_kind_of_address_is_named() {
    let (relay, me) = (relay(|_| ()).await, Identity::generate());
    let try_at = async |route: String| {
        join(&format!("code@{route}").parse().unwrap(), &me, TIMEOUT).await.unwrap_err()
    };
    assert!(matches!(try_at(format!("{relay}")).await, JoinError::NotNodealer));
    assert!(matches!(try_at(format!("{relay}/{:020}", 0)).await, JoinError::EmptyRoom(_)));
    let mut host = Listener::bind("127.0.0.1:0".parse().ok(), None).await.unwrap();
    let address = host.bound().unwrap();
    tokio::select! {
        _ = host.accept(&me, TIMEOUT, |_| ()) => unreachable!("nobody has the code"),
        outcome = host_at(address) => {
            assert!(matches!(outcome, Err(HostError::Relay(JoinError::NotRelay(_)))));
        }
    }
}
