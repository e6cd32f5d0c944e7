//! Choosing which of this machine's addresses go in an invite. No server is asked.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};

use netdev::Interface;
use netdev::interface::types::InterfaceType;

use crate::invite::address::Address;

/// How the Unix names of interfaces for containers and virtual machines begin.
const VIRTUAL_NAMES: [&str; 11] =
    ["docker", "br-", "veth", "virbr", "vmnet", "vboxnet", "lxc", "lxd", "podman", "cni", "bridge"];
/// Words in the descriptions of such adapters on Windows, where a name is only a GUID.
const VIRTUAL_WORDS: [&str; 3] = ["virtual", "host-only", "loopback"];
/// Likewise for the VPNs whose adapters claim to be Ethernet.
const TUNNEL_WORDS: [&str; 4] = ["vpn", "tap-windows", "zerotier", "hamachi"];

/// Who can reach an address, with the most useful for an invite first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Scope {
    PublicIpv4,
    /// Ahead of public IPv6, which many guests lack and home routers block.
    LocalNetwork,
    Tunnel,
    PublicIpv6,
    LocalIpv6,
    LinkLocal,
    VirtualMachines,
}

/// Where to dial a socket bound to `bound`, which may be a wildcard.
pub(crate) fn addresses_to_offer(bound: SocketAddr, takes_ipv4: bool) -> Vec<Address> {
    if !bound.ip().is_unspecified() {
        return vec![bound.into()];
    }
    let mut interfaces = netdev::get_interfaces();
    interfaces.retain(Interface::is_running);
    let ips = best_of(interfaces, takes_ipv4, bound.is_ipv6());
    ips.into_iter().map(|ip| SocketAddr::new(ip, bound.port()).into()).collect()
}

/// One address for each kind of network that a guest may well be on, the likeliest first. Failing
/// those, the best of the rest, or else loopback.
fn best_of(mut interfaces: Vec<Interface>, ipv4: bool, ipv6: bool) -> Vec<IpAddr> {
    let loopback = if ipv4 { Ipv4Addr::LOCALHOST.into() } else { Ipv6Addr::LOCALHOST.into() };
    // Among addresses of one kind, that of the interface with the default route wins.
    interfaces.sort_by_key(|interface| (interface.gateway.is_none(), !interface.default));
    let mut ranked: Vec<_> = interfaces
        .iter()
        .flat_map(|interface| interface.ip_addrs().into_iter().map(move |ip| (interface, ip)))
        .filter(|(_, ip)| if ip.is_ipv4() { ipv4 } else { ipv6 })
        .filter_map(|(interface, ip)| Some((scope(interface, ip)?, ip)))
        .collect();
    ranked.sort_by_key(|&(scope, _)| scope);
    ranked.dedup_by_key(|&mut (scope, _)| scope);
    ranked.truncate(ranked.partition_point(|&(scope, _)| scope <= Scope::PublicIpv6).max(1));
    if ranked.is_empty() { vec![loopback] } else { ranked.into_iter().map(|(_, ip)| ip).collect() }
}

fn scope(interface: &Interface, ip: IpAddr) -> Option<Scope> {
    Some(match ip {
        ip if ip.is_loopback() || ip.is_unspecified() => return None,
        // Such an address needs the name of an interface on the guest's machine.
        IpAddr::V6(ip) if ip.is_unicast_link_local() => return None,
        _ if is_virtual(interface) => Scope::VirtualMachines,
        IpAddr::V4(ip) if ip.is_link_local() => Scope::LinkLocal,
        // 100.64.0.0/10 is shared space (RFC 6598), which overlay networks use.
        IpAddr::V4(ip) if matches!(ip.octets(), [100, 64..128, ..]) => Scope::Tunnel,
        IpAddr::V4(_) if is_tunnel(interface) => Scope::Tunnel,
        IpAddr::V4(ip) if ip.is_private() => Scope::LocalNetwork,
        IpAddr::V4(_) => Scope::PublicIpv4,
        IpAddr::V6(ip) if ip.is_unique_local() => Scope::LocalIpv6,
        IpAddr::V6(_) => Scope::PublicIpv6,
    })
}

fn is_virtual(interface: &Interface) -> bool {
    let name = interface.name.to_ascii_lowercase();
    let looks_virtual = VIRTUAL_NAMES.iter().any(|start| name.starts_with(start))
        || is_described_as(interface, &VIRTUAL_WORDS);
    // One that leads to a router holds the real address: a bridge, or Hyper-V's external switch.
    looks_virtual && interface.gateway.is_none() && !is_tunnel(interface)
}

