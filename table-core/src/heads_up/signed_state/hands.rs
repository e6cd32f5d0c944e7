//! Playing a hand, with a signature on each decision and on the receipt.

use std::mem;

use nodealer_mpc::{Opening, Seat};
use nodealer_poker::{self as poker, Action, Card, GarbledHand, IllegalAction, Move, SeatId};

use super::phase::{NextHand, Phase};
use super::{Checkpoint, Effect, Entry, SignedState};
use crate::heads_up::wire::Step;
use crate::receipts::{DecisionLine, Receipt, UnsignedLine};
use crate::{Fault, Signature, TableEvent};

impl SignedState {
    /// Makes our decision. Nothing changes if it is not legal.
    pub(crate) fn act(&mut self, action: Action) -> Result<(), IllegalAction> {
        let json = serde_json::to_string(&action).expect("an action is plain data");
        self.hand_in_play().map_err(|_| IllegalAction::OutOfTurn)?.act(&action)?;
        self.effects.push_back(Effect::Log(Entry::Acted(json)));
        self.advance();
        Ok(())
    }

    pub(crate) fn may_reveal(&self) -> bool {
        self.last_hand.as_ref().is_some_and(|hand| hand.may_reveal())
    }

    pub(crate) fn reveal(&mut self) -> Option<(Vec<Card>, Opening)> {
        self.last_hand.as_mut()?.reveal()
    }

    /// Gives `None` for an older hand than the last: an honest reveal may cross a fold on the wire.
    pub(crate) fn read_revealed(
        &mut self,
        number: u64,
        opening: &Opening,
    ) -> Result<Option<Vec<Card>>, Fault> {
        let hand = self.last_hand.as_mut().filter(|_| number == self.score.hands);
        Ok(hand.map(|hand| hand.read_revealed(opening)).transpose()?)
    }

    /// Ends any hand in play against `seat`, on our word alone. Nothing more is sent or signed.
    pub(crate) fn abandon(&mut self, seat: Seat) {
        self.effects.retain(|effect| !matches!(effect, Effect::Send(_)));
        self.last_hand = None;
        let Phase::Playing(playing) = &mut self.phase else { return };
        playing.hand.forfeit(seat);
        while let Some(output) = playing.hand.next_output() {
            if let poker::HandOutput::Event(event) = output {
                self.effects.push_back(Effect::Event(TableEvent::Hand(event)));
            }
        }
        let stacks = playing.hand.result().expect("a forfeit ends the hand").stacks;
        self.score = playing.score.clone();
        self.score.settle(&self.header.settings, (&stacks).into());
    }

    pub(super) fn hand_in_play(&mut self) -> Result<&mut GarbledHand, Fault> {
        match &mut self.phase {
            Phase::Playing(playing) => Ok(&mut playing.hand),
            _ => Err(Fault::OutOfOrder),
        }
    }

    pub(super) fn hear_decision(&mut self, chosen: Move, theirs: Signature) -> Result<(), Fault> {
        let line =
            self.chain.add(&DecisionLine::new(self.score.hands + 1, self.seat.peer(), chosen));
        self.check_signature(&line, &theirs)?;
        self.hand_in_play()?.receive(poker::Message::Move(chosen))?;
        self.effects.push_back(Effect::ReceiptLine(line.into_text(&[theirs])));
        Ok(())
    }

    pub(super) fn hear_receipt(&mut self, theirs: Signature) -> Result<(), Fault> {
        let Phase::Signing { line, .. } = &self.phase else { return Err(Fault::ReceiptNotDue) };
        self.check_signature(line, &theirs)?;
        let Phase::Signing { line, ours, next } = mem::replace(&mut self.phase, Phase::Closed)
        else {
            unreachable!("the phase was matched above")
        };
        self.write_signed_by_both(line, ours, theirs);
        self.signed_hands = self.score.hands;
        // A checkpoint does not record who is leaving, and such a match is about to end anyway.
        if self.leaver().is_none() {
            self.outbox = vec![Step::Receipt(ours)];
            let Self { chain, heard, sent, .. } = *self;
            let point =
                Checkpoint { score: self.score.clone(), chain, heard, sent, signature: ours };
            self.effects.push_back(Effect::Checkpoint(point, next.entries.clone()));
        }
        self.phase = Phase::Between(next);
        self.start_hand_if_ready()
    }

    pub(super) fn sign_receipt(&mut self, line: UnsignedLine) {
        let ours = line.sign(&self.key);
        let signing = Phase::Signing { line, ours, next: NextHand::default() };
        if let Phase::Playing(playing) = mem::replace(&mut self.phase, signing) {
            self.last_hand = Some(playing.hand);
        }
        self.send(Step::Receipt(ours));
    }

    /// Passes on what the hand puts out, and settles it if it is over.
    pub(super) fn sign_hand_outputs(&mut self) {
        while let Phase::Playing(playing) = &mut self.phase
            && let Some(output) = playing.hand.next_output()
        {
            match output {
                poker::HandOutput::Send(poker::Message::Move(chosen)) => {
                    let decision = DecisionLine::new(playing.receipt.hand, self.seat, chosen);
                    let line = self.chain.add(&decision);
                    let signature = line.sign(&self.key);
                    self.send(Step::Decision(chosen, signature));
                    self.effects.push_back(Effect::ReceiptLine(line.into_text(&[signature])));
                }
                poker::HandOutput::Send(poker::Message::Open(opening)) => {
                    self.send(Step::Open(opening));
                }
                poker::HandOutput::Event(event) => {
                    let receipt = &mut playing.receipt;
                    match &event {
                        poker::HandEvent::Board { cards, .. } => receipt.board.clone_from(cards),
                        poker::HandEvent::Show { seat, cards, .. } => {
                            receipt.shown[seat.role()].clone_from(cards);
                        }
                        poker::HandEvent::End(result) => {
                            let (stacks, left) =
                                ((&result.stacks).into(), result.left.map(SeatId::role));
                            self.score = playing.score.clone();
                            self.score.settle(&self.header.settings, stacks);
                            let net = self.score.net;
                            let receipt = Receipt { left, stacks, net, ..mem::take(receipt) };
                            let line = self.chain.add(&receipt);
                            self.sign_receipt(line);
                        }
                        _ => {}
                    }
                    self.effects.push_back(Effect::Event(TableEvent::Hand(event)));
                }
            }
        }
    }

    pub(super) fn write_signed_by_both(
        &mut self,
        line: UnsignedLine,
        ours: Signature,
        theirs: Signature,
    ) {
        let signatures = Seat::BOTH.map(|seat| if seat == self.seat { ours } else { theirs });
        self.effects.push_back(Effect::ReceiptLine(line.into_text(&signatures)));
    }

    pub(super) fn check_signature(
        &self,
        line: &UnsignedLine,
        signature: &Signature,
    ) -> Result<(), Fault> {
        let is_signed = line.is_signed(&self.header.keys[self.seat.peer()], signature);
        is_signed.then_some(()).ok_or(Fault::BadSignature)
    }
}
