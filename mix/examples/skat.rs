//! Three players deal Skat: ten cards each from a deck of 32, and two that stay face down until the
//! declarer picks them up.
//!
//!     cargo run --example skat

use nodealer_mix::{Context, Deck, Error, Mixer, Progress, SecretKey};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha20Rng;

const PLAYERS: [&str; 3] = ["Forehand", "Middlehand", "Rearhand"];
const RANKS: [&str; 8] = ["7", "8", "9", "Q", "K", "10", "A", "J"];
const SUITS: [&str; 4] = ["♦", "♥", "♠", "♣"];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut seed = [0; 32];
    getrandom::fill(&mut seed).map_err(|error| error.to_string())?;
    let rng = &mut ChaCha20Rng::from_seed(seed);

    // Over a network, each player has one key, and runs a mixer and a deck of their own. The
    // identities are then the keys that sign their messages.
    let keys = PLAYERS.map(|_| SecretKey::random(rng));
    let identities = PLAYERS.map(|_| rng.random());
    let (table_id, deck_id) = (rng.random(), rng.random());
    let context = Context::new(table_id, deck_id, &identities);
    let cards: Vec<u16> = (0..32).collect();
    let mut deck = shuffle(Mixer::new(context, &cards)?, &keys, rng)?;

    for (player, name) in PLAYERS.iter().enumerate() {
        let positions = Vec::from_iter(10 * player..10 * (player + 1));
        println!("{name} holds {}.", deal(&mut deck, player, &positions, &keys, rng)?);
    }
    if let Err(error) = deck.open(30) {
        println!("The skat is closed: {error}.");
    }
    println!("{} picks up {}.", PLAYERS[0], deal(&mut deck, 0, &[30, 31], &keys, rng)?);
    Ok(())
}

/// Plays the rounds that make a deck: all send a key, and then each shuffles in turn.
fn shuffle(mut mixer: Mixer, keys: &[SecretKey], rng: &mut ChaCha20Rng) -> Result<Deck, Error> {
    loop {
        let mut checked = Vec::new();
        for player in mixer.owing() {
            let message = mixer.message(player, &keys[player], None, rng)?;
            checked.push(mixer.check(player, &message)?);
        }
        match mixer.close_round(checked)? {
            Progress::Next(next) => mixer = next,
            Progress::Done(deck) => return Ok(deck),
        }
    }
}

/// Everyone but the owner publishes shares, so that the owner alone can read the cards.
fn deal(
    deck: &mut Deck,
    owner: usize,
    positions: &[usize],
    keys: &[SecretKey],
    rng: &mut ChaCha20Rng,
) -> Result<String, Error> {
    for player in (0..keys.len()).filter(|&player| player != owner) {
        let message = deck.share(player, &keys[player], positions, rng)?;
        deck.add(&deck.check(player, positions, &message)?);
    }
    let mut names = Vec::new();
    for &position in positions {
        let card = usize::from(deck.peek(owner, &keys[owner], position)?);
        names.push([RANKS[card % 8], SUITS[card / 8]].concat());
    }
    Ok(names.join(" "))
}
