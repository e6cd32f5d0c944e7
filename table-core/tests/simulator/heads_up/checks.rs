//! What must hold in every schedule. [`player`](super::player) checks that answers stand, and
//! [`record`](super::record) that no hand is dealt twice.

use nodealer_mpc::Seat;
use nodealer_poker::{self as poker, Chips, HandResult, PerSeat};
use nodealer_table_core::{Ending, FileOp, Outcome, TableEvent, Verified, verify};

use super::Simulation;

type Score = (u64, PerSeat<Chips>, PerSeat<i64>);

impl Simulation<'_> {
    pub(super) fn check_event(&mut self, seat: Seat, event: &TableEvent) {
        match event {
            TableEvent::Hand(event) => self.records[seat].note_event(event, self.world),
            TableEvent::Warning(text) => panic!("the {seat} was warned: {text}"),
            TableEvent::Chat { seat: speaker, .. } if speaker.role() != seat => {
                self.world.count("chat arrived")
            }
            TableEvent::Break { seat: away, .. } if away.role() != seat => {
                self.world.count("a break was taken")
            }
            TableEvent::Bought { .. } => self.world.count("chips were bought"),
            TableEvent::NewStakes(_) => self.world.count("the stakes changed"),
            TableEvent::Level { next: [(4..), _], .. } => {
                self.world.count("the blinds rose by time")
            }
            TableEvent::Revealed { seat: winner, .. } if winner.role() != seat => {
                self.world.count("cards were revealed");
            }
            _ => {}
        }
        match event {
            TableEvent::Hand(poker::HandEvent::End(HandResult { left: Some(loser), .. })) => {
                let loser = loser.role();
                let (theirs, others) = (&self.records[loser], &self.records[loser.peer()]);
                // Without a save, a player who quits can only go by who owes the next step.
                let is_unsettled = !self.scenario.is_saved && others.has_quit;
                let is_deserved = theirs.has_quit || theirs.has_stalled || is_unsettled;
                assert!(is_deserved, "the {loser} forfeited a hand without leaving it");
                self.world.count("a hand was forfeited");
            }
            TableEvent::Hand(poker::HandEvent::Acted { chips, .. }) => {
                self.world.count_if(chips.stacks[seat.into()] == 0, "a player went all in");
            }
            _ => {}
        }
    }

    pub(super) fn check_change(&mut self, seat: Seat, change: &FileOp) {
        match change {
            FileOp::BarSave(note) => panic!("the {seat} barred its save: {note}"),
            FileOp::DeleteSave => {
                let signed = self.verified(seat).expect("a save was deleted with nothing signed");
                let Verified { settings, hands, stacks, .. } = signed;
                let is_broke = !settings.reset_stacks
                    && !settings.is_cash()
                    && stacks.host.min(stacks.guest) == 0;
                let is_final = is_broke || settings.hands.is_some_and(|most| most.get() == hands);
                let is_signed = is_final || self.records[seat].has_heard_close;
                assert!(is_signed, "the {seat} deleted its save on an ending that is not signed");
            }
            _ => {}
        }
    }

    pub(super) fn check_outcome(&mut self, seat: Seat, outcome: Outcome) {
        self.world.count(match outcome.ending {
            Ending::Finished => "ended: finished",
            Ending::Left(_) => "ended: left",
            Ending::Disconnected(_) => "ended: disconnected",
            Ending::Suspended => "ended: suspended",
            Ending::Adjourned(_) => "ended: adjourned",
            Ending::Storage(_) => "ended: a write failed",
            Ending::PlayerFailed(_) => "ended: the player failed",
            Ending::Overdue if self.records[seat.peer()].has_stalled => "ended: a staller was late",
            ref ending => panic!("the {seat} blamed an honest seat: {ending:?}"),
        });
        // After a failure the receipts may be behind, until the match is resumed.
        if !matches!(outcome.ending, Ending::Storage(_) | Ending::PlayerFailed(_)) {
            let (verified, signed) = (self.verified(seat), outcome.signed_hands);
            let hands = verified.as_ref().map_or(0, |verified| verified.hands);
            assert_eq!(signed, hands, "the {seat}'s signed hands are not those of its receipts");
            if let Some(verified) = verified.filter(|_| hands == outcome.hands) {
                assert_eq!(
                    signed_score(&verified),
                    score(&outcome),
                    "the receipts give another score"
                );
            }
        }
        self.world.count_if(outcome.signed_hands < outcome.hands, "a settled hand was not signed");
        self.records[seat].outcomes.push(outcome);
        self.records[seat].has_ended = true;
    }

    /// Once every save has been resumed on a good network, there is one score.
    pub(super) fn check_agreement(&mut self, have_both_resumed: bool) {
        if Seat::BOTH.iter().any(|&seat| !self.disks[seat].has_held_a_save()) {
            let is_unplayed = Seat::BOTH.iter().all(|&seat| self.records[seat].hands.is_empty());
            assert!(is_unplayed, "a hand began before both had saved the match");
            return self.world.count("a match never began");
        }
        let [host, guest] = Seat::BOTH.map(|seat| match self.records[seat].outcomes.last() {
            Some(outcome) if self.records[seat].has_ended => score(outcome),
            _ => signed_score(&self.verified(seat).expect("the terms were signed")),
        });
        assert_eq!(host, guest, "the seats disagree on the score");
        for seat in Seat::BOTH.into_iter().filter(|seat| !self.records[seat.peer()].has_stalled) {
            for outcome in self.records[seat].outcomes.iter().filter(|outcome| is_over(outcome)) {
                assert_eq!(score(outcome), host, "the {seat} was told another final score");
            }
        }
        let receipts = Seat::BOTH.map(|seat| self.disks[seat].receipts());
        if have_both_resumed {
            let has_finished = |seat| self.records[seat].outcomes.last().is_some_and(is_over);
            assert!(Seat::BOTH.into_iter().all(has_finished), "a resumed match did not finish");
            self.world.count("both resumed, and agreed");
        } else if receipts[0] != receipts[1] {
            // A seat that resumes a finished match and finds nobody gives up on the peer's close.
            let short = if receipts[0].len() < receipts[1].len() { 0 } else { 1 };
            let rest =
                receipts[1 - short].strip_prefix(receipts[short]).expect("the receipts differ");
            assert_eq!(lines(rest), 1, "receipts are missing");
            assert!(!self.records[Seat::BOTH[1 - short]].has_heard_close, "a receipt was lost");
            return self.world.count("the last signature never arrived");
        }
        assert!(receipts[0] == receipts[1], "the receipts differ");
    }

    /// Gives `None` if the terms are not signed.
    fn verified(&mut self, seat: Seat) -> Option<Verified> {
        let receipts = self.disks[seat].receipts();
        if let Some((_, verified)) =
            self.last_verified.as_ref().filter(|(last, _)| last == receipts)
        {
            return Some(verified.clone());
        }
        if lines(receipts) < 2 {
            return None;
        }
        let verified =
            verify(receipts).unwrap_or_else(|error| panic!("the {seat}'s receipts: {error}"));
        self.last_verified = Some((receipts.to_vec(), verified.clone()));
        Some(verified)
    }
}

fn lines(text: &[u8]) -> usize {
    text.iter().filter(|&&byte| byte == b'\n').count()
}

fn is_over(outcome: &Outcome) -> bool {
    matches!(outcome.ending, Ending::Finished | Ending::Left(_))
}

fn score(outcome: &Outcome) -> Score {
    (outcome.hands, (&outcome.stacks).into(), (&outcome.net).into())
}

fn signed_score(verified: &Verified) -> Score {
    (verified.hands, verified.stacks, verified.net)
}
