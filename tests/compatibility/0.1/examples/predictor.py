#!/usr/bin/env python3
"""A predictor for riskway: pedestrians keep about the velocity of their last second, or stop.

    riskway run scenarios/random_crossing.toml --predictor-command 'python3 tools/examples/predictor.py'
"""
import json
import math
import random
import sys
from typing import Any

SAMPLES = 100
SPREAD = 0.2  # m/s


def answer(message: dict[str, Any]) -> None:
    print(json.dumps(message), flush=True)


def velocity_of(actor: dict[str, Any]) -> tuple[float, float]:
    (then, old_x, old_y, *_), (now, x, y, heading, speed) = actor["history"][0], actor["history"][-1]
    if now == then:
        return speed * math.cos(heading), speed * math.sin(heading)
    return (x - old_x) / (now - then), (y - old_y) / (now - then)


def predict(actor: dict[str, Any], times: list[float], seed: int) -> dict[str, Any]:
    # The same draws in every cycle keep the maps from flickering.
    draws = random.Random(f"{seed} {actor['id']}")
    x, y, _ = actor["pose"]
    mean = velocity_of(actor)
    samples = []
    for manoeuvre, weight, lasting in (("walk", 0.9, math.inf), ("stop", 0.1, 1.0)):
        for _ in range(SAMPLES):
            vx, vy = (draws.gauss(component, SPREAD) for component in mean)
            path = [[round(x + vx * min(t, lasting), 3), round(y + vy * min(t, lasting), 3)] for t in times]
            samples.append({"manoeuvre": manoeuvre, "weight": weight, "path": path})
    return {"id": actor["id"], "samples": samples}


start = json.loads(sys.stdin.readline())
answer({"protocol": 1, "history": 1})
node_times = [start["delay"] + node * start["step"] for node in range(start["nodes"])]
for line in sys.stdin:
    # riskway predicts those who are left out.
    walkers = [actor for actor in json.loads(line)["actors"] if actor["type"] == "pedestrian"]
    answer({"predictions": [predict(actor, node_times, start["seed"]) for actor in walkers]})
