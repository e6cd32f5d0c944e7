//! The part of a match that is signed, counted and logged, and so outlives its connection and its
//! process. It knows no time.
//!
//! Every input is logged as an [`Entry`] before anything that follows from it. Ed25519 signs
//! deterministically, so the entries since the last [`Checkpoint`] rebuild the very same messages.

mod changes;
mod hands;
mod leaving;
mod phase;
mod readies;
mod reconcile;

use std::collections::VecDeque;
use std::sync::Arc;

use nodealer_mpc::{Deal, Seat};
use nodealer_poker::{self as poker, GarbledHand, PerSeat};
use serde::{Deserialize, Serialize};
use zeroize::Zeroizing;

use super::wire::{ChangeRequest, Message, Ready, Step};
use crate::receipts::{Chain, Header};
use crate::score::Score;
use crate::{Fault, Settings, Signature, SigningKey, TableEvent};
use leaving::Farewell;
use phase::{NextHand, Phase};

pub(crate) use phase::Awaited;

/// One input, as a saved match holds it.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Entry {
    Dealt {
        connection: [u8; 32],
        deal: Zeroizing<Vec<u8>>,
        request: ChangeRequest,
    },
    PeerReady(Ready),
    /// No card of the next hand was opened before the connection was lost.
    Redeal,
    /// Our [`Action`](poker::Action), as JSON.
    Acted(String),
    Heard(Step),
    Left,
}

/// The match when both have just signed a receipt, as a save holds it. It has no secret.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Checkpoint {
    pub(crate) score: Score,
    pub(crate) chain: Chain,
    pub(crate) heard: u64,
    pub(crate) sent: u64,
    /// Our last step, and the only one that the peer can still lack.
    pub(crate) signature: Signature,
}

/// What follows from an input, in order.
#[allow(clippy::large_enum_variant, reason = "most are events, and few are queued")]
pub(crate) enum Effect {
    Log(Entry),
    /// The checkpoint and these entries replace all that was logged.
    Checkpoint(Checkpoint, Vec<Entry>),
    Send(Message),
    /// A line for the file of receipts.
    ReceiptLine(String),
    Event(TableEvent),
}

pub(crate) struct SignedState {
    seat: Seat,
    key: Arc<SigningKey>,
    header: Header,
    phase: Phase,
    score: Score,
    signed_hands: u64,
    chain: Chain,
    /// The last hand that was settled, whose winner may yet show.
    last_hand: Option<Box<GarbledHand>>,
    /// Each seat's word that it will decide nothing more.
    farewells: PerSeat<Option<Farewell>>,
    /// Whose leaving ended the match, once both seats have stopped at the same point.
    left: Option<Seat>,
    heard: u64,
    sent: u64,
    /// Our last steps, which the peer may lack.
    outbox: Vec<Step>,
    /// Whether this state was read from a disk, and no peer has yet agreed with it.
    unconfirmed: bool,
    effects: VecDeque<Effect>,
}

impl SignedState {
    /// A new match, whose terms we sign.
    pub(crate) fn new(seat: Seat, key: Arc<SigningKey>, header: Header) -> Self {
        let mut state = Self::blank(seat, key, header);
        state.effects.push_back(Effect::ReceiptLine(format!("{}\n", state.header.title())));
        let terms = state.chain.add(&state.header);
        state.sign_receipt(terms);
        state
    }

    /// A saved match at its `checkpoint`, or else at its start.
    pub(crate) fn restore(
        seat: Seat,
        key: Arc<SigningKey>,
        header: Header,
        checkpoint: Option<Checkpoint>,
    ) -> Self {
        let mut state = match checkpoint {
            None => Self::new(seat, key, header),
            Some(Checkpoint { score, chain, heard, sent, signature }) => Self {
                signed_hands: score.hands,
                score,
                chain,
                heard,
                sent,
                outbox: vec![Step::Receipt(signature)],
                ..Self::blank(seat, key, header)
            },
        };
        state.unconfirmed = true;
        state.close_if_over();
        state
    }

