//! The ways in which a peer can misbehave. Each check has its own.

use nodealer_poker::HandError;

use crate::SettingsError;

/// What the peer, or the host of a ring table, did against the protocol.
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
    /// The peer bought chips that the table does not allow, or was ready to play with none.
    #[error("it began a hand with chips that the table does not allow")]
    ImpossiblePurchase,
    /// The peer played on without signing for the chips bought or the stakes changed.
    #[error("it played on without signing for a purchase or for new stakes")]
    ChangeNotSigned,
    /// The peer signed for a change that its ready and ours do not make.
    #[error("it signed for a change when none was due")]
    ChangeNotDue,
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
    /// A ring table's host sent something else before its welcome.
    #[error("it did not begin with a welcome")]
    WelcomeMissing,
    /// It sent a second welcome on one connection, or said twice that we had caught up.
    #[error("it repeated the start of the connection")]
    WelcomeRepeated,
    /// It passed on a request that its player had not signed.
    #[error("it forged a player's request")]
    ForgedRequest,
    /// It passed on a request that had been used before.
    #[error("it replayed a player's request")]
    ReplayedRequest,
    /// It granted a request that the table's terms do not allow.
    #[error("it granted a request that the table does not allow")]
    ImpossibleRequest,
    /// It skipped a level of the blinds, or set stakes that the table's terms do not allow.
    #[error("it set stakes that the table does not allow")]
    ImpossibleStakes,
    /// Its stacks or seats are not those of our own record.
    #[error("its stacks are not those that the hands gave")]
    InventedStack,
    /// After our absence, its stacks do not add up or its players are not distinct.
    #[error("its stacks or seats are impossible")]
    ImpossibleStacks,
    /// After our absence, its record no longer lists us.
    #[error("it removed this player from the record")]
    PlayerRemoved,
    /// After our absence, it counts fewer of our requests than it had granted.
    #[error("it wound back this player's requests")]
    RequestsWoundBack,
    /// After our absence, the button is elsewhere though no hand was played.
    #[error("it moved the button without a hand")]
    ButtonMoved,
    /// It has us lose in a hand that it did not pass on. See [`Fault::may_be_a_missed_hand`].
    #[error("it has this player losing in a hand that it did not show")]
    LossNotShown,
    /// Its record is of fewer hands than ours. See [`Fault::may_be_a_missed_hand`].
    #[error("its record of the table is older than ours")]
    OlderRecord,
    /// It began a hand that a player had not signed for, or that cannot be played.
    #[error("it began a hand that not all its players had agreed to")]
    FalseOpening,
    /// It passed on a roll against a seat that was neither voted out nor convicted.
    #[error("it called a roll without the votes")]
    RollWithoutVotes,
    /// It set a hand aside without our consent.
    #[error("it set a hand aside without asking")]
    SetAsideUnasked,
    /// It went on to the next hand before the last was over.
    #[error("it dropped a hand that was not over")]
    HandDropped,
    /// The host's own seat was convicted.
    #[error(transparent)]
    Convicted(Cheat),
    /// Every proof held and a card still did not open, which takes all the deck's players.
    #[error("the deck's players together made a deck that does not open")]
    FalseDeck,
}

impl Fault {
    /// Whether an honest host would do the same, had it taken over without one of the table's hands.
    pub fn may_be_a_missed_hand(&self) -> bool {
        matches!(self, Self::LossNotShown | Self::OlderRecord)
    }
}

/// What a player at a ring table signed that an honest program never does. Everyone can check it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Cheat {
    /// Its key for a deck came without proof that it knows the secret.
    #[error("its key for the deck had a false proof")]
    FalseKey,
    /// Its shuffle did not prove that the deck holds the same cards.
    #[error("its shuffle had a false proof")]
    FalseShuffle,
    /// Its share of a card was not made with its key.
    #[error("it gave a false share of a card")]
    FalseShare,
    /// It blinded the cards of a fresh stub unequally.
    #[error("it blinded the fresh stub falsely")]
    FalseBlinding,
    /// Its share of a tag of a fresh stub was not made with its key.
    #[error("it gave a false tag for the fresh stub")]
    FalseTag,
    /// Its step could not be read, or was not of the kind that was due.
    #[error("its step was malformed")]
    MalformedStep,
    /// Its move was not among its options.
    #[error("it broke a rule of the game")]
    IllegalMove,
    /// It signed two different steps on one history.
    #[error("it signed two different steps at one point of the hand")]
    TwoSteps,
}
