"""A small internet. The process's own network namespace is its backbone, and holds the relay.

player 192.168.1.2 --- router 203.0.113.6 ---+
                                             +--- backbone, with the relay at 198.51.100.1
player 192.168.2.2 --- router 203.0.113.10 --+
"""

import itertools
import json
import socket
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

RELAY = "198.51.100.1"
NAME_SERVER = "198.51.100.53"
PATIENCE = 60

# Without the drop on input, a packet that comes too early takes the port that the NAT would have
# given the player, and the line stays relayed.
ROUTER = """
table ip router {
    chain translate {
        type nat hook postrouting priority srcnat
        oifname wan masquerade %s
    }
    chain forward {
        type filter hook forward priority filter
        iifname wan ct state != { established, related } drop
        %s
    }
    chain input {
        type filter hook input priority filter
        iifname wan drop
    }
}
"""

# It sees what a machine sends before any router can drop it. The kernel itself speaks ICMPv6.
LOG = """
table inet traffic {
    set sent4 { typeof ip daddr . meta l4proto . th dport; flags dynamic; counter; }
    set sent6 { typeof ip6 daddr . meta l4proto . th dport; flags dynamic; counter; }
    chain output {
        type filter hook output priority filter
        meta l4proto != icmp add @sent4 { ip daddr . meta l4proto . th dport }
        meta l4proto != icmpv6 add @sent6 { ip6 daddr . meta l4proto . th dport }
    }
}
"""

RELAY_CONFIG = f"""
http_bind_addr = "{RELAY}:80"
enable_quic_addr_discovery = true
enable_metrics = false

[tls]
cert_mode = "Manual"
manual_cert_path = "relay.pem"
manual_key_path = "relay.key"
"""


def shell(script: str, stdin: str = "", folder: Path | None = None) -> str:
    done = subprocess.run(
        ["sh", "-ec", script],
        input=stdin,
        cwd=folder,
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode:
        raise RuntimeError(f"{script}\n{done.stderr}")
    return done.stdout


def wait_until(holds: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + PATIENCE
    while not holds():
        if time.monotonic() > deadline:
            raise AssertionError(f"Waited {PATIENCE} s for {what}.")
        time.sleep(0.02)


def inside(namespace: str) -> str:
    return f"nsenter --net=/run/netns/{namespace}"


def make_certificates(folder: Path) -> None:
    """Writes ca.pem for the players, and the relay's certificate, key and configuration."""
    new = "openssl req -config /dev/null -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes"
    shell(
        f"""
        {new} -x509 -days 2 -subj /CN=root -keyout ca.key -out ca.pem \
            -addext basicConstraints=critical,CA:TRUE
        echo subjectAltName=IP:{RELAY} >relay.ext
        {new} -subj /CN=relay -keyout relay.key |
            openssl x509 -req -days 2 -CA ca.pem -CAkey ca.key -set_serial 1 \
                -extfile relay.ext -out relay.pem
        """,
        folder=folder,
    )
    (folder / "relay.toml").write_text(RELAY_CONFIG)


def make_backbone() -> None:
    # A name server that players can send to, so that a query is counted wherever this runs.
    shell(f"""
        resolver=$(readlink -m /etc/resolv.conf)
        mount -t tmpfs none /run
        echo nameserver {NAME_SERVER} >/run/name-server
        case $resolver in
            /run/*) install -D /run/name-server "$resolver" ;;
            *) [ ! -e "$resolver" ] || mount --bind /run/name-server "$resolver" ;;
        esac
        echo 1 >/proc/sys/net/ipv4/ip_forward
        ip link set lo up
        ip address add {RELAY}/32 dev lo
        ip route add blackhole default
    """)


class Relay:
    def __init__(self, binary: Path, certificates: Path) -> None:
        self.binary = binary
        self.certificates = certificates
        self.start()

    def start(self) -> None:
        self.child = subprocess.Popen(
            [self.binary, "--config-path", "relay.toml"],
            cwd=self.certificates,
            env={"RUST_LOG": "off"},
        )
        wait_until(self.listens, "the relay")

    def listens(self) -> bool:
        if self.child.poll() is not None:
            raise RuntimeError("The relay did not start.")
        with socket.socket() as probe:
            return probe.connect_ex((RELAY, 443)) == 0

    def kill(self) -> None:
        """Calls are refused from now on."""
        self.child.kill()
        self.child.wait()

    def silence(self) -> None:
        """Packets to it vanish from now on."""
        chain = "chain input { type filter hook input priority filter; policy drop; }"
        shell("nft -f -", f"table ip silence {{\n{chain}\n}}")


class Flow(NamedTuple):
    address: str
    protocol: str
    port: int
    size: int


class Home:
    """A player's machine, behind a router of its own."""

    numbers = itertools.count(1)

    def __init__(self, name: str, udp: bool = True, random_ports: bool = False) -> None:
        self.name = name
        self.rules = ROUTER % (
            "fully-random" if random_ports else "",
            "" if udp else "meta l4proto udp drop",
        )
        # Every address that it has had, public and private.
        self.addresses: set[str] = set()
        shell(f"ip netns add {name}; ip -n {name} link set lo up")
        shell(f"{inside(name)} nft -f -", LOG)
        self.plug_in(self.make_router())

    def make_router(self) -> int:
        n = next(self.numbers)
        provider, public = (f"203.0.113.{4 * n + end}" for end in (1, 2))
        self.addresses |= {public, f"192.168.{n}.2"}
        shell(
            f"""
            ip netns add router{n}
            ip link add line{n} up type veth peer name wan netns router{n}
            ip address add {provider}/30 dev line{n}
            {inside(f"router{n}")} sh -ec '
                echo 1 >/proc/sys/net/ipv4/ip_forward
                ip address add {public}/30 dev wan
                ip link set wan up
                ip route add default via {provider}
                nft -f -'
            """,
            self.rules,
        )
        return n

    def plug_in(self, n: int) -> None:
        ip = f"ip -n {self.name}"
        shell(f"""
            ip -n router{n} link add lan up type veth peer name eth0 netns {self.name}
            ip -n router{n} address add 192.168.{n}.1/24 dev lan
            {ip} address add 192.168.{n}.2/24 dev eth0
            {ip} link set eth0 up
            {ip} route add default via 192.168.{n}.1
        """)
        # The kernel can take a second to report the link, and until then an invite leaves it out.
        wait_until(lambda: "state UP" in shell(f"{ip} link show eth0"), "the link")

    def move(self) -> float:
        """Changes the router and both addresses. Returns when the old ones went."""
        router = self.make_router()
        left = time.monotonic()
        shell(f"ip -n {self.name} link delete eth0")
        self.plug_in(router)
        return left

    def drop_default_route(self) -> None:
        shell(f"ip -n {self.name} route delete default")

    def sent(self) -> list[Flow]:
        """The bytes that the machine has sent, by destination."""
        listing = shell(f"{inside(self.name)} nft --json list table inet traffic")
        elements: list[dict[str, Any]] = [
            element["elem"]
            for item in json.loads(listing)["nftables"]
            for element in item.get("set", {}).get("elem", [])
        ]
        return [
            Flow._make([*element["val"]["concat"], element["counter"]["bytes"]])
            for element in elements
        ]

    def bytes_to(self, addresses: set[str]) -> int:
        return sum(flow.size for flow in self.sent() if flow.address in addresses)
