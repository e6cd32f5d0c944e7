//! The bytes of each message: their form, and what happens to any others.

use std::fmt::Write;

use curve25519_dalek::Scalar;
use rand::RngExt;

use crate::fuzzing::{DECODERS, Decoder, decode};
use crate::harness::{Seeded, Table, labels};
use crate::{Deck, Error, SecretKey};

fn messages() -> impl Iterator<Item = &'static Decoder> {
    DECODERS.iter().filter(|decoder| decoder.is_proved)
}

/// Which of a message's fields are scalars.
fn is_scalar(decoder: &Decoder, field: usize) -> bool {
    let fields = decoder.honest.len() / 32;
    match decoder.name {
        "shuffle" => field >= 5 * 3 + 5,
        "tags with held cards" => [3, 4, 7, 8].contains(&field),
        _ => field + 2 >= fields,
    }
}

/// The same scalar, plus the order of the group.
fn unreduced(mut bytes: [u8; 32]) -> [u8; 32] {
    let mut carry = 1;
    for (byte, order_less_one) in bytes.iter_mut().zip((-Scalar::ONE).to_bytes()) {
        [*byte, carry] =
            (u16::from(*byte) + u16::from(order_less_one) + u16::from(carry)).to_le_bytes();
    }
    bytes
}

#[test]
fn the_bytes_of_every_message_are_pinned() {
    let mut text = String::new();
    for decoder in DECODERS.iter() {
        writeln!(text, "{}", decoder.name).unwrap();
        for field in decoder.honest.rchunks(32).rev() {
            let hex: Vec<_> = field.iter().map(|byte| format!("{byte:02x}")).collect();
            writeln!(text, "  {}", hex.concat()).unwrap();
        }
    }
    insta::assert_snapshot!("messages", text);
}

#[test]
fn messages_have_their_stated_sizes() {
    let mut table = Table::new(1, 1);
    let mixer = table.mixer(&labels(52));
    assert_eq!(table.message(&mixer, 0).len(), 96);
    let mixer = table.advance(mixer, 1);
    assert_eq!(table.message(&mixer, 0).len(), 11_936);
    let deck = table.finish(mixer);
    for positions in [&[][..], &[7], &[51, 0, 51]] {
        let message = deck.share(0, &table.keys[0], positions, &mut table.rng).unwrap();
        assert_eq!(message.len(), 32 * positions.len() + 64);
        assert!(deck.check(0, positions, &message).is_ok());
    }
}

#[test]
fn truncated_and_extended_input_is_refused() {
    for decoder in DECODERS.iter() {
        let long = [&decoder.honest[..], &[0; 64]].concat();
        for len in (0..=long.len()).filter(|&len| len != decoder.honest.len()) {
            assert_eq!((decoder.read)(&long[..len]), Err(Error::Malformed), "{}", decoder.name);
        }
    }
}

#[test]
fn non_canonical_points_and_scalars_are_refused() {
    for decoder in messages() {
        for field in 0..decoder.honest.len() / 32 {
            let mut message = decoder.honest.clone();
            let bytes = &mut message.as_chunks_mut().0[field];
            let error = if is_scalar(decoder, field) {
                *bytes = unreduced(*bytes);
                Error::BadScalar
            } else {
                // A lax decoder ignores this bit, and would read the same point.
                bytes[31] |= 0x80;
                Error::BadPoint
            };
            assert_eq!((decoder.read)(&message), Err(error), "{} {field}", decoder.name);
        }
    }
}

#[test]
fn no_field_of_a_message_can_be_replaced() {
    for decoder in messages() {
        for field in 0..decoder.honest.len() / 32 {
            let mut message = decoder.honest.clone();
            // Zero is both a point and a scalar.
            message.as_chunks_mut::<32>().0[field].fill(0);
            let error = (decoder.read)(&message).unwrap_err();
            assert!(error.is_cheating(), "{} {field}", decoder.name);
        }
    }
}

#[test]
fn a_stored_key_must_be_canonical_and_not_zero() {
    let key = SecretKey::random(&mut Seeded::new(1));
    assert_eq!(SecretKey::from_bytes(&key.to_bytes()).unwrap().public, key.public);
    assert!(SecretKey::from_bytes(&unreduced(*key.to_bytes())).is_none());
    assert!(SecretKey::from_bytes(&[0; 32]).is_none());
    assert_eq!(format!("{key:?}"), "SecretKey(..)");
}

#[test]
fn a_false_stored_deck_is_refused_or_opens_to_nothing() {
    let mut table = Table::new(1, 2);
    let bytes = table.deck(&labels(2)).to_bytes();
    let altered = |cards: u16, alter: fn(&mut [u8])| {
        let mut bytes = bytes.clone();
        alter(&mut bytes[2..]);
        Deck::from_bytes(table.context.clone(), &labels(cards), &bytes)
    };
    assert_eq!(altered(1, |_| {}).err(), Some(Error::Malformed));
    assert_eq!(altered(2, |key| key[..32].fill(0)).err(), Some(Error::IdentityKey));
    assert_eq!(altered(2, |fields| fields[32..64].fill(0xff)).err(), Some(Error::BadPoint));
    let deck = altered(2, |fields| fields[32..96].rotate_left(32)).unwrap();
    assert_eq!(deck.peek(0, &table.keys[0], 0), Err(Error::NotACard));
}

#[test]
fn the_fuzz_target_passes() {
    let rng = &mut Seeded::new(3);
    for choice in (0..=u8::MAX).cycle().take(2048) {
        let decoder = &DECODERS[usize::from(choice / 2) % DECODERS.len()];
        let len = match choice % 2 {
            0 if rng.random() => decoder.honest.len(),
            0 => rng.random_range(0..1000),
            _ => rng.random_range(0..9),
        };
        decode(&[vec![choice], rng.random_iter().take(len).collect()].concat());
    }
}
