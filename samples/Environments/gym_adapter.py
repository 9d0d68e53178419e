"""Serves a Gymnasium environment by name.

    evoexperts evolve --env "python3 samples/Environments/gym_adapter.py CartPole-v1"
"""

import sys
from typing import Any

import gymnasium
import numpy
from gymnasium import spaces
from serve import serve

# For an environment that names no limit.
USUAL_STEPS = 1000


class Adapter:
    def __init__(self) -> None:
        self.env = gymnasium.make(sys.argv[1])

    def greeting(self) -> dict[str, Any]:
        actions = self.env.action_space
        sizes = {
            "observations": int(spaces.flatdim(self.env.observation_space)),
            "maxSteps": self.env.spec.max_episode_steps or USUAL_STEPS,
        }
        if isinstance(actions, spaces.Discrete):
            return sizes | {"actions": int(actions.n)}
        if isinstance(actions, spaces.Box):
            return sizes | {"low": actions.low.ravel().tolist(), "high": actions.high.ravel().tolist()}
        sys.exit(f"Only Discrete and Box actions can be served, not {actions}.")

    def reset(self, seed: int) -> list[float]:
        return self.flat(self.env.reset(seed=seed)[0])

    def step(self, action: Any) -> tuple[list[float], float, bool, bool]:
        actions = self.env.action_space
        if isinstance(actions, spaces.Discrete):
            action += int(actions.start)
        else:
            action = numpy.array(action, dtype=actions.dtype).reshape(actions.shape)
        observation, reward, terminated, truncated, _ = self.env.step(action)
        return self.flat(observation), float(reward), bool(terminated), bool(truncated)

    def flat(self, observation: Any) -> list[float]:
        return spaces.flatten(self.env.observation_space, observation).tolist()


serve(Adapter, Adapter().greeting())
