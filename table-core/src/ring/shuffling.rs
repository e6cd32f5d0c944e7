//! The making of the next deck: a round of keys, and then a round for each seat's shuffle.
//!
//! Nothing here is saved. Until the readies are complete nobody has seen a card, so a deck that
//! fails is simply made again.

use std::time::Duration;

use nodealer_poker::{SeatId, SeatSet, Seats};
use rand_chacha::ChaCha20Rng;

use super::crypto::{Crypto, DeckKey, Progress};
use super::signed::{Bytes, Hash, Signed};
use super::terms::{Table, whole_deck};
use super::wire::{DeckMessage, DeckPlan};
use crate::{Cheat, SigningKey, TableEvent};

pub(super) struct Shuffling<C: Crypto> {
    pub(super) plan: DeckPlan,
    /// The hash of the plan and of every closed round.
    transcript: Hash,
    stage: Stage<C>,
    given: Seats<(Hash, C::Checked)>,
    /// Our seat, if we are one of its players.
    you: Option<SeatId>,
    /// Our key of this deck, until we sign a ready with it.
    key: Option<DeckKey>,
    /// The digest of our message in this round.
    answer: Option<Hash>,
    bytes: u64,
    began: Duration,
}

enum Stage<C: Crypto> {
    Mixing(C::Mixer),
    Done { deck: Bytes, time: Duration },
    Failed,
}

/// The seats that owe a message to `mixer`, whose players sit in `seats`.
pub(super) fn owing<C: Crypto>(mixer: &C::Mixer, seats: SeatSet) -> SeatSet {
    C::owing(mixer).into_iter().filter_map(|player| seats.iter().nth(player)).collect()
}

impl<C: Crypto> Shuffling<C> {
    /// `ours` is our seat and our key for this deck, if we are one of its players.
    pub(super) fn new(
        table: &Table,
        plan: DeckPlan,
        ours: Option<(SeatId, DeckKey)>,
        now: Duration,
    ) -> Self {
        let mixer = C::mixer(&table.deck_name(plan.name, &plan.keys), &whole_deck());
        let (you, key) = ours.unzip();
        Self {
            transcript: Hash::of("deck", &(table.id, &plan)),
            plan,
            stage: mixer.map_or(Stage::Failed, Stage::Mixing),
            given: Seats::default(),
            you,
            key,
            answer: None,
            bytes: 0,
            began: now,
        }
    }

    pub(super) fn transcript(&self) -> Hash {
        self.transcript
    }

    /// Who has yet to give a message in this round.
    pub(super) fn awaited(&self) -> SeatSet {
        let Stage::Mixing(mixer) = &self.stage else { return SeatSet::EMPTY };
        owing::<C>(mixer, self.plan.keys.seats()) - self.given.seats()
    }

    pub(super) fn has_failed(&self) -> bool {
        matches!(self.stage, Stage::Failed)
    }

    /// The final deck, once we have checked every shuffle.
    pub(super) fn deck(&self) -> Option<&Bytes> {
        if let Stage::Done { deck, .. } = &self.stage { Some(deck) } else { None }
    }

    pub(super) fn cost(&self) -> Option<TableEvent> {
        let Stage::Done { time, .. } = self.stage else { return None };
        Some(TableEvent::Shuffled {
            players: self.plan.keys.seats().len(),
            bytes: self.bytes,
            time,
        })
    }

    /// A deck's key may be used for only one ready, so it can be taken only once.
    pub(super) fn take_key(&mut self) -> Option<DeckKey> {
        self.key.take()
    }

    /// Our message for this round, if one is due.
    pub(super) fn answer(
        &mut self,
        signer: &SigningKey,
        rng: &mut ChaCha20Rng,
    ) -> Option<Signed<DeckMessage>> {
        let seat = self.you.filter(|&you| self.answer.is_none() && self.awaited().contains(you))?;
        let Stage::Mixing(mixer) = &mut self.stage else { return None };
        let player = self.plan.keys.seats().rank_of(seat);
        let message = C::message(mixer, player, self.key.as_ref()?, None, rng)?;
        let signed = Signed::new::<C>(signer, seat, self.transcript, DeckMessage(Bytes(message)));
        self.answer = Some(signed.digest());
        Some(signed)
    }

    /// Takes in a message, and says whether it belongs to this round.
    pub(super) fn take(
        &mut self,
        message: &Signed<DeckMessage>,
        now: Duration,
    ) -> Result<bool, Cheat> {
        let (seat, DeckMessage(Bytes(bytes))) = (message.seat, &message.body);
        let is_due = message.on == self.transcript && self.awaited().contains(seat);
        // Otherwise the host could reuse a deck's name, and make that deck again from our old
        // messages.
        let is_replayed = self.you == Some(seat) && self.answer != Some(message.digest());
        if !is_due || is_replayed || !message.is_genuine::<C>(&self.plan.keys) {
            return Ok(false);
        }
        let Stage::Mixing(mixer) = &self.stage else { return Ok(false) };
        let checked = C::check(mixer, self.plan.keys.seats().rank_of(seat), bytes);
        self.given
            .insert(seat, (message.digest(), checked.inspect_err(|_| self.stage = Stage::Failed)?));
        self.bytes += bytes.len() as u64;
        if self.awaited().is_empty() {
            self.close_round(now);
        }
        Ok(true)
    }

    fn close_round(&mut self, now: Duration) {
        let Stage::Mixing(mixer) = std::mem::replace(&mut self.stage, Stage::Failed) else {
            return;
        };
        let given = std::mem::take(&mut self.given);
        let (digests, checked): (Vec<_>, Vec<_>) = given.values().cloned().unzip();
        self.transcript = Hash::of("deck round", &(self.transcript, digests));
        self.answer = None;
        self.stage = match C::close_round(mixer, checked) {
            Some(Progress::Next(mixer)) => Stage::Mixing(mixer),
            Some(Progress::Done(deck)) => Stage::Done {
                deck: Bytes(C::deck_to_bytes(&deck)),
                time: now.saturating_sub(self.began),
            },
            None => Stage::Failed,
        };
    }
}
