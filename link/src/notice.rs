//! What a waiting player is told while the wait goes on.

use std::fmt;
use std::net::SocketAddr;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::JoinError;
use crate::invite::limits::MAX_WRONG_CODES;

/// Something to tell a player whose wait goes on. `Display` gives it as one line for them.
///
/// A stranger can cause any of these, so one wait gives only a few. Of other versions, it
/// reports only the first that is older than ours and the first that is newer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are as their names say")]
pub enum Notice {
    /// A caller used up a try.
    WrongCode { tries_left: u32 },
    /// A caller spoke another version of the protocol. It cost no try.
    CallerVersion { ours: u16, theirs: u16 },
    /// One of several addresses led to a host who speaks another version of the protocol.
    HostVersion { ours: u16, theirs: u16 },
    /// We cannot yet listen where the opponent will dial.
    PortUnavailable(SocketAddr),
    /// A ring table's invite has had its last wrong code. Guests with a ticket can still come back.
    Withdrawn,
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (who, ours, theirs) = match *self {
            Notice::WrongCode { tries_left } => {
                return write!(f, "Someone tried a wrong code. Tries left: {tries_left}.");
            }
            Notice::Withdrawn => {
                return write!(
                    f,
                    "The invite was withdrawn after {MAX_WRONG_CODES} wrong codes: someone may be \
                     guessing. Those who have joined can stay, and come back."
                );
            }
            Notice::PortUnavailable(address) => {
                return write!(
                    f,
                    "Cannot listen on {address} yet: another game or program may have it. \
                     Stop that, or both resume with --address."
                );
            }
            Notice::CallerVersion { ours, theirs } => ("Someone called with", ours, theirs),
            Notice::HostVersion { ours, theirs } => ("A host answered with", ours, theirs),
        };
        // Nobody has shown the code or the ticket yet, so this may not be the opponent.
        let behind = if ours < theirs { "you" } else { "they" };
        write!(
            f,
            "{who} version {theirs} of the protocol, and yours is {ours}. \
             If that is your opponent, {behind} must update nodealer."
        )
    }
}

impl Notice {
    /// What a host is told of a wrong code that leaves `tries_left`.
    pub(crate) fn of_wrong_code(tries_left: u32) -> Notice {
        match tries_left {
            0 => Notice::Withdrawn,
            _ => Notice::WrongCode { tries_left },
        }
    }
}

/// Limits one wait to one notice of an older version, and one of a newer.
///
/// With one flag for both, a stranger could leave a player with only the wrong advice.
#[derive(Default)]
pub(crate) struct VersionNotices {
    given: [AtomicBool; 2],
}

impl VersionNotices {
    /// The notice, if any, for a host whose handshake with a caller ended in `failure`.
    pub(crate) fn of_caller(&self, failure: &JoinError) -> Option<Notice> {
        self.first_mismatch(failure).map(|(ours, theirs)| Notice::CallerVersion { ours, theirs })
    }

    /// The notice, if any, for a guest whose handshake with a host ended in `failure`.
    pub(crate) fn of_host(&self, failure: &JoinError) -> Option<Notice> {
        self.first_mismatch(failure).map(|(ours, theirs)| Notice::HostVersion { ours, theirs })
    }

    fn first_mismatch(&self, failure: &JoinError) -> Option<(u16, u16)> {
        let JoinError::Version { ours, theirs } = *failure else { return None };
        let was_given = self.given[usize::from(ours < theirs)].swap(true, Relaxed);
        (!was_given).then_some((ours, theirs))
    }
}
