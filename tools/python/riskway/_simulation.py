from __future__ import annotations

import copy
import os
import tempfile
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from riskway import _core
from riskway._source import Path, Settings, Source, warn_of
from riskway.riskmap import Obstacle


class Decision(NamedTuple):
    """The plan of one cycle, of which the first period was driven."""

    step: float
    """Seconds between two states."""
    states: NDArray[np.float64]
    """Rows of x, y, heading, speed and steering."""
    controls: NDArray[np.float64]
    """Rows of acceleration and steering rate, within the vehicle's limits."""
    audit: dict[str, Any] | None
    """`probability`, `interval`, `samples` and `actors`; None if the audit is off."""
    fallback: str
    """Why the plan is a last resort; empty if it is none."""
    info: dict[str, Any]


def picture_of(core: _core.Simulation, channels: dict[str, Any], width: int, height: int) -> NDArray[np.uint8]:
    with tempfile.TemporaryDirectory() as scratch:
        return core.picture(channels, width, height, os.fsencode(scratch))


class Simulation:
    """A run that you advance, one planner period at a time. The arguments are those of `run`."""

    def __init__(self, path: Path, *, set: Settings = None, seed: int | None = None, draw: bool = False,
                 threads: int = 1, planner: Any = None, predictor: Any = None, planner_command: str = "",
                 predictor_command: str = "", program_timeout: float = 10) -> None:
        source = Source(path, set, seed, draw, planner, predictor, planner_command, predictor_command, program_timeout)
        self._channels = source.channels
        self._core = _core.Simulation(source, True, threads)
        warn_of(self._core.warnings())

    def step(self, controls: ArrayLike | None = None, step: float | None = None) -> Decision:
        """Drives one period: as the planner decides, or by `controls`.

        One pair of acceleration and steering rate lasts a period, and its plan then holds the speed and the steering to
        the horizon. Rows of them last `step` seconds each, by default the horizon's step, and are audited that far.
        It raises RuntimeError once the run has an outcome.
        """
        return Decision(*self._core.step(self._channels, controls, step))

    @property
    def time(self) -> float:
        """Seconds since the start."""
        return self._core.time()

    @property
    def outcome(self) -> str | None:
        """goal, collision, off_road or timeout; None while the run goes on."""
        return self._core.outcome()

    def setup(self) -> dict[str, Any]:
        """The vehicle, the goal, the road and the rest of a program's start message."""
        return self._core.setup()

    def observation(self) -> dict[str, Any]:
        """What the ego perceives now, with the keys of a program's cycle message."""
        return self._core.state(False)

    def truth(self) -> dict[str, Any]:
        """The same as it really is."""
        return self._core.state(True)

    def summary(self) -> dict[str, Any]:
        """As `run` returns it. Before the end it has no outcome, and has not passed."""
        return {**self._core.summary(), "outcome": self.outcome}

    def predictions(self) -> list[Obstacle]:
        """The maps of each actor that can come near, at times from now. They are computed when asked for."""
        return [Obstacle(*parts) for parts in self._core.predictions(self._channels)]

    def audit(self, *, controls: ArrayLike | None = None, poses: ArrayLike | None = None,
              step: float | None = None) -> dict[str, Any]:
        """The probability that a trajectory from now on touches anyone, within the horizon and before the goal.

        Give controls as for `step`, or rows of the footprint's x, y and heading, which need not be drivable.
        """
        rows = controls if poses is None else poses
        if rows is None or (controls is not None and poses is not None):
            raise TypeError("give either controls or poses")
        return self._core.audit(self._channels, rows, poses is not None, step)

    def render(self, width: int = 960, height: int = 540) -> NDArray[np.uint8]:
        """The present scene as an RGB array of the shape (height, width, 3). It needs no display."""
        return picture_of(self._core, self._channels, width, height)

    def copy(self) -> Simulation:
        """A simulation that goes on exactly as this one would. Your planner and predictor get a `copy.deepcopy`.

        That copies no function, so they must keep their state in attributes, not in closures or globals.

        Raises:
            RuntimeError: One of them is a function or a program, or cannot be copied.
        """
        return copy.deepcopy(self)

    def __copy__(self) -> Simulation:
        return self.copy()
