//! Bringing a new connection to where the last one broke.
//!
//! Each seat sends its [`Progress`], and then repeats the steps that the other has not heard. Say
//! that each has sent two steps, the host raises, and the guest logs a call and dies before sending
//! it. The guest replays its log, and the two report:
//!
//! | | `sent` | `heard` | Repeats |
//! |---|---|---|---|
//! | Host | 3 | 2 | nothing |
//! | Guest | 3 | 3 | its third step, the call |
//!
//! A host that reported `sent: 2`, to take back its raise, would be behind what the guest has
//! heard, and would forfeit the hand. `docs/resuming.md` gives this example in full.
//!
//! Readies are not steps, since a deal belongs to its connection. The next hand goes on if either
//! seat shows both readies. Otherwise neither has opened a card of it, and it is dealt again.

use nodealer_mpc::Seat;

use super::{Effect, SignedState};
use crate::heads_up::wire::{Message, Progress};
use crate::{Ending, Fault};

impl Progress {
    /// Whether this seat has lost a step that it sent, a step that it signed a receipt for, or a
    /// deal that it was ready for.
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
            // Only a state that was read from a disk can be behind. Otherwise the peer is lying.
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
