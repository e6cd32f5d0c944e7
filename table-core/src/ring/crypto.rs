//! The cryptography that a ring table rests on, behind one trait, so that the simulator can run
//! the real rules of order on an ideal stand-in.

use nodealer_mix as mix;
use rand_chacha::ChaCha20Rng;
use zeroize::Zeroizing;

use super::signed::Hash;
use crate::{Cheat, PublicKey, Signature, SigningKey};

pub(super) use mix::Held;

/// A player's secret key for one deck.
pub(super) type DeckKey = Zeroizing<[u8; 32]>;

/// Identifies one deck. Its players are numbered in seat order.
pub(super) struct DeckName {
    pub(super) table: Hash,
    /// The host's random name for it or, for a fresh stub, the history.
    pub(super) deck: Hash,
    pub(super) players: Vec<PublicKey>,
}

pub(super) enum Progress<C: Crypto> {
    Next(C::Mixer),
    Done(C::Deck),
}

/// Signatures, and the methods of [`mix::Mixer`] and [`mix::Deck`]. A `None` is a failure that no
/// single player can cause.
pub(super) trait Crypto: Clone + Sized {
    type Mixer: Clone;
    type Checked: Clone;
    type Deck: Clone;
    type Shares: Clone;

    fn sign(key: &SigningKey, context: &str, message: &Hash) -> Signature;
    fn verify(key: &PublicKey, context: &str, message: &Hash, signature: &Signature) -> bool;

    fn new_key(rng: &mut ChaCha20Rng) -> DeckKey;
    fn mixer(name: &DeckName, cards: &[u16]) -> Option<Self::Mixer>;
    fn stub(name: &DeckName, cards: &[u16], old: &Self::Deck, held: &[Held])
    -> Option<Self::Mixer>;
    fn owing(mixer: &Self::Mixer) -> Vec<usize>;
    fn message(
        mixer: &mut Self::Mixer,
        player: usize,
        key: &DeckKey,
        old_key: Option<&DeckKey>,
        rng: &mut ChaCha20Rng,
    ) -> Option<Vec<u8>>;
    fn check(mixer: &Self::Mixer, player: usize, message: &[u8]) -> Result<Self::Checked, Cheat>;
    fn close_round(mixer: Self::Mixer, checked: Vec<Self::Checked>) -> Option<Progress<Self>>;

    fn deck_to_bytes(deck: &Self::Deck) -> Vec<u8>;
    fn deck_from_bytes(name: &DeckName, cards: &[u16], bytes: &[u8]) -> Option<Self::Deck>;
    fn share(
        deck: &Self::Deck,
        player: usize,
        key: &DeckKey,
        positions: &[usize],
        rng: &mut ChaCha20Rng,
    ) -> Option<Vec<u8>>;
    fn check_shares(
        deck: &Self::Deck,
        player: usize,
        positions: &[usize],
        message: &[u8],
    ) -> Result<Self::Shares, Cheat>;
    fn add(deck: &mut Self::Deck, shares: &Self::Shares);
    fn open(deck: &Self::Deck, position: usize) -> Option<u16>;
    fn peek(deck: &Self::Deck, player: usize, key: &DeckKey, position: usize) -> Option<u16>;
}

/// Ed25519 and [`nodealer_mix`]. Every table outside the tests uses it.
#[derive(Clone)]
pub(super) struct Real;

impl DeckName {
    fn context(&self) -> mix::Context {
        let players: Vec<_> = self.players.iter().map(PublicKey::to_bytes).collect();
        mix::Context::new(self.table.0, self.deck.0, &players)
    }
}

fn secret(key: &DeckKey) -> Option<mix::SecretKey> {
    mix::SecretKey::from_bytes(key)
}

fn cheat(error: mix::Error) -> Cheat {
    match error {
        mix::Error::BadKeyProof => Cheat::FalseKey,
        mix::Error::BadShuffleProof => Cheat::FalseShuffle,
        mix::Error::BadShareProof => Cheat::FalseShare,
        mix::Error::BadBlindingProof => Cheat::FalseBlinding,
        mix::Error::BadTagProof => Cheat::FalseTag,
        _ => Cheat::MalformedStep,
    }
}

impl Crypto for Real {
    type Mixer = mix::Mixer;
    type Checked = mix::Checked;
    type Deck = mix::Deck;
    type Shares = mix::Shares;

    fn sign(key: &SigningKey, context: &str, message: &Hash) -> Signature {
        key.sign(context, &message.0)
    }

    fn verify(key: &PublicKey, context: &str, message: &Hash, signature: &Signature) -> bool {
        key.verify(context, &message.0, signature)
    }

    fn new_key(rng: &mut ChaCha20Rng) -> DeckKey {
        mix::SecretKey::random(rng).to_bytes()
    }

    fn mixer(name: &DeckName, cards: &[u16]) -> Option<mix::Mixer> {
        mix::Mixer::new(name.context(), cards).ok()
    }

    fn stub(name: &DeckName, cards: &[u16], old: &mix::Deck, held: &[Held]) -> Option<mix::Mixer> {
        mix::Mixer::stub(name.context(), cards, old, held).ok()
    }

    fn owing(mixer: &mix::Mixer) -> Vec<usize> {
        mixer.owing()
    }

    fn message(
        mixer: &mut mix::Mixer,
        player: usize,
        key: &DeckKey,
        old_key: Option<&DeckKey>,
        rng: &mut ChaCha20Rng,
    ) -> Option<Vec<u8>> {
        mixer.message(player, &secret(key)?, old_key.and_then(secret).as_ref(), rng).ok()
    }

    fn check(mixer: &mix::Mixer, player: usize, message: &[u8]) -> Result<mix::Checked, Cheat> {
        mixer.check(player, message).map_err(cheat)
    }

    fn close_round(mixer: mix::Mixer, checked: Vec<mix::Checked>) -> Option<Progress<Self>> {
        Some(match mixer.close_round(checked).ok()? {
            mix::Progress::Next(mixer) => Progress::Next(mixer),
            mix::Progress::Done(deck) => Progress::Done(deck),
        })
    }

    fn deck_to_bytes(deck: &mix::Deck) -> Vec<u8> {
        deck.to_bytes()
    }

    fn deck_from_bytes(name: &DeckName, cards: &[u16], bytes: &[u8]) -> Option<mix::Deck> {
        mix::Deck::from_bytes(name.context(), cards, bytes).ok()
    }

    fn share(
        deck: &mix::Deck,
        player: usize,
        key: &DeckKey,
        positions: &[usize],
        rng: &mut ChaCha20Rng,
    ) -> Option<Vec<u8>> {
        deck.share(player, &secret(key)?, positions, rng).ok()
    }

    fn check_shares(
        deck: &mix::Deck,
        player: usize,
        positions: &[usize],
        message: &[u8],
    ) -> Result<mix::Shares, Cheat> {
        deck.check(player, positions, message).map_err(cheat)
    }

    fn add(deck: &mut mix::Deck, shares: &mix::Shares) {
        deck.add(shares);
    }

    fn open(deck: &mix::Deck, position: usize) -> Option<u16> {
        deck.open(position).ok()
    }

    fn peek(deck: &mix::Deck, player: usize, key: &DeckKey, position: usize) -> Option<u16> {
        deck.peek(player, &secret(key)?, position).ok()
    }
}
