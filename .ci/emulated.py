"""Plays an emulated build against a native one. .ci/platforms runs this in its namespaces.

Usage: emulated.py windows|arm FOLDER NATIVE_BINARY
"""

import fcntl
import json
import os
import pty
import shlex
import shutil
import socket
import struct
import subprocess
import sys
import termios
import threading
import time
from collections.abc import Callable
from pathlib import Path

from players import BOT, HANDS, LISTEN, PATIENCE, TERMS, Trial, course, require

SEATS = ("host", "guest")


def eventually(holds: Callable[[], object], complaint: str) -> None:
    deadline = time.monotonic() + PATIENCE
    while not holds():
        require(time.monotonic() < deadline, complaint)
        time.sleep(0.05)


def crashes(emulated: Path, native: Path) -> None:
    """It hosts and joins, is killed in mid-hand, and resumes with the same cards."""
    for seat, game in enumerate(("draw", "holdem")):
        hosts, joins = (native, emulated) if seat else (emulated, native)
        with Trial() as trial:
            before = trial.play(hosts, joins, game, 2, 3)
            for player in before:
                player.kill()
            # Half a line, as a power cut leaves, makes it cut the files short.
            home = trial.folder / SEATS[seat]
            for torn in (*home.glob("histories/*"), *home.glob("receipts/*")):
                with torn.open("a") as file:
                    file.write("\n[2]\nvari" if torn.suffix == ".phhs" else '{"ha')
            after = [
                trial.start(binary, name, "resume", *BOT)
                for binary, name in zip((hosts, joins), SEATS, strict=True)
            ]
            trial.finish(emulated, *after)
            for killed, resumed in zip(before, after, strict=True):
                seen, again = course(killed, 2), course(resumed, 2)
                require(seen and again[: len(seen)] == seen, f"{seen}\n{again}")
            require(not list(home.glob("matches/*")), "The saved match was left.")
            stats = trial.start(native, SEATS[seat], "stats", "--json")
            stats.exits(0)
            require(json.loads(stats.lines[0])["hands"] == HANDS, str(stats))


def live_files(emulated: Path, native: Path) -> None:
    """The files of a match in play can be read, and no second game can take them."""
    with Trial() as trial:
        trial.play(emulated, native, "draw", 3, 0)
        [history] = trial.folder.glob("host/histories/*")
        [receipts] = trial.folder.glob("host/receipts/*")
        for reader in (("stats", str(history)), ("verify", str(receipts))):
            read = trial.start(emulated, "host", *reader, "--json")
            read.exits(0)
            require(json.loads(read.lines[0])["hands"] == 2, str(read))
        second = ("practice", "--history", str(history), *TERMS, *BOT)
        trial.start(emulated, "other", *second).says("another game is writing to it")
        second_resume = ("resume", "--history", str(trial.folder / "other.phhs"), *BOT)
        trial.start(emulated, "host", *second_resume).says(
            "another nodealer is playing"
        )


def child_of_bot_runs() -> bool:
    for path in Path("/proc").glob("[0-9]*/cmdline"):
        try:
            if b"lingering-child" in path.read_bytes():
                return True
        except OSError:
            pass
    return False


def bots(emulated: Path, native: Path) -> None:
    """An --exec command keeps its quotes, and what it starts dies with nodealer."""
    with Trial() as trial:
        bot = shutil.copy(emulated.with_name("bot.exe"), trial.folder / "my bot.exe")
        command = f'"Z:{bot}" "two & more words"'.replace("/", "\\")
        hosting = ("host", *LISTEN, *TERMS, "--json", "--exec", command)
        for home in ("host", "killed"):
            host = trial.start(emulated, home, *hosting)
            invite = host.event("listening")["invite"]
            eventually(child_of_bot_runs, f"The bot did not start. {host}")
            if home == "killed":
                host.kill()
            else:
                guest = trial.start(native, "guest", "join", invite, *BOT)
                trial.finish(native, host, guest)
                require("The bot has started." in host.lines, str(host))
            eventually(lambda: not child_of_bot_runs(), "The bot's child lives on.")


