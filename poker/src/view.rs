//! A hand as one seat sees it, kept up to date from that seat's events.

use crate::rules::{Bank, Terms};
use crate::{
    Act, Card, ChipCounts, Chips, GameSpec, HandEvent, HandResult, HandTerms, Pot, SeatId, SeatSet,
    Seats, Street,
};

/// What one seat, or a watcher, knows of a hand. It is built from [`HandEvent`]s alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HandView {
    you: Option<SeatId>,
    terms: HandTerms,
    bank: Bank,
    street: usize,
    raises: u32,
    contenders: SeatSet,
    last_acts: Seats<Act>,
    cards: Vec<Card>,
    discards: Vec<Card>,
    board: Vec<Card>,
    shown: Seats<Vec<Card>>,
    drew: Seats<usize>,
    result: Option<HandResult>,
}

impl HandView {
    /// The table once the blinds are posted. `you` is `None` for a watcher.
    pub fn new(terms: HandTerms, you: Option<SeatId>) -> HandView {
        HandView {
            you,
            terms,
            bank: Terms::from(&terms).post(),
            street: 0,
            raises: 0,
            contenders: terms.seats(),
            last_acts: Seats::default(),
            cards: Vec::new(),
            discards: Vec::new(),
            board: Vec::new(),
            shown: Seats::default(),
            drew: Seats::default(),
            result: None,
        }
    }

    /// Takes the next event into `view`, which is `None` until the first hand starts. A hand stays
    /// in view until the next one starts.
    pub fn follow(view: &mut Option<HandView>, you: Option<SeatId>, event: &HandEvent) {
        match (event, view) {
            (HandEvent::Start(terms), view) => *view = Some(HandView::new(*terms, you)),
            (_, Some(view)) => view.apply(event),
            (_, None) => {}
        }
    }

    /// Takes in the next event.
    pub fn apply(&mut self, event: &HandEvent) {
        match event {
            HandEvent::Start(terms) => *self = HandView::new(*terms, self.you),
            HandEvent::Dealt { cards: Some(cards), .. } => self.cards.clone_from(cards),
            HandEvent::Dealt { cards: None, .. } | HandEvent::FreshStub => {}
            HandEvent::Board { cards } => {
                self.next_street();
                self.board.clone_from(cards);
            }
            HandEvent::Acted { seat, act, chips } => self.note_act(*seat, act, chips),
            HandEvent::Show { seat, cards } => {
                self.bank.collect();
                self.shown.insert(*seat, cards.clone());
            }
            HandEvent::Out(seats) => self.contenders = self.contenders - *seats,
            HandEvent::End(result) => {
                self.bank = Bank::new(result.stacks);
                self.result = Some(result.clone());
            }
        }
    }

    fn next_street(&mut self) {
        self.bank.collect();
        self.street = (self.street + 1).min(self.spec().streets.len() - 1);
        self.raises = 0;
        (self.last_acts.seats() & self.contenders).iter().for_each(|seat| {
            self.last_acts.remove(seat);
        });
    }

    fn note_act(&mut self, seat: SeatId, act: &Act, chips: &ChipCounts) {
        match act {
            Act::Fold => self.contenders.remove(seat),
            Act::Muck => {
                self.bank.collect();
                self.contenders.remove(seat);
            }
            Act::Bet(_) | Act::Raise(_) => self.raises = self.raises.saturating_add(1),
            Act::Draw { count, discard } => {
                if self.drew.seats().is_empty() {
                    self.next_street();
                }
                self.drew.insert(seat, *count);
                self.discards.extend(discard.iter().flatten());
                self.cards.retain(|card| !self.discards.contains(card));
            }
            Act::Check | Act::Call(_) => {}
        }
        self.bank.counts = *chips;
        self.last_acts.insert(seat, act.clone());
    }

    /// Whose view this is, or `None` for a watcher's. The seat may not be dealt in.
    pub fn you(&self) -> Option<SeatId> {
        self.you
    }

    /// Who plays, and for what.
    pub fn terms(&self) -> &HandTerms {
        &self.terms
    }

    /// The game being played.
    pub fn spec(&self) -> &'static GameSpec {
        self.terms.stakes.game.spec()
    }

    /// The street in play, counted from 0. A draw's begins with its first discard.
    pub fn street_index(&self) -> usize {
        self.street
    }

    /// The street in play.
    pub fn street(&self) -> &'static Street {
        &self.spec().streets[self.street]
    }

    /// How many bets and raises this round has had. Blinds do not count.
    pub(crate) fn raises(&self) -> u32 {
        self.raises
    }

    /// The pot, the bets and the stacks. The pot is 0 once it is paid.
    pub fn chips(&self) -> &ChipCounts {
        &self.bank.counts
    }

    /// The pots of the earlier rounds, main pot first, with who can win each.
    pub fn pots(&self) -> Vec<Pot> {
        let mut pots = self.bank.pots(|paid| paid & self.contenders);
        pots.retain(|pot| pot.amount > 0);
        pots
    }

    /// Who has not folded, mucked or been put out.
    pub fn contenders(&self) -> SeatSet {
        self.contenders
    }

    /// Whether `seat` is still in an unfinished hand, with no chips left to bet.
    pub fn is_all_in(&self, seat: SeatId) -> bool {
        self.result.is_none() && self.contenders.contains(seat) && self.stack(seat) == 0
    }

    /// What `seat` has left, or 0 if it is not dealt in.
    pub fn stack(&self, seat: SeatId) -> Chips {
        self.chips().stacks.of(seat)
    }

    /// What `seat` last did on this street, or the fold with which it left an earlier one.
    pub fn last_act(&self, seat: SeatId) -> Option<&Act> {
        self.last_acts.get(seat)
    }

    /// The cards that we hold, in the order dealt.
    pub fn cards(&self) -> &[Card] {
        &self.cards
    }

    /// The cards that we discarded.
    pub fn discards(&self) -> &[Card] {
        &self.discards
    }

    /// The board so far.
    pub fn board(&self) -> &[Card] {
        &self.board
    }

    /// The cards that `seat` showed, if it has.
    pub fn shown(&self, seat: SeatId) -> Option<&[Card]> {
        self.shown.get(seat).map(Vec::as_slice)
    }

    /// How many cards `seat` drew, once it has.
    pub fn drew(&self, seat: SeatId) -> Option<usize> {
        self.drew.get(seat).copied()
    }

    /// The name of the best hand that `hole` makes with the board.
    pub fn describe(&self, hole: &[Card]) -> String {
        self.spec().describe(hole, &self.board)
    }

    /// How the hand ended, once it has.
    pub fn result(&self) -> Option<&HandResult> {
        self.result.as_ref()
    }
}
