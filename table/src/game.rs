//! One seat's side of a match, as a state machine with no I/O and no clock.
//!
//! It depends only on the deals, our decisions and the peer's moves, so a log of those rebuilds it.
//!
//! Leaving takes two messages, because a decision may cross a `Leave` on the wire. After `Leave`
//! and `Goodbye` neither seat decides anything, but both still open the cards that are due. They
//! therefore stop at the same point of the hand, and agree on what the leaver forfeits.

use std::collections::VecDeque;

use nodealer_mpc::{Deal, Opening, Seat};
use nodealer_poker::{self as poker, Action, Card, Hand, IllegalAction, PerSeat, Turn};

use crate::outcome::{Ending, Fault};
use crate::score::Score;
use crate::settings::Settings;

/// What one [`Game`] tells the other.
#[derive(Clone, Debug)]
#[cfg_attr(fuzzing, derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Move {
    /// The sender holds the deal for this hand. The hand starts when both have said so.
    Ready {
        hand: u64,
    },
    Hand(poker::Message),
    Leave,
    Goodbye,
}

pub(crate) enum Output {
    Send(Move),
    Event(poker::Event),
}

/// What must happen for the match to go on.
pub(crate) enum Awaiting {
    Deal,
    /// The end of our own pause or break.
    Release,
    PeerReady,
    OurDecision(Turn),
    PeerDecision,
    /// A move that the peer's program makes by itself.
    PeerProgram,
    /// The last moves of a match that someone is leaving.
    Farewell,
}

impl Awaiting {
    /// Whether the wait is for our own player, and so goes on without a connection.
    pub(crate) fn is_ours(&self) -> bool {
        matches!(self, Self::Release | Self::OurDecision(_))
    }
}

enum Phase {
    Between { ready: PerSeat<bool> },
    Playing(Box<Hand>),
}

impl Phase {
    fn between() -> Self {
        Self::Between { ready: PerSeat::from_fn(|_| false) }
    }
}

pub(crate) struct Game {
    seat: Seat,
    settings: Settings,
    score: Score,
    /// The deal for the next hand.
    deal: Option<Deal>,
    phase: Phase,
    /// The last hand that was settled, whose winner may yet show.
    previous: Option<Box<Hand>>,
    leaving: PerSeat<bool>,
    /// Who has sent `Leave` or `Goodbye`.
    stopped: PerSeat<bool>,
    moves: u64,
    outputs: VecDeque<Output>,
}

impl Game {
    pub(crate) fn new(seat: Seat, settings: Settings, score: Score) -> Self {
        Self {
            seat,
            score,
            settings,
            deal: None,
            phase: Phase::between(),
            previous: None,
            leaving: PerSeat::from_fn(|_| false),
            stopped: PerSeat::from_fn(|_| false),
            moves: 0,
            outputs: VecDeque::new(),
        }
    }

    pub(crate) fn score(&self) -> &Score {
        &self.score
    }

    pub(crate) fn hands_started(&self) -> u64 {
        self.score.hands + u64::from(matches!(self.phase, Phase::Playing(_)))
    }

    /// Counts the moves of both seats, so that a caller can tell when a new wait has begun.
    pub(crate) fn moves(&self) -> u64 {
        self.moves
    }

    pub(crate) fn next_output(&mut self) -> Option<Output> {
        self.outputs.pop_front()
    }

    pub(crate) fn awaiting(&self) -> Awaiting {
        match &self.phase {
            _ if self.stopped[self.seat] => Awaiting::Farewell,
            Phase::Between { .. } if self.score.is_final(&self.settings) => Awaiting::PeerProgram,
            Phase::Between { ready } if !ready[self.seat] => Awaiting::Deal,
            Phase::Playing(hand) if hand.peer_is_deciding() => Awaiting::PeerDecision,
            Phase::Playing(hand) => {
                hand.turn().map_or(Awaiting::PeerProgram, Awaiting::OurDecision)
            }
            Phase::Between { .. } => Awaiting::PeerReady,
        }
    }

    /// Why the match is over, if it has come to an orderly end.
    pub(crate) fn ending(&self) -> Option<Ending> {
        let at_rest = match &self.phase {
            Phase::Between { .. } if self.score.is_final(&self.settings) => {
                return Some(Ending::Finished);
            }
            Phase::Between { .. } => true,
            Phase::Playing(hand) => hand.peer_is_deciding() || hand.turn().is_some(),
        };
        self.leaver().filter(|_| at_rest && self.stopped[self.seat.peer()]).map(Ending::Left)
    }

    /// Who has asked to leave. If both did at once, the one whose turn it is folds.
    pub(crate) fn leaver(&self) -> Option<Seat> {
        let first = match &self.phase {
            Phase::Playing(hand) if hand.peer_is_deciding() => self.seat.peer(),
            _ => self.seat,
        };
        [first, first.peer()].into_iter().find(|&seat| self.leaving[seat])
    }

