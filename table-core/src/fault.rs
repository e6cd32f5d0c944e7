//! The ways in which a peer can misbehave. Each check has its own.

use nodealer_poker::HandError;

use crate::SettingsError;

/// What the peer did that an honest program never does.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// A message could not be decoded.
    #[error("a message was malformed")]
    Malformed,
    /// A decision or an opening came when no hand was in play.
    #[error("a message came out of order")]
    OutOfOrder,
    /// A decision, a receipt, a ready or a closing was not signed with the peer's key.
    #[error("a signature was false")]
    BadSignature,
    /// The host offered a match that cannot be played.
    #[error("the host's terms are not playable: {0}")]
    Settings(#[from] SettingsError),
    /// The two programs would not run the same circuit on the same terms.
    #[error("the two programs disagree on the terms or the shuffle circuit")]
    Terms,
    /// A check failed while dealing.
    #[error(transparent)]
    Deal(nodealer_mpc::Error),
    /// A rule was broken or a card was opened falsely.
    #[error(transparent)]
    Hand(#[from] HandError),
    /// The peer was ready for a hand without having signed for the last.
    #[error("it began a hand without signing for the last")]
    ReadyBeforeReceipt,
    /// The peer was ready twice, during a hand, after leaving, or after the end.
    #[error("it began a hand when none was due")]
    ReadyNotDue,
    /// The peer was ready for another hand than the next.
    #[error("it began another hand than the next")]
    ReadyForAnotherHand,
    /// The peer was ready to play another deal than ours.
    #[error("it began a hand on another deal")]
    ReadyForAnotherDeal,
    /// The peer signed a receipt when no hand had ended.
    #[error("it signed a receipt when none was due")]
    ReceiptNotDue,
    /// The peer left, or answered our leaving, a second time.
    #[error("it left twice")]
    LeftTwice,
    /// The peer answered our leaving, though we had not left.
    #[error("it claimed that we had left")]
    GoodbyeNotDue,
    /// The peer signed that the match was over, though it was not.
    #[error("it closed a match that was not over")]
    CloseNotDue,
    /// The peer called a break when a hand was in play or unsigned.
    #[error("it called a break during a hand")]
    BreakInHand,
    /// The peer called a second break between two hands.
    #[error("it called a second break")]
    SecondBreak,
    /// The peer adjourned when a hand was in play or unsigned.
    #[error("it adjourned during a hand")]
    AdjournedInHand,
    /// On a new connection, the peer claimed to be further on than it can be.
    #[error("it claimed moves that were never made")]
    FalseProgress,
}
