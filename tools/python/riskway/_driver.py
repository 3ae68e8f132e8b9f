from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from riskway import _core
from riskway._simulation import Decision
from riskway._source import Path, Settings, Source, warn_of


class Answer(NamedTuple):
    """What to do now, and the plan that it begins."""

    control: NDArray[np.float64]
    """To hold until the next step: the acceleration, any side acceleration, and the steering rate."""
    states: NDArray[np.float64]
    """Rows of x, y, heading, speed, steering and any side speed, from now on."""
    controls: NDArray[np.float64]
    step: float
    """Seconds between two states."""
    risk: float | None
    """The probability that the plan touches anyone; None if it has not been audited."""
    run_risk: float | None
    """What has been risked since the first step."""
    arrived: bool
    fallback: str
    """Why the plan is a last resort; empty if it is none."""
    no_route: str
    """Why no way leads to the goal; empty if one does, or if that is not known yet."""


class Driver:
    """The whole stack behind one `step`, with the vehicle, map, goal and settings of a scenario.

    A call with a bad value raises ValueError or TypeError, and changes nothing.
    """

    def __init__(self, path: Path, *, set: Settings = None, threads: int = 1) -> None:
        self._core = _core.Driver(Source(path, set, None, False), threads)
        warn_of(self._core.warnings())

    def step(self, time: float, ego: Mapping[str, Any], detections: Iterable[Mapping[str, Any]] = (), *,
             deadline: float | None = None, signals: Sequence[str] = ()) -> Answer:
        """Takes the vehicle's state at `time`, and what has been detected since the last step.

        With a `deadline`, it answers within so many seconds. `signals` has a colour for each of the map's stop lines.
        """
        parts, run_risk, arrived, no_route = self._core.step(time, ego, detections, deadline, signals)
        plan = Decision(*parts)
        return Answer(plan.controls[0], plan.states, plan.controls, plan.step,
                      plan.audit["probability"] if plan.audit else None, run_risk, arrived, plan.fallback, no_route)

    def set_goal(self, position: ArrayLike, radius: float = 0.3, *, heading: float | None = None,
                 heading_tolerance: float = math.radians(10), max_speed: float | None = None,
                 via: ArrayLike = ()) -> None:
        """The vehicle stops there, unless it may arrive at a `max_speed`."""
        self._core.set_goal(position, radius, heading, heading_tolerance, max_speed, via)

    def set_obstacles(self, obstacles: Iterable[Mapping[str, Any]]) -> None:
        """Replaces all fixed obstacles but the floor plan. Each has `corners`, or a `position` and a `radius`."""
        self._core.set_obstacles(obstacles)

    def set_map(self, source: Path | ArrayLike, resolution: float | None = None,
                origin: ArrayLike = (0, 0, 0)) -> None:
        """Takes the lanes, floor plan and obstacles of another scenario, or a floor plan as an array.

        The array is laid out as a ROS OccupancyGrid: rows go up the y axis of `origin`, and only a 0 is free.
        """
        if isinstance(source, (str, os.PathLike)):
            self._core.set_map(Source(source, None, None, False))
        elif resolution is None:
            raise TypeError("a map that is an array needs its resolution")
        else:
            self._core.set_grid(source, resolution, origin)
