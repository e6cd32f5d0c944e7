//! The password of a handshake, whether from an invite or a ticket.

/// Where a password comes from, and its byte on the wire.
#[derive(Clone, Copy)]
#[repr(u8)]
pub(crate) enum Kind {
    Invite = b'I',
    Ticket = b'T',
}

/// The password of a handshake.
#[derive(Clone, Copy)]
pub(crate) struct Password<'a> {
    pub(crate) kind: Kind,
    pub(crate) secret: &'a [u8],
}
