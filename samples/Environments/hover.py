"""A synthetic environment with no dependency: keep a craft at its height, from gauges in awkward units.

    evoexperts evolve --env "python3 samples/Environments/hover.py"
"""

import random

from serve import serve

STEPS = 100
SECONDS = 0.1
GRAVITY = 9.8
MOST_THRUST = 20.0
TARGET_HEIGHT = 10.0
STARTING_REACH = 5.0
GROUND_IN_MILLIMETRES = 250_000
MILLIMETRES = 1000


class Hover:
    """The reward is minus the distance from the target height, in metres."""

    height = 0.0
    speed = 0.0

    def reset(self, seed: int) -> list[float]:
        self.height = TARGET_HEIGHT + random.Random(seed).uniform(-STARTING_REACH, STARTING_REACH)
        self.speed = 0.0
        return self.gauges()

    def step(self, action: list[float]) -> tuple[list[float], float, bool, bool]:
        self.speed += SECONDS * (action[0] - GRAVITY)
        self.height += SECONDS * self.speed
        if self.height < 0:
            self.height = self.speed = 0.0
        return self.gauges(), -abs(self.height - TARGET_HEIGHT), False, False

    def gauges(self) -> list[float]:
        return [GROUND_IN_MILLIMETRES + MILLIMETRES * self.height, MILLIMETRES * self.speed]


serve(Hover, {"observations": 2, "low": [0], "high": [MOST_THRUST], "maxSteps": STEPS})
