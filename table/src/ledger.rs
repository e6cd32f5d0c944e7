//! A [`Game`] whose moves are signed, counted and logged, so that it outlives its connection and its
//! process. Like the game, it has no I/O and no clock.
//!
//! Every input is logged as an [`Entry`] before anything that follows from it. Ed25519 signs
//! deterministically, so the entries since the last [`Checkpoint`] rebuild the very same messages.

use std::collections::VecDeque;
use std::mem;
use std::sync::Arc;

use nodealer_link::{Identity, Signature};
use nodealer_mpc::{Deal, Seat};
use nodealer_poker::{self as poker, Action, IllegalAction, PerSeat};
use serde::{Deserialize, Serialize};
use zeroize::Zeroizing;

use crate::game::{self, Awaiting, Game, Move};
use crate::outcome::{Ending, Fault};
use crate::receipts::{Chain, Decision, Header, Line, Receipt, TITLE};
use crate::score::Score;
use crate::wire::{Claim, Message, Progress, Ready, Step, encode};

pub(crate) const READY_CONTEXT: &str = "nodealer 1 ready";

/// One input. Saved matches hold these, so their encoding is part of that format.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Entry {
    Dealt {
        connection: [u8; 32],
        deal: Zeroizing<Vec<u8>>,
    },
    PeerReady(Ready),
    /// No card of the next hand was opened before the connection was lost.
    Redeal,
    /// An [`Action`], as JSON.
    Acted(String),
    Heard(Step),
    Left,
}

/// The match when both have just signed a receipt. It holds no secret.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Checkpoint {
    pub(crate) score: Score,
    chain: Chain,
    heard: u64,
    /// Our signature is our last step, and the only one that the peer can still lack.
    sent: u64,
    signature: Signature,
}

pub(crate) enum Output {
    Log(Entry),
    /// These entries and the checkpoint replace all that was logged.
    Checkpoint(Checkpoint, Vec<Entry>),
    Send(Message),
    /// For the file of receipts.
    Text(String),
    Event(poker::Event),
}

pub(crate) struct Ledger {
    seat: Seat,
    identity: Arc<Identity>,
    header: Header,
    pub(crate) game: Game,
    chain: Chain,
    /// The receipt of the hand in play, so far.
    draft: Receipt,
    /// The receipt that we have signed and the peer has not.
    unsigned: Option<(Line, Signature)>,
    /// For the hand in play, or else the next.
    readies: PerSeat<Option<Ready>>,
    /// The entries behind `readies`, which outlast a checkpoint.
    ready_entries: Vec<Entry>,
    heard: u64,
    sent: u64,
    /// Our last steps, which the peer may lack.
    outbox: Vec<Step>,
    left: Option<Seat>,
    done: PerSeat<bool>,
    outputs: VecDeque<Output>,
}

impl Ledger {
    /// A match at its `checkpoint`, or else at its start.
    pub(crate) fn new(
        seat: Seat,
        identity: Arc<Identity>,
        header: Header,
        checkpoint: Option<Checkpoint>,
    ) -> Self {
        let score = checkpoint
            .as_ref()
            .map_or(Score::new(header.settings.stack), |point| point.score.clone());
        let mut ledger = Self {
            seat,
            identity,
            game: Game::new(seat, header.settings.clone(), score),
            header,
            chain: Chain::default(),
            draft: Receipt::default(),
            unsigned: None,
            readies: PerSeat::default(),
            ready_entries: Vec::new(),
            heard: 0,
            sent: 0,
            outbox: Vec::new(),
            left: None,
            done: PerSeat::default(),
            outputs: VecDeque::new(),
        };
        match checkpoint {
            Some(Checkpoint { chain, heard, sent, signature, .. }) => {
                (ledger.chain, ledger.heard, ledger.sent) = (chain, heard, sent);
                ledger.draft.previous = chain.to_hex();
                ledger.outbox.push(Step::Receipt(signature));
            }
            None => {
                ledger.outputs.push_back(Output::Text(format!("{TITLE}\n")));
                let terms = ledger.chain.add(&ledger.header);
                ledger.sign_receipt(terms);
            }
        }
        ledger.collect();
        ledger
    }

