//! The one line that a host passes to a guest.

pub(crate) mod address;
pub(crate) mod code;
pub(crate) mod limits;
pub(crate) mod pasted;
pub(crate) mod route;
mod word_list;
mod words;

use std::fmt;
use std::net::SocketAddr;
use std::str::FromStr;

use crate::invite::address::Address;
use crate::invite::code::Code;
use crate::invite::limits::MAX_ROUTES;
use crate::invite::route::{Route, Routes};
use crate::{FindError, InviteError};

/// Room for the longest code, and as many of the longest addresses as are allowed.
const MAX_INVITE: usize = 2048;
/// Room for a screenful of chat around one.
const MAX_PASTED: usize = 16 * 1024;

/// Eight words, or a secret code and the host's address, written `CODE@HOST:PORT`.
///
/// Of eight words, the first four name a room on the internet and the last four are the code.
///
/// There may be up to six addresses, with commas between them. A relay's is `HOST:PORT/ROOM`.
///
/// [`Invite::find`] is for text from a person. Parsing takes any words before an `@` as a code:
///
/// ```
/// let invite: nodealer_link::Invite = " 'Acorn otter lamp river toast@[::1]:7452' ".parse()?;
/// assert_eq!(invite.to_string(), "acorn-otter-lamp-river-toast@[::1]:7452");
/// # Ok::<(), nodealer_link::InviteError>(())
/// ```
///
/// # Security
///
/// Whoever first uses the code takes the guest's seat. `Display` shows it; `Debug` does not.
#[derive(Clone, Debug)]
pub struct Invite {
    pub(crate) code: Code,
    pub(crate) destination: Destination,
}

/// How a guest reaches the host.
#[derive(Clone, Debug)]
pub(crate) enum Destination {
    Routes(Routes),
    /// The four words that name a room.
    Room(Code),
}

impl Invite {
    /// An invite to `routes`, with a fresh code.
    pub(crate) fn generate(routes: Vec<Route>) -> Invite {
        Invite { code: Code::generate(), destination: Destination::Routes(Routes(routes)) }
    }

    /// Eight fresh words. The room's four are independent of the code's.
    pub(crate) fn generate_words() -> Invite {
        Invite { code: words::generate(), destination: Destination::Room(words::generate()) }
    }

    /// Adds a direct address ahead of any relay's, unless the invite has it or is full.
    pub(crate) fn add_address(&mut self, address: SocketAddr) {
        let Destination::Routes(Routes(routes)) = &mut self.destination else { return };
        let route = Route::from(Address::from(address));
        if routes.len() < MAX_ROUTES && !routes.contains(&route) {
            routes.insert(routes.partition_point(|route| route.room.is_none()), route);
        }
    }

    fn has_same_words(&self, other: &Invite) -> bool {
        let same_room = match (&self.destination, &other.destination) {
            (Destination::Room(ours), Destination::Room(theirs)) => ours.equals(theirs),
            _ => false,
        };
        same_room & self.code.equals(&other.code)
    }

    /// Finds the invite in whatever a chat program, a shell or a phone has put around or inside it.
    /// If the text holds both kinds of invite, it takes the eight words.
    ///
    /// ```
    /// let invite = nodealer_link::Invite::find("Run **Acorn_otter_lamp_ri\nver_toast＠[::1]:7452**!")?;
    /// assert_eq!(invite.to_string(), "acorn-otter-lamp-river-toast@[::1]:7452");
    /// # Ok::<(), nodealer_link::FindError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unlike parsing, it refuses a code that no host can have made, which would waste a try.
    pub fn find(text: &str) -> Result<Invite, FindError> {
        if text.len() > MAX_PASTED {
            return Err(InviteError::TooLong.into());
        }
        let text = pasted::flatten(text);
        match (words::find(&text), Invite::find_with_addresses(&text)) {
            (Some(Ok(invite)), _) => Ok(invite),
            (Some(Err(fault @ FindError::Several)), _)
            | (Some(Err(fault)), Err(FindError::Invite(InviteError::Incomplete))) => Err(fault),
            (_, found) => found,
        }
    }

    fn find_with_addresses(text: &str) -> Result<Invite, FindError> {
        let mut best: Result<(Code, Routes), FindError> = Err(InviteError::Incomplete.into());
        // Prompts and mentions have an @ too, and a link repeats the invite, perhaps cut short.
        for (at, _) in text.match_indices('@') {
            let code = Code::at_end_of(&text[..at]);
            let routes = match pasted::routes(&text[at + 1..], |route| Routes::parse(route).is_ok())
            {
                routes if routes.is_empty() => Err(InviteError::Incomplete),
                routes => Routes::parse(&routes),
            };
            best = match (best, code, routes) {
                (Ok(first), Ok(code), Ok(_)) if !first.0.equals(&code) => {
                    return Err(FindError::Several);
                }
                (Ok(first), Ok(code), Ok(routes)) if routes.0.len() > first.1.0.len() => {
                    Ok((code, routes))
                }
                (Ok(first), ..) => Ok(first),
                (_, Ok(code), Ok(routes)) => Ok((code, routes)),
                (_, Ok(_), Err(fault)) => Err(fault.into()),
                (_, Err(fault), Ok(_)) => Err(fault),
                (earlier, Err(_), Err(_)) => earlier,
            };
        }
        best.map(|(code, routes)| Invite { code, destination: Destination::Routes(routes) })
    }
}

impl FromStr for Invite {
    type Err = InviteError;

    fn from_str(text: &str) -> Result<Invite, InviteError> {
        if text.len() > MAX_INVITE {
            return Err(InviteError::TooLong);
        }
        match words::find(&pasted::flatten(text)) {
            Some(Ok(invite)) => return Ok(invite),
            Some(Err(_)) if !text.contains('@') => return Err(InviteError::NotEightWords),
            _ => {}
        }
        let is_wrapping = |c: char| c.is_whitespace() || "\"'`‘’“”<>".contains(c);
        let text = text.trim_matches(|c| is_wrapping(c) || c == '.');
        // People paste the whole command that the host was shown.
        let text = text.strip_prefix("nodealer join ").unwrap_or(text);
        match text.trim_start_matches(is_wrapping).split_once('@') {
            None | Some(("", _) | (_, "")) => Err(InviteError::Incomplete),
            Some((code, routes)) => Ok(Invite {
                code: Code::parse(code)?,
                destination: Destination::Routes(Routes::parse(routes)?),
            }),
        }
    }
}

impl fmt::Display for Invite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.destination {
            Destination::Routes(routes) => write!(f, "{}@{routes}", self.code.reveal()),
            Destination::Room(room) => write!(f, "{}-{}", room.reveal(), self.code.reveal()),
        }
    }
}
