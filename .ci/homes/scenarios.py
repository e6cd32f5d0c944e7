"""The scenarios. After each, every home's packets are checked for stray destinations."""

import signal
import sys
import time
from collections.abc import Callable

from .network import NAME_SERVER, RELAY, Home, inside, shell, wait_until
from .player import Player, require
from .trial import BOT, Match, Trial, words_of

# Longer than a path takes to be found, and than a silent one takes to be given up.
SETTLE_SECONDS = 5
# The host gives a relay two of these, and would take five to give up on it.
INVITE_SECONDS = 4.5

WRONG_CODE = "Wrong code: "
LAST_TRY = "Wrong code, and it was the last try"
NO_ROOM = "Nobody is hosting under those words"
NO_RELAY = "Cannot reach a relay"
FULL = "The table is full"


def altered(words: str, place: int) -> str:
    """Puts another word of the list in that place."""
    parts = words.split("-")
    parts[place] = next(word for word in parts if word != parts[place])
    return "-".join(parts)


def waiting_host(trial: Trial) -> tuple[tuple[Home, Home], Player, str]:
    homes = trial.home("host"), trial.home("guest")
    host = trial.host(homes[0])
    return homes, host, words_of(host)


def home_routers(trial: Trial) -> None:
    match = Match.begin(trial)
    match.await_direct()
    match.finish(direct=True)


def stays_relayed(match: Match) -> None:
    time.sleep(SETTLE_SECONDS)
    match.finish(direct=False)
    match.require_relayed()


def udp_dropped(trial: Trial) -> None:
    stays_relayed(Match.begin(trial, udp=False))


def random_ports(trial: Trial) -> None:
    stays_relayed(Match.begin(trial, random_ports=True))


def relay_killed(trial: Trial) -> None:
    """A direct game does not miss it."""
    match = Match.begin(trial)
    match.await_direct()
    match.host.play_to_hand(2)
    trial.relay.kill()
    time.sleep(SETTLE_SECONDS)
    match.finish(direct=True)
    for player in match.players():
        require(not player.events("reconnecting"), "The connection was lost.")


def relay_restarted(trial: Trial) -> None:
    """A relayed game waits for it."""
    match = Match.begin(trial, udp=False)
    match.host.play_to_hand(2)
    trial.relay.kill()
    heard = len(match.heard())
    revival = time.monotonic() + SETTLE_SECONDS
    while time.monotonic() < revival:
        if match.host.has_turn():
            match.host.act()
        time.sleep(0.1)
    require(len(match.heard()) == heard, "The game went on with no relay.")
    trial.relay.start()
    back = time.monotonic()
    stall = match.answer_time(heard) - back
    print(f"Play went on {stall:.2f} s after the relay came back.")
    match.finish(direct=False)
    match.require_relayed()


def host_moves(trial: Trial) -> None:
    match = Match.begin(trial)
    match.await_direct()
    match.host.play_to_hand(2)
    heard = len(match.heard())
    left = match.homes[0].move()
    stall = match.answer_time(heard) - left
    print(f"The change of address stalled play for {stall:.2f} s.")
    time.sleep(SETTLE_SECONDS)
    wait_until(match.is_direct, "a direct line again")
    match.finish(direct=True)


def both_move_and_resume(trial: Trial) -> None:
    match = Match.begin(trial)
    match.await_direct()
    match.host.play_to_hand(2)
    for player in match.players():
        player.kill()
    for home in match.homes:
        home.move()
    match.host = trial.start(match.homes[0], "resume", "--json")
    match.guest = trial.start(match.homes[1], "resume", *BOT)
    for player in match.players():
        player.event("start", resumed=True)
    match.await_start()
    match.await_direct()
    match.finish(direct=True)


def ring_table(trial: Trial) -> None:
    """Three meet by words, and find each other again after a guest and the host crash."""
    homes = [trial.home(name) for name in ("host", "guest", "third")]
    terms = ("--seats", "3", "--hands", "3", "--reset-stacks")
    host = trial.start(homes[0], "host", "--internet", "--json", *terms)
    words = words_of(host)
    for home in homes[1:]:
        trial.allow(homes[0], home)
    guests = [trial.start(home, "join", words, *BOT) for home in homes[1:]]
    for guest in guests:
        guest.event("line", relayed=False)
    host.play_to_hand(2)
    guests[0].kill()
    guests[0] = trial.start(homes[1], "resume", *BOT)
    guests[0].event("line")
    host.kill()
    host = trial.start(homes[0], "resume", "--json")
    require(words_of(host) == words, "The words changed.")
    trial.allow(homes[0], watching := trial.home("watcher"))
    watcher = trial.start(watching, "join", words, "--watch", "--json")
    watcher.event("start", you=None)
    host.play_out()
    net = host.event("end", reason="finished", hands=3)["net"]
    for player in (host, watcher, *guests):
        require(player.exit_code() == 0, f"`{player.name}` gave up.")
        player.event("end", reason="finished", net=net)


