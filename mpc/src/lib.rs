//! Maliciously secure two-party computation by authenticated garbling (Katz, Ranellucci, Rosulek,
//! Wang, CRYPTO 2018), on SoftSpokenOT (Roy, CRYPTO 2022).
//!
//! Two players [set up](Session::setup) a session over a [`Link`], and [run](Session::run) any
//! Boolean circuit on their private inputs. Each run gives a [`Deal`] of sealed outputs, any of
//! which can be opened later, to one player or to both.
//!
//! Either player may run any program. A deviation is harmless, or gives the other an [`Error`]
//! before it acts on the result. The parameters aim at 40 bits of statistical security per batch
//! started, and about 115 of computational security. The code has had no outside audit.
//!
//! ```
//! use nodealer_circuit_gen::{Circuit, Gate};
//! use nodealer_mpc::{Error, Program, Seat, Session, memory};
//! use rand::SeedableRng;
//! use rand_chacha::ChaCha20Rng;
//!
//! let program = &Program::new(&Circuit::new([1, 1], vec![Gate::And(0, 1)], vec![2])?);
//! let play = |mut link, seat, input| async move {
//!     let mut seed = [0; 32];
//!     getrandom::fill(&mut seed).expect("the system has a random generator");
//!     let rng = &mut ChaCha20Rng::from_seed(seed);
//!     // Over a network, the connection id is the hash of the handshake.
//!     let mut session = Session::setup(&mut link, seat, [0; 32], rng).await?;
//!     Ok::<_, Error>(session.run(&mut link, program, &[[input]], rng).await?.remove(0))
//! };
//! let (a, b) = memory::pair();
//! let (host, guest) = memory::run_both(play(a, Seat::Host, true), play(b, Seat::Guest, true));
//!
//! // The guest learns the output, and the host does not.
//! let opening = host?.reveal(&[0])?;
//! assert_eq!(*guest?.read(&[0], &opening)?, [true]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// `session` orders the flights. Read it first, then the steps that it calls: `setup`, `extension`,
// `triples`, `buckets`, `masks`, `garble`, `deck_proof`, `gate_check` and `deal`.

mod base_ot;
mod batch;
mod block;
mod buckets;
#[cfg(test)]
mod cheats;
mod cipher;
#[cfg(target_arch = "x86_64")]
mod clmul;
mod column_hash;
mod cpu;
mod deal;
mod deck_proof;
mod error;
mod extension;
mod field;
mod garble;
mod gate_check;
mod hash;
mod link;
mod masks;
pub mod memory;
mod plan;
mod program;
mod seat;
mod secret;
mod seed_tree;
mod session;
mod setup;
mod share;
mod storage;
mod transpose;
mod triples;

pub use deal::{Deal, Opening};
pub use error::{Error, Message};
pub use link::{Link, LinkError};
pub use plan::lightest_shuffle;
pub use program::Program;
pub use seat::Seat;
pub use seed_tree::DIGIT_BITS;
pub use session::Session;
