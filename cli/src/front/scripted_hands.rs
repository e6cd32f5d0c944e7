//! Hands with chosen cards, run through the real rules, for the front ends' tests.

use nodealer_circuit_gen::ShuffleKind;
use nodealer_link::PublicKey;
use nodealer_poker::{
    Betting, Card, Chips, Decision, Game, HandEvent, HandTerms, LiveHand, Move, SeatId, SeatSet,
    Stakes,
};
use nodealer_table::{Lineup, TableEvent, TableStart};

const NAMES: [&str; 9] = ["Ada", "Bo", "Cy", "Dolores", "Ed", "Flo", "Gus", "Hal", "Ivy"];

/// The seat with this number, from 1.
pub(crate) fn seat(number: usize) -> SeatId {
    SeatId::new(number - 1).unwrap()
}

/// The first `players` seats, with 200 chips each and keys that are the same in every run.
pub(crate) fn lineup(players: usize) -> Lineup {
    let points =
        (0..=u8::MAX).filter_map(|byte| PublicKey::from_bytes(&[byte.wrapping_mul(37); 32]).ok());
    let (mut lineup, seats) = (Lineup::default(), SeatSet::first(players));
    lineup.names = seats.map(|seat| NAMES[seat.index()].parse().unwrap());
    lineup.keys = seats.iter().zip(points.skip(1)).collect();
    (lineup.stacks, lineup.net) = (seats.map(|_| 200), seats.map(|_| 0));
    (lineup.host, lineup.code) = (Some(SeatId::FIRST), "7f3a 91c2 05be d846".to_owned());
    lineup
}

/// The host's view of a table of two, on the default terms.
pub(super) fn heads_up_start() -> TableStart {
    let (mut start, seats) = (TableStart::default(), SeatSet::first(2));
    (start.you, start.seats, start.id) = (Some(SeatId::FIRST), 2, "0123456789abcdef".repeat(2));
    start.names = seats.map(|seat| ["host", "guest"][seat.index()].parse().unwrap());
    *start.keys = lineup(2).keys;
    start.bought = seats.map(|_| start.settings.stack);
    start.shuffle = Some(ShuffleKind::ProvedDeck);
    start
}

/// A full table of hold'em.
pub(crate) fn ring_start(you: Option<SeatId>, seats: usize) -> TableStart {
    let (mut start, Lineup { names, keys, .. }) = (heads_up_start(), lineup(seats));
    (start.you, start.seats, start.settings.game) = (you, seats, Game::Holdem);
    (start.names, *start.keys, start.shuffle) = (names, keys, None);
    start
}

pub(super) fn cards(text: &str) -> Vec<Card> {
    text.split_whitespace().map(|card| card.parse().unwrap()).collect()
}

/// No-limit at 1/2, with the button in `s1`.
pub(crate) fn terms(number: u64, game: Game, stacks: &[Chips]) -> HandTerms {
    let stakes = Stakes::new(game, Betting::NoLimit, [1, 2], 0);
    let stacks = SeatSet::first(stacks.len()).map(|seat| stacks[seat.index()]);
    HandTerms::new(number, stakes, SeatId::FIRST, stacks).unwrap()
}

pub(crate) struct ScriptedHand {
    hand: LiveHand,
    you: Option<SeatId>,
    deck: Vec<Card>,
}

impl ScriptedHand {
    /// `deck` has each seat's cards in seat order, and then the board.
    pub(crate) fn new(terms: HandTerms, you: Option<SeatId>, deck: &str) -> Self {
        let mut scripted = Self { hand: LiveHand::start(terms, you), you, deck: cards(deck) };
        scripted.turn_up();
        scripted
    }

    pub(crate) fn decision(&self) -> Option<Decision> {
        self.hand.decision()
    }

    /// Moves for whoever is to decide.
    pub(crate) fn play(&mut self, chosen: Move) {
        self.hand.play(self.decision().unwrap().seat, chosen).unwrap();
        self.turn_up();
    }

    /// Changes the hand other than by a move, as a ring table does when it puts a seat out.
    pub(crate) fn intervene(&mut self, change: impl FnOnce(&mut LiveHand)) {
        change(&mut self.hand);
        self.turn_up();
    }

    /// The events since this was last asked.
    pub(crate) fn events(&mut self) -> Vec<HandEvent> {
        std::iter::from_fn(|| self.hand.next_event()).collect()
    }

    fn turn_up(&mut self) {
        while self.hand.due().next().is_some() {
            for position in self.hand.due_for(self.you) {
                self.hand.learn(position, self.deck[position]);
            }
            self.hand.turn_up();
        }
    }
}

/// Ada's aces take the main pot, and Bo and Cy split the side pot with kings.
pub(crate) fn three_way_all_in(you: Option<SeatId>) -> Vec<TableEvent> {
    let start = ring_start(you, 3);
    let deck = "As Ah  Ks Kh  Kd Kc  2c 7d 9h Js 3s";
    let mut hand = ScriptedHand::new(terms(1, Game::Holdem, &[50, 100, 100]), you, deck);
    for chosen in [Move::Raise { to: 50 }, Move::Raise { to: 100 }, Move::Call] {
        hand.play(chosen);
    }
    let events = hand.events().into_iter().map(TableEvent::Hand);
    [TableEvent::Start(start)].into_iter().chain(events).collect()
}
