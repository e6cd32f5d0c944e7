use std::sync::Arc;
use std::time::Duration;

use nodealer_link::{
    Connection, Identity, Invite, InviteError, JoinError, Listener, MeetError, Ticket, join,
    local_pair,
};
use nodealer_mpc::{Link, Seat};
use serde_json::Value;
use tokio::io::{AsyncReadExt, AsyncWriteExt, copy};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinHandle;
use tokio::time::{sleep, timeout};

use crate::TIMEOUT;

/// Long enough for several attempts, in tests that expect them all to fail.
const A_WHILE: Duration = Duration::from_millis(400);
/// The bytes of a handshake on a ticket, from the guest.
const FROM_GUEST: u64 = 45 + 48 + 116 + 17;

type Meeting = JoinHandle<Result<Connection, MeetError>>;

#[derive(Clone)]
struct Player {
    ticket: Ticket,
    identity: Arc<Identity>,
}

impl Player {
    fn meet(&self) -> Meeting {
        let Player { ticket, identity } = self.clone();
        tokio::spawn(async move { ticket.meet(&identity, TIMEOUT).await })
    }

    async fn is_kept_waiting(&self) -> bool {
        timeout(A_WHILE, self.ticket.meet(&self.identity, TIMEOUT)).await.is_err()
    }

    fn with_another_key(&self) -> Player {
        Player { identity: Arc::new(Identity::generate()), ..self.clone() }
    }

    fn for_purpose(&self, label: &[u8]) -> Player {
        Player { ticket: self.ticket.for_purpose(label), ..self.clone() }
    }

    /// Sends this guest to a server of the test's own.
    async fn divert(&mut self) -> TcpListener {
        let server = TcpListener::bind("127.0.0.1:0").await.unwrap();
        self.ticket.set_address(&server.local_addr().unwrap().to_string()).unwrap();
        server
    }
}

/// A host and a guest who have played once, with tickets that have been through storage.
async fn acquainted() -> (Player, Player) {
    let (alice, bob) = (Identity::generate(), Identity::generate());
    let address = "127.0.0.1:0".parse().ok();
    let mut listener = Listener::bind(address, Some("localhost")).await.unwrap();
    let invite = listener.invite().clone();
    let (host, guest) =
        tokio::join!(listener.accept(&alice, TIMEOUT, |_| ()), join(&invite, &bob, TIMEOUT));
    let player = |connection: Connection, identity| Player {
        ticket: serde_json::from_value(stored(&connection.ticket)).unwrap(),
        identity: Arc::new(identity),
    };
    (player(host.unwrap(), alice), player(guest.unwrap(), bob))
}

fn stored(ticket: &Ticket) -> Value {
    serde_json::to_value(ticket).unwrap()
}

async fn outcome(meeting: Meeting) -> Result<Connection, MeetError> {
    timeout(TIMEOUT / 2, meeting).await.expect("the meeting ends").unwrap()
}

/// Checks that the two are connected to each other, and returns their new tickets.
async fn play(host: Meeting, guest: Meeting) -> [Ticket; 2] {
    let (mut host, mut guest) = (outcome(host).await.unwrap(), outcome(guest).await.unwrap());
    assert_eq!((host.id, host.seat, guest.seat), (guest.id, Seat::Host, Seat::Guest));
    guest.play.send(b"call".to_vec()).await.unwrap();
    assert_eq!(host.play.receive(4).await.unwrap(), b"call");
    [host.ticket, guest.ticket]
}

async fn call(host: &Player) -> TcpStream {
    loop {
        match TcpStream::connect(host.ticket.place()).await {
            Ok(stream) => return stream,
            Err(_) => sleep(Duration::from_millis(5)).await,
        }
    }
}

/// Puts one call through to the host, but only `limit` bytes from the guest. Both ends stay open.
async fn relay(server: &TcpListener, host: &Player, limit: u64) -> (TcpStream, TcpStream) {
    let (mut near, mut far) = (server.accept().await.unwrap().0, call(host).await);
    let ((from_guest, mut to_guest), (mut from_host, mut to_host)) = (near.split(), far.split());
    let mut from_guest = from_guest.take(limit);
    tokio::select! {
        _ = copy(&mut from_guest, &mut to_host) => {}
        _ = copy(&mut from_host, &mut to_guest) => {}
    }
    (near, far)
}

