//! The circuit under study: one of our shuffles, or a researcher's own file.

mod choice;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use nodealer_circuit_gen::{Circuit, Shuffle, ShuffleError};
use nodealer_mpc::Seat;
use nodealer_table::{printable, shuffle_input};
use rand::{CryptoRng, RngExt};
use zeroize::Zeroizing;

use crate::failure::Failure;
pub(crate) use choice::{ShuffleArgs, ShuffleChoice};

pub(crate) enum Subject {
    Shuffle(Shuffle),
    /// Its outputs are read as cards of `deck`, if they are read as cards at all.
    File {
        name: String,
        circuit: Circuit,
        deck: usize,
    },
}

pub(crate) fn read_circuit(path: &Path) -> Result<Circuit, Failure> {
    let mut bytes = Vec::new();
    // One byte over the limit is enough for the parser to refuse it.
    File::open(path)
        .and_then(|file| file.take(Circuit::MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| Failure::file("read", path, error))?;
    Circuit::parse(&bytes).map_err(|error| Failure::file("read", path, error))
}

impl From<Shuffle> for Subject {
    fn from(shuffle: Shuffle) -> Self {
        Self::Shuffle(shuffle)
    }
}

impl Subject {
    fn from_file(path: &Path, deck: usize, cards: Option<usize>) -> Result<Self, Failure> {
        if !(1..=Shuffle::MAX_DECK).contains(&deck) {
            return Err(Failure::usage(ShuffleError::DeckSize(deck)));
        }
        let name = printable(&path.display().to_string());
        let subject = Self::File { name, circuit: read_circuit(path)?, deck };
        match cards {
            Some(cards) if cards != subject.cards()? => Err(Failure::usage(format_args!(
                "the circuit deals {} cards, not {cards}",
                subject.cards()?
            ))),
            _ => Ok(subject),
        }
    }

    pub(crate) fn name(&self) -> String {
        match self {
            Self::Shuffle(shuffle) => shuffle.kind().to_string(),
            Self::File { name, .. } => name.clone(),
        }
    }

    /// The name, with the size of the deal if that is known.
    pub(crate) fn title(&self) -> String {
        match self {
            Self::Shuffle(shuffle) => {
                format!("{}, {} of {} cards", shuffle.kind(), shuffle.cards(), shuffle.deck())
            }
            Self::File { name, .. } => name.clone(),
        }
    }

    pub(crate) fn circuit(&self) -> &Circuit {
        match self {
            Self::Shuffle(shuffle) => shuffle.circuit(),
            Self::File { circuit, .. } => circuit,
        }
    }

    pub(crate) fn deck(&self) -> usize {
        match self {
            Self::Shuffle(shuffle) => shuffle.deck(),
            Self::File { deck, .. } => *deck,
        }
    }

    pub(crate) fn card_bits(&self) -> usize {
        self.deck().next_power_of_two().ilog2().max(1) as usize
    }

    pub(crate) fn cards(&self) -> Result<usize, Failure> {
        let (outputs, bits, deck) = (self.circuit().outputs().len(), self.card_bits(), self.deck());
        if outputs.is_multiple_of(bits) && (1..=deck).contains(&(outputs / bits)) {
            return Ok(outputs / bits);
        }
        Err(Failure::File(format!(
            "The circuit's {outputs} output bits are not a deal from a deck of {deck}, \
             whose cards have {bits} bits each.\nGive the deck's size with --deck."
        )))
    }

    /// An honest player's input: for a file's circuit, uniform bits.
    pub(crate) fn sample_input(
        &self,
        seat: Seat,
        rng: &mut impl CryptoRng,
    ) -> Zeroizing<Vec<bool>> {
        match self {
            Self::Shuffle(shuffle) => shuffle_input(shuffle, seat, rng),
            Self::File { circuit, .. } => {
                Zeroizing::new(rng.random_iter().take(circuit.inputs()[seat.index()]).collect())
            }
        }
    }
}
