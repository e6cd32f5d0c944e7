//! What can go wrong before a connection exists, in a player's words.
//!
//! All text in a message has been checked to be printable. Only [`FindError`] can hold any part of
//! a secret.

use std::io;
use std::net::SocketAddr;
use std::path::PathBuf;

use crate::invite::limits::{MAX_ADVERTISED, MAX_ROUTES, MAX_WRONG_CODES};

/// Why a text is not an [`Invite`](crate::Invite).
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message describes its variant")]
pub enum InviteError {
    #[error("That is too long to be an invite.\nCopy only the invite that the host was shown.")]
    TooLong,
    #[error(
        "That is not a whole invite.\n\
         One is eight words, or looks like acorn-otter-lamp-river-toast@192.168.1.20:7452."
    )]
    Incomplete,
    #[error("The code before the @ should be a few words with hyphens between them.")]
    BadCode,
    #[error("The address is not an IP address or a host name that can be dialled.")]
    BadHost,
    #[error("An IPv6 address goes in square brackets, as in [2001:db8::1]:7452.")]
    BareIpv6,
    #[error("The address has no port.\nIt should end in a colon and a number, such as :7452.")]
    NoPort,
    #[error("The port after the colon should be a number from 1 to 65535.")]
    BadPort,
    #[error("A host listens on an IP address and a port, such as 0.0.0.0:7452 or [::]:7452.")]
    NotListenable,
    #[error("An invite holds at most {MAX_ROUTES} addresses.")]
    TooManyAddresses,
    #[error("The room after the slash is cut short or mistyped.\nCopy the whole invite again.")]
    BadRoom,
    #[error(
        "An invite without an address is eight words from nodealer's list.\n\
         Check the words with the host. No try was used."
    )]
    NotEightWords,
}

/// Why pasted text holds no invite that is worth one of the host's tries.
///
/// # Security
///
/// `UnknownWord` gives away one word of the code. It is for the person who typed it, not for a log.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message describes its variant")]
pub enum FindError {
    #[error(transparent)]
    Invite(#[from] InviteError),
    #[error(
        "\"{word}\" is not a word of any invite. The nearest is \"{nearest}\".\n\
         Check the code with the host. No try was used."
    )]
    UnknownWord { word: String, nearest: &'static str },
    #[error(
        "An invite without an address has eight words, and that has {0}.\n\
         Check the words with the host. No try was used."
    )]
    NotEightWords(usize),
    #[error(
        "The code before the @ should have five words, and has {0}.\n\
         Copy the whole invite again. No try was used."
    )]
    WordCount(usize),
    #[error("That text holds more than one invite.\nCopy only the newest.")]
    Several,
}

/// Why eight words cannot be used just now.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message describes its variant")]
pub enum InternetError {
    #[error("No eight-word invite was asked for.")]
    NotAsked,
    #[error("This nodealer was built without eight-word invites.")]
    NotBuilt,
    #[error("No relay is set: NODEALER_RELAYS is empty.")]
    NoRelays,
    #[error("NODEALER_RELAYS holds {0:?}, which is not a URL such as https://relay.example.")]
    BadRelay(String),
    #[error("NODEALER_RELAYS holds more than {0} relays.")]
    TooManyRelays(usize),
    #[error("Cannot read the certificates of NODEALER_RELAY_CA, {0}.")]
    BadCertificates(String),
    #[error("Cannot open a socket for the internet: {0}.")]
    Socket(String),
    #[error("Cannot reach a relay: {0}.\nCheck your internet connection, and NODEALER_RELAYS.")]
    Unreachable(String),
    #[error(
        "Cannot reach a relay: something took the connection, but no relay answered.\n\
         Check NODEALER_RELAYS, the relay's certificate, and whether this network wants a login."
    )]
    NotRelay,
}

/// Why the host has no guest.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message describes its variant")]
pub enum HostError {
    #[error("Another program is using {0}.\nStop it, or choose another port with --listen.")]
    PortBusy(SocketAddr),
    #[error(
        "Cannot listen on {0}: {1}.\nGive --listen an address of this machine and a free port."
    )]
    Listen(SocketAddr, io::Error),
    #[error("The --advertise address cannot go in an invite.\n{0}")]
    Advertise(InviteError),
    #[error("Give --advertise at most {MAX_ADVERTISED} times.")]
    TooManyAdvertised,
    #[error("The --relay address cannot be used.\n{0}")]
    RelayAddress(InviteError),
    #[error(transparent)]
    Relay(JoinError),
    #[error(
        "The invite was withdrawn after {MAX_WRONG_CODES} wrong codes: someone may be guessing.\n\
         Host again for a new invite."
    )]
    Withdrawn,
    #[error("The invite has been used, and works only once.\nHost again for a new invite.")]
    Used,
    #[error(
        "A guest gave the right code, but the connection failed before the game began.\n\
         Host again for a new invite."
    )]
    GuestLost,
}

