//! Each side of the relay's protocol against literal bytes, as relays and players are updated
//! at different times.

use std::net::SocketAddr;
use std::time::Duration;

use nodealer_link::{Identity, Invite, JoinError, Relay, RelayLimits, Ticket, join};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::time::timeout;

use super::stored::ticket_json;
use super::unhex;
use crate::TIMEOUT;

const OPEN: &[u8] = b"nodealer relay\n\x01O";
const CALL: &[u8] = b"nodealer relay\n\x01C";
const ANSWER: &[u8] = b"nodealer relay\n\x01A";
const GRANTED: &[u8] = b"nodealer relay\nY";
const NOBODY: &[u8] = b"nodealer relay\nN";
const FULL: &[u8] = b"nodealer relay\nF";
const NOT_UNDERSTOOD: &[u8] = b"nodealer relay\n?";
const PING: &[u8] = b".";
const CALL_NOTICE: &[u8] = b"!";

const KEY: &[u8] = b"sixteen byte key";
/// The name of the room that [`KEY`] opens.
const NAME: &str = "6e64f4b6e861e487b6c7";

async fn expect(stream: &mut TcpStream, bytes: &[u8]) {
    let mut heard = vec![0; bytes.len()];
    timeout(TIMEOUT, stream.read_exact(&mut heard)).await.unwrap().unwrap();
    assert_eq!(heard.escape_ascii().to_string(), bytes.escape_ascii().to_string());
}

async fn relay(adjust: impl FnOnce(&mut RelayLimits)) -> SocketAddr {
    let mut limits = RelayLimits::default();
    adjust(&mut limits);
    let relay = Relay::bind("127.0.0.1:0".parse().ok(), limits).await.unwrap();
    let address = relay.address();
    tokio::spawn(relay.run());
    address
}

async fn ask(relay: SocketAddr, request: &[u8], field: &[u8]) -> TcpStream {
    let mut stream = TcpStream::connect(relay).await.unwrap();
    stream.write_all(&[request, field].concat()).await.unwrap();
    stream
}

async fn hear(relay: &TcpListener, request: &[u8], field: &[u8], reply: &[u8]) -> TcpStream {
    let mut stream = relay.accept().await.unwrap().0;
    expect(&mut stream, &[request, field].concat()).await;
    stream.write_all(reply).await.unwrap();
    stream
}

#[tokio::test]
async fn a_relay_puts_a_call_through() {
    let relay = relay(|_| ()).await;
    let mut room = ask(relay, OPEN, KEY).await;
    expect(&mut room, GRANTED).await;
    room.write_all(PING).await.unwrap();
    let mut guest = ask(relay, CALL, &unhex(NAME)).await;
    expect(&mut room, CALL_NOTICE).await;
    let mut id_and_origin = [0; 32];
    room.read_exact(&mut id_and_origin).await.unwrap();
    let mut host = ask(relay, ANSWER, &id_and_origin[..16]).await;
    host.write_all(b"bet").await.unwrap();
    expect(&mut host, GRANTED).await;
    expect(&mut guest, &[GRANTED, b"bet"].concat()).await;

    let _second_guest = ask(relay, CALL, &unhex(NAME)).await;
    expect(&mut room, CALL_NOTICE).await;
}

#[tokio::test]
async fn a_relay_pings_a_room() {
    let relay = relay(|limits| limits.idle = Duration::from_secs(2)).await;
    expect(&mut ask(relay, OPEN, KEY).await, &[GRANTED, PING].concat()).await;
}

#[tokio::test]
async fn a_relay_refuses() {
    let relay = relay(|limits| limits.rooms = 0).await;
    expect(&mut ask(relay, OPEN, KEY).await, FULL).await;
    expect(&mut ask(relay, CALL, &unhex(NAME)).await, NOBODY).await;
    expect(&mut ask(relay, ANSWER, &[0; 16]).await, NOBODY).await;
    expect(&mut ask(relay, b"nodealer relay\n\xffO", b"").await, NOT_UNDERSTOOD).await;
}

#[tokio::test]
async fn a_host_opens_a_room_and_answers_pings_and_calls() {
    let relay = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let key: String = KEY.iter().map(|byte| format!("{byte:02x}")).collect();
    let place = format!(r#""{}/{key}""#, relay.local_addr().unwrap());
    let ticket: Ticket = serde_json::from_str(&ticket_json("host", &place, false)).unwrap();
    tokio::spawn(async move { ticket.meet(&Identity::generate(), TIMEOUT).await });

    let mut room = hear(&relay, OPEN, KEY, GRANTED).await;
    room.write_all(&[PING, CALL_NOTICE, &[1; 16], &[2; 16], PING].concat()).await.unwrap();
    expect(&mut room, &PING.repeat(2)).await;
    let mut call = hear(&relay, ANSWER, &[1; 16], GRANTED).await;
    call.write_all(b"nodealer\n\xff\xff").await.unwrap();
    expect(&mut call, b"nodealer\n").await;
}

async fn calling_a_relay_that_says(reply: &[u8]) -> JoinError {
    let relay = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let invite: Invite = format!("code@{}/{NAME}", relay.local_addr().unwrap()).parse().unwrap();
    let (me, name) = (Identity::generate(), unhex(NAME));
    tokio::join!(join(&invite, &me, TIMEOUT), hear(&relay, CALL, &name, reply)).0.unwrap_err()
}

#[tokio::test]
async fn a_guest_calls_a_room_and_reads_each_reply() {
    let said = calling_a_relay_that_says;
    assert!(matches!(said(NOBODY).await, JoinError::EmptyRoom(_)));
    assert!(matches!(said(FULL).await, JoinError::RelayFull(_)));
    assert!(matches!(said(NOT_UNDERSTOOD).await, JoinError::NotRelay(_)));
    let put_through = [GRANTED, b"nodealer\n\xff\xff"].concat();
    assert!(matches!(said(&put_through).await, JoinError::Version { theirs: u16::MAX, .. }));
}
