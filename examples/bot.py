"""A small poker bot: it keeps its pairs, and raises with trips or better.

nodealer practice --exec "python3 examples/bot.py" --hands 200 --reset-stacks

It reads only its own cards and options, so it plays at a table of any size.
"""

import json
import sys
from collections import Counter
from typing import Any

Json = dict[str, Any]


def decide(options: Json, hand: list[str], board: list[str]) -> Json:
    ranks = Counter(card[0] for card in hand + board)
    best = max(ranks[card[0]] for card in hand)
    if "draw" in options:
        singles = [card for card in hand if ranks[card[0]] == 1]
        return {"action": "draw", "discard": singles}
    if "show" in options:
        return {"action": "show"}
    if "raise" in options and best >= 3:
        return {"action": "raise", "to": options["raise"]["min"]}
    if "check" in options:
        return {"action": "check"}
    return {"action": "call" if best >= 2 or options["call"] <= 2 else "fold"}


def main() -> None:
    hand: list[str] = []
    board: list[str] = []
    for line in sys.stdin:
        event = json.loads(line)
        if event["event"] == "hand":
            board = []
        elif event["event"] == "cards":
            hand = event["cards"]
        elif event["event"] == "board":
            board = event["cards"]
        elif event["event"] == "turn":
            answer = decide(event["options"], hand, board) | {"id": event["id"]}
            # Without the flush, the answer would sit in a buffer.
            print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    main()
