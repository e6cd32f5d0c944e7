//! A ring table's deck, from the keys to the cards. Nothing is declassified here: `mix` marks what
//! it sends.

use std::hint::black_box;

use nodealer_declassify::declassify;
use nodealer_mix::{Context, Deck, Error, Held, Mixer, Progress, SecretKey};
use rand_chacha::ChaCha20Rng;

use crate::secrets;

const PLAYERS: usize = 2;

struct Table {
    context: Context,
    keys: [SecretKey; PLAYERS],
    rng: ChaCha20Rng,
}

impl Table {
    fn new(number: u8) -> Self {
        let mut rng = secrets::rng(number);
        let restored = |_| SecretKey::from_bytes(&SecretKey::random(&mut rng).to_bytes()).unwrap();
        let context = Context::new([0; 32], [number; 32], &[[1; 32], [2; 32]]);
        Self { context, keys: std::array::from_fn(restored), rng }
    }

    fn mix(&mut self, mut mixer: Mixer, old: Option<&Self>) -> Deck {
        loop {
            let mut checked = Vec::new();
            for player in mixer.owing() {
                let (key, old_key) = (&self.keys[player], old.map(|old| &old.keys[player]));
                let theirs = mixer.clone();
                let message = mixer.message(player, key, old_key, &mut self.rng).unwrap();
                theirs.check(player, &message).unwrap();
                checked.push(mixer.check(player, &message).unwrap());
            }
            match mixer.close_round(checked).unwrap() {
                Progress::Next(next) => mixer = next,
                Progress::Done(deck) => return deck,
            }
        }
    }

    fn shuffle(&mut self, cards: &[u16]) -> Deck {
        self.mix(Mixer::new(self.context.clone(), cards).unwrap(), None)
    }

    fn share(&mut self, deck: &mut Deck, player: usize, positions: &[usize]) {
        let message = deck.share(player, &self.keys[player], positions, &mut self.rng).unwrap();
        deck.add(&deck.check(player, positions, &message).unwrap());
    }

    fn deal(&mut self, deck: &mut Deck, owner: usize, position: usize) -> u16 {
        self.share(deck, 1 - owner, &[position]);
        deck.peek(owner, &self.keys[owner], position).unwrap()
    }
}

/// A card that only its owner has seen.
pub(crate) fn secret_card() -> u16 {
    let mut table = Table::new(0);
    let mut deck = table.shuffle(&[0, 1, 50, 51]);
    table.deal(&mut deck, 0, 0)
}

pub(crate) fn shuffle_and_open() {
    let mut table = Table::new(1);
    let mut deck = table.shuffle(&Vec::from_iter(0..52));
    let card = table.deal(&mut deck, 0, 3);
    table.share(&mut deck, 0, &[3, 51, 0]);
    assert!(declassify(deck.open(3).unwrap() == card));
    assert_eq!(deck.peek(0, &table.keys[1], 3), Err(Error::WrongKey));
}

pub(crate) fn stub() {
    let (mut table, mut rest, cards) = (Table::new(2), Table::new(3), Vec::from_iter(0..7));
    let mut old = table.shuffle(&cards);
    let held = [(0, 1), (1, 2), (0, 5)].map(|(player, position)| {
        black_box(table.deal(&mut old, player, position));
        Held { player, old_player: player, position }
    });
    let mixer = Mixer::stub(rest.context.clone(), &cards, &old, &held).unwrap();
    let mut stub = rest.mix(mixer, Some(&table));
    black_box(rest.deal(&mut stub, 1, 0));
}
