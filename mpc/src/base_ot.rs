//! 128 random oblivious transfers in one flight: Masny and Rindal (CCS 2019) on ristretto255.
//!
//! The sender sends S = sG. For transfer i, a receiver with choice b sends a random r₁₋ᵦ and
//! rᵦ = aG − Hash(i, b, r₁₋ᵦ). Key j is KDF(i, j, S, r₀, r₁, s·(rⱼ + Hash(i, j, r₁₋ⱼ))), and the
//! receiver knows that last point for j = b only, as a·S. All transfers share s, so both hashes
//! take i (McQuoid, Rosulek, Roy, Asiacrypt 2021).

use curve25519_dalek::ristretto::{CompressedRistretto, RistrettoBasepointTable};
use curve25519_dalek::traits::IsIdentity;
use curve25519_dalek::{RistrettoPoint, Scalar};
use rand::CryptoRng;
use subtle::{Choice, ConditionallySelectable};
use zeroize::Zeroizing;

use crate::block::{Bit, Block};
use crate::error::require;
use crate::hash::{ConnectionId, Domain, Purpose};
use crate::secret::Secrets;
use crate::{Error, Seat};

pub(crate) const TRANSFERS: usize = Block::BITS;

/// A compressed point.
pub(crate) type Encoding = [u8; 32];

/// The two hashes of the transfers that one seat receives.
struct Hashes {
    point: Domain,
    key: Domain,
}

impl Hashes {
    fn new(id: &ConnectionId, receiver: Seat) -> Self {
        let domain = |purpose| id.domain(purpose, 0, Some(receiver));
        Self { point: domain(Purpose::OtPoint), key: domain(Purpose::OtKey) }
    }

    /// Nobody may know this point's logarithm: a receiver who did would get both keys.
    fn point(&self, i: usize, j: u8, other: &Encoding) -> RistrettoPoint {
        RistrettoPoint::from_uniform_bytes(&self.point.hash_parts(&[&[i as u8, j], other]))
    }

    fn key(
        &self,
        (i, j): (usize, u8),
        public: &Encoding,
        pair: &[Encoding; 2],
        shared: &CompressedRistretto,
    ) -> Block {
        let parts: [&[u8]; 4] = [&[i as u8, j], public, pair.as_flattened(), shared.as_bytes()];
        Block::read(&self.key.hash_parts::<{ Block::BYTES }>(&parts))
    }
}

/// The side that learns both keys of each transfer.
pub(crate) struct Sender {
    hashes: Hashes,
    secret: Zeroizing<Scalar>,
    /// S, for the receiver.
    pub(crate) public: Encoding,
}

impl Sender {
    pub(crate) fn new(id: &ConnectionId, seat: Seat, rng: &mut impl CryptoRng) -> Self {
        let secret = Zeroizing::new(Scalar::from_bytes_mod_order_wide(&random_bytes(rng)));
        let public = RistrettoPoint::mul_base(&secret).compress().to_bytes();
        Self { hashes: Hashes::new(id, seat.peer()), secret, public }
    }

    pub(crate) fn keys(self, pairs: &[[Encoding; 2]]) -> Result<Secrets<[Block; 2]>, Error> {
        let half = Zeroizing::new(self.secret.div_by_2());
        let mut halves = Zeroizing::new(Vec::with_capacity(2 * TRANSFERS));
        for (i, pair) in pairs.iter().enumerate() {
            for j in 0..2 {
                let point = decode(&pair[j])? + self.hashes.point(i, j as u8, &pair[1 - j]);
                // Keeps a zero out of the one inversion that all the keys share.
                require(!point.is_identity(), Error::BadPoint)?;
                halves.push(point * *half);
            }
        }
        let shared = double_and_encode(&halves);
        let key = |i: usize, j: u8| {
            self.hashes.key((i, j), &self.public, &pairs[i], &shared[2 * i + usize::from(j)])
        };
        Ok((0..pairs.len()).map(|i| [key(i, 0), key(i, 1)]).collect())
    }
}

/// The side that learns one key of each transfer.
pub(crate) struct Receiver {
    hashes: Hashes,
    choices: Secrets<Bit>,
    secrets: Zeroizing<Vec<Scalar>>,
    /// r₀ and r₁ of each transfer, for the sender.
    pub(crate) pairs: Vec<[Encoding; 2]>,
}

