//! Statistical evidence that deals are uniform. `docs/audit.md` has the maths.

mod battery;
mod checks;
mod dealing;
mod dump;
mod file;
mod plots;
mod ring;
mod significance;
#[cfg(test)]
mod tests;
mod verdict;

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use nodealer_mix::MAX_PLAYERS;
use nodealer_mpc::Seat;
use nodealer_table::os_rng;
use rand_chacha::ChaCha20Rng;
use serde::Serialize;

use crate::{Error, Subject};
use battery::Battery;
use checks::Shape;
use dealing::{Batch, Dealer, deal_on_all_cores};
use dump::Dump;
use file::{DealFile, Given};
use ring::RingDealer;
use verdict::Verdict;

/// How to draw deals from a circuit or a ring table.
#[non_exhaustive]
pub struct DealOptions {
    /// How many deals.
    pub deals: u64,
    /// Through the real protocol, instead of in the clear. A ring table's deals always are.
    pub secure: bool,
    /// A seat whose input keeps one arbitrary value. At a ring table, the guest stands for them all.
    pub fixed: Option<Seat>,
    /// A file to write the deals to.
    pub dump: Option<PathBuf>,
}

impl DealOptions {
    /// That many deals in the clear, with both seats shuffling.
    pub fn new(deals: u64) -> Self {
        Self { deals, secure: false, fixed: None, dump: None }
    }
}

/// A finished audit. It displays and serialises as its verdict.
#[derive(Serialize)]
pub struct Audit {
    #[serde(skip)]
    battery: Battery,
    #[serde(flatten)]
    verdict: Verdict,
}

impl Audit {
    /// Audits a file that any program wrote. `deck` and `cards` are sizes that the user gave, and
    /// `progress` is given the size of each batch of deals.
    ///
    /// # Errors
    /// If the file cannot be read, or could be read in more than one way.
    pub fn of_file(
        path: &Path,
        deck: Option<usize>,
        cards: Option<usize>,
        progress: impl Fn(u64),
    ) -> Result<Self, Error> {
        let given = Given { deck, cards };
        Shape::new(given.deck(), cards.unwrap_or(1))?;
        File::open(path)
            .and_then(|file| Self::read(file, &path.to_string_lossy(), given, progress))
            .map_err(|error| Error::file("read", path, error))
    }

    fn read(file: impl Read, name: &str, given: Given, progress: impl Fn(u64)) -> io::Result<Self> {
        let mut deals = DealFile::new(file, given)?;
        let mut battery = Battery::new(deals.shape());
        let mut possible = true;
        // Reading goes on after an impossible deal: a later line may show that we misread the layout.
        while let Some((line, deal)) = deals.next_deal()? {
            possible = possible && battery.add(&deal, Some(line)).is_continue();
            progress(1);
        }
        let (first_deal, notes) = deals.finish();
        let verdict = Verdict { first_deal, ..battery.judge(name, notes) };
        Ok(Self { battery, verdict })
    }

    /// Audits a circuit's deals. `progress` is given the size of each batch of deals.
    ///
    /// # Errors
    /// If the circuit's outputs are not cards, or the dump cannot be written.
    pub fn of_circuit(
        subject: &Subject,
        options: &DealOptions,
        progress: impl Fn(u64),
    ) -> Result<Self, Error> {
        Shape::check_deck(subject.deck())?;
        let shape = Shape { deck: subject.deck(), cards: subject.cards()? };
        let fixing = match options.fixed {
            None => "",
            Some(Seat::Host) => ", with the host's input fixed",
            Some(Seat::Guest) => ", with the guest's input fixed",
        };
        let dealer = Dealer::new(subject, options.fixed, options.secure, &mut os_rng());
        let how = if options.secure { "through the protocol" } else { "in the clear" };
        let proof = match subject.circuit().proved_deck() {
            None => "",
            Some(_) if options.secure => " (with its proof)",
            Some(_) => " (on whole decks, which only its proof ensures)",
        };
        let source = format!("{}{proof}, dealt {how}{fixing}", subject.name());
        let deal = |count, kept: &mut _, rng: &mut _| dealer.deal(count, kept, rng);
        Self::of_dealer(&source, shape, options, dealer.batch_size(), deal, progress)
    }

    /// Audits the top `cards` cards of decks that so many `seats` shuffle, as a ring table does.
    /// `progress` is given the size of each batch of deals.
    ///
    /// # Errors
    /// If a size is out of range, or the dump cannot be written.
    pub fn of_ring(
        seats: usize,
        deck: usize,
        cards: usize,
        options: &DealOptions,
        progress: impl Fn(u64),
    ) -> Result<Self, Error> {
        if !(2..=MAX_PLAYERS).contains(&seats) {
            return Err(Error::usage(format!(
                "an audit takes 2 to {MAX_PLAYERS} seats, not {seats}"
            )));
        }
        let shape = Shape::new(deck, cards)?;
        let fixing = match options.fixed {
            None => "",
            Some(Seat::Host) => ", with the host's shuffle fixed",
            Some(Seat::Guest) => ", with every guest's shuffle fixed",
        };
        let dealer = RingDealer::new(shape, seats, options.fixed, &mut os_rng());
        let source = format!("{seats} seats, dealt by verifiable shuffle{fixing}");
        let deal = |_, (): &mut (), rng: &mut _| dealer.deal(rng);
        Self::of_dealer(&source, shape, options, 1, deal, progress)
    }

    fn of_dealer<S: Default>(
        source: &str,
        shape: Shape,
        options: &DealOptions,
        batch_size: usize,
        deal: impl Fn(usize, &mut S, &mut ChaCha20Rng) -> Result<Batch, Error> + Sync,
        progress: impl Fn(u64),
    ) -> Result<Self, Error> {
        let mut dump = options.dump.as_deref().map(Dump::create).transpose()?;
        let mut battery = Battery::new(shape);
        deal_on_all_cores(options.deals, batch_size, deal, |batch| {
            progress((batch.len() / shape.cards) as u64);
            for deal in batch.chunks(shape.cards) {
                dump.as_mut().map_or(Ok(()), |dump| dump.write(deal))?;
                if battery.add(deal, None).is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
            Ok(ControlFlow::Continue(()))
        })?;
        dump.map_or(Ok(()), Dump::finish)?;
        let verdict = battery.judge(source, Vec::new());
        Ok(Self { battery, verdict })
    }

    /// Why the audit did not pass, as a sentence, or `None` if it did.
    pub fn failure(&self) -> Option<String> {
        self.verdict.failure()
    }

    /// Draws a heat map and a histogram in `folder`, if any deal was counted.
    ///
    /// # Errors
    /// If a file cannot be written.
    pub fn draw(&self, folder: &Path) -> Result<(), Error> {
        match self.verdict.deals {
            0 => Ok(()),
            _ => plots::draw(folder, self.battery.positions(), &self.verdict),
        }
    }
}

impl fmt::Display for Audit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.verdict.fmt(f)
    }
}
