//! With flight 7: the host's proof that its input to each deal holds every card once.
//!
//! The cards cᵢ are a whole deck exactly if ∏(cᵢ + X) = ∏(v + X) over the deck's cards v. That is
//! tested at a random r, by QuickSilver's check of a polynomial (Yang, Sarkar, Weng, Wang, CCS 2021,
//! section 5), with hashes for its challenges.
//!
//! A value x of the [field](crate::field) is *authenticated* if the host holds x and `M[x]`, and the
//! guest `K[x] = M[x] + x·Δ`. The factors fᵢ = cᵢ + r are cut into runs of [`RUN`]. With z₀ = 1 and zⱼ
//! the product of the first j runs, the guest computes for each run
//!
//! ```text
//! Bⱼ = K[zⱼ₋₁]·∏ K[fᵢ] + K[zⱼ]·Δ¹³
//! ```
//!
//! As a polynomial in Δ, its coefficient of Δ¹⁴ is zⱼ₋₁·∏fᵢ + zⱼ, which is zero if the run is right.
//! The host sends the other 14 coefficients, of a random sum of all the batch's Bⱼ. If any run is
//! wrong, they give the guest's value for at most 14 values of Δ.

use std::iter;

use bytemuck::Zeroable;
use subtle::ConstantTimeEq;

use crate::Error;
use crate::block::{Bit, Block};
use crate::error::verify;
use crate::field::Element;
use crate::hash::Purpose;
use crate::masks::Masked;
use crate::secret::Secrets;
use crate::share::Share;
use crate::{Message, Seat};

/// The factors in a run. Longer runs send fewer products, and cost the host more multiplications.
pub(crate) const RUN: usize = 13;

/// The coefficients that the host sends.
pub(crate) const COEFFICIENTS: usize = RUN + 1;

/// One player's side of an authenticated value. The host uses the first two fields, and the guest
/// the last.
#[derive(Clone, Copy, Zeroable)]
struct Authenticated {
    value: Element,
    mac: Element,
    key: Element,
}

impl Authenticated {
    fn pack(bits: impl DoubleEndedIterator<Item = Share> + Clone) -> Self {
        Self {
            value: Element::pack(bits.clone().map(|share| share.bit.into())),
            mac: Element::pack(bits.clone().map(|share| share.mac.into())),
            key: Element::pack(bits.map(|share| share.key.into())),
        }
    }

    fn plus(self, public: Self) -> Self {
        Self { value: self.value + public.value, mac: self.mac, key: self.key + public.key }
    }
}

/// That the host's decks are whole, as a claim about products.
pub(crate) struct Claim<'a> {
    masked: &'a Masked<'a>,
    /// The point at which the products are taken.
    pub(crate) r: Element,
    /// ∏(v + r) over a whole deck.
    pub(crate) whole: Element,
    /// The runs of every deal.
    runs: Secrets<[Authenticated; RUN]>,
}

/// One run, between the products before and after it.
type Link<'a> = (Authenticated, &'a [Authenticated; RUN], Authenticated);

impl Masked<'_> {
    /// The host's side. It is empty unless the circuit needs a proof.
    pub(crate) fn prove_decks(&self) -> Vec<u8> {
        Claim::new(self).map_or_else(Vec::new, |claim| claim.prove(&claim.products()))
    }

    /// The guest's side.
    pub(crate) fn check_decks(&self, proof: &[u8]) -> Result<(), Error> {
        Message::GarbledCircuit.expect_len(proof, self.batch.plan.deck_proof_bytes())?;
        Claim::new(self).map_or(Ok(()), |claim| claim.check(proof))
    }
}

impl<'a> Claim<'a> {
    pub(crate) fn new(masked: &'a Masked<'a>) -> Option<Self> {
        let (batch, plan) = (&masked.batch, masked.batch.plan);
        let (deck, input_bits) = (plan.program.proved_deck?, plan.program.inputs[0]);
        let card_bits = input_bits / deck;

        // The masked inputs fix every card, so no deck can be chosen to suit r.
        let decks = masked.inputs.iter().map(|inputs| bytemuck::cast_slice(&inputs[..input_bits]));
        let coin = masked.coin.to_bytes();
        let parts: Vec<&[u8]> = iter::once(&coin[..]).chain(decks).collect();
        let r = challenge(masked, Purpose::DeckPoint, &parts);
        let card = |card: usize| {
            Element::pack((0..card_bits).map(|place| Bit::from(card >> place & 1 == 1).into()))
        };
        let whole = (0..deck).fold(Element::ONE, |product, v| product * (card(v) + r));

        // A short run is filled up with ones. Otherwise its error would fall in a lower
        // coefficient, which the host supplies.
        let mut runs = Secrets::zeroed(plan.deals * plan.deck_runs());
        runs.fill([public(masked, Element::ONE); RUN]);
        let offset = public(masked, r);
        let deals = runs.chunks_exact_mut(plan.deck_runs()).zip(&masked.inputs);
        for (deal, (runs, inputs)) in deals.enumerate() {
            let bit = |wire: usize| {
                batch.workspace.rows.get(plan.input_mask_row(deal) + wire)
                    ^ Share::public(inputs[wire], batch.seat(), batch.delta())
            };
            for (card, factor) in runs.as_flattened_mut()[..deck].iter_mut().enumerate() {
                let wires = card * card_bits..(card + 1) * card_bits;
                *factor = Authenticated::pack(wires.map(bit)).plus(offset);
            }
        }
        Some(Self { masked, r, whole, runs })
    }

