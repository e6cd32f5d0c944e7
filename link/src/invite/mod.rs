//! The one line that a host passes to a guest.

pub(crate) mod address;
pub(crate) mod code;
pub(crate) mod limits;
pub(crate) mod pasted;
pub(crate) mod route;

use std::fmt;
use std::str::FromStr;

use crate::invite::code::Code;
use crate::invite::route::Routes;
use crate::{FindError, InviteError};

/// Room for the longest code, and as many of the longest addresses as are allowed.
const MAX_INVITE: usize = 2048;
/// Room for a screenful of chat around one.
const MAX_PASTED: usize = 16 * 1024;

/// A secret code and the host's address, written `CODE@HOST:PORT`.
///
/// There may be up to six addresses, with commas between them. A relay's is `HOST:PORT/ROOM`.
///
/// [`Invite::find`] is for text from a person. Parsing takes any words as a code, and forgives less:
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
    pub(crate) routes: Routes,
}

impl Invite {
    /// Finds the invite in whatever a chat program, a shell or a phone has put around or inside it.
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
        let mut best: Result<Invite, FindError> = Err(InviteError::Incomplete.into());
        // Prompts and mentions have an @ too, and a link repeats the invite, perhaps cut short.
        for (at, _) in text.match_indices('@') {
            let code = Code::ending(&text[..at]);
            let routes = match pasted::routes(&text[at + 1..], |route| Routes::parse(route).is_ok())
            {
                routes if routes.is_empty() => Err(InviteError::Incomplete),
                routes => Routes::parse(&routes),
            };
            best = match (best, code, routes) {
                (Ok(first), Ok(code), Ok(_)) if !first.code.is(&code) => {
                    return Err(FindError::Several);
                }
                (Ok(first), Ok(code), Ok(routes)) if routes.0.len() > first.routes.0.len() => {
                    Ok(Invite { code, routes })
                }
                (Ok(first), ..) => Ok(first),
                (_, Ok(code), Ok(routes)) => Ok(Invite { code, routes }),
                (_, Ok(_), Err(fault)) => Err(fault.into()),
                (_, Err(fault), Ok(_)) => Err(fault),
                (earlier, Err(_), Err(_)) => earlier,
            };
        }
        best
    }
}

impl FromStr for Invite {
    type Err = InviteError;

    fn from_str(text: &str) -> Result<Invite, InviteError> {
        if text.len() > MAX_INVITE {
            return Err(InviteError::TooLong);
        }
        let is_wrapping = |c: char| c.is_whitespace() || "\"'`‘’“”<>".contains(c);
        let text = text.trim_matches(|c| is_wrapping(c) || c == '.');
        // People paste the whole command that the host was shown.
        let text = text.strip_prefix("nodealer join ").unwrap_or(text);
        match text.trim_start_matches(is_wrapping).split_once('@') {
            None | Some(("", _) | (_, "")) => Err(InviteError::Incomplete),
            Some((code, routes)) => {
                Ok(Invite { code: Code::parse(code)?, routes: Routes::parse(routes)? })
            }
        }
    }
}

impl fmt::Display for Invite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{}", self.code.reveal(), self.routes)
    }
}