#[tokio::test]
async fn players_meet_again_and_keep_their_tickets() {
    let (host, guest) = acquainted().await;
    assert_eq!(host.ticket.peer_key(), guest.identity.public_key());
    assert_eq!(host.ticket.place().replace("127.0.0.1", "localhost"), guest.ticket.place());
    for _ in 0..3 {
        let tickets = play(host.meet(), guest.meet()).await;
        assert_eq!(tickets.each_ref().map(stored), [&host.ticket, &guest.ticket].map(stored));
    }
}

#[tokio::test]
async fn a_purpose_meets_only_itself_and_starts_a_fresh_ticket() {
    let (host, guest) = acquainted().await;
    let (rematch_host, rematch_guest) = (host.for_purpose(b"again"), guest.for_purpose(b"again"));
    let waiting = rematch_host.meet();
    assert!(guest.is_kept_waiting().await);
    assert!(guest.for_purpose(b"other").is_kept_waiting().await);
    let fresh = play(waiting, rematch_guest.meet()).await;
    for old in [&host, &rematch_host] {
        assert_ne!(stored(&fresh[0])["secret"], stored(&old.ticket)["secret"]);
    }
    let host = Player { ticket: fresh[0].clone(), ..host };
    let guest = Player { ticket: fresh[1].clone(), ..guest };
    assert_eq!(stored(&play(host.meet(), guest.meet()).await[0]), stored(&fresh[0]));
}

#[tokio::test]
async fn another_key_is_refused_and_does_not_stop_the_opponent() {
    let (host, guest) = acquainted().await;
    let waiting = host.meet();
    assert!(matches!(outcome(guest.with_another_key().meet()).await, Err(MeetError::KeyRefused)));
    play(waiting, guest.meet()).await;

    let dialling = guest.meet();
    assert!(matches!(outcome(host.with_another_key().meet()).await, Err(MeetError::KeyRefused)));
    play(host.meet(), dialling).await;
}

#[tokio::test]
async fn a_refusal_from_another_key_is_not_believed() {
    let refusing = |player: &Player| {
        let mut form = stored(&player.ticket);
        form["peer"] = Identity::generate().public_key().to_string().into();
        Player { ticket: serde_json::from_value(form).unwrap(), ..player.with_another_key() }
    };
    let (host, guest) = acquainted().await;
    let waiting = host.meet();
    assert!(refusing(&guest).is_kept_waiting().await);
    play(waiting, guest.meet()).await;

    let dialling = guest.meet();
    assert!(refusing(&host).is_kept_waiting().await);
    play(host.meet(), dialling).await;
}

#[tokio::test]
async fn guessers_idlers_and_invites_do_not_stop_the_opponent() {
    let (host, guest) = acquainted().await;
    let waiting = host.meet();
    let mut idle = Vec::new();
    for _ in 0..130 {
        idle.push(call(&host).await);
    }
    let invite: Invite = format!("a-code@{}", host.ticket.place()).parse().unwrap();
    let guess = [&b"nodealer\n\0\x03TA\x58"[..], &[0x66; 31], &[9; 48]].concat();
    for _ in 0..8 {
        let (mut guesser, mut reply) = (call(&host).await, [0; 46]);
        guesser.write_all(&guess).await.unwrap();
        guesser.read_exact(&mut reply).await.unwrap();
        assert_eq!(reply[45], b'W');
        assert!(matches!(join(&invite, &guest.identity, TIMEOUT).await, Err(JoinError::NoInvite)));
    }
    play(waiting, guest.meet()).await;
}

#[tokio::test]
async fn a_ticket_uses_none_of_an_invites_tries() {
    let (host, mut guest) = acquainted().await;
    let mut listener = Listener::bind("127.0.0.1:0".parse().ok(), None).await.unwrap();
    let invite = listener.invite().clone();
    guest.ticket.set_address(invite.to_string().split_once('@').unwrap().1).unwrap();
    let accept = listener.accept(&host.identity, TIMEOUT, |_| panic!("a try was used"));
    let (accepted, joined) = tokio::join!(accept, async {
        assert!(guest.is_kept_waiting().await);
        join(&invite, &guest.identity, TIMEOUT).await
    });
    assert_eq!(accepted.unwrap().id, joined.unwrap().id);
}

