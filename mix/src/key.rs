//! A player's secret key for one deck.

use std::fmt;

use curve25519_dalek::{RistrettoPoint, Scalar};
use nodealer_declassify::declassify;
use rand::CryptoRng;
use subtle::ConstantTimeEq;
use zeroize::Zeroizing;

use crate::Error;
use crate::error::require;
use crate::group::{Element, Encoding, publish, random_scalar};

/// One player's key for one deck. It is erased when dropped.
///
/// # Security
///
/// Draw a new one for every deck and stub, and never reveal it: it opens its player's cards.
pub struct SecretKey {
    /// x.
    pub(crate) secret: Zeroizing<Scalar>,
    /// xG.
    pub(crate) public: Encoding,
}

impl SecretKey {
    /// Draws a key. `rng` must be seeded from the operating system.
    pub fn random(rng: &mut impl CryptoRng) -> Self {
        Self::new(random_scalar(rng))
    }

    pub(crate) fn new(secret: Zeroizing<Scalar>) -> Self {
        Self { public: publish(&RistrettoPoint::mul_base(&secret)), secret }
    }

    /// The key as it is stored, so that a hand can go on after a crash.
    pub fn to_bytes(&self) -> Zeroizing<[u8; 32]> {
        Zeroizing::new(self.secret.to_bytes())
    }

    /// Reads what [`to_bytes`](Self::to_bytes) wrote. Refuses zero, and a scalar that is not reduced.
    pub fn from_bytes(bytes: &[u8; 32]) -> Option<Self> {
        let secret = Zeroizing::new(Scalar::from_canonical_bytes(*bytes).unwrap_or(Scalar::ZERO));
        // Every real key passes, so the verdict says nothing about one.
        declassify(secret.ct_ne(&Scalar::ZERO)).then(|| Self::new(secret))
    }

    /// Stops a caller who mixes up keys from sending a message that looks like cheating.
    pub(crate) fn require_public(&self, public: &Element) -> Result<(), Error> {
        require(self.public == public.bytes, Error::WrongKey)
    }
}

impl fmt::Debug for SecretKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("SecretKey(..)")
    }
}
