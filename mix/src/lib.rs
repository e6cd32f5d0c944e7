//! Deals any deck among players who trust nobody: the card protocol of Barnett and Smart (2003) on
//! ristretto255, with the proof of shuffle of Terelius and Wikström (Africacrypt 2010).
//!
//! The players make a [`Deck`] with a [`Mixer`], in rounds: all send a key, and then each shuffles.
//! A card is opened by a share from every player. A player who has all the others' shares can
//! [peek](Deck::peek) at it. If a player leaves, the rest go on with a [stub](Mixer::stub): a new
//! deck of the cards that none of them holds.
//!
//! Every message carries a proof that anyone can check, and all reach the same verdict on it. The
//! caller must authenticate each message's sender, and make sure that all have the same
//! [deck](Deck::to_bytes) before a share is sent. The code has had no outside audit.
//!
//! A card is any `u16`, so the crate serves any game. `examples/skat.rs` deals Skat to three players:
//! run it with `cargo run --example skat`. The smallest use is one card for one of two players:
//!
//! ```
//! use nodealer_mix::{Context, Mixer, Progress, SecretKey};
//! use rand::SeedableRng;
//! use rand_chacha::ChaCha20Rng;
//!
//! let mut seed = [0; 32];
//! getrandom::fill(&mut seed).expect("the system has a random generator");
//! let rng = &mut ChaCha20Rng::from_seed(seed);
//! let keys = [SecretKey::random(rng), SecretKey::random(rng)];
//!
//! // Over a network, each player runs a mixer, and has only their own key.
//! let context = Context::new([0; 32], [0; 32], &[[1; 32], [2; 32]]);
//! let mut mixer = Mixer::new(context, &[10, 20, 30])?;
//! let mut deck = loop {
//!     let mut checked = Vec::new();
//!     for player in mixer.owing() {
//!         let message = mixer.message(player, &keys[player], None, rng)?;
//!         checked.push(mixer.check(player, &message)?);
//!     }
//!     match mixer.close_round(checked)? {
//!         Progress::Next(next) => mixer = next,
//!         Progress::Done(deck) => break deck,
//!     }
//! };
//!
//! // Player 1 deals the top card to player 0, who alone can see it.
//! let message = deck.share(1, &keys[1], &[0], rng)?;
//! deck.add(&deck.check(1, &[0], &message)?);
//! assert!([10, 20, 30].contains(&deck.peek(0, &keys[0], 0)?));
//! assert!(deck.open(0).is_err());
//! # Ok::<(), nodealer_mix::Error>(())
//! ```

// `mixer` orders the rounds. Read it first, then their states in `rounds` and `stub`, then `deck`.
// The two proofs are `shuffle` and `multiples`.

mod context;
mod deck;
mod error;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
mod group;
#[cfg(any(test, fuzzing))]
mod harness;
mod hash;
mod key;
mod mixer;
mod multiples;
mod permutation;
mod rounds;
mod shuffle;
mod stub;
#[cfg(test)]
mod tests;
mod wire;

pub use context::{Context, MAX_CARDS, MAX_PLAYERS};
pub use deck::{Deck, Shares};
pub use error::Error;
pub use key::SecretKey;
pub use mixer::{Checked, Mixer, Progress};
pub use stub::Held;
