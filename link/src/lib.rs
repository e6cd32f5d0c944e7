//! An encrypted two-lane connection between two players who share an invite code.
//!
//! The host binds a [`Listener`] and passes its [`Invite`] to the guest, who calls [`join`].
//! Each gets a [`Connection`]: two ordered [`Lane`]s of messages, and the [`Line`] that carries
//! them. [`local_pair`] makes the same connection without a socket. With the [`Ticket`] of a
//! connection, the same two players can meet again without an invite. Players who cannot dial
//! each other do all this through a [`Relay`], or with the [eight words](Listener::words) of an
//! invite that crosses home routers by itself. A [`TableListener`] admits the many guests of a ring
//! table, who join and come back in the same ways.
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

mod accept;
mod dial;
mod error;
#[cfg(fuzzing)]
pub mod fuzzing;
mod handshake;
mod identity;
mod invite;
mod mux;
mod notice;
mod random;
mod reconnect;
mod task;
mod timing;
mod transport;

use nodealer_table_core::hex;

pub use accept::Listener;
pub use accept::hosting::Hosting;
pub use accept::latecomers::{Latecomers, Refusal};
pub use accept::table::{ListenerEvent, SavedListener, TableListener};
pub use dial::{join, join_table};
pub use error::{
    FindError, HostError, InternetError, InviteError, JoinError, KeyFileError, MeetError,
};
pub use handshake::Connection;
pub use identity::Identity;
pub use invite::Invite;
pub use mux::lane::Lane;
pub use mux::line::Line;
pub use mux::merged::MergedLanes;
pub use nodealer_table_core::{ParseError, Path, PublicKey, Signature};
pub use notice::Notice;
pub use reconnect::ticket::Ticket;
pub use transport::local::{LocalEnd, local_pair};
pub use transport::meter::Traffic;
pub use transport::port_map::PortMap;
pub use transport::relay::{Relay, RelayLimits};
