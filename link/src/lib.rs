//! An encrypted two-lane connection between two players who share an invite code.
//!
//! The host binds a [`Listener`] and passes its [`Invite`] to the guest, who calls [`join`].
//! Each gets a [`Connection`]: two ordered [`Lane`]s of messages, and the [`Line`] that carries
//! them. [`local_pair`] makes the same connection without a socket. With the [`Ticket`] of a
//! connection, the same two players can meet again without an invite. Players who cannot dial
//! each other do all this through a [`Relay`].
//!
//! ```
//! use std::time::Duration;
//!
//! use nodealer_link::{Identity, Listener, join};
//! use nodealer_mpc::Link;
//!
//! # #[tokio::main(flavor = "current_thread")]
//! # async fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let (alice, bob) = (Identity::generate(), Identity::generate());
//! let timeout = Duration::from_secs(30);
//! let mut listener = Listener::bind(Some("127.0.0.1:0".parse()?), None).await?;
//! let invite = listener.invite().clone();
//!
//! let (host, guest) =
//!     tokio::join!(listener.accept(&alice, timeout, |_| ()), join(&invite, &bob, timeout));
//! let (mut host, mut guest) = (host?, guest?);
//! assert_eq!(host.peer_key, bob.public_key());
//!
//! guest.play.send(b"call".to_vec()).await?;
//! assert_eq!(host.play.receive(100).await?, b"call");
//! # Ok(())
//! # }
//! ```

mod address;
mod callers;
mod code;
mod dial;
mod entrance;
mod error;
mod frame;
#[cfg(fuzzing)]
pub mod fuzzing;
mod gate;
mod guest;
mod handshake;
mod host;
mod identity;
mod interfaces;
mod invite;
mod lane;
mod limits;
mod line;
mod lobby;
mod local;
mod mailbox;
mod meeting;
mod meter;
mod notice;
mod origin;
mod pass;
mod pasted;
mod place;
mod race;
mod random;
mod relay;
mod room_key;
mod route;
mod socket;
mod switchboard;
mod task;
mod ticket;
mod timing;

use nodealer_table_core::hex;

pub use error::{FindError, HostError, InviteError, JoinError, KeyFileError, MeetError};
pub use guest::join;
pub use handshake::Connection;
pub use host::{Hosting, Listener};
pub use identity::Identity;
pub use invite::Invite;
pub use lane::Lane;
pub use line::Line;
pub use local::{LocalEnd, local_pair};
pub use meter::Traffic;
pub use nodealer_table_core::{ParseError, PublicKey, Signature};
pub use notice::Notice;
pub use relay::{Relay, RelayLimits};
pub use ticket::Ticket;
