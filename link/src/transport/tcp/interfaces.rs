//! Choosing which of this machine's addresses go in an invite. No packet is sent to find out.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

/// How the names of interfaces for containers and virtual machines begin.
const VIRTUAL: [&str; 11] =
    ["docker", "br-", "veth", "virbr", "vmnet", "vboxnet", "lxc", "lxd", "podman", "cni", "bridge"];

/// Who can reach an address, with the best bet for an invite first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    PublicIpv4,
    /// Ahead of public IPv6, which many guests lack and home routers block.
    LocalNetwork,
    Tunnel,
    PublicIpv6,
    LocalIpv6,
    SameCable,
    VirtualMachines,
}

struct Candidate {
    interface: String,
    ip: IpAddr,
    point_to_point: bool,
}

/// One address for each kind of network that a guest may well be on, the likeliest first. Failing
/// those, the best of the rest, or else loopback.
pub(crate) fn best_addresses(ipv4: bool, ipv6: bool) -> Vec<IpAddr> {
    let interfaces = if_addrs::get_if_addrs().unwrap_or_default();
    let candidates = interfaces.into_iter().filter(|it| it.is_oper_up()).map(|it| Candidate {
        ip: it.ip(),
        point_to_point: it.is_p2p(),
        interface: it.name,
    });
    best_of(candidates, ipv4, ipv6)
}

fn best_of(candidates: impl Iterator<Item = Candidate>, ipv4: bool, ipv6: bool) -> Vec<IpAddr> {
    let loopback = if ipv4 { Ipv4Addr::LOCALHOST.into() } else { Ipv6Addr::LOCALHOST.into() };
    let mut ranked: Vec<_> = candidates
        .filter(|candidate| if candidate.ip.is_ipv4() { ipv4 } else { ipv6 })
        .filter_map(|candidate| Some((candidate.reach()?, candidate.ip)))
        .collect();
    ranked.sort_by_key(|&(reach, _)| reach);
    ranked.dedup_by_key(|&mut (reach, _)| reach);
    ranked.truncate(ranked.partition_point(|&(reach, _)| reach <= Reach::PublicIpv6).max(1));
    if ranked.is_empty() { vec![loopback] } else { ranked.into_iter().map(|(_, ip)| ip).collect() }
}

impl Candidate {
    fn reach(&self) -> Option<Reach> {
        let name = self.interface.to_ascii_lowercase();
        Some(match self.ip {
            ip if ip.is_loopback() || ip.is_unspecified() => return None,
            // Such an address needs the name of an interface on the guest's machine.
            IpAddr::V6(ip) if ip.is_unicast_link_local() => return None,
            _ if VIRTUAL.iter().any(|start| name.starts_with(start)) => Reach::VirtualMachines,
            IpAddr::V4(ip) if ip.is_link_local() => Reach::SameCable,
            // 100.64.0.0/10 is shared space (RFC 6598), which overlay networks use.
            IpAddr::V4(ip) if matches!(ip.octets(), [100, 64..128, ..]) => Reach::Tunnel,
            IpAddr::V4(_) if self.point_to_point => Reach::Tunnel,
            IpAddr::V4(ip) if ip.is_private() => Reach::LocalNetwork,
            IpAddr::V4(_) => Reach::PublicIpv4,
            IpAddr::V6(ip) if ip.is_unique_local() => Reach::LocalIpv6,
            IpAddr::V6(_) => Reach::PublicIpv6,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const WORST_FIRST: [(&str, &str); 9] = [
        ("lo", "127.0.0.1"),
        ("docker0", "172.17.0.1"),
        ("eth1", "169.254.3.4"),
        ("eth0", "fd00::5"),
        ("eth0", "2001:db8::5"),
        ("tailscale0", "100.101.2.3"),
        ("wlan0", "192.168.1.20"),
        ("eth0", "203.0.113.9"),
        ("eth0", "fe80::1"),
    ];

    fn best(list: &[(&str, &str)], ipv4: bool, ipv6: bool) -> String {
        let candidates = list.iter().map(|&(name, ip)| Candidate {
            interface: name.into(),
            ip: ip.parse().unwrap(),
            point_to_point: name == "tun0",
        });
        best_of(candidates, ipv4, ipv6).iter().map(IpAddr::to_string).collect::<Vec<_>>().join(",")
    }

    #[test]
    fn the_most_reachable_addresses_come_first() {
        for last in 0..5 {
            assert_eq!(best(&WORST_FIRST[..=last], true, true), WORST_FIRST[last].1);
        }
        let all = "203.0.113.9,192.168.1.20,100.101.2.3,2001:db8::5";
        assert_eq!(best(&WORST_FIRST, true, true), all);
        let machine = [("tun0", "10.8.0.2"), ("eth0", "10.0.0.7"), ("eth1", "10.0.1.7")];
        assert_eq!(best(&machine, true, true), "10.0.0.7,10.8.0.2");
    }

    #[test]
    fn only_addresses_that_can_be_dialled_are_offered() {
        assert_eq!(best(&WORST_FIRST, false, true), "2001:db8::5");
        assert_eq!(best(&WORST_FIRST[..5], true, false), "169.254.3.4");
        assert_eq!(best(&WORST_FIRST[8..], true, true), "127.0.0.1");
        assert_eq!(best(&[], false, true), "::1");
    }
}
