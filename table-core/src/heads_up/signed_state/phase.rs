//! Where a match stands, and what it is waiting for.

use nodealer_mpc::{Deal, Seat};
use nodealer_poker::{Decision, GarbledHand, PerSeat};

use super::{Entry, SignedState};
use crate::Signature;
use crate::heads_up::wire::Ready;
use crate::receipts::{Receipt, UnsignedLine};
use crate::score::Score;

/// A match goes round the first three of these, and ends with the last two.
pub(super) enum Phase {
    /// We have signed the terms or the last hand's receipt, and the peer has not.
    Signing {
        line: UnsignedLine,
        ours: Signature,
        next: NextHand,
    },
    /// All is signed, and the next hand starts when both seats are ready.
    Between(NextHand),
    Playing(Box<Playing>),
    /// All is signed, and we have signed that the match is over.
    Closing,
    /// So has the peer.
    Closed,
}

/// A hand that has not started.
#[derive(Default)]
pub(super) struct NextHand {
    pub(super) readies: PerSeat<Option<Ready>>,
    /// The deal that our ready names.
    pub(super) deal: Option<Box<Deal>>,
    /// The entries behind these, which outlast a checkpoint.
    pub(super) entries: Vec<Entry>,
}

pub(super) struct Playing {
    pub(super) hand: Box<GarbledHand>,
    pub(super) readies: [Ready; 2],
    /// The hand's receipt, so far.
    pub(super) receipt: Receipt,
    /// The standing that it began from. What was bought for it counts only if it is settled.
    pub(super) score: Score,
    /// The line of what changed before it, with our signature, until the peer has signed too.
    pub(super) change: Option<(UnsignedLine, Signature)>,
}

/// What must happen for the match to go on.
pub(crate) enum Awaited {
    OurReady,
    OurDecision(Box<Decision>),
    PeerReady,
    PeerDecision,
    /// A step that the peer's program takes by itself.
    PeerProgram,
}

impl Phase {
    pub(super) fn next_hand(&self) -> Option<&NextHand> {
        match self {
            Self::Signing { next, .. } | Self::Between(next) => Some(next),
            _ => None,
        }
    }

    pub(super) fn next_hand_mut(&mut self) -> Option<&mut NextHand> {
        match self {
            Self::Signing { next, .. } | Self::Between(next) => Some(next),
            _ => None,
        }
    }

    pub(super) fn hand(&self) -> Option<&GarbledHand> {
        if let Self::Playing(playing) = self { Some(&playing.hand) } else { None }
    }
}

impl SignedState {
    pub(crate) fn awaited(&self) -> Awaited {
        match (self.phase.next_hand(), self.phase.hand()) {
            _ if self.farewells[self.seat].is_some() || self.is_final() => Awaited::PeerProgram,
            (Some(next), _) if next.readies[self.seat].is_none() => Awaited::OurReady,
            (Some(_), _) => Awaited::PeerReady,
            (_, Some(hand)) if hand.peer_is_deciding() => Awaited::PeerDecision,
            (_, hand) => hand
                .and_then(GarbledHand::turn)
                .map(Box::new)
                .map_or(Awaited::PeerProgram, Awaited::OurDecision),
        }
    }

    /// Whether a player is broke, or the agreed hands are played.
    pub(crate) fn is_final(&self) -> bool {
        self.score.is_final(&self.header.settings)
    }

    /// Whether the match is over, and both have signed every hand of it.
    pub(crate) fn is_closing(&self) -> bool {
        matches!(self.phase, Phase::Closing)
    }

    pub(crate) fn is_closed(&self) -> bool {
        matches!(self.phase, Phase::Closed)
    }

    /// Whether all is signed, and `seat` has not committed itself to another hand.
    pub(crate) fn may_stop(&self, seat: Seat) -> bool {
        matches!(&self.phase, Phase::Between(next) if next.readies[seat].is_none())
    }

    pub(crate) fn peer_is_ready(&self) -> bool {
        self.phase.next_hand().is_some_and(|next| next.readies[self.seat.peer()].is_some())
    }

    /// Whether the hand in play waits for cards that the peer must open to us.
    pub(crate) fn peer_owes_opening(&self) -> bool {
        self.phase.hand().is_some_and(|hand| hand.turn().is_none() && !hand.peer_is_deciding())
    }

    pub(crate) fn hands_started(&self) -> u64 {
        self.score.hands + u64::from(self.phase.hand().is_some())
    }
}
