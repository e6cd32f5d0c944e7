//! The bots, played on the bare rules with a seeded shuffle in place of the secure one.

mod heads_up;
mod ring;

use rand::{SeedableRng, seq::SliceRandom};
use rand_chacha::ChaCha20Rng;

use super::{BotKind, Strategy, stay_in};
use crate::{
    Action, Betting, Card, Chips, Decision, Game, HandEvent, HandTerms, HandView, LiveHand, SeatId,
    SeatSet, Seats, Stakes,
};

const BLINDS: [Chips; 2] = [1, 2];
const STACK: Chips = 200;

fn rng(seed: u64) -> ChaCha20Rng {
    ChaCha20Rng::seed_from_u64(seed)
}

fn cards(text: &str) -> Vec<Card> {
    text.split_whitespace().map(|card| card.parse().unwrap()).collect()
}

/// Raises by the pot whenever it can, whatever it holds.
struct AlwaysRaise;

impl Strategy for AlwaysRaise {
    fn decide(&mut self, _: &HandView, decision: &Decision) -> Action {
        let Some(legal) = decision.options.raise else { return stay_in(&decision.options) };
        Action::Raise { to: decision.share_of_pot(1, 1).clamp(legal.min, legal.max) }
    }
}

/// Players from `s1` on, each of whom sees only its own events. Any illegal action panics.
struct Table {
    players: Seats<Box<dyn Strategy>>,
    shuffler: ChaCha20Rng,
}

impl Table {
    fn new(players: impl IntoIterator<Item = Box<dyn Strategy>>) -> Table {
        let players = SeatSet::first(SeatId::COUNT).iter().zip(players).collect();
        Table { players, shuffler: rng(2) }
    }

    /// `strong` in `s1`, and a `kind` in each other seat.
    fn strong_against(kind: BotKind, seats: usize) -> Table {
        let others = (1..seats).map(|seat| kind.strategy(rng(2 + seat as u64)));
        Table::new([BotKind::Strong.strategy(rng(1))].into_iter().chain(others))
    }

    /// Plays a hand, and returns what each seat gained.
    fn play(&mut self, terms: HandTerms) -> Seats<i64> {
        let mut deck: Vec<Card> = (0..Card::COUNT).filter_map(Card::from_number).collect();
        deck.shuffle(&mut self.shuffler);
        let seats = terms.seats();
        let mut hands = seats.map(|seat| LiveHand::start(terms, Some(seat)));
        let mut views = seats.map(|seat| HandView::new(terms, Some(seat)));
        loop {
            for seat in seats.iter() {
                let hand = &mut hands[seat];
                while hand.due().next().is_some() {
                    hand.due_for(Some(seat)).into_iter().for_each(|at| hand.learn(at, deck[at]));
                    hand.turn_up();
                }
                while let Some(event) = hand.next_event() {
                    views[seat].apply(&event);
                    self.players[seat].observe(&views[seat], &event);
                }
            }
            let Some(decision) = hands[terms.button()].decision() else {
                return hands[terms.button()].result().unwrap().net;
            };
            let actor = decision.seat;
            let action = self.players[actor].decide(&views[actor], &decision);
            let chosen = hands[actor].to_move(&action).unwrap();
            seats.iter().for_each(|seat| hands[seat].play(actor, chosen).unwrap());
        }
    }

    /// The big blinds that `s1` wins in each hand. Stacks are reset, and the button moves.
    fn winnings(&mut self, game: Game, betting: Betting, hands: usize) -> Vec<f64> {
        let (seats, stakes) = (self.players.seats(), Stakes::new(game, betting, BLINDS, 0));
        let play = |(number, button)| {
            let terms = HandTerms::new(number, stakes, button, seats.map(|_| STACK)).unwrap();
            self.play(terms)[SeatId::FIRST] as f64 / BLINDS[1] as f64
        };
        (1..).zip(seats.iter().cycle()).take(hands).map(play).collect()
    }

    /// Asserts that `s1` wins by more than its 95% interval, and prints by how much.
    fn assert_first_wins(mut self, name: &str, game: Game, betting: Betting, hands: usize) {
        let (rate, margin) = per_hundred(&self.winnings(game, betting, hands));
        let seats = self.players.seats().len();
        let figure = format!("{betting} {game}, {seats} seats, {name}: {rate:.0} ± {margin:.0}");
        println!("{figure}");
        assert!(rate > margin, "{figure} big blinds per 100 hands");
    }
}

/// The mean for 100 hands, and the half-width of its 95% interval.
fn per_hundred(wins: &[f64]) -> (f64, f64) {
    let count = wins.len() as f64;
    let mean = wins.iter().sum::<f64>() / count;
    let variance = wins.iter().map(|won| (won - mean).powi(2)).sum::<f64>() / (count - 1.0);
    (100.0 * mean, 196.0 * (variance / count).sqrt())
}
