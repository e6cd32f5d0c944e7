"""One scenario's network and players, and the checks that scenarios share."""

import os
import re
from pathlib import Path

from .network import RELAY, Flow, Home, Relay, make_backbone, wait_until
from .player import Player, require

HANDS = 3
MESSAGE_SECONDS = 10
BOT = ("--json", "--bot", "call")


class Trial:
    def __init__(self, binary: Path, relay: Path, certificates: Path, folder: Path):
        make_backbone()
        self.binary = binary
        self.folder = folder
        self.relay = Relay(relay, certificates)
        # Nothing else is passed on, so no proxy is.
        self.env = {
            "PATH": os.environ["PATH"],
            "NODEALER_RELAYS": f"https://{RELAY}",
            "NODEALER_RELAY_CA": str(certificates / "ca.pem"),
        }
        self.players: list[Player] = []
        # The addresses that each home may send to.
        self.allowed: dict[Home, list[set[str]]] = {}

    def home(self, name: str, udp: bool = True, random_ports: bool = False) -> Home:
        home = Home(name, udp, random_ports)
        self.allowed[home] = [{RELAY}]
        return home

    def allow(self, one: Home, other: Home) -> None:
        self.allowed[one].append(other.addresses)
        self.allowed[other].append(one.addresses)

    def start(self, home: Home, *arguments: str, user: str = "") -> Player:
        env = self.env | {"NODEALER_HOME": str(self.folder / (user or home.name))}
        self.players.append(Player(home, [str(self.binary), *arguments], env))
        return self.players[-1]

    def host(self, home: Home) -> Player:
        """It acts only when told to, so a match stands still until the scenario plays on."""
        terms = ("--hands", str(HANDS), "--reset-stacks")
        return self.start(home, "host", "--internet", "--json", *terms)

    def refused(self, home: Home, invite: str, what: str, pattern: str) -> Player:
        """Joins, and is turned away in time with that message."""
        caller = self.start(home, "join", invite, *BOT, user="caller")
        code = caller.exit_code()
        seconds = caller.ended - caller.began
        print(f"{what}, {seconds:.1f} s: {caller.prose()}")
        require(code > 0 and not caller.events("start"), f"Exit code {code}.")
        require(re.search(pattern, caller.prose()), f"Expected {pattern!r}.")
        require(seconds < MESSAGE_SECONDS, f"That is over {MESSAGE_SECONDS} s.")
        return caller

    def strays(self, home: Home) -> list[Flow]:
        allowed = set().union(*self.allowed[home])
        return [it for it in home.sent() if it.port == 53 or it.address not in allowed]

    def check_destinations(self) -> None:
        for home in self.allowed:
            strays = self.strays(home)
            require(not strays, f"The {home.name} sent to {strays}.")


def words_of(host: Player) -> str:
    """On a busy machine they may miss the first `listening`."""

    def offered() -> list[str]:
        return [it["words"] for it in host.events("listening") if it["words"]]

    host.wait(offered, "the words")
    words = offered()[0]
    require(re.fullmatch("[a-z]+(-[a-z]+){7}", words), f"Not eight words: {words}")
    return words


class Match:
    """Two players, joined by words and stopped at the host's first turn."""

    def __init__(self, trial: Trial, homes: tuple[Home, Home], host: Player) -> None:
        self.trial = trial
        self.homes = homes
        self.host = host
        trial.allow(*homes)
        self.guest = trial.start(homes[1], "join", words_of(host), *BOT)
        self.await_start()

    @classmethod
    def begin(
        cls, trial: Trial, udp: bool = True, random_ports: bool = False
    ) -> "Match":
        here, there = (trial.home(it, udp, random_ports) for it in ("host", "guest"))
        return cls(trial, (here, there), trial.host(here))

    def players(self) -> tuple[Player, Player]:
        return self.host, self.guest

    def await_start(self) -> None:
        started = self.guest.event("start")["at"]
        print(f"The guest was seated after {started - self.guest.began:.2f} s.")
        self.host.await_turn()

    def is_direct(self) -> bool:
        lines = [player.events("line") for player in self.players()]
        return all(it and not it[-1]["relayed"] for it in lines)

    def await_direct(self) -> None:
        wait_until(self.is_direct, "a direct line")
        line = self.guest.events("line", relayed=False)[0]
        print(
            f"Direct {line['at'] - self.guest.began:.2f} s after the guest began, "
            f"with a round trip of {line['round_trip_ms']} ms."
        )

    def require_relayed(self) -> None:
        for player in self.players():
            player.event("line", relayed=True)
            require(not player.events("line", relayed=False), "It went direct.")

    def heard(self) -> list[float]:
        """When the host heard each of the guest's actions."""
        return [it["at"] for it in self.host.events("action", seat="guest")]

    def answer_time(self, heard: int) -> float:
        """Plays until the host has heard one action more than that, and returns when it did."""
        self.host.await_turn()
        while len(self.heard()) == heard:
            self.host.act()
            self.host.await_turn()
        return self.heard()[heard]

    def traffic(self) -> tuple[int, int]:
        """The bytes sent so far to the other home, and to the relay."""
        here, there = self.homes
        return (
            here.bytes_to(there.addresses) + there.bytes_to(here.addresses),
            here.bytes_to({RELAY}) + there.bytes_to({RELAY}),
        )

    def finish(self, direct: bool) -> None:
        """Plays to the end, mostly by that way. Both hold the same valid receipts for it all."""
        before = self.traffic()
        self.host.play_out()
        for player in self.players():
            require(player.exit_code() == 0, f"`{player.name}` gave up.")
        between, relayed = (b - a for a, b in zip(before, self.traffic(), strict=True))
        require(
            (between > relayed) == direct,
            f"{between} bytes went between the homes, and {relayed} to the relay.",
        )
        [ours], [theirs] = (
            self.trial.folder.glob(f"{home.name}/receipts/*") for home in self.homes
        )
        require(ours.read_bytes() == theirs.read_bytes(), "The receipts differ.")
        verify = self.trial.start(self.homes[0], "verify", "--json", str(ours))
        require(verify.exit_code() == 0, "The receipts were refused.")
        [verdict] = verify.log
        require(verdict["valid"] and verdict["hands"] == HANDS, "Hands are missing.")
        for player in self.players():
            player.event("end", reason="finished", net=verdict["net"])
