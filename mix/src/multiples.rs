//! Multiplies points by a secret, and proves it: Chaum and Pedersen (CRYPTO 1992), in a batch.
//!
//! For Y = yG and bases Pᵢ, the prover sends Dᵢ = yPᵢ, and (k, s):
//!
//! ```text
//! zᵢ = Hash(statement)    k = Hash(statement, wG, w·ΣzᵢPᵢ)    s = w + ky
//! ```
//!
//! The checker finds those two points as sG − kY and s·ΣzᵢPᵢ − k·ΣzᵢDᵢ. With no bases this is
//! Schnorr's proof that the prover knows y.

use curve25519_dalek::traits::VartimeMultiscalarMul;
use curve25519_dalek::{RistrettoPoint, Scalar};
use rand::CryptoRng;
use zeroize::Zeroizing;

use crate::error::require;
use crate::group::{Element, Encoding, publish, random_scalar};
use crate::hash::{Digest, Hash, Label, Sender};
use crate::wire::{self, Writer};
use crate::{Error, SecretKey};

/// k and s.
pub(crate) const PROOF_FIELDS: usize = 2;

/// What the multiples are.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Key,
    Shares,
    Blinding,
    Tags,
    HeldTags,
}

impl Purpose {
    fn label(self) -> Label {
        match self {
            Self::Key => Label::KeyStatement,
            Self::Shares => Label::ShareStatement,
            Self::Blinding => Label::BlindingStatement,
            Self::Tags => Label::TagStatement,
            Self::HeldTags => Label::HeldTagStatement,
        }
    }

    fn error(self) -> Error {
        match self {
            Self::Key => Error::BadKeyProof,
            Self::Shares => Error::BadShareProof,
            Self::Blinding => Error::BadBlindingProof,
            Self::Tags | Self::HeldTags => Error::BadTagProof,
        }
    }
}

/// The points that a sender owes a multiple of.
pub(crate) struct Multiples {
    pub(crate) purpose: Purpose,
    pub(crate) sender: Sender,
    /// Where the bases lie in the deck, if the sender may be asked for any of them.
    pub(crate) positions: Vec<usize>,
    pub(crate) bases: Vec<Element>,
}

impl Multiples {
    pub(crate) fn new(purpose: Purpose, sender: Sender, bases: Vec<Element>) -> Self {
        Self { purpose, sender, positions: Vec::new(), bases }
    }

    /// How many fields the multiples and their proof take.
    pub(crate) fn fields(&self) -> usize {
        self.bases.len() + PROOF_FIELDS
    }

    pub(crate) fn write(&self, key: &SecretKey, message: &mut Writer, rng: &mut impl CryptoRng) {
        let multiple = |base: &Element| publish(&Zeroizing::new(base.point * *key.secret));
        self.prove(key, &self.bases.iter().map(multiple).collect::<Vec<_>>(), message, rng);
    }

    pub(crate) fn prove(
        &self,
        key: &SecretKey,
        multiples: &[Encoding],
        message: &mut Writer,
        rng: &mut impl CryptoRng,
    ) {
        let statement = self.statement(&key.public, multiples);
        let base =
            RistrettoPoint::vartime_multiscalar_mul(self.weights(&statement), points(&self.bases));
        // One nonce under two challenges gives the key away, so a repeat of `rng` must not be enough.
        let mut nonce = Hash::new(Label::MultiplesNonce);
        nonce.bytes(key.secret.as_bytes()).bytes(&statement).bytes(random_scalar(rng).as_bytes());
        let w = Zeroizing::new(nonce.scalar());
        let k = challenge(&statement, [RistrettoPoint::mul_base(&w), base * *w]);
        multiples.iter().for_each(|multiple| message.field(*multiple));
        message.scalar(&k);
        message.scalar(&(*w + k * *key.secret));
    }

    /// Returns the multiples, if each is its base times the logarithm of `public`.
    pub(crate) fn check(&self, public: &Element, message: &[u8]) -> Result<Vec<Element>, Error> {
        let (encoded, proof) = wire::fields(message, self.fields())?.split_at(self.bases.len());
        let multiples = wire::elements(encoded)?;
        let (k, s) = (wire::scalar(&proof[0])?, wire::scalar(&proof[1])?);
        let statement = self.statement(&public.bytes, encoded);
        let (weights, minus_k) = (self.weights(&statement), -k);
        let commitments = [
            RistrettoPoint::vartime_double_scalar_mul_basepoint(&minus_k, &public.point, &s),
            RistrettoPoint::vartime_multiscalar_mul(
                weights.iter().map(|z| s * z).chain(weights.iter().map(|z| minus_k * z)),
                points(&self.bases).chain(points(&multiples)),
            ),
        ];
        require(challenge(&statement, commitments) == k, self.purpose.error())?;
        Ok(multiples)
    }

    pub(crate) fn statement(&self, public: &Encoding, multiples: &[Encoding]) -> Digest {
        let mut hash = Hash::new(self.purpose.label());
        hash.sender(self.sender).number(self.positions.len());
        for &position in &self.positions {
            hash.number(position);
        }
        hash.bytes(public).elements(&self.bases).bytes(multiples.as_flattened()).digest()
    }

    /// These depend on the multiples, or a cheater could choose two errors that cancel.
    pub(crate) fn weights(&self, statement: &Digest) -> Vec<Scalar> {
        Hash::new(Label::MultiplesWeights).bytes(statement).scalars(self.bases.len())
    }
}

fn points(elements: &[Element]) -> impl Iterator<Item = &RistrettoPoint> {
    elements.iter().map(|element| &element.point)
}

fn challenge(statement: &Digest, commitments: [RistrettoPoint; 2]) -> Scalar {
    let commitments = commitments.each_ref().map(publish);
    Hash::new(Label::MultiplesChallenge).bytes(statement).bytes(commitments.as_flattened()).scalar()
}
