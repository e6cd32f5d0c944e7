//! Going on without a seat: votes, rolls, and setting a hand aside.
//!
//! In short: `s4` of four seats owes its share of the flop on history *h*, and its time runs out.
//! The other three each sign a vote against it on *h*. That is more than half, so the round's
//! *verdict* is `{s4}`, and a roll is *pending*: the programs sign no more steps, and each signs
//! the roll. When all three have, the round closes with `s4` out.
//!
//! If the share arrives while the roll is pending, the flop is turned, and the complete roll then
//! *rewinds* the hand to *h*. But a seat that has already signed a step on the flop never signs the
//! roll. Its step *overtakes* the roll, and the hand goes on with `s4` in. "A roll, step by step"
//! in `docs/ring.md` has the whole example.

use nodealer_poker::{SeatId, SeatSet, Seats};

use super::{Hand, Round};
use crate::ring::crypto::Crypto;
use crate::ring::signed::Hash;
use crate::ring::wire::Entry;
use crate::{Cheat, Fault, TableEvent};

/// What an unfinished hand is waiting for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::ring) struct Wait {
    /// The round of the pending roll, or else the open one. Votes and consents are signed on it.
    pub(in crate::ring) history: Hash,
    /// Whom the pending roll names, or nobody if none is pending.
    pub(in crate::ring) roll: SeatSet,
    /// Whose step or roll signature is missing.
    pub(in crate::ring) seats: SeatSet,
    pub(in crate::ring) in_hand: SeatSet,
    pub(in crate::ring) voters: SeatSet,
    pub(in crate::ring) consents: SeatSet,
}

impl<C: Crypto> Round<C> {
    pub(super) fn signers_of(&self, out: SeatSet) -> SeatSet {
        self.rolls.iter().find(|roll| roll.0 == out).map_or(SeatSet::EMPTY, |roll| roll.1)
    }

    fn majority(&self) -> usize {
        self.voters.len() / 2 + 1
    }

    fn voted_out(&self) -> SeatSet {
        self.votes.seats().filter(|seat| self.votes[seat].len() >= self.majority())
    }

    /// Who has signed a step or a roll here.
    fn signers(&self) -> SeatSet {
        self.rolls.iter().fold(self.steps.seats(), |all, roll| all | roll.1)
    }
}

impl<C: Crypto> Hand<C> {
    /// Who was convicted by a step of round `index` or an earlier one. Every replica that has
    /// reached that round can check the proof, even if their chains differ after it.
    fn convicted_by(&self, index: usize) -> SeatSet {
        self.convictions.seats().filter(|seat| self.convictions[seat].round <= index)
    }

    /// The seats that should be out in round `index`.
    fn verdict(&self, index: usize) -> SeatSet {
        let round = &self.rounds[index];
        (round.voted_out() | self.convicted_by(index)) & round.in_hand
    }

    /// Whether `signers` are enough for a roll: all who stay in, and a majority unless it is a
    /// conviction.
    fn are_enough(&self, index: usize, out: SeatSet, signers: SeatSet) -> bool {
        let round = &self.rounds[index];
        let has_majority = signers.len() >= round.majority();
        signers.includes(round.in_hand - out)
            && (has_majority || self.convicted_by(index).includes(out))
    }

    /// Whether the roll cannot be completed without a seat that has signed on a later round.
    fn is_overtaken(&self, index: usize, out: SeatSet) -> bool {
        let later = self.rounds[index + 1..].iter();
        let left_to_sign =
            later.fold(self.rounds[index].voters, |seats, round| seats - round.signers());
        !self.are_enough(index, out, left_to_sign)
    }

    /// Whether a roll for `out` could still decide round `index`.
    fn may_close(&self, index: usize, out: SeatSet) -> bool {
        let round = &self.rounds[index];
        let is_larger = |closed: SeatSet| out.includes(closed) && out != closed;
        round.state.is_some()
            && is_larger(round.closed.unwrap_or_default())
            && !self.is_overtaken(index, out)
    }

