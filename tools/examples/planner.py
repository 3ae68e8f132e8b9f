#!/usr/bin/env python3
"""A planner for riskway: it follows the road, or steers at the goal, at the highest speed that keeps clear of everyone.

    riskway run scenarios/random_crossing.toml --planner-command 'python3 tools/examples/planner.py'
"""
import json
import math
import sys
from typing import Any

MARGIN = 0.6  # m, unless planner.options.margin says otherwise


def answer(message: dict[str, Any]) -> None:
    print(json.dumps(message), flush=True)


def is_clear(speeds: list[float], start: dict[str, Any], cycle: dict[str, Any]) -> bool:
    """Whether driving straight on at these speeds misses each actor's likeliest mean path."""
    x, y, heading = cycle["ego_ahead"]["pose"]
    cos, sin = math.cos(heading), math.sin(heading)
    margin = start["options"].get("margin", MARGIN)
    reaches = {a["id"]: math.hypot(*a["shape"][:2]) / 2 + a["shape"][2] + margin for a in cycle["actors"]}
    for prediction in cycle["predictions"]:
        reach, way = reaches[prediction["id"]], 0.0
        means = max(prediction["manoeuvres"], key=lambda m: float(m["weight"]))["means"]
        for speed, (other_x, other_y, _) in zip(speeds, means[1:]):
            way += speed * start["step"]
            ahead, aside = cos * (other_x - x) + sin * (other_y - y) - way, cos * (other_y - y) - sin * (other_x - x)
            vehicle = start["vehicle"]
            if abs(ahead) < vehicle["length"] / 2 + reach and abs(aside) < vehicle["width"] / 2 + reach:
                return False
    return True


def aim(start: dict[str, Any], x: float, y: float) -> list[float]:
    """A point some way along the road, or the goal if there is no road or the goal is nearer."""
    goal: list[float] = start["goal"]["position"]
    line = start["road"]["centerline"] if start["road"] else [goal]
    nearest = min(range(len(line)), key=lambda k: math.dist(line[k], (x, y)))
    ahead = [point for point in line[nearest + 1:] if math.dist(point, (x, y)) > 1.5 * start["vehicle"]["length"]]
    return min([goal, *ahead[:1]], key=lambda point: math.dist(point, (x, y)))


def plan(start: dict[str, Any], cycle: dict[str, Any]) -> dict[str, Any]:
    ego, step = cycle["ego_ahead"], start["step"]
    for share in (1, 0.8, 0.6, 0.4, 0.2, 0):
        speeds = [ego["speed"]]
        for _ in range(start["nodes"] - 1):
            speeds.append(speeds[-1] + max(-4 * step, min(2 * step, share * start["cruise_speed"] - speeds[-1])))
        if is_clear(speeds[1:], start, cycle):
            break
    (x, y, heading), (goal_x, goal_y) = ego["pose"], aim(start, *ego["pose"][:2])
    steering = 0.5 * math.remainder(math.atan2(goal_y - y, goal_x - x) - heading, math.tau)
    controls = [[(after - before) / step, 0] for before, after in zip(speeds, speeds[1:])]
    controls[0][1] = (steering - ego["steering"]) / step
    if start["vehicle"]["drive"] == "holonomic":  # it could slide, but drives nose first
        controls = [[ahead, 0, turn] for ahead, turn in controls]
        controls[0][1] = ego["speed"] * ego["yaw_rate"] - ego["side_speed"] / step
    return {"controls": controls, "info": {"speed_share": share}}


start = json.loads(sys.stdin.readline())
answer({"protocol": 1, "predictions": "gaussians"})
for line in sys.stdin:
    answer(plan(start, json.loads(line)))