#[tokio::test]
async fn half_finished_handshakes_hold_up_neither_side() {
    let (host, mut guest) = acquainted().await;
    let server = guest.divert().await;
    let (waiting, dialling) = (host.meet(), guest.meet());
    let mut stalled = Vec::new();
    for limit in [0, 45, 45 + 48, FROM_GUEST - 17, FROM_GUEST - 1] {
        // The guest sees a hang-up, and the host a caller who has gone quiet.
        stalled.push(relay(&server, &host, limit).await.1);
    }
    tokio::spawn(async move { relay(&server, &host, u64::MAX).await });
    play(waiting, dialling).await;
}

#[tokio::test]
async fn a_black_hole_does_not_use_up_the_deadline() {
    let (host, mut guest) = acquainted().await;
    let server = guest.divert().await;
    let (waiting, dialling) = (host.meet(), guest.meet());
    let _black_hole = server.accept().await.unwrap();
    tokio::spawn(async move { relay(&server, &host, u64::MAX).await });
    play(waiting, dialling).await;
}

#[tokio::test]
async fn a_host_waits_for_its_port_and_frees_it_when_dropped() {
    let (mut host, mut guest) = acquainted().await;
    let squatter = guest.divert().await;
    host.ticket.set_address(&guest.ticket.place()).unwrap();
    let waiting = host.meet();
    sleep(A_WHILE).await;
    drop(squatter);
    play(waiting, guest.meet()).await;
    assert!(host.is_kept_waiting().await);
    TcpListener::bind(host.ticket.place()).await.unwrap();
}

#[tokio::test]
async fn another_version_is_an_error() {
    let (_, mut guest) = acquainted().await;
    let (server, dialling) = (guest.divert().await, guest.meet());
    let (mut stream, _) = server.accept().await.unwrap();
    stream.write_all(b"nodealer\n\0\x04").await.unwrap();
    assert!(matches!(outcome(dialling).await, Err(MeetError::Version { ours: 3, theirs: 4 })));
}

#[tokio::test]
async fn a_local_pair_has_nowhere_to_meet() {
    let ((host, guest), me) = (local_pair(), Identity::generate());
    let (host, _guest) = tokio::join!(host.connect(&me, TIMEOUT), guest.connect(&me, TIMEOUT));
    let ticket: Ticket = serde_json::from_value(stored(&host.unwrap().ticket)).unwrap();
    assert!(!ticket.can_meet());
    assert!(matches!(ticket.meet(&me, TIMEOUT).await, Err(MeetError::Nowhere)));
}

#[test]
fn a_stored_ticket_is_checked_and_its_secret_never_shown() {
    let peer = "d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a";
    let secret = "5e".repeat(32);
    let sample = format!(
        r#"{{"seat":"host","peer":"{peer}","secret":"{secret}","address":"[::]:7452","derived":true}}"#
    );
    let mut ticket: Ticket = serde_json::from_str(&sample).unwrap();
    assert_eq!(serde_json::to_string(&ticket).unwrap(), sample);
    let shown =
        format!(r#"Ticket {{ seat: Host, peer_key: PublicKey({peer}), place: "[::]:7452", .. }}"#);
    assert_eq!(format!("{ticket:?}"), shown);
    let off_curve = format!("02{:062}", 0);
    let damage =
        [("host", "guest"), (peer, &*off_curve), ("5e\"", "\""), ("7452", "0"), ("address", "at")];
    for (good, bad) in damage {
        let error = serde_json::from_str::<Ticket>(&sample.replace(good, bad)).unwrap_err();
        assert!(!error.to_string().contains("5e5e"));
    }
    assert_eq!(ticket.set_address("example.org:7452"), Err(InviteError::NotListenable));
    assert_eq!(ticket.place(), "[::]:7452");
}
