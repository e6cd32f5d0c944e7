//! What two readies change before their hand: chips bought, the level of the blinds, the stakes.

use nodealer_mpc::Seat;
use nodealer_poker::PerSeat;

use super::phase::Phase;
use super::{Effect, SignedState};
use crate::heads_up::wire::{ChangeRequest, Step};
use crate::receipts::UnsignedLine;
use crate::score::{Change, Score};
use crate::settings::Amendments;
use crate::{Fault, Signature, TableEvent};

impl SignedState {
    /// The standing from which the hand in play began, or else the last result.
    pub(crate) fn score_now(&self) -> &Score {
        if let Phase::Playing(playing) = &self.phase { &playing.score } else { &self.score }
    }

    /// Stops a peer from buying outside the table's range, or playing on with no chips. The rest of
    /// its request does nothing unless we ask for the same.
    pub(super) fn check_request(&self, request: ChangeRequest) -> Result<(), Fault> {
        let is_allowed =
            self.score.allows_purchase(&self.header.settings, self.seat.peer(), request.buy);
        is_allowed.then_some(()).ok_or(Fault::ImpossiblePurchase)
    }

    /// What the host's and the guest's requests come to, if anything.
    pub(super) fn change_of(&self, [host, guest]: [ChangeRequest; 2]) -> Option<Change> {
        let before = self.score.amendments;
        let amendments = Amendments {
            level: before.level.saturating_add((host.next_level && guest.next_level).into()),
            stakes: host.stakes.filter(|_| host.stakes == guest.stakes).or(before.stakes),
        };
        let bought = PerSeat { host: host.buy, guest: guest.buy };
        let is_change = amendments != before || bought != PerSeat::default();
        is_change.then_some(Change { before: self.score.hands + 1, bought, amendments })
    }

    /// Signs a change that has led to `score`, and tells our player of it.
    pub(super) fn sign_change(
        &mut self,
        change: &Change,
        score: &Score,
    ) -> (UnsignedLine, Signature) {
        let line = self.chain.add(change);
        let ours = line.sign(&self.key);
        self.send(Step::Change(ours));
        for seat in Seat::BOTH.into_iter().filter(|&seat| change.bought[seat] > 0) {
            let (chips, total) = (change.bought[seat], score.bought(&self.header.settings, seat));
            self.effects.push_back(Effect::Event(TableEvent::Bought {
                seat: seat.into(),
                chips,
                total,
            }));
        }
        let stakes =
            change.amendments.stakes.filter(|&new| Some(new) != self.score.amendments.stakes);
        self.effects.extend(stakes.map(TableEvent::NewStakes).map(Effect::Event));
        (line, ours)
    }

    pub(super) fn peer_owes_change(&self) -> bool {
        matches!(&self.phase, Phase::Playing(playing) if playing.change.is_some())
    }

    pub(super) fn hear_change(&mut self, theirs: Signature) -> Result<(), Fault> {
        let Phase::Playing(playing) = &mut self.phase else { return Err(Fault::ChangeNotDue) };
        let (line, ours) = playing.change.take().ok_or(Fault::ChangeNotDue)?;
        self.check_signature(&line, &theirs)?;
        self.write_signed_by_both(line, ours, theirs);
        Ok(())
    }
}