    /// Takes in a logged entry again, without logging it twice.
    pub(crate) fn replay(&mut self, entry: Entry) -> Result<(), Fault> {
        // Only the last entry's checkpoint is still due: an earlier one would erase this entry.
        self.outputs.retain(|output| !matches!(output, Output::Checkpoint(..)));
        match entry {
            Entry::Dealt { connection, deal } => {
                self.supply(connection, Deal::from_bytes(&deal).ok_or(Fault::Malformed)?)?
            }
            Entry::PeerReady(ready) => self.note_peer_ready(ready)?,
            Entry::Redeal => self.redeal(),
            Entry::Acted(json) => {
                let action = serde_json::from_str(&json).map_err(|_| Fault::Malformed)?;
                self.act(action).map_err(|_| Fault::OutOfOrder)?;
            }
            Entry::Heard(step) => self.hear(step)?,
            Entry::Left => self.leave(),
        }
        self.outputs.retain(|output| !matches!(output, Output::Log(_)));
        // A reveal is not logged, and a second one would look like cheating.
        self.game.forget_last_hand();
        Ok(())
    }

    pub(crate) fn next_output(&mut self) -> Option<Output> {
        self.outputs.pop_front()
    }

    pub(crate) fn is_final(&self) -> bool {
        self.game.score().is_final(&self.header.settings)
    }

    /// Whether both have signed every hand that is over.
    pub(crate) fn is_signed(&self) -> bool {
        self.unsigned.is_none()
    }

    /// Whether both have signed every hand so far, and `seat` has not said that it is ready.
    pub(crate) fn may_adjourn(&self, seat: Seat) -> bool {
        self.unsigned.is_none() && self.readies[seat].is_none()
    }

    pub(crate) fn awaiting(&self) -> Awaiting {
        self.game.awaiting()
    }

    /// Changes with every move of either seat.
    pub(crate) fn moves(&self) -> u64 {
        self.game.moves() + self.heard
    }

    pub(crate) fn leaver(&self) -> Option<Seat> {
        self.left.or(self.game.leaver())
    }

    pub(crate) fn ending(&self) -> Option<Ending> {
        match self.left {
            _ if self.unsigned.is_some() => None,
            Some(seat) => Some(Ending::Left(seat)),
            None => self.done[self.seat.peer()].then_some(Ending::Finished),
        }
    }

    /// Says that we are ready to play `deal`. The caller has seen [`Awaiting::Deal`].
    pub(crate) fn supply(&mut self, connection: [u8; 32], deal: Deal) -> Result<(), Fault> {
        self.log_ready(Entry::Dealt { connection, deal: deal.to_bytes().map_err(Fault::Deal)? });
        let claim = Claim { hand: self.game.score().hands + 1, connection, deal: deal.number() };
        let ready = Ready { claim, signature: self.identity.sign(READY_CONTEXT, &encode(&claim)) };
        self.readies[self.seat] = Some(ready);
        self.check_readies_match()?;
        self.outputs.push_back(Output::Send(Message::Ready(ready)));
        self.game.supply(deal)?;
        self.collect();
        Ok(())
    }

    pub(crate) fn hear_ready(&mut self, ready: Ready) -> Result<(), Fault> {
        // Stops a peer from playing on without signing for the hand that it lost.
        if self.unsigned.is_some() {
            return Err(Fault::OutOfOrder);
        }
        self.note_peer_ready(ready)
    }

    pub(crate) fn act(&mut self, action: Action) -> Result<(), IllegalAction> {
        let json = serde_json::to_string(&action).expect("an action is plain data");
        self.game.act(action)?;
        self.outputs.push_back(Output::Log(Entry::Acted(json)));
        self.collect();
        Ok(())
    }

    pub(crate) fn leave(&mut self) {
        self.outputs.push_back(Output::Log(Entry::Left));
        self.game.leave();
        self.collect();
    }

