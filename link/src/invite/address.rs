//! Where a host can be dialled: an IP address or a host name, and a port.

use std::fmt;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};

use crate::InviteError;

/// The limits of the DNS (RFC 1035).
const MAX_NAME: usize = 253;
const MAX_LABEL: usize = 63;

/// A checked address, which is safe to print.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Address {
    pub(crate) host: String,
    pub(crate) port: u16,
}

impl Address {
    /// Reads `HOST:PORT`. Given a default port, it also reads a host alone.
    pub(crate) fn parse(text: &str, default_port: Option<u16>) -> Result<Address, InviteError> {
        let text = text.trim();
        let (host, port) = if let Some(rest) = text.strip_prefix('[') {
            let (ip, rest) = rest.split_once(']').ok_or(InviteError::BadHost)?;
            let ip: Ipv6Addr = ip.parse().map_err(|_| InviteError::BadHost)?;
            let port = match rest {
                "" => None,
                _ => Some(rest.strip_prefix(':').ok_or(InviteError::NoPort)?),
            };
            (dialable(ip.into())?, port)
        } else if text.matches(':').count() > 1 {
            match text.parse::<Ipv6Addr>() {
                Ok(ip) if default_port.is_some() => (dialable(ip.into())?, None),
                _ if text.contains('/') => return Err(InviteError::BadHost),
                _ => return Err(InviteError::BareIpv6),
            }
        } else {
            let (host, port) = text.split_once(':').map_or((text, None), |(h, p)| (h, Some(p)));
            (ipv4_or_name(host)?, port)
        };
        let port = match port {
            Some(port) => port.parse().ok().filter(|&port| port != 0).ok_or(InviteError::BadPort),
            None => default_port.ok_or(InviteError::NoPort),
        }?;
        Ok(Address { host, port })
    }
}

fn dialable(ip: IpAddr) -> Result<String, InviteError> {
    if ip.is_unspecified() || ip.is_multicast() {
        return Err(InviteError::BadHost);
    }
    Ok(ip.to_string())
}

fn ipv4_or_name(host: &str) -> Result<String, InviteError> {
    if let Ok(ip) = host.parse::<Ipv4Addr>() {
        return dialable(ip.into());
    }
    let is_label = |label: &str| {
        (1..=MAX_LABEL).contains(&label.len())
            && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
    };
    // Resolvers read a mistyped address such as 192.168.120 as a different address.
    let is_numeric = host.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    let mut labels = host.strip_suffix('.').unwrap_or(host).split('.');
    if host.len() > MAX_NAME || is_numeric || !labels.all(is_label) {
        return Err(InviteError::BadHost);
    }
    Ok(host.to_ascii_lowercase())
}

impl From<SocketAddr> for Address {
    fn from(address: SocketAddr) -> Address {
        Address { host: address.ip().to_string(), port: address.port() }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Address { host, port } = self;
        if host.contains(':') { write!(f, "[{host}]:{port}") } else { write!(f, "{host}:{port}") }
    }
}
