//! A shuffled deck, and the shares that open it.
//!
//! A player's share of the pair (A, B) is xA, and the card is B less every player's share.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use curve25519_dalek::RistrettoPoint;
use rand::CryptoRng;
use zeroize::Zeroizing;

use crate::context::Setup;
use crate::error::require;
use crate::group::{Element, Pair};
use crate::hash::{Digest, Hash, Label, Sender};
use crate::multiples::{Multiples, Purpose};
use crate::rounds::Pile;
use crate::wire::{self, Writer};
use crate::{Context, Error, SecretKey};

/// A deck that every player has shuffled, with the shares published so far. It holds no secret,
/// and is cheap to clone.
#[derive(Clone)]
pub struct Deck {
    pile: Arc<Pile>,
    /// Covers the context, the cards, the keys and the pairs.
    digest: Digest,
    /// For each player, its shares by position.
    shares: Vec<Arc<BTreeMap<usize, RistrettoPoint>>>,
}

/// One player's shares, which have passed [`Deck::check`].
#[derive(Clone)]
pub struct Shares {
    deck: Digest,
    player: usize,
    by_position: Arc<[(usize, RistrettoPoint)]>,
}

impl Deck {
    pub(crate) fn new(pile: Pile) -> Self {
        let mut hash = Hash::new(Label::Deck);
        hash.bytes(&pile.setup.digest).elements(&pile.keys).elements(pile.pairs.as_flattened());
        let shares = vec![Arc::default(); pile.keys.len()];
        Self { pile: Arc::new(pile), digest: hash.digest(), shares }
    }

    /// How many positions there are. A stub has only those that were not struck out.
    pub fn len(&self) -> usize {
        self.pile.pairs.len()
    }

    /// Whether there is no position, as in a stub whose cards are all held.
    pub fn is_empty(&self) -> bool {
        self.pile.pairs.is_empty()
    }

    /// The number of positions in two bytes, the keys and the pairs. It leaves out the shares.
    pub fn to_bytes(&self) -> Vec<u8> {
        let elements = self.pile.keys.iter().chain(self.pile.pairs.as_flattened());
        let count = (self.len() as u16).to_le_bytes();
        count.into_iter().chain(elements.flat_map(|element| element.bytes)).collect()
    }

    /// Reads what [`to_bytes`](Self::to_bytes) wrote for this `context` and these `cards`.
    ///
    /// # Errors
    ///
    /// If the bytes are not such a deck, or the context or the cards are beyond the limits.
    ///
    /// # Security
    ///
    /// The bytes hold no proof. Give shares only of a deck whose making you have checked.
    pub fn from_bytes(context: Context, cards: &[u16], bytes: &[u8]) -> Result<Self, Error> {
        let setup = Arc::new(Setup::new(context, cards)?);
        let (count, rest) = bytes.split_first_chunk().ok_or(Error::Malformed)?;
        let count = usize::from(u16::from_le_bytes(*count));
        require(count <= cards.len(), Error::Malformed)?;
        let elements = wire::elements(wire::fields(rest, setup.players + 2 * count)?)?;
        let (keys, pairs) = elements.split_at(setup.players);
        require(!keys.iter().any(Element::is_identity), Error::IdentityKey)?;
        Ok(Self::new(Pile { setup, keys: keys.into(), pairs: pairs.as_chunks().0.to_vec() }))
    }

    /// The message with `player`'s shares of `positions`: 32 bytes each, and 64 of proof.
    ///
    /// # Errors
    ///
    /// If there is no such player or position, or `key` is not the player's.
    ///
    /// # Security
    ///
    /// A share cannot be taken back. Give only those that the rules of the game call for.
    pub fn share(
        &self,
        player: usize,
        key: &SecretKey,
        positions: &[usize],
        rng: &mut impl CryptoRng,
    ) -> Result<Vec<u8>, Error> {
        key.require_public(self.pile.key(player)?)?;
        let mut message = Writer::default();
        self.multiples(player, positions)?.write(key, &mut message, rng);
        Ok(message.finish())
    }

    /// Checks that `message` holds `player`'s shares of exactly these `positions`, in this order.
    ///
    /// # Errors
    ///
    /// If there is no such player or position, or the sender [cheated](Error::is_cheating).
    pub fn check(
        &self,
        player: usize,
        positions: &[usize],
        message: &[u8],
    ) -> Result<Shares, Error> {
        let shares = self.multiples(player, positions)?.check(self.pile.key(player)?, message)?;
        let by_position = positions.iter().zip(shares).map(|(&at, share)| (at, share.point));
        Ok(Shares { deck: self.digest, player, by_position: by_position.collect() })
    }

    /// Records checked shares. Those already here, or of another deck, change nothing.
    pub fn add(&mut self, shares: &Shares) {
        if shares.deck == self.digest {
            let recorded = Arc::make_mut(&mut self.shares[shares.player]);
            recorded.extend(shares.by_position.iter().copied());
        }
    }

    /// The card at `position`, once every player's share of it has been added.
    ///
    /// # Errors
    ///
    /// If there is no such position, or a share is missing.
    pub fn open(&self, position: usize) -> Result<u16, Error> {
        self.pile.setup.label(&self.without_shares(position, None)?.1)
    }

    /// The card at `position`, once all shares but `player`'s have been added. The time that it
    /// takes does not depend on the card.
    ///
    /// # Errors
    ///
    /// If there is no such player or position, `key` is not the player's, or a share is missing.
    pub fn peek(&self, player: usize, key: &SecretKey, position: usize) -> Result<u16, Error> {
        key.require_public(self.pile.key(player)?)?;
        let (a, b) = self.without_shares(position, Some(player))?;
        let share = Zeroizing::new(a.point * *key.secret);
        self.pile.setup.label(&Zeroizing::new(b - *share))
    }

    pub(crate) fn pile(&self) -> &Pile {
        &self.pile
    }

    /// A, and B less the shares of all players but `except`.
    pub(crate) fn without_shares(
        &self,
        position: usize,
        except: Option<usize>,
    ) -> Result<(Element, RistrettoPoint), Error> {
        let [a, b] = self.pair(position)?;
        let mut rest = b.point;
        for (player, shares) in self.shares.iter().enumerate() {
            if Some(player) != except {
                rest -= shares.get(&position).ok_or(Error::MissingShare)?;
            }
        }
        Ok((*a, rest))
    }

    pub(crate) fn multiples(&self, player: usize, positions: &[usize]) -> Result<Multiples, Error> {
        let bases = positions.iter().map(|&position| Ok(self.pair(position)?[0]));
        Ok(Multiples {
            purpose: Purpose::Shares,
            sender: Sender { transcript: self.digest, player },
            positions: positions.to_vec(),
            bases: bases.collect::<Result<_, Error>>()?,
        })
    }

    fn pair(&self, position: usize) -> Result<&Pair, Error> {
        self.pile.pairs.get(position).ok_or(Error::NoSuchPosition)
    }
}

impl fmt::Debug for Deck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Deck").field("len", &self.len()).finish_non_exhaustive()
    }
}

impl fmt::Debug for Shares {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shares").field("player", &self.player).finish_non_exhaustive()
    }
}
