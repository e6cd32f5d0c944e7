//! Which callers count as one, when there are too many.

use std::net::IpAddr;

/// The same for all callers from one network.
pub(crate) type Origin = [u8; 16];

/// One IPv6 machine can call from any address in its /64.
pub(crate) fn origin(ip: IpAddr) -> Origin {
    match ip.to_canonical() {
        IpAddr::V4(ip) => ip.to_ipv6_mapped().octets(),
        IpAddr::V6(ip) => (ip.to_bits() >> 64 << 64).to_be_bytes(),
    }
}
