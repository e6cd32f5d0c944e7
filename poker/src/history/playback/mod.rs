//! Puts a written hand through the rules.
//!
//! The rules run ahead to the next decision, and say which deck positions are dealt on the way.
//! The file must then deal exactly those before anyone acts.

mod cards;
mod settle;

use std::ops::Range;

use super::{
    Amount, Play, Player, RecordedHand, ReplayError, Step,
    error::{Awaited, Cause},
    notation::Notation,
    record::Record,
    scale::Scale,
};
use crate::{
    Card, Chips, IllegalAction, Move, Options, Pot, Reveal, SeatId, SeatSet, Seats,
    rules::{NoRaise, Rules},
};

pub(super) fn replay(mut record: Record) -> Result<RecordedHand, ReplayError> {
    if let Some(void) = &record.void {
        return Ok(settle::void_hand(&record, void));
    }
    let actions = std::mem::take(&mut record.actions);
    let mut playback = Playback::new(&record);
    for (index, (text, action)) in actions.into_iter().enumerate() {
        playback.apply(action).map_err(|cause| cause.at(index, text))?;
    }
    Ok(playback.finish()?)
}

/// What a player has done at the showdown. A later step never undoes an earlier show.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Exposure {
    #[default]
    Undeclared,
    /// Kept a card face down, with all the cards out.
    Hidden,
    Shown,
}

/// Positions that the rules have dealt and the file has not.
struct Due {
    /// `None` for the board.
    to: Option<SeatId>,
    positions: Range<usize>,
    opens_street: bool,
}

/// How things stood when the betting ended with more than one player in.
struct Showdown {
    seats: SeatSet,
    /// How much of the board the file had dealt.
    board_cards: usize,
    pots: Vec<Pot>,
}

struct Playback<'a> {
    record: &'a Record<'a>,
    rules: Rules,
    scale: Scale,
    due: Vec<Due>,
    /// Every card named so far, discards included, and who was dealt it.
    seen: Vec<(Card, Option<SeatId>)>,
    /// Who has not folded or mucked.
    holding: SeatSet,
    exposure: Seats<Exposure>,
    showdown: Option<Showdown>,
    street_pots: Vec<Amount>,
    steps: Vec<Step>,
}

