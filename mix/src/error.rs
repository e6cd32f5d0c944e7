//! Why a message or a request was refused.

/// Why a message was refused, or a deck could not be made or opened.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A message had the wrong length.
    #[error("the message has the wrong length")]
    Malformed,
    /// A message held bytes that are not the canonical encoding of a point.
    #[error("the message holds an invalid curve point")]
    BadPoint,
    /// A message held a scalar that was not reduced.
    #[error("the message holds an invalid number")]
    BadScalar,
    /// A key, or the sum of all the keys, was the identity.
    #[error("the key is zero, and would hide nothing")]
    IdentityKey,
    /// The sender did not prove that it knows its key.
    #[error("the key failed its proof")]
    BadKeyProof,
    /// The sender did not prove that its deck holds the same cards as the one before.
    #[error("the shuffle failed its proof")]
    BadShuffleProof,
    /// A share was false, or was made for other positions, another deck or another player.
    #[error("the shares of the cards failed their proof")]
    BadShareProof,
    /// A stub's blinding, or the sum of them all, was zero.
    #[error("the blinding is zero, and would give every card the same tag")]
    ZeroBlinding,
    /// The sender did not blind every card of a stub by the same scalar.
    #[error("the blinding of the cards failed its proof")]
    BadBlindingProof,
    /// A share of a stub's tags was false.
    #[error("the shares of the tags failed their proof")]
    BadTagProof,
    /// The caller's context has no players, or too many.
    #[error("a deck takes 1 to 16 players")]
    PlayerCount,
    /// The caller gave no cards, too many, or one label twice.
    #[error("a deck takes 1 to 1,024 cards, all different")]
    BadCards,
    /// The caller's held cards name a position twice, or one player under two old numbers.
    #[error("each held card needs a position of its own, and each holder one old number")]
    BadHeld,
    /// A held card is not among the cards that the caller gave the stub.
    #[error("a held card is not among the stub's cards")]
    HeldCardMissing,
    /// The caller named a player that the deck does not have.
    #[error("the deck has no such player")]
    NoSuchPlayer,
    /// The caller named a position that the deck does not have.
    #[error("the deck has no such position")]
    NoSuchPosition,
    /// The caller named a player who gives no message in this round.
    #[error("that player gives no message in this round")]
    NotOwing,
    /// The caller closed a round with other messages than its own, or in another order.
    #[error("a round closes with one checked message from each player who owes one, in order")]
    WrongRound,
    /// The caller left out a secret key, or gave one that is not the player's.
    #[error("that is not the player's key for this deck")]
    WrongKey,
    /// A share that the card needs has not been added.
    #[error("a player's share of the card is missing")]
    MissingShare,
    /// A position opened to none of the cards, as only a deck read from false bytes can.
    #[error("the position holds none of the deck's cards")]
    NotACard,
}

impl Error {
    /// Whether a message held what no honest player sends. Other errors are the caller's.
    pub fn is_cheating(self) -> bool {
        matches!(
            self,
            Self::Malformed
                | Self::BadPoint
                | Self::BadScalar
                | Self::IdentityKey
                | Self::BadKeyProof
                | Self::BadShuffleProof
                | Self::BadShareProof
                | Self::ZeroBlinding
                | Self::BadBlindingProof
                | Self::BadTagProof
        )
    }
}

/// Fails with `error` unless a check on public values has `passed`.
pub(crate) fn require(passed: bool, error: Error) -> Result<(), Error> {
    if passed { Ok(()) } else { Err(error) }
}
