//! The body of the `mix` fuzz target, which gives hostile bytes to every decoder.

use std::sync::LazyLock;

use crate::harness::{BLINDING, Seeded, TAGS, Table, labels, small_stub};
use crate::{Deck, Error, SecretKey};

type Read = Box<dyn Fn(&[u8]) -> Result<(), Error> + Send + Sync>;

/// One place where bytes are read.
pub(crate) struct Decoder {
    pub(crate) name: &'static str,
    pub(crate) honest: Vec<u8>,
    pub(crate) read: Read,
    /// Whether the bytes hold a proof, so that no others may pass.
    pub(crate) is_proved: bool,
}

pub(crate) static DECODERS: LazyLock<Vec<Decoder>> = LazyLock::new(|| {
    let (mut table, start) = small_stub(1);
    let rounds = [
        ("key", 0, 0),
        ("shuffle", 2, 1),
        ("blinding", BLINDING, 1),
        ("tags with held cards", TAGS, 0),
        ("tags", TAGS, 1),
    ];
    let mut decoders = Vec::from(rounds.map(|(name, round, player)| {
        let mixer = table.advance(start.clone(), round);
        let honest = table.message(&mixer, player);
        let read = Box::new(move |bytes: &[u8]| mixer.check(player, bytes).map(drop));
        Decoder { name, honest, read, is_proved: true }
    }));

    let deck = table.deck(&labels(3));
    let (stored, key) = (deck.to_bytes(), table.keys[0].to_bytes().to_vec());
    let honest = deck.share(0, &table.keys[0], &[2, 0], &mut table.rng).unwrap();
    let read = Box::new(move |bytes: &[u8]| deck.check(0, &[2, 0], bytes).map(drop));
    decoders.push(Decoder { name: "shares", honest, read, is_proved: true });
    let read = Box::new(move |bytes: &[u8]| use_stored_deck(&table, bytes));
    decoders.push(Decoder { name: "deck", honest: stored, read, is_proved: false });
    let read = Box::new(read_stored_key);
    decoders.push(Decoder { name: "secret key", honest: key, read, is_proved: false });
    decoders
});

/// The first byte picks a decoder, and whether the rest is its input or a change to an honest one.
pub fn decode(input: &[u8]) {
    let Some((&choice, rest)) = input.split_first() else { return };
    let decoder = &DECODERS[usize::from(choice / 2) % DECODERS.len()];
    let mut bytes = if choice % 2 == 0 { rest.to_vec() } else { decoder.honest.clone() };
    if choice % 2 == 1 {
        for &[low, high, change] in rest.as_chunks().0 {
            let place = usize::from(u16::from_le_bytes([low, high]));
            bytes[place % decoder.honest.len()] ^= change;
        }
    }
    match (decoder.read)(&bytes) {
        Ok(()) => assert!(!decoder.is_proved || bytes == decoder.honest, "forged {}", decoder.name),
        Err(error) => assert!(error.is_cheating() && bytes != decoder.honest, "{error}"),
    }
}

/// A deck that is read has one encoding, and can be used.
fn use_stored_deck(table: &Table, bytes: &[u8]) -> Result<(), Error> {
    let mut deck = Deck::from_bytes(table.context.clone(), &labels(3), bytes)?;
    assert_eq!(deck.to_bytes(), bytes);
    let positions: Vec<_> = (0..deck.len()).collect();
    for (player, key) in table.keys.iter().enumerate() {
        if let Ok(message) = deck.share(player, key, &positions, &mut Seeded::new(0)) {
            deck.add(&deck.check(player, &positions, &message).expect("honest shares pass"));
        }
    }
    assert!(positions.iter().all(|&position| deck.open(position).ok().is_none_or(|card| card < 3)));
    Ok(())
}

fn read_stored_key(bytes: &[u8]) -> Result<(), Error> {
    let bytes = bytes.try_into().map_err(|_| Error::Malformed)?;
    assert_eq!(*SecretKey::from_bytes(bytes).ok_or(Error::BadScalar)?.to_bytes(), *bytes);
    Ok(())
}
