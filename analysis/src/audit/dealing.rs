//! Dealing on all cores, and from a circuit: 64 at a time in the clear, or in batches through the
//! protocol.

use std::num::NonZero;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc;
use std::thread;

use nodealer_circuit_gen::card_bits;
use nodealer_mpc::{Program, Seat};
use nodealer_table::os_rng;
use rand::RngExt;
use rand_chacha::ChaCha20Rng;
use zeroize::Zeroizing;

use crate::Error;
use crate::secure::Sessions;
use crate::subject::Subject;

/// How many deals a circuit makes at once in the clear: one for each bit of a `u64`.
pub(super) const LANES: usize = 64;

/// The cards of some deals, one deal after another.
pub(super) type Batch = Vec<u64>;

/// Hands `deals` deals to `take`, unless it stops sooner. Few batches are held at once. `deal` makes
/// up to `batch_size` of them, and keeps an `S` on each thread.
pub(super) fn deal_on_all_cores<S: Default>(
    deals: u64,
    batch_size: usize,
    deal: impl Fn(usize, &mut S, &mut ChaCha20Rng) -> Result<Batch, Error> + Sync,
    mut take: impl FnMut(&[u64]) -> Result<ControlFlow<()>, Error>,
) -> Result<(), Error> {
    let (claimed, size, deal) = (&AtomicU64::new(0), batch_size as u64, &deal);
    thread::scope(|scope| {
        let (sender, batches) = mpsc::sync_channel(LANES);
        for _ in 0..thread::available_parallelism().map_or(1, NonZero::get) {
            let sender = sender.clone();
            scope.spawn(move || {
                let (mut rng, mut kept) = (os_rng(), S::default());
                loop {
                    let left = deals.saturating_sub(claimed.fetch_add(size, Ordering::Relaxed));
                    let count = left.min(size) as usize;
                    if count == 0 || sender.send(deal(count, &mut kept, &mut rng)).is_err() {
                        break;
                    }
                }
            });
        }
        drop(sender);
        for batch in batches {
            if take(&batch?)?.is_break() {
                break;
            }
        }
        Ok(())
    })
}

/// Deals from a circuit.
pub(super) struct Dealer<'a> {
    subject: &'a Subject,
    /// A seat that gives this input to every deal.
    fixed: Option<(Seat, Vec<bool>)>,
    /// Present when deals go through the protocol.
    program: Option<Program>,
}

impl<'a> Dealer<'a> {
    pub(super) fn new(
        subject: &'a Subject,
        fixed: Option<Seat>,
        secure: bool,
        rng: &mut ChaCha20Rng,
    ) -> Self {
        // A fixed seat gets raw bits, since a cheat's input may be out of range. Only a host who
        // must prove its deck gets an honest input.
        let fixed = fixed.map(|seat| {
            if seat == Seat::Host && subject.circuit().proved_deck().is_some() {
                return (seat, subject.sample_input(seat, rng).to_vec());
            }
            let bits = subject.circuit().inputs()[seat.index()];
            (seat, (0..bits).map(|_| rng.random()).collect())
        });
        Self { subject, fixed, program: secure.then(|| Program::new(subject.circuit())) }
    }

    /// How many deals are best made at once.
    pub(super) fn batch_size(&self) -> usize {
        self.program.as_ref().map_or(LANES, Program::batch_size)
    }

    /// Makes up to [`LANES`] deals. `kept` holds the secure sessions from one call to the next.
    pub(super) fn deal(
        &self,
        count: usize,
        kept: &mut Option<Sessions>,
        rng: &mut ChaCha20Rng,
    ) -> Result<Batch, Error> {
        let [host, guest] = [Seat::Host, Seat::Guest]
            .map(|seat| (0..count).map(|_| self.input(seat, rng)).collect::<Vec<_>>());
        let outputs = match &self.program {
            None => self.subject.circuit().evaluate_many(&bit_slice(&host), &bit_slice(&guest)),
            Some(program) => {
                let mut sessions = kept.take().map_or_else(Sessions::new, Ok)?;
                let opened = sessions.run(program, &host, &guest)?;
                *kept = Some(sessions);
                bit_slice(&opened)
            }
        };
        let card =
            |bits: &[u64], lane| bits.iter().rfold(0, |high, bit| 2 * high + (bit >> lane & 1));
        let cards = || outputs.chunks(card_bits(self.subject.deck()));
        Ok((0..count).flat_map(|lane| cards().map(move |bits| card(bits, lane))).collect())
    }

    fn input(&self, seat: Seat, rng: &mut ChaCha20Rng) -> Zeroizing<Vec<bool>> {
        match &self.fixed {
            Some((fixed, bits)) if *fixed == seat => Zeroizing::new(bits.clone()),
            _ => self.subject.sample_input(seat, rng),
        }
    }
}

/// A word for each wire, whose bit `k` is that wire's value in deal `k`.
fn bit_slice(deals: &[impl AsRef<[bool]>]) -> Vec<u64> {
    let mut words = vec![0; deals.first().map_or(0, |bits| bits.as_ref().len())];
    for (lane, bits) in deals.iter().enumerate() {
        for (word, &bit) in words.iter_mut().zip(bits.as_ref()) {
            *word |= u64::from(bit) << lane;
        }
    }
    words
}