    /// The caller has logged [`Entry::Heard`] already, so that no crash can erase a failed check.
    pub(crate) fn hear(&mut self, step: Step) -> Result<(), Fault> {
        self.heard += 1;
        let peer = self.seat.peer();
        match step {
            Step::Decision(chosen, signature) => {
                let line =
                    self.chain.add(&Decision::new(self.game.score().hands + 1, peer, chosen));
                self.check_signature(&line, &signature)?;
                self.game.receive(Move::Hand(poker::Message::Move(chosen)))?;
                self.outputs.push_back(Output::Text(line.into_text(&[signature])));
            }
            Step::Open(opening) => self.game.receive(Move::Hand(poker::Message::Open(opening)))?,
            Step::Receipt(signature) => self.countersign(signature)?,
            Step::Leave => self.game.receive(Move::Leave)?,
            Step::Goodbye => self.game.receive(Move::Goodbye)?,
            Step::Done if self.done[self.seat] && !self.done[peer] => self.done[peer] = true,
            Step::Done => return Err(Fault::OutOfOrder),
        }
        self.collect();
        Ok(())
    }

    /// Ends any hand in play against `seat`, on our word alone. Nothing more is sent or signed.
    pub(crate) fn abandon(&mut self, seat: Seat) {
        self.game.forfeit(seat);
        while let Some(output) = self.game.next_output() {
            if let game::Output::Event(event) = output {
                self.outputs.push_back(Output::Event(event));
            }
        }
        self.outputs.retain(|output| matches!(output, Output::Event(_) | Output::Text(_)));
    }

    pub(crate) fn progress(&self) -> Progress {
        Progress {
            heard: self.heard,
            oldest: self.sent - self.outbox.len() as u64,
            sent: self.sent,
            dealt: self.game.score().hands + u64::from(self.readies[self.seat].is_some()),
            readies: self.readies.host.zip(self.readies.guest).map(Into::into),
        }
    }

    /// Brings a new connection to where the last one broke. Nothing that we have heard is unheard,
    /// whatever the peer claims, and a deal is given up only if we have opened none of it.
    pub(crate) fn reconcile(&mut self, theirs: Progress) -> Result<(), Ending> {
        let ours = self.progress();
        let is_behind = |one: &Progress, other: &Progress| {
            other.heard > one.sent
                || one.heard < other.oldest
                || other.readies.is_some_and(|[ready, _]| ready.claim.hand > one.dealt)
        };
        if is_behind(&theirs, &ours) {
            return Err(Ending::Outdated(self.seat.peer()));
        }
        if is_behind(&ours, &theirs) {
            return Err(Ending::Outdated(self.seat));
        }
        self.outputs.retain(|output| !matches!(output, Output::Send(_)));
        let lost = self.outbox.iter().skip((theirs.heard - ours.oldest) as usize);
        self.outputs.extend(lost.map(|step| Output::Send(Message::Step(step.clone()))));
        let shown = theirs.readies.filter(|[ready, _]| ready.claim.hand > self.game.score().hands);
        match (ours.readies, shown) {
            (Some(_), _) => {}
            (None, Some(both)) if self.readies[self.seat] == Some(both[self.seat.index()]) => {
                self.note_peer_ready(both[self.seat.peer().index()])?;
            }
            (None, Some(_)) => return Err(Ending::Outdated(self.seat)),
            (None, None) => self.redeal(),
        }
        Ok(())
    }

    fn log_ready(&mut self, entry: Entry) {
        self.ready_entries.push(entry.clone());
        self.outputs.push_back(Output::Log(entry));
    }

    fn redeal(&mut self) {
        self.outputs.push_back(Output::Log(Entry::Redeal));
        self.forget_readies();
        self.game.redeal();
    }

    fn forget_readies(&mut self) {
        self.readies = PerSeat::default();
        self.ready_entries.clear();
    }

    fn note_peer_ready(&mut self, ready: Ready) -> Result<(), Fault> {
        let peer = self.seat.peer();
        if !self.header.keys[peer].verify(READY_CONTEXT, &encode(&ready.claim), &ready.signature) {
            return Err(Fault::BadSignature);
        }
        self.log_ready(Entry::PeerReady(ready));
        self.readies[peer] = Some(ready);
        self.check_readies_match()?;
        self.pass_on_peer_ready()?;
        self.collect();
        Ok(())
    }

    fn check_readies_match(&self) -> Result<(), Fault> {
        match self.readies {
            PerSeat { host: Some(host), guest: Some(guest) } if host.claim != guest.claim => {
                Err(Fault::OutOfOrder)
            }
            _ => Ok(()),
        }
    }

