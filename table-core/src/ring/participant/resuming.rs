//! Going on from a saved table: its snapshot is loaded, and its records are replayed.

use std::sync::Arc;
use std::time::Duration;

use nodealer_poker::SeatSet;
use rand_chacha::ChaCha20Rng;

use super::connection::HostConnection;
use super::{Participant, Role};
use crate::ring::crypto::Crypto;
use crate::ring::hand::Hand;
use crate::ring::host::Hosting;
use crate::ring::requests::Request;
use crate::ring::save::{FORMAT, Record};
use crate::ring::wire::Entry;
use crate::ring::{ResumeAs, RingSave, receipts};
use crate::save::Journal;
use crate::{Config, FileOp, Output, ReceiptsFile, SavedMatchError, TableEvent};

impl<C: Crypto> Participant<C> {
    pub(super) fn resume(
        mut config: Config,
        RingSave { mut saved, table }: RingSave,
        receipts: Option<ReceiptsFile>,
        resume_as: ResumeAs,
        rng: ChaCha20Rng,
        now: Duration,
    ) -> Result<Self, SavedMatchError> {
        let snapshot = &mut saved.snapshot;
        if snapshot.id.key != config.key.public_key() {
            return Err(SavedMatchError::OtherKey);
        }
        (config.name, config.preferences.watch) = (snapshot.name.clone(), false);
        let role = match resume_as {
            ResumeAs::Host => {
                Role::Host(Box::new(Hosting::new(waiting_requests(&saved.entries), now)))
            }
            ResumeAs::Guest { patience } => {
                Role::Guest(HostConnection::searching(now.saturating_add(patience)))
            }
        };
        let mut participant =
            Self::new(config, Arc::new(table), role, Some(snapshot.driver.clone()), rng);
        (participant.now, participant.seating, participant.reported.is_resumed) =
            (now, Some((snapshot.seat, snapshot.id)), true);
        participant.given_seating = participant.seating;
        (participant.base, participant.barred) = (snapshot.base.clone(), snapshot.barred.clone());
        participant.stakes.accepted = snapshot.stakes;
        if snapshot.awaits_acceptance {
            participant.sit_out_until_accepted(
                "The table has a loss of yours, or stakes, that you have not accepted.",
            );
        }
        participant.set_roster(snapshot.roster.clone(), SeatSet::EMPTY);
        snapshot.receipts = participant.resume_receipts(receipts, snapshot.receipts)?;
        (snapshot.runs, snapshot.was_host) =
            (snapshot.runs.saturating_add(1), matches!(resume_as, ResumeAs::Host));
        (participant.files.are_open, participant.files.runs, participant.files.receipts) =
            (true, snapshot.runs, snapshot.receipts);
        let journal = Journal::reopen(FORMAT, &saved, &mut participant.outputs);
        if let ResumeAs::Guest { patience } = resume_as {
            participant.outputs.push_back(Output::Reconnect);
            participant.tell(TableEvent::Reconnecting { time_left: patience });
        }
        participant.tell_lineup();
        saved
            .entries
            .into_iter()
            .try_for_each(|record| participant.replay(record))
            .ok_or(SavedMatchError::Damaged)?;
        participant.files.journal = Some(Box::new(journal));
        participant.write_opening();
        participant.waits.end_pause();
        if let ResumeAs::Host = resume_as {
            participant.repeat_what_we_said();
        }
        Ok(participant)
    }

    /// Gives how many hands the receipts now hold.
    fn resume_receipts(
        &mut self,
        file: Option<ReceiptsFile>,
        hands: u64,
    ) -> Result<u64, SavedMatchError> {
        let Some(file) = file else { return Ok(hands) };
        let (text, found) = receipts::resumed(&self.table, &file, hands)?;
        if text.as_bytes() != file.bytes {
            self.outputs.push_back(Output::File(FileOp::ReplaceReceipts(text.into_bytes())));
        }
        if found < hands {
            self.tell(TableEvent::Warning(format!(
                "The receipts hold {found} of the {hands} hands that were written, and the rest cannot be \
                 restored. The score is safe, and any other player's file has those hands."
            )));
        }
        Ok(found)
    }

    fn replay(&mut self, record: Record) -> Option<()> {
        match record {
            Record::Kept(entry @ Entry::Opening(_)) => self.kept_logs.push(vec![entry]),
            Record::Kept(entry) => self.kept_logs.last_mut()?.push(entry),
            Record::Entry(Entry::Opening(opening)) => {
                let history = opening.history(self.table.id);
                let key =
                    self.ready.take_if(|(readied, _)| *readied == history).map(|(_, key)| key);
                (opening.proposal.base == self.base).then_some(())?;
                let hand = Hand::open(self.table.clone(), opening, self.id().zip(key)).ok()?;
                self.hand = Some(Box::new(hand));
                self.tell_hand_events();
            }
            Record::Entry(entry) => {
                self.on_entry(&entry).ok().filter(|&counts| counts).map(drop)?
            }
            Record::Ready(history, key) => self.ready = Some((history, key)),
            Record::StubKey(name, key) => self.hand.as_mut()?.add_key(name, key),
            Record::Said(said) => self.said.push(said),
            Record::Revealed => self.has_revealed = true,
            Record::Barred(id) => self.barred.push(*id),
            Record::Ended(_) | Record::Requests(_) => {}
        }
        Some(())
    }
}

fn waiting_requests(records: &[Record]) -> Vec<Request> {
    let requests = |record: &Record| {
        if let Record::Requests(requests) = record { Some(requests.clone()) } else { None }
    };
    records.iter().rev().find_map(requests).unwrap_or_default()
}
