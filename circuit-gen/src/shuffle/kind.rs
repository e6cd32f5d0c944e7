//! The kinds of shuffle, and their names.

use std::fmt;
use std::str::FromStr;

/// A way to shuffle inside a circuit.
///
/// In all but Waksman, each player inputs a seed for each card dealt: for step `i`, a number below
/// `deck - i` in as few bits as hold it, lowest first. The step's index is the sum of the two
/// seeds modulo `deck - i`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ShuffleKind {
    /// Step `i` swaps position `i` with position `i + index`.
    FisherYates,
    /// Step `i` bubbles the card at `i + index` up to position `i`, by swaps of neighbours.
    ConditionalSwap,
    /// Deals the same cards as conditional swap, from the indices alone. Best for few cards.
    StrikeOut,
    /// Each player sets the switches of a permutation network. Best for many cards.
    Waksman,
}

impl ShuffleKind {
    /// The kinds for which [`ShuffleKind::is_exact`] holds.
    pub const EXACT: &[Self] =
        &[Self::FisherYates, Self::ConditionalSwap, Self::StrikeOut, Self::Waksman];

    /// Whether one honest player makes every deal equally likely, whatever bits the other inputs.
    pub fn is_exact(self) -> bool {
        Self::EXACT.contains(&self)
    }

    fn name(self) -> &'static str {
        match self {
            Self::FisherYates => "fisher-yates",
            Self::ConditionalSwap => "conditional-swap",
            Self::StrikeOut => "strike-out",
            Self::Waksman => "waksman",
        }
    }
}

impl fmt::Display for ShuffleKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for ShuffleKind {
    type Err = UnknownShuffle;

    fn from_str(name: &str) -> Result<Self, UnknownShuffle> {
        let kind = Self::EXACT.iter().find(|kind| kind.name() == name);
        kind.copied().ok_or_else(|| UnknownShuffle(name.to_owned()))
    }
}

/// A name that belongs to no [`ShuffleKind`]. Its message lists those that do.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no shuffle named {0:?}; choose one of {choices}", choices = choices())]
pub struct UnknownShuffle(String);

fn choices() -> String {
    ShuffleKind::EXACT.iter().map(|kind| kind.name()).collect::<Vec<_>>().join(", ")
}
