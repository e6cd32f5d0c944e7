//! What the players agree on before they make a deck: where it is used, by whom, and its cards.

use std::collections::BTreeSet;

use curve25519_dalek::RistrettoPoint;
use nodealer_declassify::declassify;
use subtle::{Choice, ConditionallySelectable, ConstantTimeEq};

use crate::Error;
use crate::error::require;
use crate::group::{self, Element, Pair};
use crate::hash::{Digest, Hash, Label};

/// The most cards in a deck.
pub const MAX_CARDS: usize = 1024;

/// The most players who can make a deck.
pub const MAX_PLAYERS: usize = 16;

/// Names one deck and its players. A message made in one context fails in every other.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Context {
    digest: Digest,
    players: usize,
}

impl Context {
    /// Players are numbered from 0, in the order of their `identities`, such as signing keys.
    ///
    /// # Security
    ///
    /// `deck` must be new for every deck or stub of this `table`.
    pub fn new(table: [u8; 32], deck: [u8; 32], identities: &[[u8; 32]]) -> Self {
        let mut hash = Hash::new(Label::Context);
        hash.bytes(&table).bytes(&deck).bytes(identities.as_flattened());
        Self { digest: hash.digest(), players: identities.len() }
    }
}

/// A context and cards that are within the limits.
pub(crate) struct Setup {
    pub(crate) digest: Digest,
    pub(crate) players: usize,
    pub(crate) cards: Vec<(u16, Element)>,
}

impl Setup {
    pub(crate) fn new(context: Context, labels: &[u16]) -> Result<Self, Error> {
        require((1..=MAX_PLAYERS).contains(&context.players), Error::PlayerCount)?;
        require((1..=MAX_CARDS).contains(&labels.len()), Error::BadCards)?;
        require(BTreeSet::from_iter(labels).len() == labels.len(), Error::BadCards)?;
        let bytes: Vec<u8> = labels.iter().flat_map(|label| label.to_le_bytes()).collect();
        Ok(Self {
            digest: Hash::new(Label::Setup).bytes(&context.digest).bytes(&bytes).digest(),
            players: context.players,
            cards: labels.iter().map(|&label| (label, group::card(label))).collect(),
        })
    }

    /// The deck before any shuffle: (0, Mᵥ) for each card.
    pub(crate) fn face_up(&self) -> Vec<Pair> {
        self.cards.iter().map(|&(_, card)| [Element::identity(), card]).collect()
    }

    /// The label of a point, which may be secret and so is compared with every card.
    pub(crate) fn label(&self, point: &RistrettoPoint) -> Result<u16, Error> {
        let (mut found, mut is_card) = (0, Choice::from(0));
        for (label, card) in &self.cards {
            let is_this = card.point.ct_eq(point);
            found.conditional_assign(label, is_this);
            is_card |= is_this;
        }
        // The shuffles' proofs have shown everybody that each position holds a card.
        require(declassify(is_card), Error::NotACard)?;
        Ok(found)
    }
}
