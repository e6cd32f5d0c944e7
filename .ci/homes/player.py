"""A running nodealer, seen through its JSON."""

import json
import subprocess
import threading
import time
from collections.abc import Callable
from typing import Any

from .network import Home, inside, wait_until

Json = dict[str, Any]


def require(holds: object, complaint: str) -> None:
    if not holds:
        raise AssertionError(complaint)


class Player:
    def __init__(self, home: Home, command: list[str], env: dict[str, str]) -> None:
        self.name = f"{home.name}: {' '.join(command[1:])}"
        self.began = time.monotonic()
        self.child = subprocess.Popen(
            [*inside(home.name).split(), *command],
            env=env,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        self.lines: list[tuple[float, str]] = []
        # Each has its time of arrival, as "at".
        self.log: list[Json] = []
        self.answered = 0
        self.reader = threading.Thread(target=self.read, daemon=True)
        self.reader.start()

    def read(self) -> None:
        for line in self.child.stdout or ():
            now = time.monotonic()
            self.lines.append((now, line.rstrip()))
            if line.startswith("{"):
                self.log.append(json.loads(line) | {"at": now})
        self.child.wait()
        self.ended = time.monotonic()

    def __str__(self) -> str:
        last = [f"{at - self.began:5.1f} {line[:200]}" for at, line in self.lines[-12:]]
        return "\n  ".join([f"{self.name} (exit code {self.child.returncode})", *last])

    def running(self) -> bool:
        return self.reader.is_alive()

    def text(self) -> str:
        return "\n".join(line for _, line in self.lines)

    def prose(self) -> str:
        """All that it has said outside its events."""
        return " ".join(line for _, line in self.lines if not line.startswith("{"))

    def events(self, kind: str, **fields: object) -> list[Json]:
        wanted = (fields | {"event": kind}).items()
        return [event for event in self.log if wanted <= event.items()]

    def wait(self, holds: Callable[[], object], what: str) -> None:
        def done() -> object:
            running = self.running()
            found = holds()
            require(found or running, f"`{self.name}` ended before {what}.")
            return found

        wait_until(done, f"{what} from `{self.name}`")

    def event(self, kind: str, **fields: object) -> Json:
        self.wait(lambda: self.events(kind, **fields), f"{kind} {fields or ''}")
        return self.events(kind, **fields)[0]

    def says(self, text: str) -> None:
        self.wait(lambda: text in self.prose(), repr(text))

    def exit_code(self) -> int:
        wait_until(lambda: not self.running(), f"the end of `{self.name}`")
        return self.child.returncode

    def has_turn(self) -> bool:
        return len(self.events("turn")) > self.answered

    def await_turn(self) -> None:
        self.wait(self.has_turn, "a turn")

    def act(self) -> None:
        """Takes the open turn, in a way that leads to a showdown."""
        options = self.events("turn")[self.answered]["options"]
        self.answered += 1
        action = next(it for it in ("draw", "show", "check", "call") if it in options)
        answer: Json = {"action": action}
        if action == "draw":
            answer["discard"] = []
        print(json.dumps(answer), file=self.child.stdin, flush=True)

    def play_to_hand(self, number: int) -> None:
        """Stops at the first turn of that hand, and leaves it open."""
        self.await_turn()
        while self.events("hand")[-1]["number"] < number:
            self.act()
            self.await_turn()

    def play_out(self) -> None:
        while True:
            self.wait(lambda: self.has_turn() or self.events("end"), "a turn")
            if self.events("end"):
                return
            self.act()

    def kill(self) -> None:
        self.child.kill()
        self.exit_code()
