//! The rules of heads-up poker, as a pure state machine.
//!
//! The machine deals *deck positions*, not cards. No card affects whose turn it is or what is
//! legal, so both players step through identical states while knowing different cards, and the
//! state alone says which positions are turned up for whom. Cards matter only to the [`Outcome`].
//!
//! Drive it by calling [`Rules::advance`] at the start and after each [`Rules::play`].

mod round;

use std::{cmp::Ordering, ops::Range};

use nodealer_mpc::Seat;

use self::round::Round;
use crate::{
    Betting, Card, Chips, Dealing, Game, IllegalAction, Move, Options, PerSeat, old::pot::Pot,
    variant::ranking,
};

/// What a hand is played for. The stacks must add up to a number that [`Chips`] can hold.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Terms {
    pub(crate) game: Game,
    pub(crate) betting: Betting,
    pub(crate) button: Seat,
    pub(crate) stacks: PerSeat<Chips>,
    pub(crate) antes: PerSeat<Chips>,
    pub(crate) blinds: [Chips; 2],
    /// The smallest bet on a [`BetSize::Small`] street.
    pub(crate) small_bet: Chips,
    /// The smallest bet on a [`BetSize::Big`] street.
    pub(crate) big_bet: Chips,
}

impl Terms {
    fn round(&self, street: usize, pot: &Pot) -> Round {
        let bet_size = match self.game.spec().streets[street].has_big_bet {
            false => self.small_bet,
            true => self.big_bet,
        };
        Round::new(self.betting, bet_size, self.button, pot)
    }
}

/// Deck positions that the rules turn up, with no decision by anyone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reveal {
    /// Dealt to one player. Standing pat is a deal of no cards.
    Deal(Seat, Range<usize>),
    /// Added to the board.
    Board(Range<usize>),
    /// Shown by the player who holds them.
    Show(Seat, Vec<usize>),
}

impl Reveal {
    /// The positions that this lets `viewer` see for the first time.
    pub(crate) fn positions_for(&self, viewer: Seat) -> Vec<usize> {
        match self {
            Reveal::Deal(seat, positions) if *seat == viewer => positions.clone().collect(),
            Reveal::Show(seat, positions) if *seat != viewer => positions.clone(),
            Reveal::Board(positions) => positions.clone().collect(),
            Reveal::Deal(..) | Reveal::Show(..) => Vec::new(),
        }
    }
}

/// How a hand ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Outcome {
    pub(crate) stacks: PerSeat<Chips>,
    /// The chips contested, without any uncalled bet.
    pub(crate) pot: Chips,
    /// `None` for a split pot.
    pub(crate) winner: Option<Seat>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    /// Waiting for this seat's discards.
    Discarding(Seat),
    /// The street's cards are due.
    Dealing,
    Betting,
    /// The other player has shown, and this one may show or muck.
    Answering(Seat),
    /// This seat has chosen to show.
    Showing(Seat),
    /// Both have shown, and the better hand wins.
    Compared,
    /// This seat folded or mucked.
    Conceded(Seat),
}

/// The state of one hand.
#[derive(Clone, Debug)]
pub(crate) struct Rules {
    terms: Terms,
    pot: Pot,
    street: usize,
    phase: Phase,
    round: Round,
    /// Whether both hands are face up because a player is all in.
    tabled: bool,
    /// The positions that each holds, in the order dealt.
    held: PerSeat<Vec<usize>>,
    board: Vec<usize>,
    /// The card at each position, where it is known.
    cards: Vec<Option<Card>>,
}

impl Rules {
    /// Posts the antes and blinds.
    pub(crate) fn new(terms: Terms) -> Rules {
        let pot = Pot::post(terms.stacks, terms.antes, terms.button, terms.blinds);
        Rules {
            terms,
            pot,
            street: 0,
            phase: Phase::Dealing,
            round: terms.round(0, &pot),
            tabled: false,
            held: PerSeat::default(),
            board: Vec::new(),
            cards: vec![None; terms.game.cards()],
        }
    }

    pub(crate) fn pot(&self) -> &Pot {
        &self.pot
    }

