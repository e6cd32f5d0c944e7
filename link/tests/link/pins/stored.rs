//! Tickets and key files, which must open for ever.

use std::fs;

use bincode::config::standard;
use nodealer_link::{Identity, Ticket};

use super::unhex;

/// The first test key of RFC 8032.
const KEY_SECRET: &str = "9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60";
const KEY: &str = "d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a";
const SECRET: &str = "000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f";
/// What [`SECRET`] gives for the purpose `rematch`, and as a room's key and name.
const REMATCH_SECRET: &str = "f7de038f6b347b52f711c0a49da729a340bd7d0a8d541f128802531fd395cf0b";
const ROOM_KEY: &str = "2b59ffddb825bfb6c6e3b09219b7e798";
const ROOM_NAME: &str = "537aebe37d8480331396";

pub(super) fn ticket_json(seat: &str, address: &str, derived: bool) -> String {
    format!(
        r#"{{"seat":"{seat}","peer":"{KEY}","secret":"{SECRET}","address":{address},"derived":{derived}}}"#
    )
}

fn json(ticket: &Ticket) -> String {
    serde_json::to_string(ticket).unwrap()
}

#[test]
fn a_ticket_has_these_forms() {
    let waits = format!("[::]:7452,relay.example.org:7453/{ROOM_KEY}");
    let dials = format!("192.0.2.1:7452,[2001:db8::5]:7452,relay.example.org:7453/{ROOM_NAME}");
    for (seat, seat_byte, address, derived) in
        [("host", 0, Some(waits), false), ("guest", 1, Some(dials), true), ("host", 0, None, false)]
    {
        let text = ticket_json(seat, &serde_json::to_string(&address).unwrap(), derived);
        let address = address.map_or(vec![0], |it| [&[1, it.len() as u8], it.as_bytes()].concat());
        let bytes =
            [&[seat_byte, 32][..], &unhex(KEY), &[32], &unhex(SECRET), &address, &[derived.into()]]
                .concat();

        let from_text: Ticket = serde_json::from_str(&text).unwrap();
        assert_eq!(bincode::serde::encode_to_vec(&from_text, standard()).unwrap(), bytes);
        let (from_bytes, used) = bincode::serde::decode_from_slice(&bytes, standard()).unwrap();
        assert_eq!((json(&from_bytes), used), (text, bytes.len()));
    }
}

#[test]
fn a_ticket_derives_these_secrets() {
    for (seat, room) in [("host", ROOM_KEY), ("guest", ROOM_NAME)] {
        let mut ticket: Ticket = serde_json::from_str(&ticket_json(seat, "null", false)).unwrap();
        let rematch = ticket_json(seat, "null", true).replace(SECRET, REMATCH_SECRET);
        assert_eq!(json(&ticket.for_purpose(b"rematch")), rematch);
        ticket.set_address("192.0.2.1:7453/").unwrap();
        assert_eq!(json(&ticket), ticket_json(seat, &format!(r#""192.0.2.1:7453/{room}""#), false));
    }
}

#[test]
fn a_key_file_has_this_form() {
    let form = |secret: &str, key: &str| format!("nodealer key 1\nsecret {secret}\npublic {key}\n");
    let folder = tempfile::tempdir().unwrap();
    let (old, new) = (folder.path().join("old"), folder.path().join("new"));
    fs::write(&old, form(KEY_SECRET, KEY)).unwrap();
    assert_eq!(Identity::load_or_create(&old).unwrap().public_key().to_string(), KEY);

    let key = Identity::load_or_create(&new).unwrap().public_key();
    let written = fs::read_to_string(&new).unwrap();
    assert_eq!(written, form(&written[22..86], &key.to_string()));
    assert_eq!(Identity::load_or_create(&new).unwrap().public_key(), key);
}
