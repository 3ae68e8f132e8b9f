"""The Gymnasium environment `riskway/Scenario-v0`. Importing this module registers it."""

from __future__ import annotations

import itertools
import math
import os
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import gymnasium
import numpy as np
from gymnasium import spaces
from numpy.typing import ArrayLike, NDArray

from riskway import _core
from riskway._simulation import picture_of
from riskway._source import Path, Settings, Source, overrides_of, warn_of

__all__ = ["PolicyPlanner", "Raster", "ScenarioEnv", "default_reward"]

Observation = NDArray[np.float32] | dict[str, NDArray[np.float32]]
Reward = Callable[[Any, NDArray[np.float32], dict[str, Any]], float]


class Raster(NamedTuple):
    """The intensity maps round the ego, indexed [time, ahead, left], in obstacle centres for each m²."""

    cells: int = 64
    extent: float = 40
    """Metres along a side."""
    times: Sequence[float] = (0, 1, 2)
    """Seconds from now. Each is rounded to a node of the horizon."""


def default_reward(observation: Any, action: NDArray[np.float32], info: dict[str, Any]) -> float:
    """The way gained, in seconds of cruising. The goal adds 10 times the score; an accident or violation takes 10."""
    ending = {"goal": 10 * info.get("score", 1), "collision": -10, "off_road": -10}.get(info.get("outcome", ""), 0)
    return float(info["progress"] + ending - 10 * info.get("violations", 0))


class ScenarioEnv(gymnasium.Env[Observation, NDArray[np.float32]]):
    """Drives a scenario's ego, one planner period in each step. docs/python.md lists the observation's values.

    Args:
        scenario: A file of any format.
        set: Overrides, as for `riskway.run`.
        actors: How many of the nearest actors the observation has.
        raster: If true or a `Raster`, the observation is a dict of that `state` and the `maps`.
        reward: Gets the new observation, the action and the info.
        audit: Whether the info has the audited `cost`, which takes most of a step's time.
        render_mode: "rgb_array" or None.
    """

    metadata: dict[str, Any] = {"render_modes": ["rgb_array"], "render_fps": 10}

    def __init__(self, scenario: Path, *, set: Settings = None, actors: int = 8, raster: bool | Raster = False,
                 reward: Reward = default_reward, audit: bool = True, render_mode: str | None = None) -> None:
        if render_mode not in (None, "rgb_array"):
            raise ValueError(f"render_mode must be 'rgb_array' or None, not {render_mode!r}")
        self.render_mode = render_mode
        self._scenario = os.path.abspath(scenario)
        self._overrides = overrides_of(set) + ([] if audit else ["planner.audit_samples=0"])
        self._actors = actors
        self._raster = Raster() if raster is True else Raster(*raster) if raster else None
        self._reward = reward
        self._audits = audit
        self._start(1, None)
        self._observe(None)  # so that bad arguments show at once
        warn_of(self._simulation.warnings())
        self.metadata = {**self.metadata, "render_fps": max(1, round(1 / self._period))}

        *sizes, each_actor = _core.feature_sizes
        ends = [0, *itertools.accumulate([*sizes, actors * each_actor])]
        self.layout = dict(zip(("ego", "route", "route_points", "walls", "actors"), map(slice, ends, ends[1:])))
        """Where the parts of the state are."""
        self.action_space = spaces.Box(-1, 1, (self._simulation.control_size(),), np.float32)
        state = spaces.Box(-_core.largest_feature, _core.largest_feature, (ends[-1],), np.float32)
        self.observation_space = state
        if self._raster:
            shape = (len(self._raster.times), self._raster.cells, self._raster.cells)
            maps = spaces.Box(0, _core.largest_feature, shape, np.float32)
            self.observation_space = spaces.Dict({"state": state, "maps": maps})

    def _start(self, seed: int, settings: Settings) -> None:
        source = Source(self._scenario, self._overrides + overrides_of(settings), seed, draw=True)
        source.case_seed = seed
        self._simulation = _core.Simulation(source, False, 1)
        if self._audits and not self._simulation.audits():
            raise ValueError("the cost needs the audit, but planner.audit_samples is 0; pass audit=False")
        self._period = self._simulation.period()
        self._has_ended = False

    def _observe(self, action: NDArray[np.float32] | None) -> tuple[Observation, dict[str, Any]]:
        state, gain, cost, violations, outcome, time = self._simulation.observe({}, action, self._actors)
        info: dict[str, Any] = {"time": time, "progress": min(gain, self._period), "violations": violations}
        if self._audits:
            info["cost"] = cost or 0.0
        if outcome:
            summary = self._simulation.summary()
            info.update(outcome=outcome, passed=summary["passed"], score=float(summary["score"]))
        if not self._raster:
            return state, info
        maps = self._simulation.raster({}, self._raster.times, self._raster.cells, self._raster.extent)
        return {"state": state, "maps": maps}, info

    def reset(self, *, seed: int | None = None,
              options: dict[str, Any] | None = None) -> tuple[Observation, dict[str, Any]]:
        """Starts the run of `riskway run --draw --seed SEED`. Without a seed it draws one, which the info has.

        `options` may have further overrides under "set". A variation file's case is drawn too.
        """
        super().reset(seed=seed)
        own_seed = int(self.np_random.integers(2**31)) if seed is None else seed
        if unknown := (options or {}).keys() - {"set"}:
            raise ValueError(f"reset knows only the option 'set', not {sorted(unknown)}")
        self._start(own_seed, (options or {}).get("set"))
        observation, info = self._observe(None)
        return observation, {**info, "seed": own_seed}

    def step(self, action: NDArray[np.float32]) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """Holds an acceleration and a steering rate, each as a share of the vehicle's limit, for one period."""
        observation, info = self._observe(np.asarray(action))
        outcome = info.get("outcome")
        reward = 0.0 if self._has_ended else self._reward(observation, action, info)
        self._has_ended = outcome is not None
        return observation, reward, outcome not in (None, "timeout"), outcome == "timeout", info

    def render(self) -> Any:
        """The present scene as an RGB array, if that is the render mode."""
        return picture_of(self._simulation, {}, 960, 540) if self.render_mode else None

    def summary(self) -> dict[str, Any]:
        """Of the episode, as `riskway.run` returns it."""
        return {**self._simulation.summary(), "outcome": self._simulation.outcome()}


