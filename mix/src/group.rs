//! Points and scalars of ristretto255, and the points that are hashed to the curve.

use std::sync::{LazyLock, OnceLock};

use curve25519_dalek::ristretto::RistrettoBasepointTable;
use curve25519_dalek::traits::Identity;
use curve25519_dalek::{RistrettoPoint, Scalar};
use nodealer_declassify::declassify_bytes;
use rand::CryptoRng;
use zeroize::Zeroizing;

use crate::hash::{Hash, Label};

/// A point or a scalar as it is sent.
pub(crate) type Encoding = [u8; 32];

/// A public point with its encoding. Going from either to the other costs a square root.
#[derive(Clone, Copy)]
pub(crate) struct Element {
    pub(crate) point: RistrettoPoint,
    pub(crate) bytes: Encoding,
}

impl Element {
    pub(crate) fn new(point: RistrettoPoint) -> Self {
        Self { point, bytes: point.compress().to_bytes() }
    }

    pub(crate) fn identity() -> Self {
        Self { point: RistrettoPoint::identity(), bytes: [0; 32] }
    }

    pub(crate) fn is_identity(&self) -> bool {
        self.bytes == [0; 32]
    }
}

/// A card M under a key X = xG: (A, B) = (ρG, M + ρX), so that M = B − xA.
pub(crate) type Pair = [Element; 2];

/// Encodes a point that is computed from secrets, for a message or a proof's challenge.
pub(crate) fn publish(point: &RistrettoPoint) -> Encoding {
    let mut bytes = point.compress().to_bytes();
    // Every player is sent this encoding, or works it out from the message.
    declassify_bytes(&mut bytes);
    bytes
}

pub(crate) fn random_scalar(rng: &mut impl CryptoRng) -> Zeroizing<Scalar> {
    let mut bytes = Zeroizing::new([0; 64]);
    rng.fill_bytes(&mut *bytes);
    Zeroizing::new(Scalar::from_bytes_mod_order_wide(&bytes))
}

pub(crate) fn random_scalars(count: usize, rng: &mut impl CryptoRng) -> Zeroizing<Vec<Scalar>> {
    Zeroizing::new((0..count).map(|_| *random_scalar(rng)).collect())
}

/// H, from which a shuffle's chain of commitments starts.
pub(crate) static CHAIN_START: LazyLock<RistrettoPoint> =
    LazyLock::new(|| Hash::new(Label::ChainStart).point());

/// Multiples of H, which only a prover needs.
pub(crate) static CHAIN_TABLE: LazyLock<RistrettoBasepointTable> =
    LazyLock::new(|| RistrettoBasepointTable::create(&CHAIN_START));

/// H₁ to Hₙ, in which a shuffle commits to its permutation.
pub(crate) fn generators(count: usize) -> Vec<RistrettoPoint> {
    static GENERATORS: Family = Family::new(Label::Generator);
    (0..count).map(|index| GENERATORS.get(index).point).collect()
}

/// Mᵥ, the point that stands for the card v.
pub(crate) fn card(label: u16) -> Element {
    static CARDS: Family = Family::new(Label::Card);
    CARDS.get(label.into())
}

/// Numbered points with no known relation. The first ones, which every deck uses, are kept.
struct Family {
    label: Label,
    kept: [OnceLock<Box<Element>>; 256],
}

impl Family {
    const fn new(label: Label) -> Self {
        Self { label, kept: [const { OnceLock::new() }; _] }
    }

    fn get(&self, index: usize) -> Element {
        let hash = || Element::new(Hash::new(self.label).number(index).point());
        self.kept.get(index).map_or_else(hash, |kept| **kept.get_or_init(|| Box::new(hash())))
    }
}
