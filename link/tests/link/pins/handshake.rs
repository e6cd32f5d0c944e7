use nodealer_link::{Connection, Identity, Listener, join};
use nodealer_mpc::{Link, Seat};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::yield_now;

use crate::TIMEOUT;

const PREFACE: &[u8] = b"nodealer\n\0\x03";

/// Puts one call through to `host`, and returns what each side sent in turn until one hung up.
async fn record(tap: &TcpListener, host: &str) -> Vec<(Seat, Vec<u8>)> {
    let mut guest = tap.accept().await.unwrap().0;
    let mut host = loop {
        match TcpStream::connect(host).await {
            Ok(stream) => break stream,
            Err(_) => yield_now().await,
        }
    };
    let mut flights: Vec<(Seat, Vec<u8>)> = Vec::new();
    loop {
        let (mut from_guest, mut from_host) = (Vec::new(), Vec::new());
        let (sender, bytes, receiver) = tokio::select! {
            _ = guest.read_buf(&mut from_guest) => (Seat::Guest, from_guest, &mut host),
            _ = host.read_buf(&mut from_host) => (Seat::Host, from_host, &mut guest),
        };
        if bytes.is_empty() {
            return flights;
        }
        receiver.write_all(&bytes).await.unwrap();
        match flights.last_mut() {
            Some((seat, flight)) if *seat == sender => flight.extend(bytes),
            _ => flights.push((sender, bytes)),
        }
    }
}

async fn say_call(mut speaker: Connection, mut hearer: Connection) {
    speaker.play.send(b"call".to_vec()).await.unwrap();
    assert_eq!(hearer.play.receive(4).await.unwrap(), b"call");
}

/// The last of `flights` is the frame that says "call".
fn check(flights: &[(Seat, Vec<u8>)], kind: u8, sizes: &[usize]) {
    let (frame, flights) = flights.split_last().unwrap();
    assert_eq!(flights.iter().map(|(_, flight)| flight.len()).collect::<Vec<_>>(), sizes);
    assert_eq!(flights[0].0, Seat::Guest);
    // SPAKE2 marks its two messages A and B.
    assert_eq!(flights[0].1[..13], [PREFACE, &[kind, b'A']].concat());
    assert_eq!(flights[1].1[..13], [PREFACE, &[kind, b'B']].concat());
    assert_eq!(flights[3].1[0], b'A', "the verdict");
    assert_eq!((&frame.1[..2], frame.1.len()), (&[0, 25][..], 27));
}

#[tokio::test]
async fn an_invite_takes_five_flights_and_a_ticket_six() {
    let (alice, bob) = (Identity::generate(), Identity::generate());
    let tap = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let through = tap.local_addr().unwrap().to_string();
    let mut listener = Listener::bind("127.0.0.1:0".parse().ok(), Some(&through)).await.unwrap();
    let (invite, port) = (listener.invite().clone(), listener.bound().unwrap().to_string());

    let (flights, [host, guest]) = tokio::join!(record(&tap, &port), async {
        let accept = listener.accept(&alice, TIMEOUT, |_| ());
        let (host, guest) = tokio::join!(accept, join(&invite, &bob, TIMEOUT));
        let (host, guest) = (host.unwrap(), guest.unwrap());
        let tickets = [host.ticket.clone(), guest.ticket.clone()];
        say_call(host, guest).await;
        tickets
    });
    check(&flights, b'I', &[45, 45, 48, 165, 116]);

    drop(listener);
    // Lets the listener's task end, so that the tap does not call its closing port.
    yield_now().await;
    let (flights, ()) = tokio::join!(record(&tap, &port), async {
        let (host, guest) = tokio::join!(host.meet(&alice, TIMEOUT), guest.meet(&bob, TIMEOUT));
        say_call(guest.unwrap(), host.unwrap()).await;
    });
    check(&flights, b'T', &[45, 45, 48, 165, 133, 17]);
}
