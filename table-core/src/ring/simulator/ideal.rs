//! A stand-in for the cryptography, which hides nothing and costs almost nothing.
//!
//! It enforces what the real deck does. A message passes only in its own round, from its own player
//! and under the right key, and a card opens only with the shares that it needs.

use rand_chacha::ChaCha20Rng;
use rand_chacha::rand_core::Rng;

use crate::ring::crypto::{Crypto, DeckKey, DeckName, Held, Progress};
use crate::ring::signed::Hash;
use crate::{Cheat, PublicKey, Signature, SigningKey};

#[derive(Clone)]
pub(super) struct Ideal;

#[derive(Clone)]
pub(super) struct Mixer {
    name: u64,
    players: usize,
    cards: Vec<u16>,
    /// Each player's public key, once the first round is closed.
    keys: Vec<u64>,
    /// The hash of the name and of every closed round.
    transcript: u64,
    round: usize,
    /// For a stub, each held card with its player and their key of the old deck.
    held: Option<Vec<(u16, usize, u64)>>,
}

#[derive(Clone)]
pub(super) struct Deck {
    id: u64,
    is_stub: bool,
    keys: Vec<u64>,
    transcript: u64,
    /// Each position's card, with a bit for each player whose share of it is in.
    cards: Vec<(u8, u16)>,
}

