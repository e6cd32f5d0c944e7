//! What a player keeps from a connection in order to meet the same opponent again.

use std::fmt;

use nodealer_mpc::Seat;
use serde::{Deserialize, Serialize};
use zeroize::Zeroizing;

use crate::accept::latecomers::InviteTargets;
use crate::handshake::password::{Password, PasswordKind};
use crate::handshake::table::GuestToken;
use crate::reconnect::rendezvous::Rendezvous;
use crate::{InviteError, PublicKey, hex};

/// Begins the stored address of a ring table's guest. The token follows, and then any address.
const TABLE_PREFIX: &str = "table ";

/// A seat, an opponent, a secret shared with them, and where to [`meet`](Ticket::meet) them.
///
/// # Security
///
/// The serialized form holds the secret: store it where only its owner can read it. `Debug` does
/// not show it, and dropping wipes it. Taking the seat needs the player's long-term key as well.
#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct Ticket {
    seat: Seat,
    peer_key: PublicKey,
    secret: Zeroizing<[u8; 32]>,
    pub(crate) rendezvous: Option<Rendezvous>,
    /// Where a host's invites lead. It is not stored.
    pub(crate) invite_targets: Option<InviteTargets>,
    /// Whether the connection that this makes starts a ticket of its own.
    pub(super) derived: bool,
    /// What a ring table's guest shows its host.
    pub(crate) token: Option<GuestToken>,
}

impl Ticket {
    /// The ticket of a new connection. `id` is public, so its secrecy rests on `spake_key`.
    pub(crate) fn first(
        seat: Seat,
        peer_key: PublicKey,
        spake_key: &[u8],
        id: &[u8; 32],
    ) -> Ticket {
        let secret = derive("nodealer 1 ticket secret", id, spake_key);
        Ticket {
            seat,
            peer_key,
            secret,
            rendezvous: None,
            invite_targets: None,
            derived: false,
            token: None,
        }
    }

    /// Makes a guest's ticket one for a ring table.
    pub(crate) fn apply_grant(&mut self, secret: &[u8; 32], token: GuestToken) {
        (*self.secret, self.token) = (*secret, Some(token));
    }

    /// Whether this is a guest's ticket to a ring table, rather than to a heads-up match. The
    /// handshake has authenticated that.
    pub fn is_for_table(&self) -> bool {
        self.token.is_some()
    }

    /// Our seat.
    pub fn seat(&self) -> Seat {
        self.seat
    }

    /// The long-term key of the only opponent that this ticket accepts.
    pub fn peer_key(&self) -> PublicKey {
        self.peer_key
    }

    /// Whether there is anywhere to meet. It is false for a [`local_pair`](crate::local_pair).
    pub fn can_meet(&self) -> bool {
        self.rendezvous.is_some()
    }

    /// Whether the players meet over the internet, as after eight words, and so at no address.
    pub fn is_over_internet(&self) -> bool {
        matches!(self.rendezvous, Some(Rendezvous::Internet(_)))
    }

    /// Where a host waits or a guest dials, written as in an invite, or `the internet`, or
    /// `nowhere`. It is safe to print. A host's own port, if it has one, comes first.
    pub fn place(&self) -> String {
        self.rendezvous.as_ref().map_or_else(|| "nowhere".to_owned(), Rendezvous::to_string)
    }

    /// Changes where to meet: a guest takes addresses to dial, and a host `IP:PORT` to listen on.
    ///
    /// Either takes a relay's `HOST:PORT/`, with the slash but no room. That stands for a room
    /// which both tickets work out from their secret.
    ///
    /// # Errors
    ///
    /// If `address` is not of that form. The ticket is then unchanged.
    pub fn set_address(&mut self, address: &str) -> Result<(), InviteError> {
        self.rendezvous = Some(Rendezvous::from_typed(self.seat, address, &self.secret)?);
        Ok(())
    }

    /// A ticket that meets only the opponent's ticket for the same `label`.
    ///
    /// The connection that it makes starts a fresh ticket, as a first connection does.
    #[must_use]
    pub fn for_purpose(&self, label: &[u8]) -> Ticket {
        let secret = derive("nodealer 1 ticket for a purpose", &self.secret, label);
        Ticket { secret, derived: true, ..self.clone() }
    }

    /// A ticket that has been stored knows only the port and the room where the host waits.
    pub(crate) fn invite_targets(&self) -> InviteTargets {
        match (&self.invite_targets, self.rendezvous.clone()) {
            (Some(targets), _) => targets.clone(),
            (None, Some(Rendezvous::Wait { port, room })) => {
                InviteTargets { port, room, endpoint: None }
            }
            (None, _) => InviteTargets::default(),
        }
    }

    pub(crate) fn password(&self) -> Password<'_> {
        let kind =
            if self.is_for_table() { PasswordKind::TableTicket } else { PasswordKind::Ticket };
        Password { kind, secret: &*self.secret }
    }

    /// The ticket to keep after reconnecting on this one. `fresh` is from the new handshake.
    pub(crate) fn successor(&self, fresh: Ticket) -> Ticket {
        if self.derived {
            Ticket {
                rendezvous: self.rendezvous.clone(),
                invite_targets: self.invite_targets.clone(),
                ..fresh
            }
        } else {
            self.clone()
        }
    }
}

pub(crate) fn derive(context: &str, head: &[u8; 32], tail: &[u8]) -> Zeroizing<[u8; 32]> {
    let mut hasher = Zeroizing::new(blake3::Hasher::new_derive_key(context));
    Zeroizing::new(hasher.update(head).update(tail).finalize().into())
}

impl fmt::Debug for Ticket {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ticket")
            .field("seat", &self.seat)
            .field("peer_key", &self.peer_key)
            .field("place", &self.place())
            .finish_non_exhaustive()
    }
}

/// The serialized form. The file that holds it carries the version.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    seat: Seat,
    peer: PublicKey,
    #[serde(with = "hex")]
    secret: Zeroizing<[u8; 32]>,
    address: Option<Zeroizing<String>>,
    derived: bool,
}

impl From<Ticket> for Stored {
    fn from(Ticket { seat, peer_key, secret, rendezvous, derived, token, .. }: Ticket) -> Stored {
        let mut address = rendezvous.as_ref().map(Rendezvous::reveal);
        if let Some(token) = token {
            let rest = address.as_deref().map_or("", String::as_str);
            address = Some([TABLE_PREFIX, &hex::encode(&token), " ", rest].concat().into());
        }
        Stored { seat, peer: peer_key, secret, address, derived }
    }
}

impl TryFrom<Stored> for Ticket {
    type Error = InviteError;

    fn try_from(stored: Stored) -> Result<Ticket, InviteError> {
        let Stored { seat, peer, secret, address, derived } = stored;
        let (mut address, mut token) = (address.as_deref().map(String::as_str), None);
        if let Some(text) = address.and_then(|text| text.strip_prefix(TABLE_PREFIX)) {
            let (digits, rest) = text.split_once(' ').ok_or(InviteError::BadRoom)?;
            token = Some(*hex::decode(digits).map_err(|_| InviteError::BadRoom)?);
            address = Some(rest).filter(|rest| !rest.is_empty());
        }
        let rendezvous = address.map(|text| Rendezvous::parse(seat, text)).transpose()?;
        Ok(Ticket {
            seat,
            peer_key: peer,
            secret,
            rendezvous,
            invite_targets: None,
            derived,
            token,
        })
    }
}
