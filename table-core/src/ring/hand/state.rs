//! A hand at one history: who owes which step, whether a step is valid, and what follows.
//!
//! Nothing here depends on the order in which a round's steps arrive, or on whose replica it is.
//! So every seat judges a step alike, which is what lets a false one convict.

use nodealer_poker::{Card, LiveHand, Move, Reveal, SeatId, SeatSet, Seats};
use rand_chacha::ChaCha20Rng;

use super::cards::{Cards, CheckedShares, DeckKeys};
use crate::ring::crypto::{Crypto, DeckName};
use crate::ring::signed::Bytes;
use crate::ring::wire::Step;
use crate::{Cheat, Fault};

#[derive(Clone)]
pub(super) struct State<C: Crypto> {
    pub(super) live: LiveHand,
    cards: Cards<C>,
    board: Vec<Card>,
    /// Every position that was dealt to a seat, discards included.
    dealt: Vec<(SeatId, usize)>,
    /// Who has signed a fold or a muck.
    pub(super) folded: SeatSet,
    /// Whose fold said that they leave.
    pub(super) left: SeatSet,
    /// Whom a roll has put out.
    pub(super) out: SeatSet,
}

/// A step that passed its check.
#[derive(Clone)]
pub(super) enum Checked<C: Crypto> {
    Decide { chosen: Move, leaves: bool, shares: CheckedShares<C> },
    Shares(CheckedShares<C>),
    Stub(C::Checked),
}

/// Our seat with its keys, if we hold the key of the hand's deck.
pub(super) type Ours<'a> = Option<(SeatId, &'a DeckKeys)>;

impl<C: Crypto> State<C> {
    pub(super) fn new(live: LiveHand, cards: Cards<C>) -> Self {
        let none = SeatSet::EMPTY;
        Self {
            live,
            cards,
            board: Vec::new(),
            dealt: Vec::new(),
            folded: none,
            left: none,
            out: none,
        }
    }

    pub(super) fn cards(&self) -> &Cards<C> {
        &self.cards
    }

    pub(super) fn owing(&self) -> SeatSet {
        match (self.cards.stub_owing(), self.live.decision()) {
            _ if self.live.result().is_some() => SeatSet::EMPTY,
            (Some(seats), _) => seats,
            (None, Some(decision)) => decision.seat.into(),
            (None, None) => self.live.contenders().filter(|seat| !self.shares_due(seat).is_empty()),
        }
    }

    /// The positions of which `seat` must now give its share. Those who folded gave theirs then.
    fn shares_due(&self, seat: SeatId) -> Vec<usize> {
        let positions = |reveal: &Reveal| match reveal {
            Reveal::Deal(owner, positions) if *owner != seat => positions.clone().collect(),
            Reveal::Show(owner, positions) if *owner == seat => positions.clone(),
            Reveal::Board(positions) => positions.clone().collect(),
            Reveal::Deal(..) | Reveal::Show(..) => Vec::new(),
        };
        self.live.due().flat_map(positions).collect()
    }

    /// The positions whose shares go with a move. A fold shares all that the others may yet be
    /// dealt, so that the folder is never needed again, unless it ends the hand or a stub will deal
    /// those cards.
    fn shares_with(&self, seat: SeatId, chosen: Move) -> Vec<usize> {
        let others = self.live.contenders() - seat;
        match chosen {
            Move::Fold if others.len() > 1 && !self.cards.needs_stub() => self.live.undealt(others),
            _ => Vec::new(),
        }
    }

    pub(super) fn decide(
        &self,
        (seat, keys): (SeatId, &DeckKeys),
        chosen: Move,
        leaves: bool,
        rng: &mut ChaCha20Rng,
    ) -> Option<Step> {
        let shares = self.cards.share(seat, keys, &self.shares_with(seat, chosen), rng)?;
        Some(Step::Decide { chosen, leaves, shares })
    }

    /// Our step in a round that needs no decision.
    pub(super) fn answer(
        &mut self,
        (seat, keys): (SeatId, &DeckKeys),
        rng: &mut ChaCha20Rng,
    ) -> Option<Step> {
        match self.cards.stub_name() {
            Some(_) => self.cards.stub_message(seat, keys, rng).map(Step::Stub),
            None => self.cards.share(seat, keys, &self.shares_due(seat), rng).map(Step::Shares),
        }
    }

    /// Checks the step of a seat that owes one.
    pub(super) fn check(&self, seat: SeatId, step: &Step) -> Result<Checked<C>, Cheat> {
        let is_decision = self.live.decision().is_some();
        match step {
            &Step::Decide { chosen, leaves, ref shares } if is_decision => {
                play(&mut self.live.clone(), seat, chosen, leaves)?;
                let shares =
                    self.cards.check_shares(seat, &self.shares_with(seat, chosen), shares)?;
                Ok(Checked::Decide { chosen, leaves, shares })
            }
            Step::Shares(shares) if !is_decision && self.cards.stub_name().is_none() => {
                self.cards.check_shares(seat, &self.shares_due(seat), shares).map(Checked::Shares)
            }
            Step::Stub(message) => self.cards.check_stub(seat, message).map(Checked::Stub),
            _ => Err(Cheat::MalformedStep),
        }
    }