    /// For each deal, zⱼ after every run but the last.
    pub(crate) fn products(&self) -> Secrets<Element> {
        let plan = self.masked.batch.plan;
        let mut products = Secrets::zeroed(plan.deck_products());
        let runs = self.runs.chunks_exact(plan.deck_runs());
        for (runs, products) in runs.zip(products.chunks_mut((plan.deck_runs() - 1).max(1))) {
            let mut z = Element::ONE;
            for (run, product) in runs.iter().zip(products) {
                z = run.iter().fold(z, |z, factor| z * factor.value);
                *product = z;
            }
        }
        products
    }

    /// Each of `products` under a random pad, and then the coefficients.
    pub(crate) fn prove(&self, products: &[Element]) -> Vec<u8> {
        let padded = products.iter().enumerate().map(|(i, &z)| z + self.random(RUN + i).value);
        let padded: Vec<_> = padded.collect();
        let weight = self.weight(&padded);
        let mut sum = [Element::ZERO; COEFFICIENTS];
        for (before, run, after) in self.links(&padded) {
            // K[x] is the polynomial M[x] + x·Δ. The last factor pushes Δ¹⁴ off the end.
            let mut b = [Element::ZERO; COEFFICIENTS];
            (b[0], b[1]) = (before.mac, before.value);
            for (top, factor) in (2..).zip(run) {
                for power in (1..=RUN.min(top)).rev() {
                    b[power] = b[power] * factor.mac + b[power - 1] * factor.value;
                }
                b[0] = b[0] * factor.mac;
            }
            b[RUN] = b[RUN] + after.mac;
            sum = std::array::from_fn(|power| (sum[power] + b[power]) * weight);
        }
        // Σ K[uₜ]·Δᵗ leaves the coefficients uniform, but for the one equation that the guest knows.
        for (t, u) in (0..RUN).map(|t| (t, self.random(t))) {
            (sum[t], sum[t + 1]) = (sum[t] + u.mac, sum[t + 1] + u.value);
        }
        bytemuck::cast_slice(&[&padded[..], &sum].concat()).to_vec()
    }

    fn check(&self, proof: &[u8]) -> Result<(), Error> {
        let proof: Vec<_> = Block::read_all(proof).map(Element::from).collect();
        let (padded, coefficients) = proof.split_at(self.masked.batch.plan.deck_products());
        let (delta, weight) = (Element::from(self.masked.batch.delta()), self.weight(padded));
        let shift = (0..RUN).fold(Element::ONE, |power, _| power * delta);
        let sum = self.links(padded).fold(Element::ZERO, |sum, (before, run, after)| {
            let product = run.iter().fold(before.key, |product, factor| product * factor.key);
            (sum + product + after.key * shift) * weight
        });
        let at_delta = |high: Element, coefficient: Element| high * delta + coefficient;
        let mask = (0..RUN).map(|t| self.random(t).key).rfold(Element::ZERO, at_delta);
        let theirs = coefficients.iter().copied().rfold(Element::ZERO, at_delta);
        // Stops a host whose deck repeats a card, or holds something that is no card.
        verify(Block::from(sum + mask).ct_eq(&theirs.into()), Error::BadDeck)
    }

    /// χ, whose powers keep the errors of two runs from cancelling. It follows the products.
    pub(crate) fn weight(&self, padded: &[Element]) -> Element {
        let parts = [bytemuck::bytes_of(&self.r), bytemuck::cast_slice(padded)];
        challenge(self.masked, Purpose::DeckWeight, &parts)
    }

    /// Each deal's chain begins at one and ends at the product of a whole deck, which are public.
    fn links<'b>(&'b self, padded: &'b [Element]) -> impl Iterator<Item = Link<'b>> {
        let count = self.masked.batch.plan.deck_runs();
        let [one, whole] = [Element::ONE, self.whole].map(|value| public(self.masked, value));
        let (mut sent, mut before) = (padded.iter().enumerate(), one);
        self.runs.iter().enumerate().map(move |(index, run)| {
            if (index + 1).is_multiple_of(count) {
                return (std::mem::replace(&mut before, one), run, whole);
            }
            let (i, &padded) = sent.next().expect("each run but a deal's last has a product");
            let after = self.random(RUN + i).plus(public(self.masked, padded));
            (std::mem::replace(&mut before, after), run, after)
        })
    }

    /// A uniform value that only the host knows. The first [`RUN`] mask the coefficients, and each
    /// later one pads a product.
    fn random(&self, index: usize) -> Authenticated {
        let batch = &self.masked.batch;
        let rows = batch.plan.deck_proof_row(index)..batch.plan.deck_proof_row(index + 1);
        Authenticated::pack(rows.map(|row| batch.workspace.rows.get(row)))
    }
}

/// A value that both know. Its MAC is zero.
fn public(masked: &Masked<'_>, value: Element) -> Authenticated {
    Authenticated { value, mac: Element::ZERO, key: value * masked.batch.delta().into() }
}

fn challenge(masked: &Masked<'_>, purpose: Purpose, parts: &[&[u8]]) -> Element {
    let bytes: [u8; Block::BYTES] = masked.batch.domain(purpose, Seat::Host).hash_parts(parts);
    bytemuck::cast(bytes)
}
