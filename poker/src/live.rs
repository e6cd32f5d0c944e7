//! A hand in play as one seat follows it, whichever kind of deck deals it.

use std::collections::VecDeque;
use std::{fmt, mem};

use crate::rules::{Outcome, Rules};
use crate::{
    Act, Action, Card, Decision, HandEvent, HandResult, HandTerms, IllegalAction, Move, Options,
    Reveal, SeatId, SeatSet, Seats,
};

/// The rules of one hand, giving out the events that one seat sees.
///
/// It alternates between two waits. While cards are [due](LiveHand::due), the deck must open them:
/// [`learn`](LiveHand::learn) those that we may see, then call [`turn_up`](LiveHand::turn_up).
/// Otherwise a seat has a [`decision`](LiveHand::decision) to [`play`](LiveHand::play).
///
/// ```
/// use nodealer_poker::{Betting, Card, Game, HandTerms, LiveHand, Move, SeatId, SeatSet, Stakes};
///
/// let stakes = Stakes::new(Game::Holdem, Betting::NoLimit, [1, 2], 0);
/// let terms = HandTerms::new(1, stakes, SeatId::FIRST, SeatSet::first(3).map(|_| 100))?;
/// // A watcher sees none of the first cards.
/// let mut hand = LiveHand::start(terms, None);
/// hand.turn_up();
/// while let Some(decision) = hand.decision() {
///     hand.play(decision.seat, Move::Fold)?;
/// }
/// assert!(hand.result().unwrap().net.values().eq(&[0, -1, 1]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct LiveHand {
    you: Option<SeatId>,
    terms: HandTerms,
    rules: Rules,
    due: Vec<Reveal>,
    /// How many streets have been turned up.
    streets_dealt: usize,
    events: VecDeque<HandEvent>,
    result: Option<HandResult>,
}

impl LiveHand {
    /// Posts the blinds. `you` is `None` for a watcher.
    pub fn start(terms: HandTerms, you: Option<SeatId>) -> LiveHand {
        let mut rules = Rules::new((&terms).into());
        let events = [HandEvent::Start(terms)].into();
        LiveHand { you, terms, due: rules.advance(), rules, streets_dealt: 0, events, result: None }
    }

    /// Who plays, and for what.
    pub fn terms(&self) -> &HandTerms {
        &self.terms
    }

    /// Takes the oldest event that has not been taken.
    pub fn next_event(&mut self) -> Option<HandEvent> {
        self.events.pop_front()
    }

    /// How the hand ended, once it has.
    pub fn result(&self) -> Option<&HandResult> {
        self.result.as_ref()
    }

    /// Who has not folded, mucked or been put out.
    pub fn contenders(&self) -> SeatSet {
        self.rules.contenders()
    }

    /// The positions of the deck that `seat` holds, in the order dealt.
    pub fn held(&self, seat: SeatId) -> &[usize] {
        self.rules.layout.held(seat)
    }

    /// The cards at `positions`, if all have been learnt.
    ///
    /// # Panics
    ///
    /// If a position is beyond the hand's cards.
    pub fn cards(&self, positions: &[usize]) -> Option<Vec<Card>> {
        self.rules.layout.cards(positions)
    }

    /// All that is turned up before the next decision, in order. What is dealt to a seat that was
    /// put out, or would be shown by it, is not among it.
    pub fn due(&self) -> impl Iterator<Item = &Reveal> {
        self.due.iter().filter(|reveal| match reveal {
            Reveal::Deal(seat, _) | Reveal::Show(seat, _) => self.contenders().contains(*seat),
            Reveal::Board(_) => true,
        })
    }

    /// The positions that are due and that `viewer` may see, in order.
    pub fn due_for(&self, viewer: Option<SeatId>) -> Vec<usize> {
        self.due().flat_map(|reveal| reveal.positions_for(viewer)).collect()
    }

    /// Whether the first cards have been turned up.
    pub fn is_dealt(&self) -> bool {
        self.streets_dealt > 0
    }

    /// The positions not yet turned up that the board, or one of `players`, may get.
    pub fn undealt(&self, players: SeatSet) -> Vec<usize> {
        self.rules.layout.positions_from(self.streets_dealt, players & self.terms.seats())
    }

    /// Records the card at a position.
    ///
    /// # Panics
    ///
    /// If the position is beyond the hand's cards.
    pub fn learn(&mut self, position: usize, card: Card) {
        self.rules.layout.learn(position, card);
    }