    /// Closes a round in which every seat that owed a step gave one.
    pub(super) fn close_by_steps(
        &mut self,
        steps: &Seats<Checked<C>>,
        ours: Ours,
    ) -> Result<(), Fault> {
        let (mut stub, mut has_shares) = (Vec::new(), false);
        for (seat, step) in steps.iter() {
            match step {
                &Checked::Decide { chosen, leaves, ref shares } => {
                    self.cards.add(shares);
                    play(&mut self.live, seat, chosen, leaves).expect("the move was checked");
                    if matches!(chosen, Move::Fold | Move::Muck) {
                        self.folded.insert(seat);
                    }
                    if leaves {
                        self.left.insert(seat);
                    }
                }
                Checked::Shares(shares) => {
                    self.cards.add(shares);
                    has_shares = true;
                }
                Checked::Stub(checked) => stub.push(checked.clone()),
            }
        }
        if !stub.is_empty()
            && self.cards.close_stub_round(stub, &self.live.undealt(self.live.contenders()))?
        {
            self.live.note_fresh_stub();
        }
        if has_shares { self.turn_up(ours) } else { Ok(()) }
    }

    /// Closes a round by a roll. Its steps are dropped, and what is still due is due again.
    pub(super) fn close_by_roll(&mut self, out: SeatSet) {
        self.out = self.out | out;
        self.cards.require_stub();
        if self.live.is_dealt() { self.live.put_out(out) } else { self.live.void(out) }
    }

    /// Runs on until somebody owes a step, or the hand is over. A stub that is needed is named by
    /// `stub_name`, from those still in.
    pub(super) fn run_on(
        &mut self,
        stub_name: impl Fn(SeatSet) -> DeckName,
        ours: Ours,
    ) -> Result<(), Fault> {
        while self.live.result().is_none() && self.live.decision().is_none() {
            let is_new_card = |reveal: &Reveal| match reveal {
                Reveal::Deal(_, positions) | Reveal::Board(positions) => !positions.is_empty(),
                Reveal::Show(..) => false,
            };
            if self.cards.needs_stub()
                && self.cards.stub_name().is_none()
                && self.live.due().any(is_new_card)
            {
                let holders = self.live.contenders();
                self.cards.begin_stub(&stub_name(holders), holders, &self.board, &self.dealt)?;
            }
            if !self.owing().is_empty() {
                break;
            }
            self.turn_up(ours)?;
        }
        Ok(())
    }

    fn turn_up(&mut self, ours: Ours) -> Result<(), Fault> {
        let you = ours.map(|(seat, _)| seat);
        for reveal in self.live.due().cloned().collect::<Vec<_>>() {
            for position in reveal.positions_for(you) {
                let card = match (&reveal, ours) {
                    (Reveal::Deal(..), Some((seat, keys))) => self.cards.peek(seat, keys, position),
                    _ => self.cards.open(position),
                };
                let card = card.ok_or(Fault::FalseDeck)?;
                self.live.learn(position, card);
                self.board.extend(matches!(reveal, Reveal::Board(_)).then_some(card));
            }
            if let Reveal::Deal(seat, positions) = reveal {
                self.dealt.extend(positions.map(|position| (seat, position)));
            }
        }
        self.live.turn_up();
        Ok(())
    }

    /// The seat that has won because all the others folded, and whose cards nobody has seen.
    pub(super) fn unseen_winner(&self) -> Option<SeatId> {
        let is_played = self.live.result().is_some_and(|result| result.void.is_none());
        // A roll can end a hand between a discard and its replacements.
        let size = self.live.terms().stakes().game.spec().hole_cards();
        let is_whole = |&seat: &SeatId| {
            let held = self.live.held(seat).iter();
            held.filter(|&&position| self.dealt.contains(&(seat, position))).count() == size
        };
        self.live.contenders().sole().filter(|seat| is_played && is_whole(seat))
    }

    /// The cards that the shares of `seat` show, if they are true shares of all that it holds.
    pub(super) fn read_shown(&self, seat: SeatId, shares: &[Bytes]) -> Option<Vec<Card>> {
        let (mut cards, held) = (self.cards.clone(), self.live.held(seat));
        cards.add(&self.cards.check_shares(seat, held, shares).ok()?);
        held.iter().map(|&position| cards.open(position)).collect()
    }
}

/// A player who leaves may fold with nothing to call.
fn play(live: &mut LiveHand, seat: SeatId, chosen: Move, leaves: bool) -> Result<(), Cheat> {
    match (chosen, leaves) {
        (Move::Fold, true) => live.concede(seat).map_err(|_| Cheat::IllegalMove),
        (_, true) => Err(Cheat::IllegalMove),
        (_, false) => live.play(seat, chosen).map_err(|_| Cheat::IllegalMove),
    }
}
