//! The rounds that make every deck: all send a key, and then each shuffles in turn.

use std::sync::Arc;

use curve25519_dalek::RistrettoPoint;
use rand::CryptoRng;

use crate::context::Setup;
use crate::error::require;
use crate::group::{Element, Pair};
use crate::hash::Sender;
use crate::multiples::{Multiples, Purpose};
use crate::shuffle::Shuffle;
use crate::wire::{self, Writer};
use crate::{Error, SecretKey};

/// The first round: each player sends Xₛ = xG.
pub(crate) struct AwaitingKeys {
    pub(crate) setup: Arc<Setup>,
}

impl AwaitingKeys {
    pub(crate) fn message(
        &self,
        sender: Sender,
        key: &SecretKey,
        rng: &mut impl CryptoRng,
    ) -> Vec<u8> {
        announce(&Multiples::new(Purpose::Key, sender, Vec::new()), key, rng)
    }

    /// Without the proof, the last player could choose a key that cancels all the others.
    pub(crate) fn check(&self, sender: Sender, message: &[u8]) -> Result<Vec<Element>, Error> {
        let proof = Multiples::new(Purpose::Key, sender, Vec::new());
        check_announced(&proof, message, Error::IdentityKey)
    }

    pub(crate) fn close(&self, checked: &[&[Element]]) -> Result<AwaitingShuffle, Error> {
        let joint_key = Element::new(sum(checked, 0));
        require(!joint_key.is_identity(), Error::IdentityKey)?;
        let keys = checked.iter().map(|elements| elements[0]).collect();
        let pile = Pile { setup: self.setup.clone(), keys, pairs: self.setup.face_up() };
        Ok(AwaitingShuffle { pile, joint_key, turn: 0 })
    }
}

/// Cards under the sum of the players' keys.
#[derive(Clone)]
pub(crate) struct Pile {
    pub(crate) setup: Arc<Setup>,
    pub(crate) keys: Arc<[Element]>,
    pub(crate) pairs: Vec<Pair>,
}

impl Pile {
    pub(crate) fn key(&self, player: usize) -> Result<&Element, Error> {
        self.keys.get(player).ok_or(Error::NoSuchPlayer)
    }

    pub(crate) fn with_pairs(&self, pairs: Vec<Pair>) -> Self {
        Self { setup: self.setup.clone(), keys: self.keys.clone(), pairs }
    }
}

/// A round in which one player shuffles.
pub(crate) struct AwaitingShuffle {
    pub(crate) pile: Pile,
    /// X.
    joint_key: Element,
    pub(crate) turn: usize,
}

/// What follows a shuffle.
pub(crate) enum AfterShuffle {
    Another(Box<AwaitingShuffle>),
    Shuffled(Pile),
}

impl AwaitingShuffle {
    pub(crate) fn shuffle(&self, sender: Sender) -> Shuffle<'_> {
        Shuffle::new(sender, &self.joint_key, &self.pile.pairs)
    }

    pub(crate) fn close(&self, after: &[Element]) -> AfterShuffle {
        let (pile, turn) = (self.pile.with_pairs(after.as_chunks().0.to_vec()), self.turn + 1);
        if turn == pile.keys.len() {
            return AfterShuffle::Shuffled(pile);
        }
        AfterShuffle::Another(Box::new(Self { pile, joint_key: self.joint_key, turn }))
    }
}

/// A new secret's public point, and then its `multiples`.
pub(crate) fn announce(
    multiples: &Multiples,
    key: &SecretKey,
    rng: &mut impl CryptoRng,
) -> Vec<u8> {
    let mut message = Writer::default();
    message.field(key.public);
    multiples.write(key, &mut message, rng);
    message.finish()
}

/// Returns the public point and then the multiples, or `if_zero` if the secret is zero.
pub(crate) fn check_announced(
    multiples: &Multiples,
    message: &[u8],
    if_zero: Error,
) -> Result<Vec<Element>, Error> {
    let fields = wire::fields(message, 1 + multiples.fields())?;
    let public = wire::element(&fields[0])?;
    require(!public.is_identity(), if_zero)?;
    Ok([vec![public], multiples.check(&public, fields[1..].as_flattened())?].concat())
}

/// The sum of one element of every player's message.
pub(crate) fn sum(checked: &[&[Element]], index: usize) -> RistrettoPoint {
    checked.iter().map(|elements| elements[index].point).sum()
}