    pub(in crate::ring) fn wait(&self) -> Option<Wait> {
        if self.after.is_some() {
            return None;
        }
        let last = self.rounds.len() - 1;
        let recent = last.saturating_sub(super::REWINDABLE_ROUNDS)..=last;
        let mut verdicts = recent.map(|index| (index, self.verdict(index)));
        let pending = verdicts.find(|&(index, out)| !out.is_empty() && self.may_close(index, out));
        let (index, roll) = pending.unwrap_or((last, SeatSet::EMPTY));
        let round @ &Round { history, in_hand, voters, .. } = &self.rounds[index];
        let unsigned = voters - round.signers_of(roll);
        // A consent to another history counts only if a cheat may have put its seat on another
        // chain.
        let is_forked = self.cheats().values().any(|&cheat| cheat == Cheat::TwoSteps);
        let stands = |[at, taken]: [Hash; 2]| {
            at == history
                || taken == self.last_round().history && (is_forked || self.round_of(at).is_none())
        };
        let consents = self.consents.seats().filter(|seat| stands(self.consents[seat]));
        let seats = match roll.is_empty() {
            true => round.owing - round.steps.seats(),
            false => [unsigned & (in_hand - roll), unsigned - roll, unsigned]
                .into_iter()
                .find(|seats| !seats.is_empty())
                .unwrap_or(roll),
        };
        Some(Wait { history, roll, seats, in_hand, voters, consents })
    }

    pub(super) fn take_vote(&mut self, index: usize, voter: SeatId, against: SeatId) -> bool {
        let round = &mut self.rounds[index];
        if !round.voters.contains(voter) || !round.in_hand.contains(against) {
            return false;
        }
        let voters = round.votes.of(against) | voter;
        round.votes.insert(against, voters);
        let (votes, needed) = (voters.len(), round.majority());
        self.new_events.push_back(TableEvent::Voted { voter, against, votes, needed });
        true
    }

    pub(super) fn take_roll(
        &mut self,
        index: usize,
        signer: SeatId,
        out: SeatSet,
    ) -> Result<bool, Fault> {
        let (verdict, round) = (self.verdict(index), &mut self.rounds[index]);
        if !round.voters.contains(signer) || out.is_empty() || round.state.is_none() {
            return Ok(false);
        }
        // The votes or the proof come first in every log, so an honest host never passes this on.
        if !verdict.includes(out) {
            return Err(Fault::RollWithoutVotes);
        }
        let signers = round.signers_of(out) | signer;
        round.rolls.retain(|roll| roll.0 != out);
        round.rolls.push((out, signers));
        let leaves_someone_in = out != round.in_hand;
        if leaves_someone_in && self.are_enough(index, out, signers) && self.may_close(index, out) {
            self.close_by_roll(index, out)?;
        }
        Ok(true)
    }

    fn close_by_roll(&mut self, index: usize, out: SeatSet) -> Result<(), Fault> {
        if index + 1 < self.rounds.len() {
            self.rewind_to(index);
        }
        let mut state = self.state().clone();
        state.close_by_roll(out);
        self.rounds[index].closed = Some(out);
        self.begin_round(Hash::of("roll", &(self.rounds[index].history, out)), state)
    }

    fn rewind_to(&mut self, index: usize) {
        self.rounds.truncate(index + 1);
        self.told.truncate(self.rounds[index].events);
        self.retell();
        // A replica that never saw the dropped rounds has no proof from them.
        let dropped = self.convictions.seats().filter(|seat| self.convictions[seat].round > index);
        dropped.iter().for_each(|seat| _ = self.convictions.remove(seat));
        self.consents = Seats::default();
    }

    pub(super) fn take_consent(&mut self, seat: SeatId, at: Hash) -> bool {
        let counts =
            self.wait().is_some_and(|wait| !wait.consents.contains(seat) && at == wait.history)
                || self.consents.get(seat).is_none() && self.after.is_none();
        if counts {
            self.consents.insert(seat, [at, self.last_round().history]);
            self.new_events.push_back(TableEvent::WouldSetAside { seat });
        }
        counts
    }

    /// Ends the hand with the stacks as before it, and says whether that was due. Unless we
    /// `are_trusting`, a voter's own consent is needed.
    pub(in crate::ring) fn set_aside(
        &mut self,
        hand: Hash,
        are_trusting: bool,
    ) -> Result<bool, Fault> {
        let Some(wait) = self.wait().filter(|_| hand == self.first_history()) else {
            return Ok(false);
        };
        let has_agreed = |you| {
            !wait.voters.contains(you)
                || self.consents.get(you).is_some_and(|ours| ours[0] == wait.history)
        };
        if self.consents.seats().is_empty() || !are_trusting && !self.you.is_none_or(has_agreed) {
            return Err(Fault::SetAsideUnasked);
        }
        let mut state = self.state().clone();
        state.live.void(SeatSet::EMPTY);
        // Replicas may differ on the last rounds, so nothing that happened in the hand counts.
        (state.folded, state.left, state.out) = Default::default();
        self.set_aside = Some(wait.seats);
        self.log.push(Entry::SetAside(hand));
        self.begin_round(Hash::of("set aside", &hand), state).map(|()| true)
    }
}
