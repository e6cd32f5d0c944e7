//! The kinds of shuffle, and their names.

use std::fmt;
use std::str::FromStr;

/// A way to shuffle inside a circuit.
///
/// The first four are exact. The next five are biased, and only for study. The last is exact only
/// together with a proof.
///
/// In the first three, each player inputs a seed for each card dealt: for step `i`, a number below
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
    /// Fisher-Yates whose index is the XOR of two seeds as wide as a card, modulo `deck - i`.
    XorMod,
    /// The walk of conditional swap, with a fair coin at each swap.
    CoinSwap,
    /// Step `i` swaps position `i` with any position in the deck.
    Naive,
    /// Step `i` swaps position `i` with a later one, never with itself.
    Sattolo,
    /// Sorts the cards by random keys. Ties bias it, less as the keys widen.
    Bitonic,
    /// The host inputs a shuffled deck, and the guest's half of Waksman picks from it. It
    /// [needs a proof](ShuffleKind::needs_proof) that the deck is whole.
    ProvedDeck,
}

impl ShuffleKind {
    /// The kinds for which [`ShuffleKind::is_exact`] holds.
    pub const EXACT: &[Self] =
        &[Self::FisherYates, Self::ConditionalSwap, Self::StrikeOut, Self::Waksman];

    /// Every kind, the exact ones first.
    pub const ALL: &[Self] = &[
        Self::FisherYates,
        Self::ConditionalSwap,
        Self::StrikeOut,
        Self::Waksman,
        Self::XorMod,
        Self::CoinSwap,
        Self::Naive,
        Self::Sattolo,
        Self::Bitonic,
        Self::ProvedDeck,
    ];

    /// Whether one honest player makes every deal equally likely, whatever bits the other inputs.
    pub fn is_exact(self) -> bool {
        Self::EXACT.contains(&self)
    }

    /// Whether the circuit is exact only for a host's input that is a deck, which the host must
    /// therefore [prove](crate::Circuit::proved_deck).
    pub fn needs_proof(self) -> bool {
        self == Self::ProvedDeck
    }

    /// Why some deals are likelier than others, or `None` for an exact kind.
    pub fn bias(self) -> Option<&'static str> {
        match self {
            Self::XorMod => Some("reducing a seed modulo the cards left favours the low indices"),
            Self::CoinSwap => Some("the top card stays on top half the time"),
            Self::Naive => {
                Some("swapping with any position makes some orders likelier than others")
            }
            Self::Sattolo => Some("no card ever stays in its place"),
            Self::Bitonic => Some("cards whose sort keys tie are not shuffled"),
            Self::ProvedDeck => Some("without its proof, the host can input any cards"),
            Self::FisherYates | Self::ConditionalSwap | Self::StrikeOut | Self::Waksman => None,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::FisherYates => "fisher-yates",
            Self::ConditionalSwap => "conditional-swap",
            Self::StrikeOut => "strike-out",
            Self::Waksman => "waksman",
            Self::XorMod => "xor-mod",
            Self::CoinSwap => "coin-swap",
            Self::Naive => "naive",
            Self::Sattolo => "sattolo",
            Self::Bitonic => "bitonic",
            Self::ProvedDeck => "proved-deck",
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
        let kind = Self::ALL.iter().copied().find(|kind| kind.name() == name);
        kind.ok_or_else(|| UnknownShuffle(name.to_owned()))
    }
}

/// A name that belongs to no [`ShuffleKind`]. Its message lists those that do.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no shuffle named {0:?}; choose one of {choices}", choices = choices())]
pub struct UnknownShuffle(String);

fn choices() -> String {
    ShuffleKind::ALL.iter().map(|kind| kind.name()).collect::<Vec<_>>().join(", ")
}