    /// Gives out the events for the cards that were due, and goes on to the next decision.
    ///
    /// # Panics
    ///
    /// If one that we may see has not been learnt.
    pub fn turn_up(&mut self) {
        let due = mem::take(&mut self.due);
        for run in due.chunk_by(|a, b| matches!((a, b), (Reveal::Deal(..), Reveal::Deal(..)))) {
            self.streets_dealt += usize::from(!matches!(run[0], Reveal::Show(..)));
            let event = match &run[0] {
                Reveal::Deal(..) => self.dealt(run),
                Reveal::Board(new) => {
                    // When a player is all in, the rules have already dealt the later streets.
                    let board = self.rules.layout.board();
                    let so_far = board.partition_point(|&position| position < new.end);
                    HandEvent::Board { cards: self.seen(&board[..so_far]) }
                }
                Reveal::Show(seat, held) if self.contenders().contains(*seat) => {
                    HandEvent::Show { seat: *seat, cards: self.seen(held) }
                }
                Reveal::Show(seat, _) => self.acted(*seat, Act::Muck),
            };
            self.events.push_back(event);
        }
        self.go_on();
    }

    /// The decision that is open, whoever's it is.
    pub fn decision(&self) -> Option<Decision> {
        let is_live = self.due.is_empty() && self.result.is_none();
        let (seat, options) = self.rules.decision().filter(|_| is_live)?;
        Some(Decision { seat, chips: *self.rules.chips(), options })
    }

    /// The move that our player means by `action`. It names no card, and may be sent to the others.
    ///
    /// # Errors
    ///
    /// If the action is not legal.
    pub fn to_move(&self, action: &Action) -> Result<Move, IllegalAction> {
        let ours = self.decision().filter(|decision| Some(decision.seat) == self.you);
        let Decision { seat, options, .. } = ours.ok_or(IllegalAction::OutOfTurn)?;
        let chosen = match action {
            Action::Fold => Move::Fold,
            Action::Check => Move::Check,
            Action::Call => Move::Call,
            Action::Raise { to } => Move::Raise { to: *to },
            Action::Draw { discard } => {
                // A draw at the wrong time is the likelier mistake, so name that one first.
                options.permit(Move::Draw { places: 0 })?;
                Move::Draw { places: places_of(discard, &self.seen(self.held(seat)))? }
            }
            Action::Show => Move::Show,
            Action::Muck => Move::Muck,
        };
        options.permit(chosen).map(|()| chosen)
    }

    /// Makes a move for `seat`.
    ///
    /// # Errors
    ///
    /// If the move is not legal. Nothing changes then.
    pub fn play(&mut self, seat: SeatId, chosen: Move) -> Result<(), IllegalAction> {
        let before = self.decision().ok_or(IllegalAction::OutOfTurn)?;
        let ours = (Some(seat) == self.you).then(|| self.cards(self.held(seat))).flatten();
        self.rules.play(seat, chosen)?;
        let act = match chosen {
            Move::Fold => Some(Act::Fold),
            Move::Check => Some(Act::Check),
            Move::Call => before.options.call.map(Act::Call),
            Move::Raise { to } if before.would_open() => Some(Act::Bet(to)),
            Move::Raise { to } => Some(Act::Raise(to)),
            Move::Draw { places } => {
                let discard = ours.map(|held| at_places(places, &held));
                Some(Act::Draw { count: places.count_ones() as usize, discard })
            }
            Move::Muck => Some(Act::Muck),
            // The cards themselves are the event.
            Move::Show => None,
        };
        self.events.extend(act.map(|act| self.acted(seat, act)));
        self.due = self.rules.advance();
        self.go_on();
        Ok(())
    }

    /// Puts `seats` out of the hand, in seat order. Each keeps only a pot that nobody else contests.
    /// If one player is left, the hand ends at once, and no more cards are due.
    pub fn put_out(&mut self, seats: SeatSet) {
        let seats = seats & self.contenders();
        if self.result.is_some() || seats.is_empty() {
            return;
        }
        seats.iter().for_each(|seat| self.rules.put_out(seat));
        self.events.push_back(HandEvent::Out(seats));
        if self.contenders().len() < 2 {
            self.due.clear();
        }
        self.go_on();
    }

