//! All the players of a deck in one process, for the tests and the fuzz target.

#![cfg_attr(not(test), allow(dead_code, reason = "the fuzz target uses only a part"))]

use std::convert::Infallible;

use rand::{TryCryptoRng, TryRng};

use crate::{Context, Deck, Held, Mixer, Progress, SecretKey};

/// BLAKE3's output stream, since a fuzzing build has none of the tests' dependencies.
pub(crate) struct Seeded(blake3::OutputReader);

impl Seeded {
    pub(crate) fn new(seed: u8) -> Self {
        Self(blake3::Hasher::new().update(&[seed]).finalize_xof())
    }
}

impl TryRng for Seeded {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        self.try_next_u64().map(|word| word as u32)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        let mut bytes = [0; 8];
        self.0.fill(&mut bytes);
        Ok(u64::from_le_bytes(bytes))
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.0.fill(bytes);
        Ok(())
    }
}

impl TryCryptoRng for Seeded {}

pub(crate) struct Table {
    pub(crate) context: Context,
    pub(crate) keys: Vec<SecretKey>,
    /// Each player's key for the deck before a stub.
    pub(crate) old_keys: Vec<SecretKey>,
    pub(crate) rng: Seeded,
}

pub(crate) fn context(deck: u8, players: usize) -> Context {
    let identities: Vec<_> = (0..players).map(|player| [player as u8; 32]).collect();
    Context::new([7; 32], [deck; 32], &identities)
}

pub(crate) fn labels(count: u16) -> Vec<u16> {
    (0..count).collect()
}

impl Table {
    pub(crate) fn new(players: usize, seed: u8) -> Self {
        let mut rng = Seeded::new(seed);
        let keys = (0..players).map(|_| SecretKey::random(&mut rng)).collect();
        Self { context: context(seed, players), keys, old_keys: Vec::new(), rng }
    }

    /// The table of those who stay for a stub.
    pub(crate) fn of(&self, stayers: &[usize], seed: u8) -> Self {
        let copy = |&player: &usize| SecretKey::from_bytes(&self.keys[player].to_bytes()).unwrap();
        Self { old_keys: stayers.iter().map(copy).collect(), ..Self::new(stayers.len(), seed) }
    }

    /// Makes the message on a copy, so that `mixer` checks it as another player's would.
    pub(crate) fn message(&mut self, mixer: &Mixer, player: usize) -> Vec<u8> {
        let (key, old_key) = (&self.keys[player], self.old_keys.get(player));
        mixer.clone().message(player, key, old_key, &mut self.rng).unwrap()
    }

    pub(crate) fn round(&mut self, mixer: Mixer) -> Progress {
        let check = |player| mixer.check(player, &self.message(&mixer, player)).unwrap();
        let checked = mixer.owing().into_iter().map(check).collect();
        mixer.close_round(checked).unwrap()
    }

    /// Plays so many rounds, which must not finish the deck.
    pub(crate) fn advance(&mut self, mixer: Mixer, rounds: usize) -> Mixer {
        (0..rounds).fold(mixer, |mixer, _| next(self.round(mixer)))
    }

    pub(crate) fn mixer(&self, cards: &[u16]) -> Mixer {
        Mixer::new(self.context.clone(), cards).unwrap()
    }

    pub(crate) fn finish(&mut self, mut mixer: Mixer) -> Deck {
        for _ in 0..self.keys.len() + 3 {
            match self.round(mixer) {
                Progress::Next(next) => mixer = next,
                Progress::Done(deck) => return deck,
            }
        }
        panic!("a deck has a round for each shuffle, and at most three more");
    }

    pub(crate) fn deck(&mut self, cards: &[u16]) -> Deck {
        self.finish(self.mixer(cards))
    }

    pub(crate) fn stub(&mut self, cards: &[u16], old: &Deck, held: &[Held]) -> Deck {
        self.finish(Mixer::stub(self.context.clone(), cards, old, held).unwrap())
    }

    pub(crate) fn share(&mut self, deck: &mut Deck, player: usize, positions: &[usize]) {
        let message = deck.share(player, &self.keys[player], positions, &mut self.rng).unwrap();
        deck.add(&deck.check(player, positions, &message).unwrap());
    }

    /// Deals a card face down, and returns what its owner sees.
    pub(crate) fn deal(&mut self, deck: &mut Deck, owner: usize, position: usize) -> u16 {
        for player in (0..self.keys.len()).filter(|&player| player != owner) {
            self.share(deck, player, &[position]);
        }
        deck.peek(owner, &self.keys[owner], position).unwrap()
    }

    pub(crate) fn open_all(&mut self, deck: &mut Deck) -> Vec<u16> {
        let positions: Vec<_> = (0..deck.len()).collect();
        for player in 0..self.keys.len() {
            self.share(deck, player, &positions);
        }
        positions.iter().map(|&position| deck.open(position).unwrap()).collect()
    }
}

pub(crate) fn sorted(mut cards: Vec<u16>) -> Vec<u16> {
    cards.sort_unstable();
    cards
}

pub(crate) fn next(progress: Progress) -> Mixer {
    match progress {
        Progress::Next(mixer) => mixer,
        Progress::Done(_) => panic!("the deck has more rounds"),
    }
}

/// The rounds of [`small_stub`] before its blinding, and before its tags.
pub(crate) const BLINDING: usize = 3;
pub(crate) const TAGS: usize = 4;

/// Two of three players start a stub of three cards. The first holds two, and the second none.
pub(crate) fn small_stub(seed: u8) -> (Table, Mixer) {
    let mut table = Table::new(3, seed);
    let mut old = table.deck(&labels(3));
    let held = [0, 2].map(|position| {
        table.deal(&mut old, 1, position);
        Held { player: 0, old_player: 1, position }
    });
    let rest = table.of(&[1, 2], !seed);
    let mixer = Mixer::stub(rest.context.clone(), &labels(3), &old, &held).unwrap();
    (rest, mixer)
}
