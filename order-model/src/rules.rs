//! The rules of order, as switches.

/// A rule that a check can do without, to show that it matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// A step signs the history before it. Without this it signs the round's number.
    StepsSignHistory,
    /// A seat logs its step before sending it, and signs no other on that history.
    OneStep,
    /// A verdict takes the votes of more than half of the voters.
    MajorityVotes,
    /// A convicted seat is in the verdict from the round of its offence on. Without this it is
    /// from the round that was open when the proof came.
    ConvictedFromOffence,
    /// A roll needs the signature of every seat that it leaves in.
    AllLeftInSign,
    /// A roll needs the signatures of more than half of the voters.
    MajoritySigns,
    /// A roll that names only convicted seats needs no majority.
    ProofNeedsNoMajority,
    /// A voter signs a roll even if it is named in it.
    NamedSeatsSign,
    /// After a roll, the cards that are still to come are dealt from a new deck.
    FreshStub,
    /// A complete roll closes its round even if the round had been closed otherwise.
    Rewind,
    /// A roll lapses once a seat that it leaves in has signed on a later round.
    Overtaking,
    /// That holds after a smaller roll too, and not only after the missing step.
    OvertakingAfterRoll,
    /// A roll also lapses once those who have not signed on a later round are no majority.
    OvertakingByVoters,
    /// A seat signs no step while a roll is pending.
    PendingStopsSteps,
    /// A seat signs no roll on a round once it has signed on a later one.
    NoRollBehindOwnSignature,
    /// A result is signed like a step: it waits for a pending roll, and it overtakes. Without this
    /// no roll is pending once the hand is over.
    ResultIsAStep,
    /// The host passes on a step even if a roll is pending on its round.
    EveryStepPassed,
    /// On a new connection, a guest sends its log.
    SendingLogs,
    /// On a new connection, a guest resends what it has signed.
    Resending,
}

/// The rules in force.
#[derive(Clone, Copy)]
pub(crate) struct Rules {
    off: u32,
}

impl Rules {
    pub(crate) fn without(rules: &[Rule]) -> Self {
        Self { off: rules.iter().fold(0, |off, &rule| off | 1 << rule as u32) }
    }

    pub(crate) fn has(self, rule: Rule) -> bool {
        self.off & 1 << rule as u32 == 0
    }
}
