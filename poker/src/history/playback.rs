//! Puts a written hand through the rules.
//!
//! The rules run ahead to the next decision, and say which deck positions are dealt on the way.
//! The file must then deal exactly those before anyone acts.

use std::ops::Range;

use nodealer_mpc::Seat;

use super::{
    Ending, PLAYERS, Play, Player, Replay, ReplayError, Step,
    error::{Awaited, Cause},
    notation::{Cards, Notation},
    record::Record,
    scale::Scale,
};
use crate::{
    Card, Chips, IllegalAction, Move, Options, PerSeat,
    old::rules::{Outcome, Reveal, Rules},
};

pub(super) fn replay(mut record: Record) -> Result<Replay, ReplayError> {
    let Record { terms, scale, .. } = record;
    let mut playback = Playback::new(Rules::new(terms), scale);
    for (index, (text, action)) in record.actions.drain(..).enumerate() {
        playback.apply(action).map_err(|cause| cause.at(index, text))?;
    }
    let outcome = match record.forfeit {
        Some(leaver) => Some(playback.forfeit(leaver)?),
        None => playback.settle(&record)?,
    };
    let finite = |stacks: PerSeat<Chips>| {
        PLAYERS.map(|seat| record.stacks[seat.index()].map(|_| scale.amount(stacks[seat])))
    };
    let net = |end: Outcome| PLAYERS.map(|seat| scale.change(terms.stacks[seat], end.stacks[seat]));
    Ok(Replay {
        game: terms.game,
        betting: terms.betting,
        writer: record.writer.map(Seat::index),
        antes: PLAYERS.map(|seat| scale.amount(terms.antes[seat])),
        blinds: [terms.blinds[1], terms.blinds[0]].map(|blind| scale.amount(blind)),
        starting_stacks: finite(terms.stacks),
        finishing_stacks: outcome.map_or([None; 2], |outcome| finite(outcome.stacks)),
        net: outcome.map(net),
        pot: scale.amount(outcome.map_or(playback.rules.pot().total(), |outcome| outcome.pot)),
        ending: match outcome {
            Some(Outcome { winner: Some(seat), .. }) => Ending::Won(seat.index()),
            Some(_) => Ending::Split,
            None => Ending::Unknown,
        },
        showdown: playback.showdown && record.forfeit.is_none(),
        steps: playback.steps,
        players: record.names,
    })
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
    to: Option<Seat>,
    positions: Range<usize>,
    opens_street: bool,
}

struct Playback {
    rules: Rules,
    scale: Scale,
    due: Vec<Due>,
    /// Every card named so far, discards included.
    seen: Vec<Card>,
    exposure: PerSeat<Exposure>,
    showdown: bool,
    street: usize,
    steps: Vec<Step>,
}

impl Playback {
    fn new(rules: Rules, scale: Scale) -> Playback {
        let mut playback = Playback {
            rules,
            scale,
            due: Vec::new(),
            seen: Vec::new(),
            exposure: PerSeat::default(),
            showdown: false,
            street: 0,
            steps: Vec::new(),
        };
        playback.advance();
        playback
    }

    fn advance(&mut self) {
        for reveal in self.rules.advance() {
            let (to, positions) = match reveal {
                Reveal::Deal(seat, positions) if !positions.is_empty() => (Some(seat), positions),
                Reveal::Board(positions) => (None, positions),
                // Other tables show in other orders, so the file says who shows when.
                Reveal::Deal(..) | Reveal::Show(..) => continue,
            };
            self.due.push(Due { to, positions, opens_street: to.is_none() });
        }
        self.showdown |= self.rules.at_showdown();
    }