/// SplitMix64's finalizer, over each word in turn.
fn hash(words: impl IntoIterator<Item = u64>) -> u64 {
    words.into_iter().fold(0, |state, word| {
        let mixed = (state ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (mixed ^ mixed >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    })
}

fn words(bytes: &[u8]) -> impl Iterator<Item = u64> {
    bytes.as_chunks().0.iter().map(|word| u64::from_le_bytes(*word))
}

fn bytes(words: impl IntoIterator<Item = u64>) -> Vec<u8> {
    words.into_iter().flat_map(u64::to_le_bytes).collect()
}

fn public(key: &DeckKey) -> u64 {
    hash(words(&**key))
}

fn keyed_hash(key: &PublicKey, context: &str, message: &Hash) -> Signature {
    let mut signature = [0; 64];
    signature[..32].copy_from_slice(&message.0);
    signature[32..][..context.len()].copy_from_slice(context.as_bytes());
    let hash = blake3::keyed_hash(&key.to_bytes(), &signature);
    signature[..32].copy_from_slice(hash.as_bytes());
    Signature::from_bytes(signature)
}

/// A bit for each card of a hand's first deck of which `message` gives a share.
pub(super) fn cards_shared(message: &[u8]) -> u64 {
    words(message).next().unwrap_or(0)
}

impl Mixer {
    fn proof(&self, player: usize, body: u64) -> u64 {
        hash([self.transcript, player as u64, body])
    }

    fn rounds(&self) -> usize {
        1 + self.players + if self.held.is_some() { 2 } else { 0 }
    }

    fn finish(self) -> Deck {
        let mut cards = self.cards;
        for last in 1..cards.len() {
            cards.swap(last, hash([self.transcript, last as u64]) as usize % (last + 1));
        }
        cards.retain(|card| self.held.iter().flatten().all(|held| held.0 != *card));
        Deck {
            id: hash([self.name, self.transcript]),
            is_stub: self.held.is_some(),
            keys: self.keys,
            transcript: self.transcript,
            cards: cards.into_iter().map(|card| (card as u8, 0)).collect(),
        }
    }
}

impl Deck {
    fn token(&self, player: usize, positions: &[usize]) -> Option<Vec<u8>> {
        let mut cards = 0;
        for &position in positions {
            cards |= 1 << self.cards.get(position)?.0;
        }
        let places = positions.iter().map(|&position| position as u64);
        let proof = hash([self.id, *self.keys.get(player)?].into_iter().chain(places));
        Some(bytes([if self.is_stub { 0 } else { cards }, proof]))
    }

    /// The card, if every share of it is in but those of `own`.
    fn card(&self, position: usize, own: u16) -> Option<u16> {
        let (card, shares) = *self.cards.get(position)?;
        ((shares | own).count_ones() as usize == self.keys.len()).then_some(card.into())
    }
}

impl Crypto for Ideal {
    type Mixer = Mixer;
    type Checked = u64;
    type Deck = Deck;
    type Shares = (usize, Vec<usize>);

    fn sign(key: &SigningKey, context: &str, message: &Hash) -> Signature {
        keyed_hash(&key.public_key(), context, message)
    }

    fn verify(key: &PublicKey, context: &str, message: &Hash, signature: &Signature) -> bool {
        keyed_hash(key, context, message) == *signature
    }

    fn new_key(rng: &mut ChaCha20Rng) -> DeckKey {
        Hash::random(rng).0.into()
    }

    fn mixer(DeckName { table, deck, players }: &DeckName, cards: &[u16]) -> Option<Mixer> {
        let parts = [table.0, deck.0].into_iter().chain(players.iter().map(PublicKey::to_bytes));
        let name = hash(parts.map(|part| hash(words(&part))));
        (players.len() >= 2).then(|| Mixer {
            name,
            players: players.len(),
            cards: cards.to_vec(),
            keys: Vec::new(),
            transcript: name,
            round: 0,
            held: None,
        })
    }

    fn stub(name: &DeckName, cards: &[u16], old: &Deck, held: &[Held]) -> Option<Mixer> {
        let read = |held: &Held| {
            let card = old.card(held.position, 1 << held.old_player)?;
            cards.contains(&card).then_some((card, held.player, old.keys[held.old_player]))
        };
        let held = held.iter().map(read).collect::<Option<_>>()?;
        Some(Mixer { held: Some(held), ..Self::mixer(name, cards)? })
    }

    fn owing(mixer: &Mixer) -> Vec<usize> {
        match (1..=mixer.players).contains(&mixer.round) {
            true => vec![mixer.round - 1],
            false => (0..mixer.players).collect(),
        }
    }

    fn message(
        mixer: &mut Mixer,
        player: usize,
        key: &DeckKey,
        old_key: Option<&DeckKey>,
        rng: &mut ChaCha20Rng,
    ) -> Option<Vec<u8>> {
        let mut held = mixer.held.iter().flatten().filter(|held| held.1 == player);
        let has_keys = mixer.keys.get(player).is_none_or(|&known| known == public(key))
            && held.all(|held| Some(held.2) == old_key.map(public));
        let body = if mixer.round == 0 { public(key) } else { rng.next_u64() };
        (has_keys && Self::owing(mixer).contains(&player))
            .then(|| bytes([body, mixer.proof(player, body)]))
    }

    fn check(mixer: &Mixer, player: usize, message: &[u8]) -> Result<u64, Cheat> {
        let body = words(message).next().ok_or(Cheat::MalformedStep)?;
        let is_valid = words(message).eq([body, mixer.proof(player, body)]);
        is_valid.then_some(body).ok_or(Cheat::FalseShuffle)
    }

    fn close_round(mut mixer: Mixer, checked: Vec<u64>) -> Option<Progress<Self>> {
        (checked.len() == Self::owing(&mixer).len()).then_some(())?;
        mixer.transcript = hash(checked.iter().copied().chain([mixer.transcript]));
        if mixer.round == 0 {
            mixer.keys = checked;
        }
        mixer.round += 1;
        let is_done = mixer.round == mixer.rounds();
        Some(if is_done { Progress::Done(mixer.finish()) } else { Progress::Next(mixer) })
    }

    fn deck_to_bytes(deck: &Deck) -> Vec<u8> {
        bytes([deck.transcript].into_iter().chain(deck.keys.iter().copied()))
    }

    fn deck_from_bytes(name: &DeckName, cards: &[u16], bytes: &[u8]) -> Option<Deck> {
        let (transcript, keys) = (words(bytes).next()?, words(bytes).skip(1).collect::<Vec<_>>());
        (keys.len() == name.players.len()).then_some(())?;
        Some(Mixer { transcript, keys, ..Self::mixer(name, cards)? }.finish())
    }

    fn share(
        deck: &Deck,
        player: usize,
        key: &DeckKey,
        positions: &[usize],
        _: &mut ChaCha20Rng,
    ) -> Option<Vec<u8>> {
        deck.token(player, positions).filter(|_| deck.keys[player] == public(key))
    }

    fn check_shares(
        deck: &Deck,
        player: usize,
        positions: &[usize],
        message: &[u8],
    ) -> Result<Self::Shares, Cheat> {
        let is_valid = deck.token(player, positions).as_deref() == Some(message);
        is_valid.then(|| (player, positions.to_vec())).ok_or(Cheat::FalseShare)
    }

    fn add(deck: &mut Deck, (player, positions): &Self::Shares) {
        positions.iter().for_each(|&position| deck.cards[position].1 |= 1 << player);
    }

    fn open(deck: &Deck, position: usize) -> Option<u16> {
        deck.card(position, 0)
    }

    fn peek(deck: &Deck, player: usize, key: &DeckKey, position: usize) -> Option<u16> {
        (*deck.keys.get(player)? == public(key)).then_some(())?;
        deck.card(position, 1 << player)
    }
}
