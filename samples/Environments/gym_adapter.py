"""Serves a Gymnasium environment by the line protocol of docs/control.md.

The tool holds this file, and starts it for --gym. A changed copy runs as:

    evoexperts evolve --env "python3 gym_adapter.py LunarLander-v3 continuous=True"
"""

import os
import sys

# The protocol gets descriptors of its own before anything else is loaded, so that no print, not even one
# from native code, comes between the answers, and nothing else reads the requests.
REQUESTS = os.fdopen(os.dup(0), "rb")
ANSWERS = os.fdopen(os.dup(1), "wb")
os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
os.dup2(2, 1)
os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")

import argparse
import ast
import base64
import json
import signal
from typing import Any, Callable, Optional

try:
    import gymnasium
    import numpy
    from gymnasium import spaces
except ImportError as missing:
    sys.exit(f"{sys.executable} cannot import {missing.name}. Install Gymnasium, or name another Python with --python.")

# For an environment that names no limit.
USUAL_STEPS = 1000

# A bound beyond these is none.
LARGEST_REAL = 1e30
LARGEST_WHOLE = 2**31 - 2

GOES_ON, TERMINATED, TRUNCATED = 0, 1, 2

USUAL_FRAMES_A_SECOND = 30
# Viewers slow down a GIF that is faster.
MOST_FRAMES_A_SECOND = 25
LABEL_SHARE_OF_HEIGHT = 0.06


def value_of(text: str) -> Any:
    """As Python or JSON would read it, or else the text itself."""
    for read in (ast.literal_eval, json.loads):
        try:
            return read(text)
        except (ValueError, SyntaxError):
            pass
    return text


def describe(actions: spaces.Space) -> tuple[dict[str, Any], Callable[[Any], Any]]:
    """What the greeting says of an action space, and how an action gets into it."""

    def as_array(action: list[float]) -> numpy.ndarray:
        return numpy.array(action, dtype=actions.dtype).reshape(actions.shape)

    if isinstance(actions, spaces.Discrete):
        return {"actions": int(actions.n), "start": int(actions.start)}, int
    if isinstance(actions, spaces.MultiDiscrete):
        return {"actions": actions.nvec.ravel().tolist(), "start": actions.start.ravel().tolist()}, as_array
    if isinstance(actions, spaces.MultiBinary):
        return {"actions": [2] * int(numpy.prod(actions.shape))}, as_array
    if not isinstance(actions, spaces.Box):
        sys.exit(f"Actions must be Discrete, MultiDiscrete, MultiBinary or Box, and these are {actions}.")

    are_whole = not numpy.issubdtype(actions.dtype, numpy.floating)
    largest = LARGEST_WHOLE if are_whole else LARGEST_REAL

    def ends(bounds: numpy.ndarray) -> list[Optional[float]]:
        return [float(end) if abs(end) < largest else None for end in bounds.ravel().tolist()]

    def within_bounds(action: list[float]) -> numpy.ndarray:
        return as_array(numpy.clip(action, actions.low.ravel(), actions.high.ravel()))

    # Actions come in single precision, which may round them past a finer bound.
    convert = as_array if actions.dtype == numpy.float32 else within_bounds
    return {"low": ends(actions.low), "high": ends(actions.high), "integers": are_whole}, convert


class Slot:
    """One copy of the environment."""

    def __init__(self, name: str, arguments: dict[str, Any]) -> None:
        self.make = lambda: gymnasium.make(name, **arguments)
        self.env = self.make()
        self.is_used = False
        self.space = self.env.observation_space
        self.convert = describe(self.env.action_space)[1]

    @property
    def most_steps(self) -> int:
        return self.env.spec.max_episode_steps or USUAL_STEPS

    def greeting(self) -> dict[str, Any]:
        if not self.space.is_np_flattenable:
            sys.exit(f"Observations must flatten to a list of numbers, and these are {self.space}.")
        sizes = {"observations": int(spaces.flatdim(self.space)), "maxSteps": self.most_steps}
        return sizes | describe(self.env.action_space)[0]

    def reset(self, seed: int, row: numpy.ndarray) -> None:
        # A Box2D world keeps traces of its earlier episodes, which change the last bits of the next.
        if self.is_used and type(getattr(self.env.unwrapped, "world", None)).__module__.startswith("Box2D"):
            self.env.close()
            self.env = self.make()
        self.is_used = True
        row[:] = self.flat(self.env.reset(seed=seed)[0])

    def step(self, action: Any, row: numpy.ndarray) -> None:
        observation, reward, terminated, truncated, _ = self.env.step(self.convert(action))
        row[:-2] = self.flat(observation)
        row[-2] = reward
        row[-1] = TERMINATED if terminated else TRUNCATED if truncated else GOES_ON

    def flat(self, observation: Any) -> numpy.ndarray:
        return numpy.ravel(observation) if type(self.space) is spaces.Box else spaces.flatten(self.space, observation)


