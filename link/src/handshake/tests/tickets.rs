//! What keeps tickets, invites and signatures apart.

use super::*;
use crate::handshake::agreement::{noise_message, start_noise};
use crate::handshake::guest::Guessed;
use crate::handshake::wire::read_preface;

#[tokio::test]
async fn the_kind_is_bound_in_the_prologue() {
    for (guest_kind, is_admitted) in [(PasswordKind::Invite, true), (PasswordKind::Ticket, false)] {
        // The wire says "invite" both times, as it would if someone on it changed the byte.
        let (mut stream, far) = pipe();
        let _host = spawn_host(far);
        let (spake, ours) = start_spake(Seat::Guest, PASSWORD);
        write(&mut stream, &greeting(PasswordKind::Invite, &ours)).await.unwrap();
        read_preface(&mut stream).await.unwrap();
        let [_kind, theirs @ ..]: [u8; 1 + SPAKE_MESSAGE] = read(&mut stream).await.unwrap();
        let mut noise = start_noise(Seat::Guest, guest_kind, spake, &ours, &theirs).unwrap();
        write(&mut stream, &noise_message(&mut noise)).await.unwrap();
        assert_eq!(Guessed { stream, noise }.await_admission().await.is_ok(), is_admitted);
    }
}

#[tokio::test]
async fn a_host_stops_at_a_greeting_of_the_other_kind() {
    let (mut stream, far) = pipe();
    let spake_message = start_spake(Seat::Guest, PASSWORD).1;
    write(&mut stream, &greeting(PasswordKind::Ticket, &spake_message)).await.unwrap();
    assert!(greet(far, PASSWORD).await.is_err());
    let mut reply = Vec::new();
    stream.read_to_end(&mut reply).await.unwrap();
    assert_eq!(reply, b"nodealer\n\0\x03I");
}

#[test]
fn the_secret_depends_on_the_spake_key_and_the_id() {
    let peer = Identity::generate().public_key();
    let secret =
        |key, id| Ticket::first(Seat::Host, peer, &[key; 32], &[id; 32]).password().secret.to_vec();
    assert_ne!(secret(0, 0), secret(1, 0));
    assert_ne!(secret(0, 0), secret(0, 1));
}