    /// The positions that `seat` holds, in the order dealt.
    pub(crate) fn held(&self, seat: Seat) -> &[usize] {
        &self.held[seat]
    }

    /// The positions on the board.
    pub(crate) fn board(&self) -> &[usize] {
        &self.board
    }

    /// Records the card at a position that a [`Reveal`] named.
    pub(crate) fn learn(&mut self, position: usize, card: Card) {
        self.cards[position] = Some(card);
    }

    /// The card at `position`, if it is known.
    pub(crate) fn card(&self, position: usize) -> Option<Card> {
        self.cards[position]
    }

    /// The cards at `positions`, if all are known.
    pub(crate) fn cards(&self, positions: &[usize]) -> Option<Vec<Card>> {
        positions.iter().map(|&position| self.card(position)).collect()
    }

    /// Who must decide, and between what.
    pub(crate) fn decision(&self) -> Option<(Seat, Options)> {
        let none = Options::default();
        match self.phase {
            Phase::Discarding(seat) => Some((seat, Options { draw: true, ..none })),
            Phase::Answering(seat) => Some((seat, Options { show: true, muck: true, ..none })),
            Phase::Betting => {
                let seat = self.round.actor(&self.pot)?;
                Some((seat, self.round.options(seat, &self.pot)))
            }
            Phase::Dealing | Phase::Showing(_) | Phase::Compared | Phase::Conceded(_) => None,
        }
    }

    /// Makes a move for `seat`. An illegal move changes nothing.
    pub(crate) fn play(&mut self, seat: Seat, chosen: Move) -> Result<(), IllegalAction> {
        match self.decision() {
            Some((actor, options)) if actor == seat => options.permit(chosen)?,
            _ => return Err(IllegalAction::OutOfTurn),
        }
        match chosen {
            Move::Fold | Move::Muck => self.phase = Phase::Conceded(seat),
            Move::Check | Move::Call => self.round.check_or_call(seat, &mut self.pot),
            Move::Raise { to } => self.round.raise(seat, to, &mut self.pot),
            Move::Draw { places } => self.discard(seat, places)?,
            Move::Show => self.phase = Phase::Showing(seat),
        }
        Ok(())
    }

    /// Whether all betting and drawing is over, with both players still in.
    pub(crate) fn at_showdown(&self) -> bool {
        matches!(self.phase, Phase::Answering(_) | Phase::Compared)
    }

    /// Who folded or mucked, if anyone.
    pub(crate) fn conceded(&self) -> Option<Seat> {
        if let Phase::Conceded(seat) = self.phase { Some(seat) } else { None }
    }

    /// Gives up the pot where other tables allow it and ours does not: a fold with nothing to
    /// call, or a muck by either player at the showdown.
    pub(crate) fn concede(&mut self, seat: Seat) {
        self.phase = Phase::Conceded(seat);
    }

    /// Ends a showdown at which both have shown, in whichever order.
    pub(crate) fn compare(&mut self) {
        self.phase = Phase::Compared;
    }

    fn discard(&mut self, seat: Seat, mut places: u8) -> Result<(), IllegalAction> {
        let held = &mut self.held[seat];
        if u32::from(places) >> held.len() != 0 {
            return Err(IllegalAction::BeyondHand(held.len()));
        }
        held.retain(|_| {
            let kept = places & 1 == 0;
            places >>= 1;
            kept
        });
        let button = self.terms.button;
        self.phase = if seat == button { Phase::Dealing } else { Phase::Discarding(button) };
        Ok(())
    }

    /// Runs on to the next decision or the end of the hand, and returns what is turned up on the
    /// way, in order.
    pub(crate) fn advance(&mut self) -> Vec<Reveal> {
        let mut reveals = Vec::new();
        while self.decision().is_none() {
            match self.phase {
                Phase::Dealing => self.deal(&mut reveals),
                Phase::Betting => self.end_round(&mut reveals),
                Phase::Showing(seat) => {
                    reveals.push(self.show(seat));
                    self.phase = Phase::Compared;
                }
                _ => break,
            }
        }
        reveals
    }