    /// The next hand waits for both signatures on the last.
    fn pass_on_peer_ready(&mut self) -> Result<(), Fault> {
        match self.readies[self.seat.peer()] {
            Some(ready) if self.unsigned.is_none() => {
                self.game.receive(Move::Ready { hand: ready.claim.hand })
            }
            _ => Ok(()),
        }
    }

    fn check_signature(&self, line: &Line, signature: &Signature) -> Result<(), Fault> {
        line.is_signed(&self.header.keys[self.seat.peer()], signature)
            .then_some(())
            .ok_or(Fault::BadSignature)
    }

    fn send(&mut self, step: Step) {
        self.sent += 1;
        self.outbox.push(step.clone());
        self.outputs.push_back(Output::Send(Message::Step(step)));
    }

    fn sign_receipt(&mut self, line: Line) {
        let signature = line.sign(&self.identity);
        self.unsigned = Some((line, signature));
        self.draft.previous = self.chain.to_hex();
        self.forget_readies();
        self.send(Step::Receipt(signature));
    }

    fn countersign(&mut self, theirs: Signature) -> Result<(), Fault> {
        let (line, signature) = self.unsigned.take().ok_or(Fault::OutOfOrder)?;
        self.check_signature(&line, &theirs)?;
        let signatures = Seat::BOTH.map(|seat| if seat == self.seat { signature } else { theirs });
        self.outputs.push_back(Output::Text(line.into_text(&signatures)));
        // A checkpoint does not record who is leaving, and such a match is about to end anyway.
        if self.leaver().is_none() {
            self.outbox = vec![Step::Receipt(signature)];
            let Self { chain, heard, sent, .. } = *self;
            let checkpoint =
                Checkpoint { score: self.game.score().clone(), chain, heard, sent, signature };
            self.outputs.push_back(Output::Checkpoint(checkpoint, self.ready_entries.clone()));
        }
        self.pass_on_peer_ready()
    }

    /// Signs what the game puts out, and ends it if it has come to rest.
    fn collect(&mut self) {
        self.sign_outputs();
        match self.game.ending() {
            _ if self.left.is_some() => {}
            Some(Ending::Left(seat)) => {
                self.left = Some(seat);
                self.game.forfeit(seat);
                self.sign_outputs();
            }
            Some(_) if self.unsigned.is_none() && !self.done[self.seat] => {
                self.done[self.seat] = true;
                self.send(Step::Done);
            }
            _ => {}
        }
    }

    fn sign_outputs(&mut self) {
        while let Some(output) = self.game.next_output() {
            match output {
                game::Output::Send(Move::Hand(poker::Message::Move(chosen))) => {
                    let line = self.chain.add(&Decision::new(self.draft.hand, self.seat, chosen));
                    let signature = line.sign(&self.identity);
                    self.send(Step::Decision(chosen, signature));
                    self.outputs.push_back(Output::Text(line.into_text(&[signature])));
                }
                game::Output::Send(Move::Hand(poker::Message::Open(opening))) => {
                    self.send(Step::Open(opening))
                }
                game::Output::Send(Move::Leave) => self.send(Step::Leave),
                game::Output::Send(Move::Goodbye) => self.send(Step::Goodbye),
                // `supply` has sent it, signed.
                game::Output::Send(Move::Ready { .. }) => {}
                game::Output::Event(event) => self.witness(event),
            }
        }
    }

    fn witness(&mut self, event: poker::Event) {
        match &event {
            poker::Event::Hand { number, .. } => self.draft.hand = *number,
            poker::Event::Board { cards, .. } => self.draft.board.clone_from(cards),
            poker::Event::Show { seat, cards, .. } => self.draft.shown[*seat].clone_from(cards),
            &poker::Event::Result { left, .. } => {
                let Score { stacks, net, .. } = *self.game.score();
                let line =
                    self.chain.add(&Receipt { left, stacks, net, ..mem::take(&mut self.draft) });
                self.sign_receipt(line);
            }
            _ => {}
        }
        self.outputs.push_back(Output::Event(event));
    }
}