fn is_tunnel(interface: &Interface) -> bool {
    use InterfaceType::{Ppp, ProprietaryVirtual, Tunnel};
    interface.is_point_to_point()
        || matches!(interface.if_type, Ppp | ProprietaryVirtual | Tunnel)
        || is_described_as(interface, &TUNNEL_WORDS)
}

fn is_described_as(interface: &Interface, words: &[&str]) -> bool {
    let description = interface.description.as_deref().unwrap_or_default().to_ascii_lowercase();
    words.iter().any(|word| description.contains(word))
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

    const VIRTUAL_ADAPTERS: [(&str, &str); 5] = [
        ("VMware Virtual Ethernet Adapter for VMnet8", "192.168.80.1"),
        ("VirtualBox Host-Only Ethernet Adapter", "192.168.56.1"),
        ("Hyper-V Virtual Ethernet Adapter", "172.20.16.1"),
        ("Hyper-V Virtual Ethernet Adapter #2", "172.29.0.1"),
        ("Microsoft Wi-Fi Direct Virtual Adapter", "192.168.137.1"),
    ];

    fn named(name: &str, ip: &str) -> Interface {
        let mut interface = Interface { name: name.into(), ..Interface::dummy() };
        match ip.parse().unwrap() {
            IpAddr::V4(ip) => interface.ipv4.push(ip.into()),
            IpAddr::V6(ip) => interface.ipv6.push(ip.into()),
        }
        if name == "tun0" {
            interface.flags = netdev::interface::flags::IFF_POINTOPOINT as _;
        }
        interface
    }

    fn adapter(description: &str, ip: &str) -> Interface {
        let description = Some(description.into());
        Interface { description, if_type: InterfaceType::Ethernet, ..named("{GUID}", ip) }
    }

    fn routed(interface: Interface) -> Interface {
        Interface { gateway: Some(netdev::NetworkDevice::new()), ..interface }
    }

    fn joined(addresses: Vec<IpAddr>) -> String {
        addresses.iter().map(IpAddr::to_string).collect::<Vec<_>>().join(",")
    }

    fn best(list: &[(&str, &str)], ipv4: bool, ipv6: bool) -> String {
        joined(best_of(list.iter().map(|&(name, ip)| named(name, ip)).collect(), ipv4, ipv6))
    }

    fn offered(interfaces: impl Into<Vec<Interface>>) -> String {
        joined(best_of(interfaces.into(), true, true))
    }

    #[test]
    fn a_virtual_adapter_on_windows_does_not_displace_the_real_one() {
        for (description, ip) in VIRTUAL_ADAPTERS {
            let real = adapter("Intel(R) Wi-Fi 6 AX201 160MHz", "192.168.1.20");
            assert_eq!(offered([adapter(description, ip), real]), "192.168.1.20");
            assert_eq!(offered([adapter(description, ip)]), ip);
        }
    }

    #[test]
    fn the_default_route_wins_whatever_the_adapters_are_called() {
        let (unknown, spare) = (adapter("Acme", "10.1.0.1"), routed(adapter("Acme", "10.2.0.2")));
        assert_eq!(offered([unknown.clone(), spare.clone()]), "10.2.0.2");
        for real in [adapter(VIRTUAL_ADAPTERS[2].0, "10.3.0.2"), named("br-lan", "10.3.0.2")] {
            let real = Interface { default: true, ..routed(real) };
            assert_eq!(offered([unknown.clone(), spare.clone(), real]), "10.3.0.2");
        }
    }

    #[test]
    fn a_vpn_on_windows_comes_after_the_local_network_even_with_the_default_route() {
        let if_type = InterfaceType::ProprietaryVirtual;
        for vpn in [
            Interface { if_type, ..adapter("Wintun Userspace Tunnel", "10.8.0.2") },
            Interface { default: true, ..routed(adapter("TAP-Windows Adapter V9", "10.8.0.2")) },
            adapter("ZeroTier Virtual Port", "10.8.0.2"),
        ] {
            let real = routed(adapter("Realtek PCIe GbE Family Controller", "192.168.1.20"));
            assert_eq!(offered([vpn, real]), "192.168.1.20,10.8.0.2");
        }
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
