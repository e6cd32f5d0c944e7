//! A shuffle and its proof: Terelius and Wikström (Africacrypt 2010), as Haenni, Locher, Koenig and
//! Dubuis give it (Financial Cryptography 2017). The commitments are sent in place of the
//! challenge, so that the checker can add all the equations into one.
//!
//! ```text
//! A′ᵢ = A_π(i) + ρᵢG       B′ᵢ = B_π(i) + ρᵢX       C_π(i) = r_π(i)·G + Hᵢ
//! u = Hash(statement, A′, B′, C)                    vᵢ = u_π(i)
//! Ĉ₀ = H       Ĉᵢ = qᵢG + vᵢĈᵢ₋₁                     T̂ᵢ = ŵᵢG + w′ᵢĈᵢ₋₁
//! T₁ = w₁G     T₂ = w₂G     T₃ = w₃G + Σw′ᵢHᵢ       T₄ = Σw′ᵢA′ᵢ − w₄G     T₅ = Σw′ᵢB′ᵢ − w₄X
//! k = Hash(statement, A′, B′, C, Ĉ, T̂, T)
//! s₁ = w₁ + k·Σrᵢ     s₂ = w₂ + k·Qₙ     s₃ = w₃ + k·Σrᵢuᵢ     s₄ = w₄ + k·Σρᵢvᵢ
//! ŝᵢ = ŵᵢ + k·qᵢ      s′ᵢ = w′ᵢ + k·vᵢ    where Q₀ = 0 and Qᵢ = qᵢ + vᵢQᵢ₋₁
//! ```
//!
//! The message is the pairs (A′, B′), then C, Ĉ, T̂, T, s, ŝ and s′. In the code, `_hat` stands for
//! a circumflex and `_prime` for a prime.

use curve25519_dalek::constants::RISTRETTO_BASEPOINT_POINT as G;
use curve25519_dalek::traits::{IsIdentity, MultiscalarMul, VartimeMultiscalarMul};
use curve25519_dalek::{RistrettoPoint, Scalar};
use rand::CryptoRng;
use zeroize::Zeroizing;

use crate::Error;
use crate::error::require;
use crate::group::{CHAIN_START, CHAIN_TABLE, Element, Encoding, Pair, generators, random_scalars};
use crate::hash::{Digest, Hash, Label, Sender};
use crate::permutation::Permutation;
use crate::wire::{self, Writer};

/// What a player must shuffle.
pub(crate) struct Shuffle<'a> {
    /// X.
    key: RistrettoPoint,
    before: &'a [Pair],
    statement: Digest,
}

/// A shuffle's secrets, which serve one proof.
pub(crate) struct Witness {
    pub(crate) permutation: Permutation,
    pub(crate) rho: Zeroizing<Vec<Scalar>>,
}

impl Witness {
    pub(crate) fn random(cards: usize, rng: &mut impl CryptoRng) -> Self {
        Self { permutation: Permutation::random(cards, rng), rho: random_scalars(cards, rng) }
    }
}

/// A′ and B′, in coordinates that may say more than their encodings do.
pub(crate) type Shuffled = [Zeroizing<Vec<RistrettoPoint>>; 2];

impl<'a> Shuffle<'a> {
    pub(crate) fn new(sender: Sender, key: &Element, before: &'a [Pair]) -> Self {
        let mut hash = Hash::new(Label::ShuffleStatement);
        hash.sender(sender).bytes(&key.bytes).elements(before.as_flattened());
        Self { key: key.point, before, statement: hash.digest() }
    }

    pub(crate) fn message(&self, rng: &mut impl CryptoRng) -> Vec<u8> {
        let witness = Witness::random(self.before.len(), rng);
        self.prove(&self.apply(&witness), witness, rng)
    }

    pub(crate) fn apply(&self, witness: &Witness) -> Shuffled {
        let [mut a, mut b] = [0, 1].map(|side| {
            let points: Vec<_> = self.before.iter().map(|pair| pair[side].point).collect();
            witness.permutation.gather(&points)
        });
        // A table of X would cost more than it saves on one deck.
        for (i, rho) in witness.rho.iter().enumerate() {
            a[i] += RistrettoPoint::mul_base(rho);
            b[i] += self.key * rho;
        }
        [a, b]
    }