class PolicyPlanner:
    """Makes a planner of a policy, which maps the environment's observation without a raster to an action.

    Give it to `riskway.run`, or to `riskway.serve` for a sweep. It drives as it would in the environment.
    """

    def __init__(self, policy: Callable[[NDArray[np.float32]], ArrayLike], actors: int = 8) -> None:
        self.policy = policy
        self.actors = actors
        self._setup: dict[str, Any] = {}

    def start(self, setup: dict[str, Any]) -> dict[str, Any]:
        """Asks for the environment's observation."""
        self._setup = setup
        return {"features": self.actors}

    def plan(self, cycle: dict[str, Any]) -> dict[str, Any]:
        """Scales the policy's action to the vehicle's limits."""
        pedal, *side, turn = np.clip(np.asarray(self.policy(np.array(cycle["features"], np.float32)), float), -1, 1)
        vehicle, period = self._setup["vehicle"], self._setup["period"]
        rate = vehicle["max_steering_rate_deg" if vehicle["drive"] == "steered" else "max_yaw_acceleration_deg"]
        first = [pedal * vehicle["max_acceleration" if pedal > 0 else "max_braking"],
                 *(share * vehicle["max_acceleration"] for share in side), turn * math.radians(rate)]
        count = math.ceil((self._setup["nodes"] - 1) * self._setup["step"] / period - 1e-9)
        controls = np.zeros((count, len(first)))
        controls[0] = first
        return {"controls": controls, "step": period}


gymnasium.register("riskway/Scenario-v0", entry_point="riskway.gym:ScenarioEnv")
