//! What the two programs must agree on before they deal.

use std::fmt;

use nodealer_circuit_gen::Shuffle;
use nodealer_mpc::{DIGIT_BITS, Program};
use serde::{Deserialize, Serialize};

use crate::Settings;

/// The first hand on a connection is dealt alone, so that it appears as soon as it can.
const FIRST_BATCH: u64 = 1;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Terms {
    pub(crate) settings: Settings,
    pub(crate) digit_bits: u64,
    pub(crate) batches: [u64; 2],
    pub(crate) circuit: [u8; 32],
}

/// The shuffle that deals a match. Each seat builds it: a circuit is never taken from the peer.
pub struct DealCircuit {
    shuffle: Shuffle,
    program: Program,
    digest: [u8; 32],
    and_gates: usize,
    later_batch: u64,
}

impl DealCircuit {
    pub(crate) fn new(settings: &Settings) -> Self {
        let shuffle = settings.build_shuffle();
        let (program, digest) = (Program::new(shuffle.circuit()), shuffle.circuit().digest());
        let (and_gates, later_batch) = (shuffle.circuit().stats().and, program.batch_size() as u64);
        Self { shuffle, program, digest, and_gates, later_batch }
    }

    /// The shuffle, which says how to draw an input.
    pub fn shuffle(&self) -> &Shuffle {
        &self.shuffle
    }

    /// Its circuit, ready to run.
    pub fn program(&self) -> &Program {
        &self.program
    }

    pub(crate) fn and_gates(&self) -> usize {
        self.and_gates
    }

    /// How many deals the first batch holds, and each later one.
    pub(crate) fn batches(&self) -> [u64; 2] {
        [FIRST_BATCH, self.later_batch]
    }

    pub(crate) fn terms(&self, settings: &Settings) -> Terms {
        Terms {
            settings: settings.clone(),
            digit_bits: DIGIT_BITS as u64,
            batches: self.batches(),
            circuit: self.digest,
        }
    }
}

impl fmt::Debug for DealCircuit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("DealCircuit").field(&self.shuffle.kind()).finish()
    }
}
