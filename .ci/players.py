"""Starts nodealer processes, and plays them against each other on loopback."""

import json
import os
import queue
import subprocess
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any

Json = dict[str, Any]

PATIENCE = 60
HANDS = 3
LISTEN = ("--listen", "127.0.0.1:0")
TERMS = ("--hands", str(HANDS), "--reset-stacks")
BOT = ("--bot", "call", "--json")


def require(holds: object, complaint: str) -> None:
    if not holds:
        raise AssertionError(complaint)


class Process:
    """A running nodealer. Its stdout and stderr are read as they come."""

    def __init__(self, binary: Path, home: Path, *arguments: str) -> None:
        self.name = f"{binary.name} {' '.join(arguments)}"
        self.child = subprocess.Popen(
            [binary, *arguments],
            env=os.environ | {"NODEALER_HOME": str(home), "NODEALER_RELAYS": ""},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        self.lines: list[str] = []
        self.unread: queue.Queue[str | None] = queue.Queue()
        self.open_pipes = 2
        for pipe in (self.child.stdout, self.child.stderr):
            threading.Thread(target=self.pump, args=(pipe,), daemon=True).start()

    def pump(self, pipe: IO[str]) -> None:
        for line in pipe:
            self.unread.put(line.rstrip())
        self.unread.put(None)

    def __str__(self) -> str:
        return "\n    ".join([f"`{self.name}` said:", *self.lines[-12:]])

    def read(self) -> Iterator[str]:
        while self.open_pipes:
            try:
                line = self.unread.get(timeout=PATIENCE)
            except queue.Empty:
                raise AssertionError(f"No more output. {self}") from None
            if line is None:
                self.open_pipes -= 1
            else:
                self.lines.append(line)
                yield line

    def says(self, text: str) -> str:
        for line in self.read():
            if text in line:
                return line
        raise AssertionError(f"Expected {text!r}. {self}")

    def event(self, kind: str) -> Json:
        event: Json = json.loads(self.says(f'"event":"{kind}"'))
        return event

    def events(self, *kinds: str) -> list[Json]:
        """Those that have been read so far."""
        events = [json.loads(line) for line in self.lines if line.startswith("{")]
        return [event for event in events if event["event"] in kinds]

    def answer(self, answer: Json) -> None:
        print(json.dumps(answer), file=self.child.stdin, flush=True)

    def exits(self, code: int) -> None:
        list(self.read())
        found = self.child.wait(PATIENCE)
        require(found == code, f"Exit code {found}, not {code}. {self}")

    def kill(self) -> None:
        self.child.kill()
        self.child.wait()


class Trial(ExitStack):
    """The folders and processes of one case, which end with it."""

    def __init__(self) -> None:
        super().__init__()
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory()))

    def start(self, binary: Path, home: str, *arguments: str) -> Process:
        process = Process(binary, self.folder / home, *arguments)
        self.callback(process.kill)
        return process

    def finish(self, judge: Path, *players: Process) -> None:
        """Both players play the match out, and hold the same valid receipts for all of it."""
        for player in players:
            player.exits(0)
        ends = [player.events("end")[-1] for player in players]
        [ours], [theirs] = (
            self.folder.glob(f"{home}/receipts/*") for home in ("host", "guest")
        )
        require(ours.read_bytes() == theirs.read_bytes(), "The receipts differ.")
        verify = self.start(judge, "judge", "verify", "--json", str(ours))
        verify.exits(0)
        verdict = json.loads(verify.lines[0])
        require(verdict["valid"] and verdict["hands"] == HANDS, str(verify))
        for player, end in zip(players, ends, strict=True):
            require(
                end["reason"] == "finished" and end["net"] == verdict["net"],
                str(player),
            )

    def play(
        self, hosts: Path, joins: Path, game: str, hand: int, actions: int
    ) -> list[Process]:
        """Plays a match until that many actions into that hand."""
        host = self.start(
            hosts, "host", "host", *LISTEN, *TERMS, "--game", game, "--json"
        )
        invite = host.event("listening")["invite"]
        players = [host, self.start(joins, "guest", "join", invite, "--json")]
        made = 0
        while True:
            player, turn = next_turn(players)
            if player.events("hand")[-1]["number"] == hand:
                if made == actions:
                    return players
                made += 1
            require(
                player.events("hand")[-1]["number"] <= hand, "The hand was too short."
            )
            action = next(
                it for it in ("draw", "show", "check", "call") if it in turn["options"]
            )
            cards = player.events("cards")[-1]["cards"]
            player.answer(
                {"action": action}
                | ({"discard": cards[:2]} if action == "draw" else {})
            )

    def crash(self, binary: Path, game: str, hand: int, actions: int) -> list[Process]:
        """Plays as far, and kills both players."""
        players = self.play(binary, binary, game, hand, actions)
        for player in players:
            player.kill()
        for player in players:
            player.exits(-9)
        return players


def next_turn(players: list[Process]) -> tuple[Process, Json]:
    for _ in range(PATIENCE * 100):
        for player in players:
            require(player.child.poll() is None, f"It ended early. {player}")
            try:
                while line := player.unread.get(timeout=0.005):
                    player.lines.append(line)
                    if '"event":"turn"' in line:
                        return player, json.loads(line)
            except queue.Empty:
                pass
    raise AssertionError(f"Nobody has a turn. {players[0]}\n{players[1]}")


def course(player: Process, hand: int) -> list[tuple[object, ...]]:
    """The cards and actions that a player saw, from the start of a hand on."""
    events = player.events("hand", "cards", "board", "action")
    start = next(
        (i for i, it in enumerate(events) if it.get("number") == hand), len(events)
    )
    fields = ("event", "cards", "seat", "action", "count", "stacks")
    return [tuple(map(event.get, fields)) for event in events[start:]]