/// Why the guest has no host.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message describes its variant")]
pub enum JoinError {
    #[error("Cannot find a machine named {0}.\nCheck the spelling, and your network connection.")]
    UnknownHost(String),
    #[error("Nobody is hosting at {0}.\nCheck the address, and that the host is still waiting.")]
    Refused(String),
    #[error(
        "Cannot reach {0}: {1}.\n\
         Check the address, and that no firewall or router is blocking the host's port."
    )]
    Unreachable(String, io::Error),
    #[error("The program at that address is not nodealer.\nCheck the address and the port.")]
    NotNodealer,
    #[error(
        "{} must update nodealer: the host speaks version {theirs} of the protocol, and you \
         version {ours}.",
        if ours < theirs { "You" } else { "The host" }
    )]
    Version { ours: u16, theirs: u16 },
    #[error(
        "Wrong code: a typo, an old invite, or someone else answered.\n\
         Check the invite with the host and join again."
    )]
    WrongCode,
    #[error(
        "Wrong code, and it was the last try: the host has withdrawn the invite.\n\
         Ask the host for a new one."
    )]
    LastWrongCode,
    #[error(
        "The host has withdrawn this invite after too many wrong codes.\n\
         Ask the host for a new one."
    )]
    Withdrawn,
    #[error(
        "The table is full: a game is being played.\nAsk the host for a new invite when it ends."
    )]
    Full,
    #[error("The game at that table has finished.\nAsk the host for a new invite.")]
    Finished,
    #[error(transparent)]
    Internet(#[from] InternetError),
    #[error(
        "Nobody is hosting under those words.\n\
         Check the first four with the host, and that they are still waiting."
    )]
    NoSuchRoom,
    #[error("Someone has already joined with this invite.\nAsk the host for a new one.")]
    Used,
    #[error(
        "The host is waiting for an earlier opponent, and has no invite open.\n\
         Ask the host for a new one."
    )]
    NoInvite,
    #[error(
        "The other side took the connection but did not answer in time.\n\
         Check the address and the port, and that the host is still waiting."
    )]
    Silent,
    #[error(
        "The other side hung up before the game began.\n\
         Check the address and the port, and that the host is still waiting."
    )]
    HungUp,
    #[error(
        "The other side did not prove that it knows the code: the data was damaged, or someone \
         else answered.\nAsk the host for a new invite."
    )]
    Damaged,
    #[error(
        "The other side knows the code, but did not prove that its key is its own.\n\
         Ask the host to check their copy of nodealer."
    )]
    BadSignature,
    #[error("Cannot reach the relay at {0}: {1}.\nCheck the address, and that it is running.")]
    NoRelay(String, io::Error),
    #[error(
        "The program at {0} is not a relay for this version of nodealer.\n\
         Check the address and the port."
    )]
    NotRelay(String),
    #[error(
        "The relay at {0} is full, or has too many connections from your address.\n\
         Try again later, or use another relay."
    )]
    RelayFull(String),
    #[error(
        "Nobody is hosting in that room of the relay at {0}.\n\
         Check the invite, and that the host is still waiting."
    )]
    EmptyRoom(String),
    #[error("{}", no_route(.0))]
    NoRoute(Vec<(String, JoinError)>),
    #[error(
        "That invite is to a match of two players, not to a ring table.\n\
         It is still good for taking the other seat."
    )]
    NotTable,
}

/// The message of `NoRoute`. It gives no advice on reaching the host if one of another version
/// answered.
fn no_route(failures: &[(String, JoinError)]) -> String {
    let causes = causes(failures);
    if failures.iter().any(|(_, failure)| matches!(failure, JoinError::Version { .. })) {
        let causes = causes.trim_end();
        return format!("None of the invite's addresses led to a host of your version.\n{causes}");
    }
    format!(
        "None of the invite's addresses led to the host.\n{causes}\
         Check that the host is still waiting. From another network, ask them to host with \
         --map-port or --relay."
    )
}

/// A line for each address, with what went wrong there but not the remedy.
fn causes(failures: &[(String, JoinError)]) -> String {
    let line = |(address, failure): &(String, JoinError)| {
        let message = failure.to_string();
        match message.lines().next().unwrap_or_default() {
            cause if cause.contains(address) => format!("  {cause}\n"),
            cause => format!("  {address}: {cause}\n"),
        }
    };
    failures.iter().map(line).collect()
}

/// Why a [`Ticket`](crate::Ticket) cannot bring its players together, however long they try.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message describes its variant")]
pub enum MeetError {
    #[error("That game was not played over a network, so there is nowhere to meet again.")]
    Nowhere,
    #[error("Cannot listen on {0} again: {1}.\nChoose another address or port.")]
    Listen(SocketAddr, io::Error),
    #[error("{}", JoinError::Version { ours: *ours, theirs: *theirs })]
    Version { ours: u16, theirs: u16 },
    #[error(
        "Your opponent refused your key: it is not the one that you played with before.\n\
         Restore that key file, or start a new match."
    )]
    KeyRefused,
    #[error(transparent)]
    Internet(#[from] InternetError),
}

/// Why the long-term key could not be loaded or stored.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message describes its variant")]
pub enum KeyFileError {
    #[error("Cannot read your key file {0:?}: {1}.\nCheck its permissions.")]
    Read(PathBuf, io::Error),
    #[error(
        "Cannot create your key file {0:?}: {1}.\n\
         Check that its folder is writable and that the disk is not full."
    )]
    Create(PathBuf, io::Error),
    #[error(
        "Your key file {0:?} is damaged.\n\
         Restore it from a backup, or move it away to get a new key."
    )]
    Damaged(PathBuf),
    #[error("Your key file {0:?} is from a newer nodealer.\nUpdate nodealer to use it.")]
    Newer(PathBuf),
}
