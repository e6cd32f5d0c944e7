//! Starting a hand. Each seat stores the deal and signs that it has, before any card is opened.

use std::mem;

use nodealer_mpc::Deal;
use nodealer_poker::{GarbledHand, PerSeat};

use super::phase::{NextHand, Phase, Playing};
use super::{Effect, Entry, SignedState};
use crate::Fault;
use crate::heads_up::wire::{ChangeRequest, Claim, Message, Ready};
use crate::receipts::Receipt;

impl SignedState {
    /// Commits us to playing `deal` next.
    pub(crate) fn commit_to_deal(
        &mut self,
        connection: [u8; 32],
        deal: Deal,
        request: ChangeRequest,
    ) -> Result<(), Fault> {
        let next = self.phase.next_hand_mut().ok_or(Fault::ReadyNotDue)?;
        let entry =
            Entry::Dealt { connection, deal: deal.to_bytes().map_err(Fault::Deal)?, request };
        let claim = Claim { hand: self.score.hands + 1, connection, deal: deal.number() };
        let ready = Ready::sign(claim, request, &self.key);
        (next.readies[self.seat], next.deal) = (Some(ready), Some(Box::new(deal)));
        next.entries.push(entry.clone());
        self.effects.extend([Effect::Log(entry), Effect::Send(Message::Ready(ready))]);
        self.start_hand_if_ready()
    }

    pub(crate) fn hear_ready(&mut self, ready: Ready) -> Result<(), Fault> {
        // Stops a peer from playing on without signing for the hand that it lost.
        if let Phase::Signing { .. } = self.phase {
            return Err(Fault::ReadyBeforeReceipt);
        }
        self.note_peer_ready(ready)
    }

    pub(super) fn note_peer_ready(&mut self, ready: Ready) -> Result<(), Fault> {
        let peer = self.seat.peer();
        let is_due = self.farewells[peer].is_none() && !self.peer_is_ready();
        let request_check = self.check_request(ready.request);
        let next = self.phase.next_hand_mut().filter(|_| is_due).ok_or(Fault::ReadyNotDue)?;
        if !ready.is_signed_by(&self.header.keys[peer]) {
            return Err(Fault::BadSignature);
        }
        if ready.claim.hand != self.score.hands + 1 {
            return Err(Fault::ReadyForAnotherHand);
        }
        request_check?;
        next.readies[peer] = Some(ready);
        next.entries.push(Entry::PeerReady(ready));
        self.effects.push_back(Effect::Log(Entry::PeerReady(ready)));
        self.start_hand_if_ready()
    }

    /// Gives up the deal for a hand that has not started.
    pub(super) fn redeal(&mut self) {
        if let Some(next) = self.phase.next_hand_mut().filter(|next| !next.entries.is_empty()) {
            *next = NextHand::default();
            self.effects.push_back(Effect::Log(Entry::Redeal));
        }
    }

    /// The host's and the guest's, if we hold both for a hand that is not over.
    pub(super) fn both_readies(&self) -> Option<[Ready; 2]> {
        if let Phase::Playing(playing) = &self.phase {
            return Some(playing.readies);
        }
        let PerSeat { host, guest } = self.phase.next_hand()?.readies;
        Some([host?, guest?])
    }

    pub(super) fn start_hand_if_ready(&mut self) -> Result<(), Fault> {
        let Some(readies @ [host, guest]) = self.both_readies() else { return Ok(()) };
        if host.claim != guest.claim {
            return Err(Fault::ReadyForAnotherDeal);
        }
        // Stops a peer from starting a hand after the match was left, and finishing it only if it wins.
        let (Phase::Between(next), None) = (&mut self.phase, self.left) else { return Ok(()) };
        let deal = mem::take(next).deal.expect("our ready comes with its deal");
        let (settings, change) =
            (&self.header.settings, self.change_of([host.request, guest.request]));
        let score = change.map_or(Some(self.score.clone()), |it| self.score.changed(settings, &it));
        // Both seats' requests were checked, so only a damaged save fails here.
        let (setup, score) =
            score.and_then(|it| Some((it.next_hand(settings)?, it))).ok_or(Fault::Malformed)?;
        let hand = Box::new(GarbledHand::start(setup, *deal)?);
        let receipt =
            Receipt { hand: host.claim.hand, previous: self.chain.to_hex(), ..Receipt::default() };
        let change = change.map(|change| self.sign_change(&change, &score));
        self.phase = Phase::Playing(Box::new(Playing { hand, readies, receipt, score, change }));
        self.advance();
        Ok(())
    }
}