impl<'a> Playback<'a> {
    fn new(record: &'a Record<'a>) -> Playback<'a> {
        let (rules, seats) = (Rules::new(record.terms), record.terms.stacks.seats());
        let mut playback = Playback {
            record,
            rules,
            scale: record.scale,
            due: Vec::new(),
            seen: Vec::new(),
            holding: seats,
            exposure: seats.map(|_| Exposure::Undeclared),
            showdown: None,
            street_pots: Vec::new(),
            steps: Vec::new(),
        };
        playback.open_street();
        playback.advance();
        playback
    }

    fn advance(&mut self) {
        let board_cards = self.rules.layout.board().len();
        for reveal in self.rules.advance() {
            let (to, positions) = match reveal {
                Reveal::Deal(seat, positions) if !positions.is_empty() => (Some(seat), positions),
                Reveal::Board(positions) => (None, positions),
                // Other tables show in other orders, so the file says who shows when.
                Reveal::Deal(..) | Reveal::Show(..) => continue,
            };
            self.due.push(Due { to, positions, opens_street: to.is_none() });
        }
        if self.showdown.is_none() && self.is_at_showdown() {
            let (seats, pots) = (self.rules.contenders(), self.rules.pots());
            self.showdown = Some(Showdown { seats, board_cards, pots });
        }
    }

    fn open_street(&mut self) {
        self.street_pots.push(self.scale.amount(self.rules.chips().pot));
    }

    fn street(&self) -> usize {
        self.street_pots.len() - 1
    }

    fn is_contested(&self) -> bool {
        self.rules.contenders().len() > 1
    }

    /// Whether all betting and drawing is over, with more than one player still in.
    fn is_at_showdown(&self) -> bool {
        self.rules.reached_showdown() && self.is_contested()
    }

    fn awaited(&self) -> Awaited {
        if !self.is_contested() {
            return Awaited::Nothing;
        }
        match (self.due.first(), self.rules.decision()) {
            (Some(Due { to: Some(seat), .. }), _) => Awaited::Deal(Player(*seat)),
            (Some(_), _) => Awaited::Board,
            (None, Some((seat, Options { draw: true, .. }))) => Awaited::Draw(Player(seat)),
            (None, Some((seat, Options { show: false, .. }))) => Awaited::Bet(Player(seat)),
            (None, _) => (self.rules.contenders().iter())
                .find(|&seat| self.exposure[seat] == Exposure::Undeclared)
                .map_or(Awaited::Nothing, |seat| Awaited::Show(Player(seat))),
        }
    }

    fn out_of_turn(&self) -> Cause {
        Cause::OutOfTurn(self.awaited())
    }

    fn require(&self, awaited: Awaited) -> Result<(), Cause> {
        if self.awaited() == awaited { Ok(()) } else { Err(self.out_of_turn()) }
    }

    /// Records a step. Call it before the rules take the move, since `could_raise` asks them.
    fn note(&mut self, seat: Option<SeatId>, play: Play) {
        let is_bet =
            matches!(play, Play::Fold | Play::Check | Play::Call { .. } | Play::Raise { .. });
        let could_raise =
            is_bet && seat.is_some_and(|seat| self.rules.why_no_raise(seat).is_none());
        let (street, player) = (self.street(), seat.map(SeatId::index));
        self.steps.push(Step { street, player, play, could_raise });
    }

    fn apply(&mut self, action: Notation) -> Result<(), Cause> {
        match action {
            Notation::PutOut(seat) if self.record.put_out.contains(&seat) => self.put_out(seat),
            Notation::Blank | Notation::PutOut(_) => {}
            Notation::Deal(seat, cards) => self.deal(Some(seat), cards)?,
            Notation::Board(cards) => self.deal(None, cards)?,
            Notation::Fold(seat) => self.fold(seat)?,
            Notation::CheckOrCall(seat) => self.check_or_call(seat)?,
            Notation::Raise(seat, to) => self.raise(seat, self.scale.chips(to)?)?,
            Notation::Discard(seat, cards) => self.discard(seat, cards)?,
            Notation::Show(seat, cards) => self.show(seat, cards)?,
            Notation::ShowDealt(seat) => self.show(seat, self.hand(seat))?,
            Notation::Muck(seat) => self.muck(seat)?,
        }
        Ok(())
    }

    fn play(&mut self, seat: SeatId, chosen: Move, play: Play) -> Result<(), Cause> {
        self.note(Some(seat), play);
        self.rules.play(seat, chosen).map_err(|illegal| self.explain(seat, illegal))?;
        self.advance();
        Ok(())
    }

    /// Restates a refusal in the file's own amounts.
    fn explain(&self, seat: SeatId, illegal: IllegalAction) -> Cause {
        match illegal {
            IllegalAction::RaiseOutOfRange { to, range } if to < range.min => {
                Cause::RaiseTooSmall(self.scale.amount(range.min))
            }
            IllegalAction::RaiseOutOfRange { range, .. } => {
                Cause::RaiseTooLarge(self.scale.amount(range.max))
            }
            IllegalAction::NotOffered { .. } => match self.rules.why_no_raise(seat) {
                Some(NoRaise::NobodyToRaise) if self.holding.len() == 2 => {
                    Cause::RaiseAgainstAllIn(Player(seat))
                }
                Some(NoRaise::NobodyToRaise) => Cause::NobodyToRaise(Player(seat)),
                Some(NoRaise::TooFewChips) => Cause::RaiseWithoutChips(Player(seat)),
                Some(NoRaise::NotReopened) => Cause::NotReopened(Player(seat)),
                Some(NoRaise::Capped) => Cause::Capped,
                None => self.out_of_turn(),
            },
            _ => self.out_of_turn(),
        }
    }

    fn give_up(&mut self, seat: SeatId) {
        self.holding.remove(seat);
        self.rules.give_up(seat);
    }

    fn put_out(&mut self, seat: SeatId) {
        if self.rules.contenders().contains(seat) {
            self.note(Some(seat), Play::PutOut);
            self.rules.put_out(seat);
        }
    }

    fn fold(&mut self, seat: SeatId) -> Result<(), Cause> {
        self.require(Awaited::Bet(Player(seat)))?;
        self.note(Some(seat), Play::Fold);
        self.give_up(seat);
        self.advance();
        Ok(())
    }

    fn require_bettor(&self, seat: SeatId) -> Result<(), Cause> {
        self.require(Awaited::Bet(Player(seat)))?;
        if self.rules.contenders().contains(seat) {
            Ok(())
        } else {
            Err(Cause::PutOut(Player(seat)))
        }
    }

    fn check_or_call(&mut self, seat: SeatId) -> Result<(), Cause> {
        self.require_bettor(seat)?;
        match self.rules.chips().owed(seat) {
            0 => self.play(seat, Move::Check, Play::Check),
            owed => {
                let all_in = owed == self.rules.chips().stacks[seat];
                self.play(seat, Move::Call, Play::Call { amount: self.scale.amount(owed), all_in })
            }
        }
    }

    fn raise(&mut self, seat: SeatId, to: Chips) -> Result<(), Cause> {
        self.require_bettor(seat)?;
        let chips = self.rules.chips();
        let (opening, all_in) = (chips.current_bet() == 0, to == chips.all_in_total(seat));
        let play = Play::Raise { to: self.scale.amount(to), opening, all_in };
        self.play(seat, Move::Raise { to }, play)
    }
}
