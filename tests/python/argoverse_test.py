import json
import subprocess
import sys

import pandas as pd
import pytest

import riskway


def line(y):
    return [{"x": x, "y": y, "z": 0} for x in range(0, 201, 5)]


def track(name, kind, x, y, speed):
    return [{"track_id": name, "object_type": kind, "timestep": k, "position_x": x + speed * k / 10, "position_y": y,
             "heading": 0.0, "velocity_x": speed, "velocity_y": 0.0} for k in range(110)]


@pytest.fixture
def data(tmp_path):
    """The recording vehicle follows a bus. One track is an echo of it, and one is background."""
    rows = (track("AV", "vehicle", 10, 0, 8) + track("1", "bus", 45, 0, 8) + track("2", "vehicle", 10.3, 0, 8)
            + track("3", "background", 60, 0, 0))
    pd.DataFrame(rows).to_parquet(tmp_path / "scenario_one.parquet")
    lane = {"id": 5, "lane_type": "VEHICLE", "centerline": line(0), "successors": [99],
            "left_neighbor_id": None, "right_neighbor_id": None, "left_lane_boundary": line(2),
            "right_lane_boundary": line(-2), "left_lane_mark_type": "DOUBLE_SOLID_YELLOW",
            "right_lane_mark_type": "NONE"}
    archive = {"lane_segments": {"5": lane}, "pedestrian_crossings": {},
               "drivable_areas": {"1": {"area_boundary": line(2) + line(-2)[::-1]}}}
    (tmp_path / "log_map_archive_one.json").write_text(json.dumps(archive))
    return tmp_path


def convert(folder):
    return subprocess.run([sys.executable, "-m", "riskway.argoverse", folder, "--out", folder / "out"],
                          capture_output=True, text=True)


def test_the_ego_drives_in_the_recording_vehicles_place(data):
    assert convert(data).returncode == 0
    assert set(pd.read_csv(data / "out/one.csv", dtype=str)["id"]) == {"AV", "1"}
    summary = riskway.run(data / "out/one.toml")
    assert summary["outcome"] == "goal"
    assert summary["time_ratio"] == pytest.approx(1, abs=0.1)


def test_an_edited_scenario_is_not_overwritten(data):
    assert convert(data).returncode == convert(data).returncode == 0
    (data / "out/one.toml").write_text("mine")
    assert convert(data).returncode == 2
    assert (data / "out/one.toml").read_text() == "mine"


def test_a_missing_map_is_named(data):
    (data / "log_map_archive_one.json").unlink()
    assert "log_map_archive_one.json" in convert(data).stderr
