//! Boolean circuits that shuffle a deck of cards.
//!
//! A [`Shuffle`] is a [`Circuit`] with an input from each of two players. If either draws theirs
//! honestly, every deal is equally likely. A [`Builder`] makes circuits of your own.
//!
//! ```
//! use nodealer_circuit_gen::{Player, Shuffle, ShuffleKind};
//! use rand_chacha::{ChaCha20Rng, rand_core::SeedableRng};
//!
//! let shuffle = Shuffle::cheapest(52, 20)?;
//! assert_eq!(shuffle.kind(), ShuffleKind::Waksman);
//!
//! let mut rng = ChaCha20Rng::seed_from_u64(1); // A real game seeds from the operating system.
//! let host = shuffle.sample_input(Player::Host, &mut rng);
//! let guest = shuffle.sample_input(Player::Guest, &mut rng);
//! let cards = shuffle.deal_in_clear(&host, &guest);
//! assert_eq!(cards.iter().collect::<std::collections::HashSet<_>>().len(), 20);
//! # Ok::<(), nodealer_circuit_gen::ShuffleError>(())
//! ```

mod builder;
mod circuit;
mod evaluate;
mod format;
mod shuffle;
mod summary;
mod word;

pub use builder::{Bit, Builder};
pub use circuit::{Circuit, Gate, MalformedCircuit, Player, Wire};
pub use format::{Format, ParseError};
pub use shuffle::{Shuffle, ShuffleError, ShuffleKind, UnknownShuffle, card_bits};
pub use summary::{AndSplit, Stats};
