//! Why the protocol stopped.

use std::fmt;

use nodealer_declassify::declassify;

use crate::LinkError;

/// Why a session could not be set up, a batch run or an output opened.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A message could not be sent or received.
    #[error(transparent)]
    Link(#[from] LinkError),
    /// A message had the wrong length, or padding that was not zero.
    #[error("the other side sent malformed {0}")]
    Malformed(Message),
    /// A base OT held the identity, or bytes that encode no point.
    #[error("the other side sent an invalid curve point")]
    BadPoint,
    /// The leaves of a seed tree were not those that the peer vouched for.
    #[error("the other side's seed tree failed its check")]
    BadSeedTree,
    /// The peer did not use the same bits in every column of the OT extension.
    #[error("the other side's oblivious transfers were inconsistent")]
    InconsistentBits,
    /// The peer opened its commitment to something else.
    #[error("the other side broke its commitment")]
    BadCommitment,
    /// The equality check found a wrong AND triple.
    #[error("the other side's AND triples failed their check")]
    BadTriples,
    /// The peer lied about a share while multiplying wire masks.
    #[error("the other side opened a wire mask to a false value")]
    BadMaskOpening,
    /// An AND gate was garbled, evaluated or reported wrongly.
    #[error("the garbled circuit failed its check")]
    BadGate,
    /// An opening was forged, or was made for other outputs, another deal or the other seat.
    #[error("the other side opened an output to a false value")]
    BadOpening,
    /// An earlier batch failed or was abandoned, so the session has destroyed its keys.
    #[error("the session has stopped, and a new one must be set up")]
    Stopped,
    /// The caller's input does not fit the circuit.
    #[error("the circuit takes {expected} input bits from this seat, not {found}")]
    InputLength {
        /// How many bits the circuit takes from this seat.
        expected: usize,
        /// How many the caller gave.
        found: usize,
    },
    /// The caller asked for no deals, or for too many at once.
    #[error("a batch of this circuit holds 1 to {most} deals, not {found}")]
    BatchSize {
        /// The largest batch of this circuit.
        most: usize,
        /// How many deals the caller asked for.
        found: usize,
    },
    /// The caller named an output that the circuit does not have.
    #[error("the circuit has no output {0}")]
    NoSuchOutput(usize),
    /// The host failed to prove that its input is a whole deck.
    #[error("the other side's deck failed its proof")]
    BadDeck,
}

impl Error {
    /// Whether the peer sent what no honest player sends. A lost connection is not cheating.
    pub fn is_cheating(&self) -> bool {
        match self {
            Self::Link(error) => *error == LinkError::Violation,
            Self::Malformed(_)
            | Self::BadPoint
            | Self::BadSeedTree
            | Self::InconsistentBits
            | Self::BadCommitment
            | Self::BadTriples
            | Self::BadMaskOpening
            | Self::BadDeck
            | Self::BadGate
            | Self::BadOpening => true,
            Self::Stopped
            | Self::InputLength { .. }
            | Self::BatchSize { .. }
            | Self::NoSuchOutput(_) => false,
        }
    }
}

/// The messages of the protocol, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Message {
    /// The first flight of setup: the points of the base OTs.
    BaseOt,
    /// The second flight of setup: the seed trees and their check.
    SeedTrees,
    /// Flight 1: the corrections of the OT extension and their check.
    Corrections,
    /// Flight 2: one block for each leaky triple.
    TripleRows,
    /// Flight 3: one bit for each leaky triple.
    TripleBits,
    /// Flight 4: the commitment to the equality check and the coin.
    Commitment,
    /// Flight 5: what flight 4 committed to.
    Decommitment,
    /// Flight 6: masked inputs, and the openings that multiply wire masks.
    MaskOpenings,
    /// Flight 7: the host's garbled circuits, and any proof of its decks.
    GarbledCircuit,
    /// Flight 8: the guest's masked values and its half of the gate check.
    GuestCheck,
    /// Flight 9: the host's half of the gate check.
    HostCheck,
    /// An [`Opening`](crate::Opening) of outputs.
    Opening,
}

impl Message {
    /// Refuses `bytes` unless there are exactly `len`, after which slicing them cannot panic.
    pub(crate) fn expect_len(self, bytes: &[u8], len: usize) -> Result<(), Error> {
        require(bytes.len() == len, Error::Malformed(self))
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::BaseOt => "base transfers",
            Self::SeedTrees => "seed trees",
            Self::Corrections => "transfer corrections",
            Self::TripleRows => "triple rows",
            Self::TripleBits => "triple bits",
            Self::Commitment => "data for a commitment",
            Self::Decommitment => "data to open a commitment",
            Self::MaskOpenings => "mask openings",
            Self::GarbledCircuit => "garbled tables",
            Self::GuestCheck => "masked values",
            Self::HostCheck => "data for the gate check",
            Self::Opening => "output shares",
        })
    }
}

/// Fails with `error` unless a check on public values has `passed`.
pub(crate) fn require(passed: bool, error: Error) -> Result<(), Error> {
    if passed { Ok(()) } else { Err(error) }
}

/// Like [`require`], for a comparison of secrets that was made in constant time. Its verdict is
/// public, since the peer sees whether we go on.
pub(crate) fn verify(passed: impl Into<bool>, error: Error) -> Result<(), Error> {
    require(declassify(passed), error)
}
