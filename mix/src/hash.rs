//! BLAKE3 under a label for each use, so that no hash can stand in for another.

use curve25519_dalek::{RistrettoPoint, Scalar};
use zeroize::Zeroizing;

use crate::group::Element;

pub(crate) type Digest = [u8; 32];

/// What a hash is for.
#[derive(Clone, Copy)]
pub(crate) enum Label {
    Card,
    ChainStart,
    Generator,
    Context,
    Setup,
    NewDeck,
    Stub,
    Message,
    Round,
    Deck,
    KeyStatement,
    ShareStatement,
    BlindingStatement,
    TagStatement,
    HeldTagStatement,
    MultiplesWeights,
    MultiplesNonce,
    MultiplesChallenge,
    ShuffleStatement,
    ShuffleVector,
    ShuffleChallenge,
    ShuffleWeights,
}

impl Label {
    fn text(self) -> &'static str {
        match self {
            Self::Card => "nodealer mix 1 card",
            Self::ChainStart => "nodealer mix 1 chain start",
            Self::Generator => "nodealer mix 1 generator",
            Self::Context => "nodealer mix 1 context",
            Self::Setup => "nodealer mix 1 setup",
            Self::NewDeck => "nodealer mix 1 new deck",
            Self::Stub => "nodealer mix 1 stub",
            Self::Message => "nodealer mix 1 message",
            Self::Round => "nodealer mix 1 round",
            Self::Deck => "nodealer mix 1 deck",
            Self::KeyStatement => "nodealer mix 1 key statement",
            Self::ShareStatement => "nodealer mix 1 share statement",
            Self::BlindingStatement => "nodealer mix 1 blinding statement",
            Self::TagStatement => "nodealer mix 1 tag statement",
            Self::HeldTagStatement => "nodealer mix 1 held tag statement",
            Self::MultiplesWeights => "nodealer mix 1 multiples weights",
            Self::MultiplesNonce => "nodealer mix 1 multiples nonce",
            Self::MultiplesChallenge => "nodealer mix 1 multiples challenge",
            Self::ShuffleStatement => "nodealer mix 1 shuffle statement",
            Self::ShuffleVector => "nodealer mix 1 shuffle vector",
            Self::ShuffleChallenge => "nodealer mix 1 shuffle challenge",
            Self::ShuffleWeights => "nodealer mix 1 shuffle weights",
        }
    }
}

/// Who makes a proof, and on what. The proof is worthless under any other.
#[derive(Clone, Copy)]
pub(crate) struct Sender {
    /// Covers the context, the cards, and every key and pair that is public so far.
    pub(crate) transcript: Digest,
    pub(crate) player: usize,
}

/// A hash of fields. Each list is preceded by its length, so no two inputs run together.
pub(crate) struct Hash(Zeroizing<blake3::Hasher>);

impl Hash {
    pub(crate) fn new(label: Label) -> Self {
        Self(Zeroizing::new(blake3::Hasher::new_derive_key(label.text())))
    }

    pub(crate) fn number(&mut self, number: usize) -> &mut Self {
        self.0.update(&(number as u64).to_le_bytes());
        self
    }

    pub(crate) fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.number(bytes.len()).0.update(bytes);
        self
    }

    pub(crate) fn elements(&mut self, elements: &[Element]) -> &mut Self {
        self.bytes(&elements.iter().flat_map(|element| element.bytes).collect::<Vec<_>>())
    }

    pub(crate) fn sender(&mut self, sender: Sender) -> &mut Self {
        self.bytes(&sender.transcript).number(sender.player)
    }

    pub(crate) fn digest(&self) -> Digest {
        self.0.finalize().into()
    }

    /// A point whose logarithm nobody knows.
    pub(crate) fn point(&self) -> RistrettoPoint {
        RistrettoPoint::from_uniform_bytes(&self.wide())
    }

    pub(crate) fn scalar(&self) -> Scalar {
        Scalar::from_bytes_mod_order_wide(&self.wide())
    }

    pub(crate) fn scalars(&self, count: usize) -> Vec<Scalar> {
        self.blocks(count).iter().map(Scalar::from_bytes_mod_order_wide).collect()
    }

    /// Scalars of 128 bits. A sum of equations under them hides a false one once in 2¹²⁸.
    pub(crate) fn weights(&self, count: usize) -> Vec<Scalar> {
        self.blocks(count).into_iter().map(|block| u128::from_le_bytes(block).into()).collect()
    }

    fn wide(&self) -> Zeroizing<[u8; 64]> {
        let mut bytes = Zeroizing::new([0; 64]);
        Zeroizing::new(self.0.finalize_xof()).fill(&mut *bytes);
        bytes
    }

    fn blocks<const BYTES: usize>(&self, count: usize) -> Vec<[u8; BYTES]> {
        let mut blocks = vec![[0; BYTES]; count];
        self.0.finalize_xof().fill(blocks.as_flattened_mut());
        blocks
    }
}