def wrong_code(trial: Trial) -> None:
    """The caller learns no address. The right code, as a control, does make packets pass."""
    (here, there), host, words = waiting_host(trial)
    for place in (4, 7):
        caller = trial.refused(there, altered(words, place), "Wrong code", WRONG_CODE)
        shown = [address for address in here.addresses if address in caller.text()]
        require(not shown, f"The caller was shown {shown}.")
    time.sleep(SETTLE_SECONDS)

    def passed() -> tuple[int, int]:
        return here.bytes_to(there.addresses), there.bytes_to(here.addresses)

    require(passed() == (0, 0), f"The homes sent each other {passed()} bytes.")
    match = Match(trial, (here, there), host)
    match.await_direct()
    require(all(passed()), "The packets of a direct line were not counted.")
    match.finish(direct=True)


def misspelt_word(trial: Trial) -> None:
    (_, there), _, words = waiting_host(trial)
    for place in (1, 6):
        parts = words.split("-")
        parts[place] = f"{parts[place][0]}q{parts[place][1:]}"
        message = f'"{parts[place]}" is not a word of any invite. The nearest is'
        trial.refused(there, "-".join(parts), "Misspelt", message)
    require(not there.sent(), "The guest dialled all the same.")


def absent_room(trial: Trial) -> None:
    (_, there), _, words = waiting_host(trial)
    trial.refused(there, altered(words, 0), "Absent room", NO_ROOM)


def relay_refuses(trial: Trial) -> None:
    (_, there), _, words = waiting_host(trial)
    trial.relay.kill()
    trial.refused(there, words, "Dead relay", NO_RELAY)


def relay_silent(trial: Trial) -> None:
    (_, there), _, words = waiting_host(trial)
    trial.relay.silence()
    trial.refused(there, words, "Silent relay", NO_RELAY)


def five_wrong_codes(trial: Trial, last_by_words: bool) -> None:
    (here, there), host, words = waiting_host(trial)
    code, addresses = host.event("listening")["invite"].split("@")
    # Only a caller behind the host's router can reach its address.
    trial.allow(here, here)
    ways = [
        (there, altered(words, 7), "By words"),
        (here, f"{altered(code, 4)}@{addresses}", "By address"),
    ]
    last, other = ways if last_by_words else reversed(ways)
    for way in (last, other, last, other):
        trial.refused(*way, WRONG_CODE)
    trial.refused(*last, LAST_TRY)
    require(host.exit_code() > 0, "The host did not fail.")
    require("withdrawn after 5 wrong codes" in host.prose(), "The host was not told.")


def fifth_by_words(trial: Trial) -> None:
    five_wrong_codes(trial, last_by_words=True)


def fifth_by_address(trial: Trial) -> None:
    five_wrong_codes(trial, last_by_words=False)


def latecomer(trial: Trial) -> None:
    match = Match.begin(trial)
    match.await_direct()
    trial.refused(trial.home("latecomer"), words_of(match.host), "Latecomer", FULL)
    match.finish(direct=True)


def host_without_words(trial: Trial, home: Home) -> Player:
    host = trial.host(home)
    listening = host.event("listening")
    seconds = listening["at"] - host.began
    print(f"The address invite came after {seconds:.1f} s.")
    require(listening["words"] is None, "It offered words.")
    require("@192.168." in listening["invite"], "The invite lacks its address.")
    require(seconds < INVITE_SECONDS, "It waited for the relay.")
    return host


def no_internet(trial: Trial) -> None:
    """With no route out, and with one that leads nowhere."""
    trial.relay.silence()
    unrouted = trial.home("unrouted")
    unrouted.drop_default_route()
    for home in (unrouted, trial.home("unanswered")):
        host = host_without_words(trial, home)
        host.says(NO_RELAY)
        print(host.prose())


def late_words(trial: Trial) -> None:
    """A slow relay's words follow the address invite."""
    homes = trial.home("host"), trial.home("guest")
    trial.relay.child.send_signal(signal.SIGSTOP)
    host = host_without_words(trial, homes[0])
    trial.relay.child.send_signal(signal.SIGCONT)
    match = Match(trial, homes, host)
    match.await_direct()
    match.finish(direct=True)


def strays_are_seen(trial: Trial) -> None:
    """The control for the check that follows every scenario."""
    home = trial.home("control")
    strays = {(NAME_SERVER, 53), (RELAY, 53), ("192.168.1.1", 5351), ("127.0.0.1", 9)}
    send = f"""
from socket import *
for destination in {[*strays, (RELAY, 9)]}:
    socket(AF_INET, SOCK_DGRAM).sendto(b"", destination)
"""
    shell(f"{inside(home.name)} '{sys.executable}' -", send)
    seen = {(flow.address, flow.port) for flow in trial.strays(home)}
    require(seen == strays, f"Saw {seen}, not {strays}.")
    del trial.allowed[home]


# The slowest come first.
SCENARIOS: dict[str, Callable[[Trial], None]] = {
    scenario.__name__.replace("_", "-"): scenario
    for scenario in (
        ring_table,
        relay_restarted,
        relay_killed,
        wrong_code,
        host_moves,
        both_move_and_resume,
        udp_dropped,
        random_ports,
        late_words,
        absent_room,
        relay_refuses,
        relay_silent,
        latecomer,
        no_internet,
        fifth_by_words,
        fifth_by_address,
        home_routers,
        misspelt_word,
        strays_are_seen,
    )
}
