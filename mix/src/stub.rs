//! The two rounds that strike the cards still held out of a new deck, without showing one.
//!
//! The players multiply every pair, new or held, by a t that nobody knows, and open the results.
//! That leaves a tag tM, which is the same for the same card and does not say which card that is.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use curve25519_dalek::traits::IsIdentity;
use rand::CryptoRng;

use crate::error::require;
use crate::group::{Element, Encoding, Pair};
use crate::hash::Sender;
use crate::multiples::{Multiples, Purpose};
use crate::rounds::{Pile, announce, check_announced, sum};
use crate::wire::Writer;
use crate::{Deck, Error, SecretKey};

/// A card of the old deck that stays with its player, and that a stub must not deal again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Held {
    /// Its holder's number in the stub's context.
    pub player: usize,
    /// Its holder's number in the old deck's context.
    pub old_player: usize,
    /// Its position in the old deck.
    pub position: usize,
}

/// A held card with the others' shares taken off, which leaves a pair under its holder's old key.
pub(crate) struct HeldPair {
    pub(crate) player: usize,
    pub(crate) old_key: Element,
    pub(crate) pair: Pair,
}

impl HeldPair {
    pub(crate) fn all(old: &Deck, held: &[Held], players: usize) -> Result<Arc<[Self]>, Error> {
        let (mut positions, mut old_players) = (BTreeSet::new(), BTreeMap::new());
        let take = |&Held { player, old_player, position }| {
            require(player < players, Error::NoSuchPlayer)?;
            require(positions.insert(position), Error::BadHeld)?;
            require(
                *old_players.entry(player).or_insert(old_player) == old_player,
                Error::BadHeld,
            )?;
            let old_key = *old.pile().key(old_player)?;
            let (a, b) = old.without_shares(position, Some(old_player))?;
            Ok(Self { player, old_key, pair: [a, Element::new(b)] })
        };
        held.iter().map(take).collect()
    }
}

/// Each player draws tₛ, and sends tₛG, and tₛA and tₛB for every new pair and then every held one.
pub(crate) struct AwaitingBlinding {
    pub(crate) pile: Pile,
    pub(crate) held: Arc<[HeldPair]>,
}

impl AwaitingBlinding {
    pub(crate) fn multiples(&self, sender: Sender) -> Multiples {
        let pairs = self.pile.pairs.iter().chain(self.held.iter().map(|held| &held.pair));
        Multiples::new(Purpose::Blinding, sender, pairs.flatten().copied().collect())
    }

    pub(crate) fn message(&self, sender: Sender, rng: &mut impl CryptoRng) -> Vec<u8> {
        announce(&self.multiples(sender), &SecretKey::random(rng), rng)
    }

    pub(crate) fn check(&self, sender: Sender, message: &[u8]) -> Result<Vec<Element>, Error> {
        check_announced(&self.multiples(sender), message, Error::ZeroBlinding)
    }

    pub(crate) fn close(&self, checked: &[&[Element]]) -> Result<AwaitingTags, Error> {
        // With t = 0 every tag would match every other.
        require(!sum(checked, 0).is_identity(), Error::ZeroBlinding)?;
        let total: Vec<_> = (1..checked[0].len()).map(|i| Element::new(sum(checked, i))).collect();
        let (blinded, blinded_held) = total.as_chunks().0.split_at(self.pile.pairs.len());
        let held = self.held.iter().zip(blinded_held);
        Ok(AwaitingTags {
            pile: self.pile.clone(),
            blinded: blinded.to_vec(),
            held: held.map(|(held, &pair)| HeldPair { pair, ..*held }).collect(),
        })
    }
}

/// Each player sends its share of every new tA, and then, under its old key, of those that it holds.
pub(crate) struct AwaitingTags {
    pub(crate) pile: Pile,
    /// (tA, tB) for each pair of the pile.
    pub(crate) blinded: Vec<Pair>,
    /// The held cards, blinded likewise.
    pub(crate) held: Vec<HeldPair>,
}

impl AwaitingTags {
    pub(crate) fn of_new(&self, sender: Sender) -> Multiples {
        Multiples::new(Purpose::Tags, sender, self.blinded.iter().map(|pair| pair[0]).collect())
    }

    /// The sender's old key and what it owes under it, if it holds a card.
    pub(crate) fn of_held(&self, sender: Sender) -> Option<(&Element, Multiples)> {
        let old_key = &self.held_by(sender.player).next()?.old_key;
        let bases = self.held_by(sender.player).map(|held| held.pair[0]).collect();
        Some((old_key, Multiples::new(Purpose::HeldTags, sender, bases)))
    }

    fn held_by(&self, player: usize) -> impl Iterator<Item = &HeldPair> {
        self.held.iter().filter(move |held| held.player == player)
    }

    pub(crate) fn message(
        &self,
        sender: Sender,
        key: &SecretKey,
        old_key: Option<&SecretKey>,
        rng: &mut impl CryptoRng,
    ) -> Result<Vec<u8>, Error> {
        key.require_public(self.pile.key(sender.player)?)?;
        let mut message = Writer::default();
        self.of_new(sender).write(key, &mut message, rng);
        if let Some((public, multiples)) = self.of_held(sender) {
            let old_key = old_key.ok_or(Error::WrongKey)?;
            old_key.require_public(public)?;
            multiples.write(old_key, &mut message, rng);
        }
        Ok(message.finish())
    }

    /// A false share of a held card's tag would leave that card in the stub, to be dealt twice.
    pub(crate) fn check(&self, sender: Sender, message: &[u8]) -> Result<Vec<Element>, Error> {
        let (key, of_new) = (self.pile.key(sender.player)?, self.of_new(sender));
        let Some((old_key, of_held)) = self.of_held(sender) else {
            return of_new.check(key, message);
        };
        let split = message.split_at_checked(of_new.fields() * size_of::<Encoding>());
        let (new, held) = split.ok_or(Error::Malformed)?;
        Ok([of_new.check(key, new)?, of_held.check(old_key, held)?].concat())
    }

    pub(crate) fn close(&self, checked: &[&[Element]]) -> Result<Pile, Error> {
        let mut held_tags = BTreeSet::new();
        for (player, shares) in checked.iter().enumerate() {
            for (held, share) in self.held_by(player).zip(&shares[self.blinded.len()..]) {
                held_tags.insert(Element::new(held.pair[1].point - share.point).bytes);
            }
        }
        let tag = |i: usize| Element::new(self.blinded[i][1].point - sum(checked, i)).bytes;
        let free = (0..self.blinded.len()).filter(|&i| !held_tags.contains(&tag(i)));
        let pairs: Vec<_> = free.map(|i| self.pile.pairs[i]).collect();
        require(pairs.len() + self.held.len() == self.blinded.len(), Error::HeldCardMissing)?;
        Ok(self.pile.with_pairs(pairs))
    }
}
