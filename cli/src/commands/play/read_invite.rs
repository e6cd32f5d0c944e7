//! Reads an invite from standard input, and leaves the lines after it for the match.

use std::io::BufRead;

use nodealer_link::{FindError, Invite, InviteError};

use crate::failure::Failure;
use crate::output;

/// A terminal hands over a pasted message a line at a time, so there we wait for the rest of it.
pub(super) fn read_invite(source: &mut impl BufRead, at_terminal: bool) -> Result<String, Failure> {
    let find =
        |text: &[u8]| Invite::find(&String::from_utf8_lossy(text)).map(|found| found.to_string());
    let mut text = Vec::new();
    let mut waiting = false;
    loop {
        let arrived = source.fill_buf()?;
        let (before, length) = (text.len(), arrived.len());
        text.extend(arrived);
        let in_line = length > 0 && !text.ends_with(b"\n");
        let found = find(&text);
        let line_ends = (before..text.len()).filter(|&at| text[at] == b'\n').map(|at| at + 1);
        match found {
            Ok(ref invite) => {
                let mut ends = line_ends.chain((!in_line).then_some(text.len()));
                if let Some(end) = ends.find(|&end| find(&text[..end]) == found) {
                    source.consume(end - before);
                    return Ok(invite.clone());
                }
            }
            Err(error @ FindError::Invite(InviteError::TooLong)) => {
                return Err(Failure::usage(error));
            }
            Err(_) if in_line => {}
            Err(FindError::Invite(InviteError::Incomplete)) if at_terminal && length > 0 => {
                if !std::mem::replace(&mut waiting, true) {
                    output::note(
                        "That is not a whole invite yet. Paste the rest, or press Ctrl-C.",
                    );
                }
            }
            Err(error) => return Err(Failure::usage(error)),
        }
        source.consume(length);
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    #[test]
    fn an_invite_of_several_lines_leaves_the_moves_after_it() {
        let whole = "acorn-otter-lamp-river-toast@h:7452";
        let mut piped = "Join me:\n\nacorn-otter-lamp-river-toast@h:74\n52\ncall\n".as_bytes();
        assert_eq!(read_invite(&mut piped, false).ok().as_deref(), Some(whole));
        assert_eq!(piped, b"call\n");
        let mut typed = "Join me:\n".as_bytes().chain(whole.as_bytes());
        assert_eq!(read_invite(&mut typed, true).ok().as_deref(), Some(whole));
        assert!(read_invite(&mut "nonsense\n".as_bytes(), true).is_err());
    }
}
