import csv
import importlib.util
import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import riskway

ROOT = Path(__file__).resolve().parents[2]
OFFICE = ROOT / "scenarios" / "office.toml"
EXAMPLES = ROOT / "tools" / "examples"
AT_START = {"pose": [1, 1, math.pi], "speed": 0}


def test_the_example_robot_gets_to_its_new_goal_and_touches_nothing():
    spec = importlib.util.spec_from_file_location("own_robot", EXAMPLES / "own_robot.py")
    robot = sys.modules["own_robot"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(robot)
    track = np.array(robot.drive(str(OFFICE)))
    assert math.dist(track[-1, 1:3], robot.CORNER_OFFICE) < 0.35
    assert min(math.dist(row[1:3], robot.walker_at(row[0])) for row in track) > 0.5
    empty = riskway.Simulation(OFFICE, set={"actor": [], "goal.via": [], "goal.position": [1, 3]})
    for first in range(0, len(track) - 30, 30):
        assert empty.audit(poses=track[first:first + 31, 1:], step=0.1)["probability"] == 0


@pytest.mark.parametrize("time, ego, detection, message", [
    (math.nan, AT_START, {}, "time must be finite"),
    (0.5, AT_START, {}, "runs backward"),
    (2, {"pose": [math.nan, 0, 0], "speed": 0}, {}, "'pose' of ego must be finite"),
    (2, {"pose": [1, 1, 0], "speed": 3}, {}, "speed must be from"),
    (2, {"pose": [1, 1, 0], "sped": 1}, {}, "did you mean 'speed'"),
    (2, AT_START, {"position": [3, 1], "velocity": [math.inf, 0]}, "velocity"),
    (2, AT_START, {"position": [3, 1], "time": 3}, "age"),
    (2, AT_START, {"position": [3, 1], "type": "dog"}, "type"),
])
def test_bad_input_is_named_and_changes_nothing(time, ego, detection, message):
    drivers = [riskway.Driver(OFFICE), riskway.Driver(OFFICE)]
    for driver in drivers:
        driver.step(1, AT_START)
    with pytest.raises(ValueError, match=message):
        drivers[0].step(time, ego, [detection] if detection else [])
    assert np.array_equal(*(driver.step(1.1, AT_START).states for driver in drivers))


def test_a_new_floor_plan_and_new_obstacles_hold_from_the_next_step():
    driver = riskway.Driver(ROOT / "scenarios" / "narrow_door.toml")
    moving = {"pose": [0, 0, 0], "speed": 1}
    driver.set_obstacles([{"id": "crate", "position": [0, 0], "radius": 2}])
    inside = driver.step(0, moving)
    assert "inside 'crate'" in inside.fallback and inside.control[0] < 0
    driver.set_obstacles([])
    assert driver.step(0.1, moving).states[-1, 0] > 4
    cells = np.zeros((60, 140))
    cells[:, 50] = 100
    driver.set_map(cells, 0.1, [-2, -3, 0])
    walled = driver.step(0.2, moving)
    assert walled.no_route and walled.states[:, 0].max() < 2.6


def test_the_example_brakes_impact_speeds_have_their_closed_form(tmp_path):
    (tmp_path / "ccrs.toml").write_text("""format = 1
duration = 6
parameters.kph = { default = 60, values = [60, 90] }
road = { centerline = [[0, 0], [300, 0]], left = 1.75, right = 1.75 }
ego = { position = [0, 0], speed = "kph / 3.6", cruise_speed = 30, vehicle.length = 4.5 }
goal = { position = [200, 0], radius = 3 }
actor = [{ id = "target", type = "car", position = ["4.5 + 2.05 * kph / 3.6", 0] }]
planner = { controls = "longitudinal", options.ttc = 1 }
""")
    subprocess.run(["riskway", "sweep", tmp_path / "ccrs.toml", "--runs", "2", "--sample", "grid", "--out",
                    tmp_path / "o",
                    "--vary", "sensor.delay=0,0.1,0.25", "--vary", "ego.dynamics.brake_delay=0.05,0.3",
                    "--planner-command", f"'{sys.executable}' '{EXAMPLES / 'emergency_brake.py'}'"], check=False)
    with (tmp_path / "o" / "results.csv").open() as table:
        rows = list(csv.DictReader(table))
    assert len(rows) == 12
    for row in rows:
        speed = float(row["parameters.kph"]) / 3.6
        # It first sees a time to collision of under 1 s when that is 0.95 s.
        gap = speed * (0.95 - float(row["vary.sensor.delay"]) - float(row["vary.ego.dynamics.brake_delay"]))
        assert float(row["impact_speed"]) == pytest.approx(math.sqrt(speed**2 - 2 * 8 * gap), abs=0.01)
    printed = subprocess.run([sys.executable, EXAMPLES / "impact_speeds.py", tmp_path / "o", "--speed", "kph"],
                             check=True, capture_output=True, text=True).stdout
    assert f"{3.6 * max(float(row['impact_speed']) for row in rows):.1f}" in printed
    assert "test speed" in (tmp_path / "o" / "impact_speeds.svg").read_text()