impl Receiver {
    pub(crate) fn new(
        id: &ConnectionId,
        seat: Seat,
        choices: Secrets<Bit>,
        rng: &mut impl CryptoRng,
    ) -> Self {
        let hashes = Hashes::new(id, seat);
        let scalar = |_| Scalar::from_bytes_mod_order_wide(&random_bytes(rng));
        let secrets = Zeroizing::new(choices.iter().map(scalar).collect::<Vec<_>>());
        // Twice a uniform point is uniform.
        let point = |_| RistrettoPoint::from_uniform_bytes(&random_bytes(rng));
        let decoys =
            double_and_encode(&Zeroizing::new(choices.iter().map(point).collect::<Vec<_>>()));
        let pair = |i: usize| {
            let (choice, mut decoy) = (choices[i].to_u8(), decoys[i].to_bytes());
            let chosen = RistrettoPoint::mul_base(&secrets[i]) - hashes.point(i, choice, &decoy);
            let mut chosen = chosen.compress().to_bytes();
            for (chosen, decoy) in chosen.iter_mut().zip(&mut decoy) {
                u8::conditional_swap(chosen, decoy, Choice::from(choice));
            }
            [chosen, decoy]
        };
        let pairs = (0..choices.len()).map(pair).collect();
        Self { hashes, choices, secrets, pairs }
    }

    pub(crate) fn keys(self, public: &Encoding) -> Result<Secrets<Block>, Error> {
        let table = RistrettoBasepointTable::create(&decode(public)?);
        let halves = self.secrets.iter().map(|secret| &table * &secret.div_by_2());
        let shared = double_and_encode(&Zeroizing::new(halves.collect::<Vec<_>>()));
        let key = |i: usize| {
            self.hashes.key((i, self.choices[i].to_u8()), public, &self.pairs[i], &shared[i])
        };
        Ok((0..shared.len()).map(key).collect())
    }
}

fn random_bytes(rng: &mut impl CryptoRng) -> Zeroizing<[u8; 64]> {
    let mut bytes = Zeroizing::new([0; 64]);
    rng.fill_bytes(&mut *bytes);
    bytes
}

/// Encoding takes a square root for each point, but the doubles of many share one inversion.
fn double_and_encode(halves: &[RistrettoPoint]) -> Zeroizing<Vec<CompressedRistretto>> {
    Zeroizing::new(RistrettoPoint::double_and_compress_batch(halves))
}

/// Refuses the identity, every multiple of which is known to all.
fn decode(encoding: &Encoding) -> Result<RistrettoPoint, Error> {
    let point = CompressedRistretto(*encoding).decompress();
    point.filter(|point| !point.is_identity()).ok_or(Error::BadPoint)
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;

    const CHOICES: [bool; 4] = [false, true, true, false];

    fn both_sides() -> (Sender, Receiver) {
        let (id, rng) = (ConnectionId([0; 32]), &mut ChaCha8Rng::seed_from_u64(1));
        let choices = CHOICES.into_iter().map(Bit::from).collect();
        (Sender::new(&id, Seat::Host, rng), Receiver::new(&id, Seat::Guest, choices, rng))
    }

    #[test]
    fn the_receiver_gets_the_chosen_key_and_not_the_other() {
        let (sender, receiver) = both_sides();
        let public = sender.public;
        let both = sender.keys(&receiver.pairs).unwrap();
        let chosen = receiver.keys(&public).unwrap();
        for (i, choice) in CHOICES.into_iter().map(usize::from).enumerate() {
            assert_eq!(chosen[i].to_bytes(), both[i][choice].to_bytes());
            assert_ne!(chosen[i].to_bytes(), both[i][1 - choice].to_bytes());
        }
    }

    #[test]
    fn a_repeated_pair_gives_unrelated_keys() {
        let (sender, receiver) = both_sides();
        let keys = sender.keys(&[receiver.pairs[0]; 2]).unwrap();
        assert_ne!(keys[0][0].to_bytes(), keys[1][0].to_bytes());
    }

    #[test]
    fn the_identity_and_bad_encodings_are_refused() {
        for bad in [[0; 32], [0xff; 32]] {
            let (sender, receiver) = both_sides();
            assert_eq!(sender.keys(&[[receiver.pairs[0][0], bad]]).err(), Some(Error::BadPoint));
            assert_eq!(receiver.keys(&bad).err(), Some(Error::BadPoint));
        }
    }

    #[test]
    fn a_point_that_cancels_its_hash_is_refused() {
        let (sender, receiver) = both_sides();
        let decoy = receiver.pairs[0][1];
        let cancelling = (-sender.hashes.point(0, 0, &decoy)).compress().to_bytes();
        assert_eq!(sender.keys(&[[cancelling, decoy]]).err(), Some(Error::BadPoint));
    }

    #[test]
    fn the_point_hash_binds_the_transfer_the_side_and_the_other_point() {
        let (sender, _) = both_sides();
        let point = |i, j, other| sender.hashes.point(i, j, &[other; 32]);
        assert!(![point(1, 0, 0), point(0, 1, 0), point(0, 0, 1)].contains(&point(0, 0, 0)));
    }

    #[test]
    fn scalars_and_decoys_are_fresh() {
        let (sender, receiver) = both_sides();
        assert!(!receiver.secrets.contains(&sender.secret));
        assert_ne!(receiver.secrets[0], receiver.secrets[3]);
        assert_ne!(receiver.pairs[0][1], receiver.pairs[3][1]);
    }
}