    pub(crate) fn prove(
        &self,
        [a, b]: &Shuffled,
        Witness { permutation, rho }: Witness,
        rng: &mut impl CryptoRng,
    ) -> Vec<u8> {
        let n = self.before.len();
        let [r, q, w_hat, w_prime, w] = [n, n, n, n, 4].map(|count| random_scalars(count, rng));
        let generators = generators(n);
        let mut message = Writer::default();

        for (a, b) in a.iter().zip(b.iter()) {
            message.point(a);
            message.point(b);
        }
        for (r, generator) in r.iter().zip(permutation.scatter(&generators).iter()) {
            message.point(&(RistrettoPoint::mul_base(r) + generator));
        }
        let u = self.hash(Label::ShuffleVector, message.fields()).scalars(n);
        let v = permutation.gather(&u);

        // Ĉᵢ = QᵢG + (v₁⋯vᵢ)H, so both it and T̂ᵢ come from the tables of G and H.
        let half_of = |of_g: Scalar, of_h: Scalar| {
            RistrettoPoint::mul_base(&of_g.div_by_2()) + &*CHAIN_TABLE * &of_h.div_by_2()
        };
        let mut halves = Zeroizing::new(vec![RistrettoPoint::default(); 2 * n]);
        let (mut big_q, mut product) = (Zeroizing::new(Scalar::ZERO), Zeroizing::new(Scalar::ONE));
        for i in 0..n {
            halves[n + i] = half_of(w_hat[i] + w_prime[i] * *big_q, w_prime[i] * *product);
            *big_q = q[i] + v[i] * *big_q;
            *product *= v[i];
            halves[i] = half_of(*big_q, *product);
        }
        message.doubles(&halves);

        let under_w_prime = |points| RistrettoPoint::multiscalar_mul(w_prime.iter(), points);
        message.point(&RistrettoPoint::mul_base(&w[0]));
        message.point(&RistrettoPoint::mul_base(&w[1]));
        message.point(&(under_w_prime(&generators) + RistrettoPoint::mul_base(&w[2])));
        message.point(&(under_w_prime(a) - RistrettoPoint::mul_base(&w[3])));
        message.point(&(under_w_prime(b) - self.key * w[3]));
        let k = self.hash(Label::ShuffleChallenge, message.fields()).scalar();

        let sums = Zeroizing::new([r.iter().sum(), *big_q, dot(&r, &u), dot(&rho, &v)]);
        for (nonces, secrets) in [(&w, &sums[..]), (&w_hat, &q), (&w_prime, &v)] {
            for (nonce, secret) in nonces.iter().zip(secrets) {
                message.scalar(&(nonce + k * secret));
            }
        }
        message.finish()
    }

    /// Returns A′ and B′, pair by pair, if they hold the same cards as the deck before.
    ///
    /// With weights e and ê, it checks that the sum of these is zero:
    ///
    /// ```text
    /// e₁(T₁ + k(ΣCᵢ − ΣHᵢ) − s₁G)              e₂(T₂ + k(Ĉₙ − (∏uᵢ)H) − s₂G)
    /// e₃(T₃ + k·ΣuᵢCᵢ − s₃G − Σs′ᵢHᵢ)          êᵢ(T̂ᵢ + kĈᵢ − ŝᵢG − s′ᵢĈᵢ₋₁)
    /// e₄(T₄ + k·ΣuᵢAᵢ + s₄G − Σs′ᵢA′ᵢ)         e₅(T₅ + k·ΣuᵢBᵢ + s₄X − Σs′ᵢB′ᵢ)
    /// ```
    pub(crate) fn check(&self, message: &[u8]) -> Result<Vec<Element>, Error> {
        let n = self.before.len();
        let fields = wire::fields(message, 7 * n + 9)?;
        let (commitments, responses) = fields.split_at(5 * n + 5);
        let (points, scalars) = (wire::elements(commitments)?, wire::scalars(responses)?);
        let (after, rest) = points.split_at(2 * n);
        let (c, rest) = rest.split_at(n);
        let (c_hat, rest) = rest.split_at(n);
        let (t_hat, t) = rest.split_at(n);
        let (s, rest) = scalars.split_at(4);
        let (s_hat, s_prime) = rest.split_at(n);

        let u = self.hash(Label::ShuffleVector, &fields[..3 * n]).scalars(n);
        let k = self.hash(Label::ShuffleChallenge, commitments).scalar();
        // The weights cover the responses too, or a cheater could choose two errors that cancel.
        let weights = self.hash(Label::ShuffleWeights, fields).weights(5 + n);
        let (e, e_hat) = weights.split_at(5);

        // What multiplies Ĉᵢ in the equation after its own. The last one is in the second equation.
        let in_next = |i: usize| if i < n { -(e_hat[i] * s_prime[i]) } else { e[1] * k };
        let of_g = e[3] * s[3] - dot(&e[..3], &s[..3]) - dot(e_hat, s_hat);
        let of_h = in_next(0) - e[1] * k * u.iter().product::<Scalar>();
        let generators = generators(n);
        let mut terms = vec![(of_g, &G), (of_h, &*CHAIN_START), (e[4] * s[3], &self.key)];
        terms.extend(e.iter().zip(t).map(|(e, t)| (*e, &t.point)));
        let first_k = e[0] * k;
        for (i, after) in after.as_chunks::<2>().0.iter().enumerate() {
            let (ku, minus_s) = (k * u[i], -s_prime[i]);
            terms.extend([
                (first_k + e[2] * ku, &c[i].point),
                (e[2] * minus_s - first_k, &generators[i]),
                (e_hat[i], &t_hat[i].point),
                (e_hat[i] * k + in_next(i + 1), &c_hat[i].point),
                (e[3] * ku, &self.before[i][0].point),
                (e[3] * minus_s, &after[0].point),
                (e[4] * ku, &self.before[i][1].point),
                (e[4] * minus_s, &after[1].point),
            ]);
        }
        let sum = RistrettoPoint::vartime_multiscalar_mul(
            terms.iter().map(|term| term.0),
            terms.iter().map(|term| term.1),
        );
        require(sum.is_identity(), Error::BadShuffleProof)?;
        Ok(after.to_vec())
    }

    /// A′ and B′ of a message that we made ourselves.
    pub(crate) fn read_own(&self, message: &[u8]) -> Result<Vec<Element>, Error> {
        wire::elements(&message.as_chunks().0[..2 * self.before.len()])
    }

    /// Hashes the statement, and the message up to where the result is used.
    pub(crate) fn hash(&self, label: Label, fields: &[Encoding]) -> Hash {
        let mut hash = Hash::new(label);
        hash.bytes(&self.statement).bytes(fields.as_flattened());
        hash
    }
}

fn dot(left: &[Scalar], right: &[Scalar]) -> Scalar {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}
