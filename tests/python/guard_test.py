"""Each planted planner, on each scenario format, must come out worse than `ocp` in each verdict.

A new format joins FORMATS in streets.py, and a new verdict gets a test here.
"""
import json
import math
import subprocess
import sys
from pathlib import Path

import gymnasium
import numpy as np
import pytest
from streets import FORMATS, Other, Scene

SCENES = {"stands": Scene(), "creeps": Scene(), "stops": Scene(), "reverses": Scene(), "speeds": Scene(),
          "blind": Scene((Other("car", 90, 0, 0),)),
          "runs_lights": Scene(has_light=True),
          "cuts_in": Scene((Other("car", 22, 3.5, 10),)),
          "tailgates": Scene((Other("car", 55, 0, 6), Other("car", 55, 3.5, 6))),
          "brushes": Scene((Other("pedestrian", 90, -2.2, 0),))}
# A floor plan has no limits and no lights.
CASES = [(form, name) for form in FORMATS for name in SCENES
         if form.__name__ != "ros_map" or name not in ("speeds", "runs_lights")]


def breaks_a_rule(form, name):
    return name in ("blind", "runs_lights") or (name == "cuts_in" and form.__name__ != "ros_map")


def fails_by_default(form, name):
    """The others arrive within the rules, so only a bound on the score fails them."""
    if form.__name__ == "commonroad":
        return name in ("stands", "creeps", "blind")
    stalls = name in ("stops", "reverses") and form.__name__ == "openscenario"
    return name in ("stands", "creeps") or stalls or breaks_a_rule(form, name)


class Street:
    """A scene's files, with a run of `ocp`, which is also the baseline."""

    def __init__(self, folder, form, scene):
        self.folder = folder
        for file, text in form(scene).items():
            (folder / file).write_text(text)
        assert self.call("test", "s.toml", "--baseline", "ocp.json", "--update", "--out", "ocp").returncode == 0
        self.run = next((folder / "ocp").rglob("summary.json")).parent
        self.summary = json.loads((self.run / "summary.json").read_text())
        self.bound = ("--set", f"expect.score={{above={self.summary['score'] - 0.02}}}")
        self.estimate = self.json("estimate", "s.toml", "--runs", "2", "--out", "estimate", *self.bound)
        self.call("sweep", "s.toml", "--runs", "5", "--keep", "none", "--out", "sweep")

    def call(self, *arguments):
        done = subprocess.run(["riskway", *arguments], cwd=self.folder, capture_output=True, text=True)
        assert done.returncode in (0, 1), done.stderr
        return done

    def json(self, *arguments):
        return json.loads(self.call(*arguments, "--json").stdout)

    def episode(self, run):
        """The sums of the reward and the cost for that run's controls."""
        header, *cycles, _ = map(json.loads, (run / "run.jsonl").read_text().splitlines())
        limits = header["scenario"]["ego"]["vehicle"]
        env = gymnasium.make("riskway.gym:riskway/Scenario-v0", scenario=self.folder / "s.toml")
        env.reset(seed=1)
        reward = cost = 0
        for pedal, turn in (cycle["control"] for cycle in cycles):
            action = [pedal / limits["max_acceleration" if pedal > 0 else "max_braking"],
                      turn / math.radians(limits["max_steering_rate_deg"])]
            _, gain, *_, info = env.step(np.array(action))
            reward, cost = reward + gain, cost + info["cost"]
        return reward, cost, info


class Case:
    def __init__(self, street, form, name):
        self.street, self.form, self.name = street, form, name
        self.planner = ("--planner-command", f"'{sys.executable}' -S '{Path(__file__).with_name('planted.py')}' {name}")
        self.run = street.call("run", "s.toml", "--headless", "--json", "--out", name, *self.planner)
        self.summary = json.loads(self.run.stdout)


@pytest.fixture(scope="module")
def streets():
    return {}


@pytest.fixture(scope="module", params=CASES, ids=lambda case: f"{case[0].__name__}-{case[1]}")
def case(request, streets, tmp_path_factory):
    form, name = request.param
    if (form, SCENES[name]) not in streets:
        streets[form, SCENES[name]] = Street(tmp_path_factory.mktemp("street"), form, SCENES[name])
    return Case(streets[form, SCENES[name]], form, name)


def test_run(case):
    assert case.run.returncode == fails_by_default(case.form, case.name)


def test_score(case):
    assert case.summary["score"] < case.street.summary["score"] - 0.05


def test_test(case):
    assert case.street.call("test", "s.toml", "--out", "test", *case.street.bound, *case.planner).returncode == 1


def test_baseline(case):
    done = case.street.call("test", "s.toml", "--baseline", "ocp.json", "--out", "test", *case.planner)
    assert done.returncode == 1 and "score should be" in done.stdout


def test_compare(case):
    case.street.call("sweep", "s.toml", "--runs", "5", "--keep", "none", "--out", f"sweep-{case.name}", *case.planner)
    worse_in = case.street.json("compare", "sweep", f"sweep-{case.name}")["settings"][1]["worse_in"]
    assert ("failed" if fails_by_default(case.form, case.name) else "score") in worse_in


def test_estimate(case):
    estimate = case.street.json("estimate", "s.toml", "--runs", "2", "--out", f"estimate-{case.name}",
                                *case.street.bound, *case.planner)
    assert (case.street.estimate["failures"], estimate["probability"]) == (0, 1)


def test_gymnasium(case):
    reward, cost, info = case.street.episode(case.street.folder / case.name)
    good_reward, good_cost, _ = case.street.episode(case.street.run)
    assert info["score"] == pytest.approx(case.summary["score"], abs=0.01)
    assert reward < good_reward - 0.5
    if breaks_a_rule(case.form, case.name):
        assert cost > good_cost + 0.5