    fn awaited(&self) -> Awaited {
        if self.rules.conceded().is_some() {
            return Awaited::Nothing;
        }
        match (self.due.first(), self.rules.decision()) {
            (Some(Due { to: Some(seat), .. }), _) => Awaited::Deal(Player(*seat)),
            (Some(_), _) => Awaited::Board,
            (None, Some((seat, Options { draw: true, .. }))) => Awaited::Draw(Player(seat)),
            (None, Some((seat, Options { show: false, .. }))) => Awaited::Bet(Player(seat)),
            (None, _) => PLAYERS
                .into_iter()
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

    fn note(&mut self, seat: Option<Seat>, play: Play) {
        self.steps.push(Step { street: self.street, player: seat.map(Seat::index), play });
    }

    fn apply(&mut self, action: Notation) -> Result<(), Cause> {
        match action {
            Notation::Blank => Ok(()),
            Notation::Deal(seat, cards) => self.deal(Some(seat), cards),
            Notation::Board(cards) => self.deal(None, cards),
            Notation::Fold(seat) => self.fold(seat),
            Notation::CheckOrCall(seat) => self.check_or_call(seat),
            Notation::Raise(seat, to) => self.raise(seat, self.scale.chips(to)?),
            Notation::Discard(seat, cards) => self.discard(seat, cards),
            Notation::Show(seat, cards) => self.show(seat, cards),
            Notation::ShowDealt(seat) => self.show(seat, self.hand(seat)),
            Notation::Muck(seat) => self.muck(seat),
        }
    }

    /// Hands may be dealt in either order, and any deal a few cards at a time.
    fn deal(&mut self, to: Option<Seat>, cards: Cards) -> Result<(), Cause> {
        let index = self.due.iter().position(|due| due.to == to);
        let index = index.filter(|&i| i == 0 || to.is_some()).ok_or_else(|| self.out_of_turn())?;
        let Due { mut positions, opens_street, .. } = self.due.remove(index);
        if cards.len() > positions.len() {
            return Err(Cause::CardCount { found: cards.len(), due: positions.len() });
        }
        for (card, position) in cards.iter().zip(&mut positions) {
            if let Some(card) = *card {
                self.learn(position, card)?;
            }
        }
        if !positions.is_empty() {
            self.due.insert(index, Due { to, positions, opens_street: false });
        }
        self.street += usize::from(opens_street);
        self.note(to, Play::Deal(cards));
        Ok(())
    }

    fn learn(&mut self, position: usize, card: Card) -> Result<(), Cause> {
        if self.seen.contains(&card) {
            return Err(Cause::DealtTwice(card));
        }
        self.seen.push(card);
        self.rules.learn(position, card);
        Ok(())
    }

    fn play(&mut self, seat: Seat, chosen: Move, play: Play) -> Result<(), Cause> {
        self.rules.play(seat, chosen).map_err(|illegal| self.explain(seat, illegal))?;
        self.note(Some(seat), play);
        self.advance();
        Ok(())
    }

    /// Restates a refusal in the file's own amounts.
    fn explain(&self, seat: Seat, illegal: IllegalAction) -> Cause {
        let pot = self.rules.pot();
        match illegal {
            IllegalAction::RaiseOutOfRange { to, range } if to < range.min => {
                Cause::RaiseTooSmall(self.scale.amount(range.min))
            }
            IllegalAction::RaiseOutOfRange { range, .. } => {
                Cause::RaiseTooLarge(self.scale.amount(range.max))
            }
            IllegalAction::NotOffered { .. } if pot.anyone_all_in() => {
                Cause::RaiseAgainstAllIn(Player(seat))
            }
            IllegalAction::NotOffered { .. } if pot.owed(seat) == pot.stacks[seat] => {
                Cause::RaiseWithoutChips(Player(seat))
            }
            IllegalAction::NotOffered { .. } => Cause::Capped,
            _ => self.out_of_turn(),
        }
    }

    fn fold(&mut self, seat: Seat) -> Result<(), Cause> {
        self.require(Awaited::Bet(Player(seat)))?;
        self.rules.concede(seat);
        self.note(Some(seat), Play::Fold);
        Ok(())
    }

    fn check_or_call(&mut self, seat: Seat) -> Result<(), Cause> {
        self.require(Awaited::Bet(Player(seat)))?;
        match self.rules.pot().owed(seat) {
            0 => self.play(seat, Move::Check, Play::Check),
            owed => {
                let all_in = owed == self.rules.pot().stacks[seat];
                self.play(seat, Move::Call, Play::Call { amount: self.scale.amount(owed), all_in })
            }
        }
    }

    fn raise(&mut self, seat: Seat, to: Chips) -> Result<(), Cause> {
        self.require(Awaited::Bet(Player(seat)))?;
        let pot = self.rules.pot();
        let (opening, all_in) = (pot.current_bet() == 0, to == pot.bets[seat] + pot.stacks[seat]);
        let play = Play::Raise { to: self.scale.amount(to), opening, all_in };
        self.play(seat, Move::Raise { to }, play)
    }

    fn hand(&self, seat: Seat) -> Cards {
        self.rules.held(seat).iter().map(|&position| self.rules.card(position)).collect()
    }

    /// The places in `seat`'s hand of the named `cards`, as bits. A card not seen before takes the
    /// place of one that was dealt as `??`.
    fn locate(&mut self, seat: Seat, cards: &Cards) -> Result<u8, Cause> {
        let mut places = 0;
        for &card in cards.iter().flatten() {
            let hand = self.hand(seat);
            let find = |wanted| hand.iter().position(|&held| held == wanted);
            let place =
                find(Some(card)).or(find(None)).ok_or(Cause::NotHeld(Player(seat), card))?;
            if hand[place].is_none() {
                self.learn(self.rules.held(seat)[place], card)?;
            }
            if places >> place & 1 == 1 {
                return Err(Cause::ListedTwice(card));
            }
            places |= 1 << place;
        }
        Ok(places)
    }

    fn discard(&mut self, seat: Seat, cards: Cards) -> Result<(), Cause> {
        self.require(Awaited::Draw(Player(seat)))?;
        let mut places = self.locate(seat, &cards)?;
        let mut unseen = self.hand(seat).into_iter().enumerate().filter(|(_, card)| card.is_none());
        for _ in cards.iter().filter(|card| card.is_none()) {
            let (place, _) = unseen.next().ok_or(Cause::NoUnseenCard(Player(seat)))?;
            places |= 1 << place;
        }
        // The player without the button draws first.
        self.street += usize::from(seat == PLAYERS[0]);
        self.play(seat, Move::Draw { places }, Play::Discard(cards))
    }

    /// Whether `seat` may show or muck: at the showdown, or once the other has given up.
    fn may_declare(&self, seat: Seat) -> bool {
        let holds_hand = self.due.iter().all(|due| due.to.is_none());
        holds_hand && (self.rules.at_showdown() || self.rules.conceded() == Some(seat.peer()))
    }

    fn show(&mut self, seat: Seat, cards: Cards) -> Result<(), Cause> {
        let all_cards_are_out = self.showdown && self.due.is_empty();
        if !all_cards_are_out && cards.iter().all(Option::is_none) {
            return Ok(());
        }
        if !self.may_declare(seat) {
            return Err(self.out_of_turn());
        }
        let due = self.rules.held(seat).len();
        if cards.len() != due {
            return Err(Cause::CardCount { found: cards.len(), due });
        }
        self.locate(seat, &cards)?;
        if cards.iter().all(Option::is_some) {
            self.exposure[seat] = Exposure::Shown;
        } else if all_cards_are_out {
            self.exposure[seat] = self.exposure[seat].max(Exposure::Hidden);
        }
        self.note(Some(seat), Play::Show(cards));
        Ok(())
    }

    fn muck(&mut self, seat: Seat) -> Result<(), Cause> {
        if !self.may_declare(seat) {
            return Err(self.out_of_turn());
        }
        // A player who has already won loses nothing by mucking.
        if self.rules.at_showdown() {
            self.require_unfinished(self.out_of_turn())?;
            self.rules.concede(seat);
        }
        self.note(Some(seat), Play::Muck);
        Ok(())
    }

    fn require_unfinished(&self, otherwise: Cause) -> Result<(), Cause> {
        if self.awaited() == Awaited::Nothing { Err(otherwise) } else { Ok(()) }
    }

    fn forfeit(&mut self, leaver: Seat) -> Result<Outcome, Cause> {
        self.require_unfinished(Cause::ForfeitAfterEnd)?;
        self.note(Some(leaver), Play::Forfeit);
        Ok(self.rules.outcome_of_leaving(leaver))
    }

    /// Pays the pot, or returns `None` if the file does not say who won.
    fn settle(&mut self, record: &Record) -> Result<Option<Outcome>, Cause> {
        self.require(Awaited::Nothing).map_err(|_| Cause::Unfinished(self.awaited()))?;
        if self.rules.at_showdown() {
            match PLAYERS.map(|seat| self.exposure[seat] == Exposure::Shown) {
                [true, true] => self.rules.compare(),
                [true, false] => self.rules.concede(PLAYERS[1]),
                [false, true] => self.rules.concede(PLAYERS[0]),
                [false, false] => return Ok(None),
            }
        }
        // As in PokerKit, a pot is halved exactly if a decimal went into it.
        let decimal_all_in = PLAYERS.into_iter().any(|seat| {
            let stack = record.stacks[seat.index()];
            self.rules.pot().stacks[seat] == 0 && stack.is_some_and(|stack| stack.divisible)
        });
        let chip = if record.divisible_bets || decimal_all_in { 1 } else { self.scale.unit() };
        Ok(self.rules.outcome_with_chip(chip))
    }
}
