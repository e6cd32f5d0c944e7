//! What each way of ending counts for, and what becomes of the saved match.
//!
//! A save is erased only when the peer has signed that the match is over, or has failed a check.
//! After any other ending it is kept, since the peer may see things otherwise and come back.

use nodealer_mpc::Seat;

use super::play::Match;
use crate::machine::Outputs;
use crate::{Ending, File, FileOp, Input, Outcome, Output, Save};

/// How a match ends, if its last outputs succeed.
pub(super) struct Conclusion {
    pub(super) outcome: Outcome,
    pub(super) is_saved: bool,
    pub(super) deletes_save: bool,
    pub(super) has_hung_up: bool,
    /// The match, in case a background deal has yet to report a failed check.
    pub(super) played: Option<Box<Match>>,
}

impl Conclusion {
    pub(super) fn unsaved(outcome: Outcome) -> Self {
        Self { outcome, is_saved: false, deletes_save: false, has_hung_up: false, played: None }
    }

    /// A failed check outranks any failure of ours, and the player's first failure any later one.
    pub(super) fn note_failure(&mut self, input: Input, outputs: &mut Outputs) {
        let ending = &mut self.outcome.ending;
        match (input, &ending) {
            (_, Ending::Cheating(_)) => {}
            (Input::DealFailed(error), _) if error.is_cheating() => match self.played.take() {
                Some(mut played) => {
                    *self = Self { has_hung_up: self.has_hung_up, ..played.conclude(error.into()) };
                    outputs.append(&mut played.outputs);
                }
                None => *ending = error.into(),
            },
            (_, Ending::PlayerFailed(_)) => {}
            (Input::StorageFailed(error), _) => *ending = Ending::Storage(error),
            (Input::PlayerFailed(error), _) => *ending = Ending::PlayerFailed(error),
            _ => {}
        }
    }
}

impl Match {
    pub(super) fn conclude(&mut self, cause: Ending) -> Conclusion {
        let is_saved = self.is_saved();
        let mut deletes_save = is_saved && self.peer_has_signed_the_end();
        let (mut ending, loser) = self.judge(cause);
        let is_cheating = matches!(ending, Ending::Cheating(_));
        if let Some(loser) = loser {
            self.state.abandon(loser);
        }
        if loser.is_some() || matches!(ending, Ending::Finished | Ending::Left(_)) {
            if self.state.is_unconfirmed() {
                self.outputs.push_back(self.start_event(true));
            }
            if let (Err(failure), false) = (self.flush(), is_cheating) {
                ending = failure;
            }
            self.outputs.push_back(Output::File(FileOp::Sync(File::Receipts)));
        }
        deletes_save &= matches!(ending, Ending::Finished | Ending::Left(_));
        if let (Ending::Cheating(fault), true) = (&ending, is_saved) {
            self.bar(Save::barred_note(&fault.to_string()));
        }
        if let Some(error) = self.player_error.take().filter(|_| !is_cheating) {
            ending = Ending::PlayerFailed(error);
        }
        let outcome =
            Outcome::new(self.seat, ending, self.state.score(), self.state.signed_hands());
        Conclusion { outcome, is_saved, deletes_save, has_hung_up: false, played: None }
    }

    /// The ending, and who forfeits any hand in play.
    fn judge(&self, cause: Ending) -> (Ending, Option<Seat>) {
        let peer = self.seat.peer();
        // A saved match that has only lost its connection can be settled later, by both.
        let rests_on_our_word = match cause {
            Ending::Cheating(_) => return (cause, Some(peer)),
            Ending::Outdated(seat) if seat == peer => return (cause, Some(peer)),
            Ending::Overdue | Ending::Adjourned(_) => true,
            Ending::Disconnected(_) | Ending::Suspended => !self.is_saved(),
            _ => return (cause, None),
        };
        match (self.state.result(), self.state.leaver()) {
            (Some(Ending::Finished), _) if !rests_on_our_word && !self.state.is_closing() => {
                (cause, None)
            }
            (Some(result), _) => (result, None),
            // Whoever owes the step loses the hand, even if we were leaving.
            (None, Some(leaver)) if rests_on_our_word => match self.state.peer_owes_opening() {
                true if leaver == self.seat => (cause, Some(peer)),
                _ => (Ending::Left(leaver), Some(leaver)),
            },
            (None, _) if matches!(cause, Ending::Overdue) => (cause, Some(peer)),
            (None, _) => (cause, None),
        }
    }

    /// The peer's `Close` also says that it holds our signatures, so we wait for that. But the last
    /// message can always be lost, so if a resumed match finds nobody, it is enough that both have
    /// signed the last receipt.
    fn peer_has_signed_the_end(&self) -> bool {
        let search_failed = self.connection.search().is_some_and(|search| self.now >= search.until);
        let state = &self.state;
        state.is_closed()
            || search_failed && state.is_unconfirmed() && state.is_closing() && state.is_final()
    }

    /// Bars the save as soon as the failed step is logged. It must not wait for the player, nor be
    /// written to afterwards.
    fn bar(&mut self, note: String) {
        let is_save_write = |output: &Output| {
            matches!(
                output,
                Output::File(
                    FileOp::Append(File::Save(_), _)
                        | FileOp::Truncate(File::Save(_), _)
                        | FileOp::Sync(File::Save(_))
                )
            )
        };
        let place = self.outputs.iter().rposition(is_save_write).map_or(0, |last| last + 1);
        self.outputs.insert(place, Output::File(FileOp::BarSave(note)));
    }
}