    fn blank(seat: Seat, key: Arc<SigningKey>, header: Header) -> Self {
        Self {
            seat,
            key,
            phase: Phase::Between(NextHand::default()),
            score: Score::new(header.settings.stack),
            header,
            signed_hands: 0,
            chain: Chain::default(),
            last_hand: None,
            farewells: PerSeat::default(),
            left: None,
            heard: 0,
            sent: 0,
            outbox: Vec::new(),
            unconfirmed: false,
            effects: VecDeque::new(),
        }
    }

    /// Takes in a logged entry again, without logging it twice.
    pub(crate) fn replay(&mut self, entry: Entry) -> Result<(), Fault> {
        // Only the last entry's checkpoint is still due: an earlier one would erase this entry.
        self.effects.retain(|effect| !matches!(effect, Effect::Checkpoint(..)));
        match entry {
            Entry::Dealt { connection, deal, request } => {
                let deal = Deal::from_bytes(&deal).ok_or(Fault::Malformed)?;
                self.commit_to_deal(connection, deal, request)?;
            }
            Entry::PeerReady(ready) => self.note_peer_ready(ready)?,
            Entry::Redeal => self.redeal(),
            Entry::Acted(json) => {
                let action = serde_json::from_str(&json).map_err(|_| Fault::Malformed)?;
                self.act(action).map_err(|_| Fault::Malformed)?;
            }
            Entry::Heard(step) => self.hear(step)?,
            Entry::Left => self.leave(),
        }
        self.effects.retain(|effect| !matches!(effect, Effect::Log(_) | Effect::Send(_)));
        // A reveal is not logged, and a second one would look like cheating.
        self.last_hand = None;
        Ok(())
    }

    /// Takes in the peer's next step. It is logged before it is checked, so that a check which
    /// fails here fails again on resuming.
    pub(crate) fn hear(&mut self, step: Step) -> Result<(), Fault> {
        self.effects.push_back(Effect::Log(Entry::Heard(step.clone())));
        self.heard += 1;
        match step {
            // Stops a peer from playing with chips that it has not signed for.
            Step::Decision(..) | Step::Open(_) if self.peer_owes_change() => {
                return Err(Fault::ChangeNotSigned);
            }
            Step::Change(signature) => self.hear_change(signature)?,
            Step::Decision(chosen, signature) => self.hear_decision(chosen, signature)?,
            Step::Open(opening) => self.hand_in_play()?.receive(poker::Message::Open(opening))?,
            Step::Receipt(signature) => self.hear_receipt(signature)?,
            Step::Leave => self.hear_farewell(Farewell::Leave)?,
            Step::Goodbye => self.hear_farewell(Farewell::Goodbye)?,
            Step::Close(signature) => self.hear_close(&signature)?,
        }
        self.advance();
        Ok(())
    }

    pub(crate) fn next_effect(&mut self) -> Option<Effect> {
        self.effects.pop_front()
    }

    /// Takes the lines for the receipts ahead of the other effects.
    pub(crate) fn take_receipt_lines(&mut self) -> Vec<String> {
        let mut lines = Vec::new();
        for effect in std::mem::take(&mut self.effects) {
            match effect {
                Effect::ReceiptLine(line) => lines.push(line),
                other => self.effects.push_back(other),
            }
        }
        lines
    }

    pub(crate) fn header(&self) -> &Header {
        &self.header
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.header.settings
    }

    pub(crate) fn score(&self) -> &Score {
        &self.score
    }

    pub(crate) fn signed_hands(&self) -> u64 {
        self.signed_hands
    }

    /// The steps of both seats so far.
    pub(crate) fn steps(&self) -> u64 {
        self.heard + self.sent
    }

    /// Does all that follows by itself from the last input.
    fn advance(&mut self) {
        self.sign_hand_outputs();
        self.settle_leaving();
        self.close_if_over();
    }

    fn send(&mut self, step: Step) {
        self.sent += 1;
        self.outbox.push(step.clone());
        self.effects.push_back(Effect::Send(Message::Step(step)));
    }
}
