//! Two hands wired to each other.

use std::collections::VecDeque;

use nodealer_circuit_gen::{Builder, Circuit, Player};
use nodealer_mpc::{Deal, Program, Session, memory};
use nodealer_poker::{
    Action, Betting, Card, Event, Game, Hand, HandSetup, Message, Output, PerSeat, Seat, View,
};
use rand::SeedableRng;
use rand_chacha::ChaCha20Rng;

pub(crate) fn rng(seed: u64) -> ChaCha20Rng {
    ChaCha20Rng::seed_from_u64(seed)
}

pub(crate) fn cards(names: &str) -> Vec<Card> {
    names.split_whitespace().map(|name| name.parse().unwrap()).collect()
}

/// Runs `circuit` securely, once for each pair of inputs.
pub(crate) fn deal(circuit: &Circuit, inputs: &[PerSeat<Vec<bool>>]) -> Vec<PerSeat<Deal>> {
    let program = Program::new(circuit);
    let side = async |mut link, seat: Seat| {
        let mut rng = rng(seat.index() as u64);
        let inputs: Vec<_> = inputs.iter().map(|pair| &pair[seat]).collect();
        let mut session = Session::setup(&mut link, seat, [7; 32], &mut rng).await.unwrap();
        session.run(&mut link, &program, &inputs, &mut rng).await.unwrap()
    };
    let (host, guest) = memory::pair();
    let (host, guest) = memory::run_both(side(host, Seat::Host), side(guest, Seat::Guest));
    host.into_iter().zip(guest).map(|(host, guest)| PerSeat { host, guest }).collect()
}

/// Deals chosen numbers of `width` bits, through a circuit that XORs the players' inputs.
pub(crate) fn stacked_numbers(width: usize, decks: &[Vec<u16>]) -> Vec<PerSeat<Deal>> {
    let wires = width * decks[0].len();
    let mut builder = Builder::new([wires; 2]);
    let pairs = builder.inputs(Player::Host).into_iter().zip(builder.inputs(Player::Guest));
    let outputs: Vec<_> = pairs.map(|(host, guest)| builder.xor(host, guest)).collect();
    let input = |deck: &Vec<u16>| PerSeat {
        host: deck
            .iter()
            .flat_map(|card| (0..width).map(move |bit| card >> bit & 1 == 1))
            .collect(),
        guest: vec![false; wires],
    };
    deal(&builder.finish(&outputs).unwrap(), &decks.iter().map(input).collect::<Vec<_>>())
}

/// The deck of every scripted hand. In draw, the host holds the first five and the guest the next.
const DECK: &str = "Qs 4d Qh 9c 2s  8h 8d 3c Jc 6s  Qd 5h Ts 7c Kd  As 8c 2d Th 4h";

pub(crate) fn stacked(game: Game) -> PerSeat<Deal> {
    let deck = cards(DECK).into_iter().take(game.cards()).map(Card::number).collect();
    stacked_numbers(6, &[deck]).remove(0)
}

/// No-limit with blinds of 1 and 2, stacks of 100 and the host on the button.
pub(crate) fn setup(game: Game) -> HandSetup {
    let stacks = PerSeat::from_fn(|_| 100);
    HandSetup::new(1, game, Betting::NoLimit, Seat::Host, [1, 2], 0, stacks).unwrap()
}

pub(crate) fn discard(names: &str) -> Action {
    Action::Draw { discard: cards(names) }
}

pub(crate) struct Table {
    pub(crate) hands: PerSeat<Hand>,
    pub(crate) views: PerSeat<View>,
    pub(crate) events: PerSeat<Vec<Event>>,
    /// What is on its way to each seat.
    pub(crate) inboxes: PerSeat<VecDeque<Message>>,
}

impl Table {
    /// Starts both hands, and delivers nothing yet.
    pub(crate) fn start(game: Game, setup: HandSetup, deals: PerSeat<Deal>) -> Table {
        let start = |deal| Hand::start(setup, deal).unwrap();
        let mut table = Table {
            hands: PerSeat { host: start(deals.host), guest: start(deals.guest) },
            views: PerSeat::from_fn(|seat| View::new(seat, game)),
            events: PerSeat::default(),
            inboxes: PerSeat::default(),
        };
        table.drain();
        table
    }

    /// Plays `actions` with the scripted deck, each by whoever is due. The last action's messages
    /// are left undelivered.
    pub(crate) fn scripted(game: Game, actions: &[Action]) -> Table {
        let mut table = Table::start(game, setup(game), stacked(game));
        for action in actions {
            table.deliver_all();
            let seat = table.actor().unwrap();
            table.hands[seat].act(action.clone()).unwrap();
            table.drain();
        }
        table
    }

    pub(crate) fn actor(&self) -> Option<Seat> {
        Seat::BOTH.into_iter().find(|&seat| self.hands[seat].turn().is_some())
    }

    pub(crate) fn drain(&mut self) {
        for seat in Seat::BOTH {
            while let Some(output) = self.hands[seat].next_output() {
                match output {
                    Output::Send(message) => self.inboxes[seat.peer()].push_back(message),
                    Output::Event(event) => {
                        self.views[seat].apply(&event);
                        self.events[seat].push(event);
                    }
                }
            }
        }
    }

    /// Delivers the next message for `seat`, if there is one.
    pub(crate) fn deliver(&mut self, seat: Seat) -> bool {
        let Some(message) = self.inboxes[seat].pop_front() else { return false };
        self.hands[seat].receive(message).unwrap();
        self.drain();
        true
    }

    pub(crate) fn deliver_all(&mut self) {
        while self.deliver(Seat::Host) || self.deliver(Seat::Guest) {}
    }
}
