//! The one line that a host passes to a guest.

use std::fmt;
use std::str::FromStr;

use crate::InviteError;
use crate::code::Code;
use crate::route::Routes;

/// Room for the longest code, and as many of the longest addresses as are allowed.
const MAX_INVITE: usize = 2048;

/// A secret code and the host's address, written `CODE@HOST:PORT`.
///
/// There may be up to six addresses, with commas between them. A relay's is `HOST:PORT/ROOM`.
///
/// Parsing forgives what copying and retyping do to it:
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