    fn deal(&mut self, reveals: &mut Vec<Reveal>) {
        let Terms { game, button, .. } = self.terms;
        let first = game.spec().first_position(self.street, 2);
        match game.spec().streets[self.street].cards {
            Dealing::Board(count) => {
                self.board.extend(first..first + count);
                reveals.push(Reveal::Board(first..first + count));
            }
            Dealing::Hole(count) => {
                for seat in [button.peer(), button] {
                    reveals.push(self.deal_to(seat, first + seat.index() * count, count));
                }
            }
            Dealing::Draw => {
                let size = game.spec().hole_cards();
                for seat in [button.peer(), button] {
                    let missing = size - self.held[seat].len();
                    reveals.push(self.deal_to(seat, first + seat.index() * size, missing));
                }
            }
        }
        self.round = self.terms.round(self.street, &self.pot);
        self.phase = Phase::Betting;
    }

    fn deal_to(&mut self, seat: Seat, first: usize, count: usize) -> Reveal {
        self.held[seat].extend(first..first + count);
        Reveal::Deal(seat, first..first + count)
    }

    fn end_round(&mut self, reveals: &mut Vec<Reveal>) {
        self.pot.collect();
        let leader = self.round.leader();
        let later = &self.terms.game.spec().streets[self.street + 1..];
        let hands_are_final = later.iter().all(|street| matches!(street.cards, Dealing::Board(_)));
        if self.pot.anyone_all_in() && hands_are_final && !self.tabled {
            self.tabled = true;
            reveals.extend([self.show(leader), self.show(leader.peer())]);
        }
        self.phase = match later.first() {
            Some(next) => {
                self.street += 1;
                match next.cards {
                    Dealing::Draw => Phase::Discarding(self.terms.button.peer()),
                    Dealing::Hole(_) | Dealing::Board(_) => Phase::Dealing,
                }
            }
            None if self.tabled => Phase::Compared,
            None => {
                reveals.push(self.show(leader));
                Phase::Answering(leader.peer())
            }
        };
    }

    fn show(&self, seat: Seat) -> Reveal {
        Reveal::Show(seat, self.held[seat].clone())
    }

    /// How the hand ended, or `None` if it goes on or turns on a card that is not known.
    pub(crate) fn outcome(&self) -> Option<Outcome> {
        self.outcome_with_chip(1)
    }

    /// As [`Rules::outcome`], where a split pot cannot be divided more finely than `chip`.
    pub(crate) fn outcome_with_chip(&self, chip: Chips) -> Option<Outcome> {
        let strength = |seat| {
            let cards = self.cards(&[self.held(seat), self.board()].concat())?;
            Some(ranking::strength(cards.into_iter()))
        };
        let winner = match self.phase {
            Phase::Conceded(loser) => Some(loser.peer()),
            Phase::Compared => match strength(Seat::Host)?.cmp(&strength(Seat::Guest)?) {
                Ordering::Greater => Some(Seat::Host),
                Ordering::Less => Some(Seat::Guest),
                Ordering::Equal => None,
            },
            _ => return None,
        };
        let mut collected = self.pot;
        collected.collect();
        let Pot { mut stacks, middle: pot, .. } = collected;
        match winner {
            Some(seat) => stacks[seat] += pot,
            None => {
                let lesser_half = pot / chip / 2 * chip;
                stacks[self.terms.button] += lesser_half;
                stacks[self.terms.button.peer()] += pot - lesser_half;
            }
        }
        Some(Outcome { stacks, pot, winner })
    }

    /// How the hand ends if `leaver` leaves now: they lose the chips that both have put in.
    pub(crate) fn outcome_of_leaving(&self, leaver: Seat) -> Outcome {
        let mut stacks = self.terms.stacks;
        let put_in = PerSeat::from_fn(|seat| stacks[seat] - self.pot.stacks[seat]);
        let matched = put_in.host.min(put_in.guest);
        stacks[leaver] -= matched;
        stacks[leaver.peer()] += matched;
        Outcome { stacks, pot: 2 * matched, winner: Some(leaver.peer()) }
    }
}
