//! Bringing a new connection to where the last one broke.
//!
//! Each seat sends its [`Progress`]. Say that the host has sent steps 0 to 6 and can repeat them
//! from 4, and that the guest has heard five. The host then sends 5 and 6 again. Had the guest heard
//! three, it would have lost a step that it had signed for; had it heard eight, the host would have
//! lost one that it had sent. Either is a state older than the peer has seen, and is refused.
//!
//! Readies are not steps, since a deal belongs to its connection. The next hand goes on if either
//! seat shows both readies. Otherwise neither has opened a card of it, and it is dealt again.

use nodealer_mpc::Seat;

use super::{Effect, SignedState};
use crate::heads_up::wire::{Message, Progress};
use crate::{Ending, Fault};

impl Progress {
    fn is_behind(&self, other: &Progress) -> bool {
        other.heard > self.sent
            || self.heard < other.oldest
            || other.readies.is_some_and(|[ready, _]| ready.claim.hand > self.dealt)
    }
}

impl SignedState {
    pub(crate) fn progress(&self) -> Progress {
        let is_ready = self.phase.next_hand().is_some_and(|next| next.readies[self.seat].is_some());
        Progress {
            heard: self.heard,
            oldest: self.sent.saturating_sub(self.outbox.len() as u64),
            sent: self.sent,
            dealt: self.hands_started() + u64::from(is_ready),
            readies: self.both_readies(),
        }
    }

    /// Whether this state was read from a disk, and no peer has yet agreed with it.
    pub(crate) fn is_unconfirmed(&self) -> bool {
        self.unconfirmed
    }

    /// No claim of the peer's makes us forget a step, or give up a deal of which we opened a card.
    pub(crate) fn reconcile(&mut self, theirs: Progress) -> Result<(), Ending> {
        let (ours, peer) = (self.progress(), self.seat.peer());
        // Stops a peer from showing a ready of ours that we never signed.
        let is_forged = |seat: Seat| {
            theirs
                .readies
                .is_some_and(|both| !both[seat.index()].is_signed_by(&self.header.keys[seat]))
        };
        if Seat::BOTH.into_iter().any(is_forged) {
            return Err(Fault::BadSignature.into());
        }
        if theirs.is_behind(&ours) {
            return Err(Ending::Outdated(peer));
        }
        let shown = theirs.readies.filter(|[ready, _]| ready.claim.hand > self.score.hands);
        let our_ready = self.phase.next_hand().and_then(|next| next.readies[self.seat]);
        let shows_a_lost_ready = ours.readies.is_none()
            && shown.is_some_and(|both| Some(both[self.seat.index()]) != our_ready);
        if ours.is_behind(&theirs) || shows_a_lost_ready {
            // Only a disk can have lost what we sent.
            return Err(match self.unconfirmed {
                true => Ending::Outdated(self.seat),
                false => Fault::FalseProgress.into(),
            });
        }
        self.unconfirmed = false;
        self.effects.retain(|effect| !matches!(effect, Effect::Send(_)));
        let lost = self.outbox.iter().skip((theirs.heard - ours.oldest) as usize);
        self.effects.extend(lost.map(|step| Effect::Send(Message::Step(step.clone()))));
        match (ours.readies, shown) {
            (Some(_), _) => {}
            (None, Some(both)) => self.note_peer_ready(both[peer.index()])?,
            (None, None) => self.redeal(),
        }
        Ok(())
    }
}
