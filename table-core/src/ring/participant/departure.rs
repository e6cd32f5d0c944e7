//! When a seat's time at the table ends, and what it then counts as won or lost.

use std::time::Duration;

use nodealer_poker::{SeatSet, Seats};

use super::{Intent, Participant, Role};
use crate::ring::crypto::Crypto;
use crate::ring::save::Record;
use crate::{Ending, FileOp, Outcome, Output};

/// How long a guest who is no longer needed waits to hear the last result.
const TIME_TO_GO: Duration = Duration::from_secs(3);

impl<C: Crypto> Participant<C> {
    /// Whether the last hand has been played.
    pub(in crate::ring) fn is_over(&self) -> bool {
        self.hand_in_play().is_none()
            && (self.record().is_over(&self.table) || self.roster.is_over(&self.table))
    }

    pub(in crate::ring) fn is_going(&self) -> bool {
        matches!(self.intent, Intent::Leave | Intent::StepAway)
    }

    /// A guest goes once the host has granted its request, and the last result is signed. It waits
    /// only briefly for that, unless the hand needs it. A host goes in
    /// [`run_host`](Self::run_host).
    pub(super) fn go_if_done(&mut self) -> Result<(), Ending> {
        if !self.is_going() || matches!(self.role, Role::Host(_)) {
            return Ok(());
        }
        if self.our_wait().is_some_and(|(you, wait)| wait.in_hand.contains(you)) {
            self.waits.go_by = None;
            return Ok(());
        }
        let member = self.our_member();
        let is_granted =
            member.is_none_or(|member| self.intent == Intent::StepAway && member.sits_out);
        // A hand for which we are ready may open at any moment.
        let patience = if self.ready.is_some() { self.config.timeout } else { TIME_TO_GO };
        let go_by = *self.waits.go_by.get_or_insert(self.now.saturating_add(patience));
        let is_done = is_granted
            && (self.hand_in_play().is_none() || self.our_wait().is_none())
            && self.is_result_signed()
            && !self.is_over();
        if !is_done && !self.has_come(go_by) {
            return Ok(());
        }
        match self.intent {
            _ if self.record().is_over(&self.table) => Err(Ending::Finished),
            Intent::StepAway => Err(Ending::SteppedAway),
            _ => Err(Ending::LeftTable),
        }
    }

    /// How it ends for us when the host stops.
    pub(in crate::ring) fn on_goodbye(&mut self) -> Ending {
        if let Some(announcement) = self.announcement.take() {
            self.log(Record::Requests(announcement.proposal.requests));
        }
        let has_left = self.our_member().is_none();
        match self.intent {
            _ if self.record().is_over(&self.table) => Ending::Finished,
            Intent::Leave if has_left => Ending::LeftTable,
            _ if self.is_over() => Ending::Finished,
            _ => Ending::HostLeft,
        }
    }

    pub(super) fn conclude(&mut self, mut ending: Ending) -> Outcome {
        if !matches!(ending, Ending::Storage(_)) {
            self.commit();
            // A resumed table cuts this hand from the receipts, and writes it again as it ends.
            self.write_receipts();
        }
        self.outputs.push_back(Output::HangUp);
        if matches!(ending, Ending::Finished | Ending::LeftTable) {
            self.outputs.extend(self.is_saved().then_some(Output::File(FileOp::DeleteSave)));
            ending = self.player_error.take().map_or(ending, Ending::PlayerFailed);
        }
        self.outcome(ending)
    }

    fn outcome(&self, ending: Ending) -> Outcome {
        let standing = self.hand_in_play().map_or(&self.roster, |hand| &hand.roster().standing);
        // Whoever sat in a seat last is counted there, unless we sat there ourselves.
        let ours = self.seating.and_then(|(_, id)| standing.find(&id));
        let last: Seats<_> = standing.everyone().chain(ours).map(|it| (it.seat, it)).collect();
        let (mut stacks, mut net) = (last.map(|_, it| it.stack), last.map(|_, it| it.net));
        if let Some((hand, seat)) = self.hand_in_play().zip(ours.map(|it| it.seat))
            && matches!(ending, Ending::LeftTable | Ending::SteppedAway)
        {
            let lost = hand.given_up(seat);
            (stacks[seat], net[seat]) =
                (stacks[seat].saturating_sub(lost), net[seat].saturating_sub_unsigned(lost));
        }
        let has_places = matches!(ending, Ending::Finished) && !self.table.settings().is_cash();
        let places =
            if has_places { last.map(|_, it| standing.place(it)) } else { Seats::default() };
        let signed_hands = standing.hands - u64::from(!self.is_result_signed());
        Outcome {
            you: self.seat(),
            ending,
            hands: standing.hands,
            signed_hands,
            stacks,
            net,
            places,
        }
    }

    /// Who has given a last signature on the last result.
    pub(in crate::ring) fn closed_by(&self) -> SeatSet {
        let result = (!self.closings.is_empty()).then(|| self.record().digest());
        self.closings
            .iter()
            .filter(|closing| Some(closing.on) == result)
            .map(|closing| closing.seat)
            .collect()
    }

    /// Whether all who lost by the last hand have signed for that, if only by a fold.
    fn is_result_signed(&self) -> bool {
        let Some((hand, result)) =
            self.hand.as_ref().and_then(|hand| Some((hand, hand.live().result()?)))
        else {
            return true;
        };
        let losers = result.net.seats().filter(|seat| result.net[seat] < 0);
        (hand.folded() | self.closed_by()).includes(losers)
    }
}