    /// Folds for `seat` at its turn to bet, even with nothing to call, as a player who leaves does.
    ///
    /// # Errors
    ///
    /// If it is not that seat's turn to bet.
    pub fn concede(&mut self, seat: SeatId) -> Result<(), IllegalAction> {
        let is_bet =
            |open: &Decision| open.seat == seat && (open.options.check || open.options.fold);
        self.decision().filter(is_bet).ok_or(IllegalAction::OutOfTurn)?;
        self.give_up(seat, Act::Fold);
        self.go_on();
        Ok(())
    }

    /// Gives out [`HandEvent::FreshStub`].
    pub fn note_fresh_stub(&mut self) {
        self.events.push_back(HandEvent::FreshStub);
    }

    /// Ends the hand as if it had not begun. Each of `culprits` pays both blinds, which the other
    /// players who are still in share. Does nothing if the hand is over.
    pub fn void(&mut self, culprits: SeatSet) {
        if self.result.is_none() {
            let culprits = culprits & self.contenders();
            self.events.extend((!culprits.is_empty()).then_some(HandEvent::Out(culprits)));
            self.due.clear();
            let fine = self.terms.stakes.blinds.iter().sum();
            self.finish(self.rules.outcome_of_voiding(culprits, fine), None, Some(culprits));
        }
    }

    /// Ends a hand of two players because `seat` left, which loses it the chips that both have put
    /// in. Does nothing if the hand is over.
    pub(crate) fn forfeit(&mut self, seat: SeatId) {
        if self.result.is_none() {
            self.due.clear();
            self.finish(self.rules.outcome_of_leaving(seat), Some(seat), None);
        }
    }

    /// Moves for the seats that were put out, and settles the hand if it is over.
    fn go_on(&mut self) {
        while let Some(Decision { seat, options, .. }) = self.decision()
            && !self.contenders().contains(seat)
        {
            let act = match options {
                Options { draw: true, .. } => {
                    return self.play(seat, Move::Draw { places: 0 }).expect("it may stand pat");
                }
                Options { muck: true, .. } => Act::Muck,
                _ => Act::Fold,
            };
            self.give_up(seat, act);
        }
        if self.result.is_none()
            && self.due.is_empty()
            && let Some(outcome) = self.rules.outcome()
        {
            self.finish(outcome, None, None);
        }
    }

    fn give_up(&mut self, seat: SeatId, act: Act) {
        self.rules.give_up(seat);
        self.events.push_back(self.acted(seat, act));
        self.due = self.rules.advance();
    }

    fn dealt(&self, deals: &[Reveal]) -> HandEvent {
        let count = |reveal: &Reveal| match reveal {
            Reveal::Deal(seat, positions) => Some((*seat, positions.len())),
            _ => None,
        };
        let counts: Seats<usize> = deals.iter().filter_map(count).collect();
        let you = self.you.filter(|&you| (counts.seats() & self.contenders()).contains(you));
        HandEvent::Dealt { counts, cards: you.map(|you| self.seen(self.held(you))) }
    }

    fn acted(&self, seat: SeatId, act: Act) -> HandEvent {
        HandEvent::Acted { seat, act, chips: *self.rules.chips() }
    }

    fn finish(
        &mut self,
        Outcome { stacks, pots, won }: Outcome,
        left: Option<SeatId>,
        void: Option<SeatSet>,
    ) {
        let HandTerms { number, stacks: before, .. } = self.terms;
        let net = stacks.map(|seat, stack| stack.cast_signed() - before[seat].cast_signed());
        let result = HandResult { number, stacks, net, pots, won, left, void };
        self.events.push_back(HandEvent::End(result.clone()));
        self.result = Some(result);
    }

    fn seen(&self, positions: &[usize]) -> Vec<Card> {
        self.cards(positions).expect("cards are learnt before they are reported")
    }
}

/// Leaves out the cards.
impl fmt::Debug for LiveHand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("LiveHand");
        fields.field("you", &self.you).field("terms", &self.terms).finish_non_exhaustive()
    }
}

/// Sets a bit for the place of each discard in `held`.
fn places_of(discard: &[Card], held: &[Card]) -> Result<u8, IllegalAction> {
    discard.iter().try_fold(0, |places, &card| {
        let place = held.iter().position(|&own| own == card).ok_or(IllegalAction::NotHeld(card))?;
        match places | 1 << place {
            more if more == places => Err(IllegalAction::DiscardedTwice(card)),
            more => Ok(more),
        }
    })
}

fn at_places(places: u8, held: &[Card]) -> Vec<Card> {
    (0..).zip(held).filter(|(place, _)| places >> place & 1 == 1).map(|(_, &card)| card).collect()
}
