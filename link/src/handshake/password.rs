//! The password of a handshake, whether from an invite or a ticket.

/// Where a password comes from, and its byte on the wire.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum PasswordKind {
    Invite = b'I',
    Ticket = b'T',
    /// An invite to a ring table. Only the host sends this: a guest sends `Invite` for either.
    TableInvite = b'R',
    /// The secret on which a ring table's guests come back.
    TableTicket = b'S',
}

/// The password of a handshake.
#[derive(Clone, Copy)]
pub(crate) struct Password<'a> {
    pub(crate) kind: PasswordKind,
    pub(crate) secret: &'a [u8],
}
