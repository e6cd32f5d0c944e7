//! The circuit under study: one of our shuffles, or a researcher's own file.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use nodealer_circuit_gen::{Circuit, Shuffle, ShuffleError, card_bits};
use nodealer_mpc::Seat;
use nodealer_poker::printable;
use nodealer_table::shuffle_input;
use rand::{CryptoRng, RngExt};
use zeroize::Zeroizing;

use crate::Error;

/// A circuit to count, time or audit.
#[non_exhaustive]
pub enum Subject {
    /// One of our shuffles.
    Shuffle(Shuffle),
    /// Its outputs are read as cards of `deck`, if they are read as cards at all.
    File {
        /// The path, made printable.
        name: String,
        /// What the file holds.
        circuit: Circuit,
        /// The size of the deck.
        deck: usize,
    },
}

/// Reads a circuit in any format that we know.
///
/// # Errors
/// If the file cannot be read, or is no circuit.
pub fn read_circuit(path: &Path) -> Result<Circuit, Error> {
    let mut bytes = Vec::new();
    // One byte over the limit is enough for the parser to refuse it.
    File::open(path)
        .and_then(|file| file.take(Circuit::MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| Error::file("read", path, error))?;
    Circuit::parse(&bytes).map_err(|error| Error::file("read", path, error))
}

impl From<Shuffle> for Subject {
    fn from(shuffle: Shuffle) -> Self {
        Self::Shuffle(shuffle)
    }
}

impl Subject {
    /// A circuit from a file.
    ///
    /// # Errors
    /// If the file is no circuit, or does not deal `cards` cards of `deck`.
    pub fn from_file(path: &Path, deck: usize, cards: Option<usize>) -> Result<Self, Error> {
        if !(1..=Shuffle::MAX_DECK).contains(&deck) {
            return Err(Error::usage(ShuffleError::DeckSize(deck)));
        }
        let name = printable(&path.display().to_string());
        let subject = Self::File { name, circuit: read_circuit(path)?, deck };
        match cards {
            Some(cards) if cards != subject.cards()? => Err(Error::usage(format_args!(
                "the circuit deals {} cards, not {cards}",
                subject.cards()?
            ))),
            _ => Ok(subject),
        }
    }

    /// The name of the shuffle or the file.
    pub fn name(&self) -> String {
        match self {
            Self::Shuffle(shuffle) => shuffle.kind().to_string(),
            Self::File { name, .. } => name.clone(),
        }
    }

    /// The name, with the size of the deal if that is known.
    pub fn title(&self) -> String {
        match self {
            Self::Shuffle(shuffle) => {
                format!("{}, {} of {} cards", shuffle.kind(), shuffle.cards(), shuffle.deck())
            }
            Self::File { name, .. } => name.clone(),
        }
    }

    /// The gates.
    pub fn circuit(&self) -> &Circuit {
        match self {
            Self::Shuffle(shuffle) => shuffle.circuit(),
            Self::File { circuit, .. } => circuit,
        }
    }

    /// The size of the deck.
    pub fn deck(&self) -> usize {
        match self {
            Self::Shuffle(shuffle) => shuffle.deck(),
            Self::File { deck, .. } => *deck,
        }
    }

    /// The cards in a deal.
    ///
    /// # Errors
    /// If the outputs are not whole cards.
    pub fn cards(&self) -> Result<usize, Error> {
        let (outputs, deck) = (self.circuit().outputs().len(), self.deck());
        let bits = card_bits(deck);
        if outputs.is_multiple_of(bits) && (1..=deck).contains(&(outputs / bits)) {
            return Ok(outputs / bits);
        }
        Err(Error::File(format!(
            "The circuit's {outputs} output bits are not a deal from a deck of {deck}, \
             whose cards have {bits} bits each.\nGive the deck's size with --deck."
        )))
    }

    /// An honest player's input: for a file's circuit, uniform bits.
    pub fn sample_input(&self, seat: Seat, rng: &mut impl CryptoRng) -> Zeroizing<Vec<bool>> {
        match self {
            Self::Shuffle(shuffle) => shuffle_input(shuffle, seat, rng),
            Self::File { circuit, .. } => {
                Zeroizing::new(rng.random_iter().take(circuit.inputs()[seat.index()]).collect())
            }
        }
    }
}
