//! Why a file is not a circuit.

use std::fmt;

use crate::{Circuit, MalformedCircuit};

/// Why a file is not a circuit, and on which line. The message is safe to show on a terminal.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct ParseError {
    line: usize,
    cause: Cause,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Cause {
    #[error("the file is longer than {} MiB", Circuit::MAX_FILE_BYTES >> 20)]
    FileTooLong,
    #[error("expected {0}, but the file ends")]
    Ends(&'static str),
    #[error("expected {0}, but found {1}")]
    Expected(&'static str, Excerpt),
    #[error("{claimed} {what} are too many: the limit for this file is {limit}")]
    TooMany { what: &'static str, claimed: u64, limit: usize },
    #[error("expected {expected} {what}, but found {found}")]
    Count { what: &'static str, expected: u64, found: usize },
    #[error("{0} is not a known gate")]
    UnknownGate(Excerpt),
    #[error(
        "gate {0} is a truth table, and tools order the rows differently: \
         write its name, such as AND, XOR or INV"
    )]
    TruthTable(Excerpt),
    #[error("{gate} cannot have {inputs} inputs and {outputs} outputs")]
    Arity { gate: Excerpt, inputs: u64, outputs: u64 },
    #[error("EQ sets a wire to 0 or 1, not to {0}")]
    NotABit(u64),
    #[error("there is no function {0}")]
    UnknownFunction(u64),
    #[error("{wires} wires are too few for the inputs and outputs")]
    TooFewWires { wires: usize },
    #[error("wire {wire} is out of range: there are {wires} wires")]
    OutOfRange { wire: u64, wires: usize },
    #[error("wire {0} is read before it has a value")]
    Unset(u64),
    #[error("output wire {0} never gets a value")]
    UnsetOutput(u64),
    #[error(transparent)]
    Malformed(#[from] MalformedCircuit),
}

impl Cause {
    pub(super) fn at(self, line: usize) -> ParseError {
        ParseError { line, cause: self }
    }
}

/// A short piece of the file, with all but printable ASCII replaced.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Excerpt(String);

impl Excerpt {
    const LENGTH: usize = 40;

    pub(super) fn of(text: &str) -> Self {
        let mut shown = text.trim().chars().map(|character| match character {
            ' '..='~' => character,
            '\t' => ' ',
            _ => '?',
        });
        let mut excerpt: String = shown.by_ref().take(Self::LENGTH).collect();
        if shown.next().is_some() {
            excerpt.push_str("...");
        }
        Self(excerpt)
    }
}

impl fmt::Display for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\"", self.0)
    }
}
