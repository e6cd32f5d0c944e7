//! Hands with chosen cards, run through the real rules, for the front ends' tests.

use std::io;
use std::sync::LazyLock;
use std::time::Duration;

use nodealer_link::{Identity, PublicKey};
use nodealer_poker::{
    Betting, Card, Chips, Decision, Game, HandEvent, HandTerms, LiveHand, Move, SeatId, SeatSet,
    Stakes,
};
use nodealer_table::{Command, Lineup, Participant, Seating, Settings, TableEvent, TableStart};

use crate::runtime::block_on;

/// Leaves as soon as it knows the terms.
struct Visitor(Option<TableStart>);

impl Participant for Visitor {
    fn observe(&mut self, event: &TableEvent) -> io::Result<()> {
        if let TableEvent::Start(start) = event {
            self.0 = Some(start.clone());
        }
        Ok(())
    }

    async fn command(&mut self) -> Command {
        if self.0.is_some() { Command::Quit } else { std::future::pending().await }
    }
}

/// The host's, on the default terms. Only a real match can make one.
pub(crate) static START: LazyLock<TableStart> = LazyLock::new(|| {
    let timeout = Duration::from_secs(120);
    let [hosts, guests] = ["host", "guest"]
        .map(|name| Seating::new(name.parse().unwrap(), Identity::generate().into(), timeout));
    let (ours, theirs) = nodealer_link::local_pair();
    let mut host = Visitor(None);
    let hosting = async {
        let connection = ours.connect(&hosts.identity, timeout).await.unwrap();
        hosts.host(connection, Settings::default(), &mut host).await
    };
    let joining = async {
        let connection = theirs.connect(&guests.identity, timeout).await.unwrap();
        guests.join(connection, &mut Visitor(None)).await
    };
    block_on(async { tokio::join!(hosting, joining) }).0.unwrap();
    host.0.unwrap()
});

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

/// A full table of hold'em.
pub(crate) fn ring_start(you: Option<SeatId>, seats: usize) -> TableStart {
    let (mut start, Lineup { names, keys, .. }) = (START.clone(), lineup(seats));
    (start.you, start.seats, start.settings.game) = (you, seats, Game::Holdem);
    (start.names, *start.keys, start.shuffle) = (names, keys, None);
    start
}

pub(crate) fn cards(text: &str) -> Vec<Card> {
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
        let mut rehearsal = Self { hand: LiveHand::start(terms, you), you, deck: cards(deck) };
        rehearsal.turn_up();
        rehearsal
    }

    pub(crate) fn decision(&self) -> Option<Decision> {
        self.hand.decision()
    }

    /// Moves for whoever is to decide.
    pub(crate) fn play(&mut self, chosen: Move) {
        self.hand.play(self.decision().unwrap().seat, chosen).unwrap();
        self.turn_up();
    }

    /// Does to the hand what only a ring table can.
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