def profiles(emulated: Path, native: Path) -> None:
    """The key goes to the local profile, unless there is a roaming folder already."""
    [data] = Path(os.environ["WINEPREFIX"]).glob("drive_c/users/*/AppData/Local/..")
    local, roaming = (data / name / "nodealer" for name in ("Local", "Roaming"))
    for used, unused in ((local, roaming), (roaming, local)):
        shutil.rmtree(unused, ignore_errors=True)
        shutil.rmtree(used, ignore_errors=True)
        if used == roaming:
            (used / "data").mkdir(parents=True)
        subprocess.run(
            [emulated, "practice", "--hands", "1", *BOT],
            env=os.environ | {"NODEALER_HOME": ""},
            stdout=subprocess.DEVNULL,
            check=True,
        )
        require((used / "data/identity.key").exists(), f"There is no key in {used}.")
        require(not unused.exists(), f"{unused} was made.")


class Console:
    """The full-screen program in a terminal."""

    def __init__(self, trial: Trial, binary: Path, *arguments: str) -> None:
        self.keyboard, device = pty.openpty()
        fcntl.ioctl(device, termios.TIOCSWINSZ, struct.pack("4H", 30, 100, 0, 0))
        self.child = subprocess.Popen(
            ["setsid", "--ctty", binary, *arguments],
            env=os.environ | {"NODEALER_HOME": str(trial.folder / "console")},
            stdin=device,
            stdout=device,
            stderr=device,
        )
        os.close(device)
        trial.callback(self.child.kill)
        self.shown = b""
        threading.Thread(target=self.pump, daemon=True).start()

    def pump(self) -> None:
        try:
            while chunk := os.read(self.keyboard, 1 << 16):
                self.shown += chunk
        except OSError:
            pass

    def shows(self, word: str) -> None:
        eventually(lambda: word.encode() in self.shown, f"{word!r} was not shown.")

    def type(self, text: str) -> None:
        os.write(self.keyboard, text.encode())


def consoles(emulated: Path, native: Path) -> None:
    """A paste presses no keys, an invite can span lines, and copying keeps the lobby."""
    with Trial() as trial:
        host = trial.start(native, "host", "host", *LISTEN, *TERMS, *BOT)
        code, address = host.event("listening")["invite"].split("@")
        guest = Console(trial, emulated)
        guest.shows("Practice")
        # As keys, this would quit.
        guest.type("quick\r")
        time.sleep(2)
        guest.type("j")
        guest.shows("Invite")
        guest.type(f"Come and play:\r{code}\r@{address}\rSee you")
        time.sleep(2)
        guest.type("\r")
        host.event("start")
    with Trial() as trial:
        lobby = Console(trial, emulated, "host", *LISTEN)
        lobby.shows("127.0.0.1")
        lobby.type("c")
        lobby.shows("Copied")


def start_wine(folder: Path) -> None:
    """Wine's services start now, or they would hold the first player's pipes open."""
    os.environ.update(
        WINEPREFIX=str(folder / "wine"),
        WINEDEBUG="-all",
        WINEDLLOVERRIDES="mscoree,mshtml,winemenubuilder.exe=",
    )
    os.environ.pop("DISPLAY", None)
    (folder / "wine").mkdir(exist_ok=True)
    for command in (["wineserver", "--persistent"], ["wine", "wineboot"]):
        subprocess.run(
            command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True
        )


def main() -> None:
    system, folder, native = sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3])
    interfaces = [name for _, name in socket.if_nameindex()]
    require(interfaces == ["lo"], "Run this through .ci/platforms, off the network.")
    checks = [crashes, live_files]
    if system == "windows":
        start_wine(folder)
        command = ["wine", str(folder / "nodealer.exe")]
        checks += [bots, profiles, consoles]
    else:
        libraries = "/usr/aarch64-linux-gnu"
        command = ["qemu-aarch64", "-L", libraries, str(folder / "nodealer")]
    emulated = folder / f"nodealer-{system}"
    emulated.write_text(f'#!/bin/sh\nexec {shlex.join(command)} "$@"\n')
    emulated.chmod(0o755)
    for check in checks:
        print(f"{system}: {check.__doc__}", flush=True)
        check(emulated, native)
    if system == "windows":
        subprocess.run(["wineserver", "--kill"], check=True)


if __name__ == "__main__":
    main()