    /// Whether we are leaving, and cannot tell that the peer knows.
    pub(crate) fn is_leaving_unheard(&self) -> bool {
        self.leaving[self.seat] && !self.stopped[self.seat.peer()]
    }

    /// Says that we are ready to play `deal`. The caller has seen [`Awaiting::Deal`].
    pub(crate) fn supply(&mut self, deal: Deal) -> Result<(), Fault> {
        if let Phase::Between { ready } = &mut self.phase {
            (ready[self.seat], self.deal) = (true, Some(deal));
            self.send(Move::Ready { hand: self.score.hands + 1 });
        }
        self.advance()
    }

    /// Gives up the deal for a hand that has not started.
    pub(crate) fn redeal(&mut self) {
        if let Phase::Between { .. } = self.phase {
            (self.phase, self.deal) = (Phase::between(), None);
        }
    }

    /// Makes our decision. The caller has seen [`Awaiting::OurDecision`].
    pub(crate) fn act(&mut self, action: Action) -> Result<(), IllegalAction> {
        if let Phase::Playing(hand) = &mut self.phase {
            hand.act(action)?;
        }
        self.collect();
        Ok(())
    }

    /// Drops the last hand that was settled, so that neither seat can reveal it.
    pub(crate) fn forget_last_hand(&mut self) {
        self.previous = None;
    }

    pub(crate) fn may_reveal(&self) -> bool {
        self.previous.as_ref().is_some_and(|hand| hand.may_reveal())
    }

    pub(crate) fn reveal(&mut self) -> Option<(Vec<Card>, Opening)> {
        self.previous.as_mut()?.reveal()
    }

    /// Gives `None` for an older hand than the last: an honest reveal may cross a fold on the wire.
    pub(crate) fn read_revealed(
        &mut self,
        hand: u64,
        opening: &Opening,
    ) -> Result<Option<Vec<Card>>, Fault> {
        match &mut self.previous {
            Some(previous) if hand == self.score.hands => {
                Ok(Some(previous.read_revealed(opening)?))
            }
            _ => Ok(None),
        }
    }

    pub(crate) fn leave(&mut self) {
        if !self.stopped[self.seat] {
            self.leaving[self.seat] = true;
            self.stop(Move::Leave);
        }
    }

    pub(crate) fn receive(&mut self, theirs: Move) -> Result<(), Fault> {
        let peer = self.seat.peer();
        let may_decide = !self.stopped[peer];
        match (theirs, &mut self.phase) {
            (Move::Ready { hand }, Phase::Between { ready })
                if may_decide && !ready[peer] && hand == self.score.hands + 1 =>
            {
                ready[peer] = true;
            }
            (Move::Hand(message), Phase::Playing(hand)) => hand.receive(message)?,
            (Move::Leave, _) if may_decide => {
                self.leaving[peer] = true;
                self.stopped[peer] = true;
                if !self.stopped[self.seat] {
                    self.stop(Move::Goodbye);
                }
            }
            (Move::Goodbye, _) if may_decide && self.leaving[self.seat] => {
                self.stopped[peer] = true
            }
            _ => return Err(Fault::OutOfOrder),
        }
        self.moves += 1;
        self.advance()
    }

    /// Ends any hand in play against `seat`. Nothing is sent after this.
    pub(crate) fn forfeit(&mut self, seat: Seat) {
        self.stopped = PerSeat::from_fn(|_| true);
        if let Phase::Playing(hand) = &mut self.phase {
            hand.forfeit(seat);
        }
        self.collect();
        self.outputs.retain(|output| matches!(output, Output::Event(_)));
    }

    fn stop(&mut self, last: Move) {
        self.stopped[self.seat] = true;
        self.send(last);
    }

    fn send(&mut self, ours: Move) {
        self.moves += 1;
        self.outputs.push_back(Output::Send(ours));
    }

    /// Starts the next hand if both seats are ready for it.
    fn advance(&mut self) -> Result<(), Fault> {
        self.collect();
        if let Phase::Between { ready: PerSeat { host: true, guest: true } } = self.phase
            && let Some(deal) = self.deal.take()
        {
            self.phase =
                Phase::Playing(Box::new(Hand::start(self.score.next_hand(&self.settings), deal)?));
            self.collect();
        }
        Ok(())
    }

    /// Takes the hand's outputs, and settles it if it is over.
    fn collect(&mut self) {
        while let Phase::Playing(hand) = &mut self.phase {
            match (hand.next_output(), hand.result()) {
                (Some(poker::Output::Send(message)), _) => self.send(Move::Hand(message)),
                (Some(poker::Output::Event(event)), _) => {
                    self.outputs.push_back(Output::Event(event))
                }
                (None, Some(stacks)) => {
                    self.score.settle(&self.settings, stacks);
                    if let Phase::Playing(hand) =
                        std::mem::replace(&mut self.phase, Phase::between())
                    {
                        self.previous = Some(hand);
                    }
                }
                (None, None) => return,
            }
        }
    }
}