class Video:
    """The frames of one episode, each with the expert in charge. The file is whole before the last step is answered."""

    def __init__(self, path: str, slot: Slot) -> None:
        try:
            import imageio.v2 as imageio
            from PIL import Image, ImageDraw, ImageFont
        except ImportError as missing:
            sys.exit(f"--video needs imageio and pillow, and {sys.executable} cannot import {missing.name}.")

        self.image, self.draw, self.font = Image, ImageDraw, ImageFont
        self.slot = slot
        self.steps = 0
        speed = slot.env.metadata.get("render_fps") or USUAL_FRAMES_A_SECOND
        self.stride = max(1, round(speed / MOST_FRAMES_A_SECOND))
        is_gif = path.lower().endswith(".gif")
        pace = {"duration": 1000 * self.stride / speed, "loop": 0} if is_gif else {"fps": speed / self.stride}
        try:
            self.writer = imageio.get_writer(path, **pace)
        except (ValueError, ImportError, OSError):
            sys.exit("imageio cannot write this kind of file. A .gif needs nothing more, and an .mp4 needs imageio-ffmpeg.")

    def add(self, expert: str, colour: str, has_ended: bool) -> None:
        self.steps += 1
        is_last = has_ended or self.steps == self.slot.most_steps
        if is_last or (self.steps - 1) % self.stride == 0:
            self.writer.append_data(self.labelled(self.slot.env.render(), expert, colour))
        if is_last:
            self.writer.close()

    def labelled(self, frame: Optional[numpy.ndarray], expert: str, colour: str) -> numpy.ndarray:
        if frame is None:
            sys.exit("The environment draws nothing with render_mode='rgb_array'.")
        picture = self.image.fromarray(frame).convert("RGB")
        size = max(12, round(LABEL_SHARE_OF_HEIGHT * picture.height))
        pen = self.draw.Draw(picture)
        font = self.font.load_default(size)
        left, top, right, bottom = pen.textbbox((size, size // 2), expert, font)
        pen.rectangle((left - size // 3, top - size // 3, right + size // 3, bottom + size // 3), fill=colour)
        pen.text((size, size // 2), expert, fill="black", font=font)
        return numpy.asarray(picture)


def answer(line: str) -> None:
    ANSWERS.write(line.encode() + b"\n")
    ANSWERS.flush()


def first_slot(name: str, arguments: dict[str, Any]) -> Slot:
    try:
        return Slot(name, arguments)
    except (gymnasium.error.Error, TypeError, ImportError) as error:
        sys.exit(f"{name} cannot be made: {error}")


def serve(name: str, arguments: dict[str, Any], video_path: Optional[str]) -> None:
    # Others are made when they are first used, since the search may share the slots among processes.
    spare = [first_slot(name, arguments)]
    slots: dict[int, Slot] = {}
    video = Video(video_path, spare[0]) if video_path else None
    greeting = spare[0].greeting()
    answer(json.dumps(greeting))
    for line in REQUESTS:
        request = json.loads(line)
        is_step = "actions" in request
        asked = [pair for pair in enumerate(request["actions" if is_step else "seeds"]) if pair[1] is not None]
        rows = numpy.empty((len(asked), greeting["observations"] + (2 if is_step else 0)), dtype="<f4")
        for (place, given), row in zip(asked, rows):
            if is_step:
                slots[place].step(given, row)
                continue
            if place not in slots:
                slots[place] = spare.pop() if spare else Slot(name, arguments)
            slots[place].reset(given, row)
        if video and is_step:
            video.add(request["expert"], request["colour"], has_ended=rows[0, -1] != GOES_ON)
        answer('{"packed":"' + base64.b64encode(rows).decode() + '"}')

    for slot in [*slots.values(), *spare]:
        slot.env.close()


def main() -> None:
    parser = argparse.ArgumentParser(prog="gym_adapter.py")
    parser.add_argument("name")
    parser.add_argument("arguments", nargs="*", metavar="KEY=VALUE")
    parser.add_argument("--video")
    given = parser.parse_args()
    if not all("=" in pair for pair in given.arguments):
        parser.error("each argument after the name must be KEY=VALUE")

    pairs = (pair.split("=", 1) for pair in given.arguments)
    arguments = {key: value_of(text) for key, text in pairs}
    if given.video:
        arguments["render_mode"] = "rgb_array"

    # Ctrl+C is for the search, which then saves its champion and closes the requests.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    serve(given.name, arguments, given.video)


main()
