//! History shows what the table showed: a hand that is written and read gives its events again.

use nodealer_poker::{
    Betting, Card, HandTerms, HandView, HistoryRecorder, SeatSet, Stakes, read_hands,
};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

fn random_move(options: Options, rng: &mut ChaCha8Rng) -> Move {
    let moves = [
        options.fold.then_some(Move::Fold),
        options.check.then_some(Move::Check),
        options.call.map(|_| Move::Call),
        options.raise.map(|range| Move::Raise { to: rng.random_range(range.min..=range.max) }),
        options.draw.then(|| Move::Draw { places: rng.random_range(0..32) }),
        options.show.then_some(Move::Show),
        options.muck.then_some(Move::Muck),
    ];
    *moves.into_iter().flatten().collect::<Vec<_>>().choose(rng).unwrap()
}

/// The events of the first seat, which has the button.
fn random_hand(players: usize, rng: &mut ChaCha8Rng) -> Vec<HandEvent> {
    let games = Game::ALL.iter().filter(|&&game| players <= 5 || game != Game::Draw);
    let game = **games.collect::<Vec<_>>().choose(rng).unwrap();
    let betting = *Betting::ALL.choose(rng).unwrap();
    let stakes = Stakes::new(game, betting, [1, 2], rng.random_range(0..2));
    let stacks = SeatSet::first(players).map(|_| rng.random_range(1..40));
    let mut deck: Vec<_> = (0..Card::COUNT).filter_map(Card::from_number).collect();
    deck.shuffle(rng);
    let deck: String = deck.iter().map(|card| card.to_string() + " ").collect();
    let terms = HandTerms::new(1, stakes, HOST, stacks).unwrap();
    let mut hand = ScriptedHand::new(terms, Some(HOST), &deck);
    while let Some(decision) = hand.decision() {
        hand.play(random_move(decision.options, rng));
    }
    hand.events()
}

#[test]
fn a_saved_hand_gives_the_events_that_it_was_written_from() {
    let rng = &mut ChaCha8Rng::seed_from_u64(16);
    for players in (2..=9).cycle().take(2000) {
        let played = random_hand(players, rng);
        let (mut view, mut recorder, mut record) = (None, HistoryRecorder::default(), None);
        for event in &played {
            HandView::follow(&mut view, Some(HOST), event);
            record = recorder.observe(view.as_ref().unwrap(), event, |seat| seat.to_string());
        }
        let seats: Vec<_> = (2..=players).chain([1]).collect();
        let text = format!("{}seats = {seats:?}\n", record.unwrap());
        let (_, hand) = read_hands(text.as_bytes()).unwrap().next().unwrap();
        let told = hand.unwrap().events().unwrap();
        assert_eq!(told, played, "{text}");
    }
}
