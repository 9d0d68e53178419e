"""Serves sixteen copies of an environment by the line protocol of docs/control.md."""

import json
import sys
from typing import Any, Callable, Protocol

SLOTS = 16


class Environment(Protocol):
    def reset(self, seed: int) -> list[float]:
        """Starts an episode, and returns its first observation."""

    def step(self, action: Any) -> tuple[list[float], float, bool, bool]:
        """Returns the observation, the reward, and whether the episode is terminated or truncated."""


def serve(make: Callable[[], Environment], greeting: dict[str, Any]) -> None:
    # Whatever an environment prints must not get between the answers.
    answers, sys.stdout = sys.stdout, sys.stderr
    slots = [make() for _ in range(SLOTS)]
    print(json.dumps(greeting), file=answers, flush=True)
    for line in sys.stdin:
        request = json.loads(line)
        if "seeds" in request:
            starts = zip(slots, request["seeds"])
            answer = {"observations": [None if seed is None else slot.reset(seed) for slot, seed in starts]}
        else:
            moves = zip(slots, request["actions"])
            results = [(None,) * 4 if action is None else slot.step(action) for slot, action in moves]
            answer = dict(zip(("observations", "rewards", "terminated", "truncated"), map(list, zip(*results))))
        print(json.dumps(answer), file=answers, flush=True)
