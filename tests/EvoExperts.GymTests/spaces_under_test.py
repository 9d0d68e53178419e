"""Synthetic Gymnasium environments, one for each kind of space. Each refuses an action outside its space."""

import ctypes
import os
import sys

import gymnasium
import numpy
from gymnasium import spaces

# The space, and the best action after the cue 0 and after the cue 1.
ACTIONS = {
    "start": (spaces.Discrete(3, start=-1), -1, 1),
    "multi": (spaces.MultiDiscrete([3, 2], start=[-2, 5]), [-1, 6], [0, 5]),
    "binary": (spaces.MultiBinary(2), [0, 1], [1, 0]),
    "integers": (spaces.Box(-3, 4, (2,), numpy.int64), [-2, 1], [3, 0]),
    "unbounded": (spaces.Box(-numpy.inf, numpy.inf, (1,)), [3], [-2]),
    "doubles": (spaces.Box(0.1, 0.3, (2, 1), numpy.float64), [[0.1], [0.3]], [[0.3], [0.1]]),
    "nested": (spaces.Dict(a=spaces.Discrete(2)), None, None),
}


def babble():
    print("from Python")
    os.write(1, b"from the descriptor\n")
    if sys.platform != "win32":
        library = ctypes.CDLL(None)
        library.puts(b"from C")
        library.fflush(None)


class Cued(gymnasium.Env):
    """One step: the reward is minus the distance from the action that the cue asks for."""

    def __init__(self, kind, loud=False):
        self.action_space, *self.best = ACTIONS[kind]
        self.observation_space = spaces.Dict(cue=spaces.Discrete(2), still=spaces.Tuple([spaces.Box(0, 1, (1, 1))]))
        self.loud = loud
        if loud:
            babble()

    def observation(self):
        return {"cue": self.cue, "still": (numpy.ones((1, 1), numpy.float32),)}

    def reset(self, *, seed=None, options=None):
        super().reset(seed=seed)
        self.cue = int(self.np_random.integers(2))
        return self.observation(), {}

    def step(self, action):
        assert self.action_space.contains(action), f"{action!r} is not in {self.action_space}"
        if self.loud:
            babble()
        return self.observation(), -float(numpy.abs(numpy.subtract(action, self.best[self.cue])).sum()), True, False, {}


print("while it is imported")
gymnasium.register("Cued-v0", Cued)
