#!/usr/bin/env python3
"""An emergency brake: it holds its speed, and brakes fully once someone would be hit within `planner.options.ttc`.

    riskway run FILE --set planner.controls=longitudinal --planner-command 'python3 tools/examples/emergency_brake.py'
"""
import json
import math
import sys
from typing import Any

State = dict[str, Any]


def time_to_collision(ego: State, vehicle: State, actor: State) -> float:
    """If both keep their velocity. The actor counts as its bounding box in the ego's frame."""
    (x, y, heading), (other_x, other_y, other_heading) = ego["pose"], actor["pose"]
    ahead = (other_x - x) * math.cos(heading) + (other_y - y) * math.sin(heading)
    aside = (other_y - y) * math.cos(heading) - (other_x - x) * math.sin(heading)
    cos, sin = math.cos(other_heading - heading), math.sin(other_heading - heading)
    length, width, radius = actor["shape"]
    half_length = (vehicle["length"] + length * abs(cos) + width * abs(sin)) / 2 + radius
    half_width = (vehicle["width"] + length * abs(sin) + width * abs(cos)) / 2 + radius
    closing = ego["speed"] - actor["speed"] * cos
    if ahead < half_length or closing <= 0:
        return math.inf
    time: float = (ahead - half_length) / closing
    return time if abs(aside + time * actor["speed"] * sin) < half_width else math.inf


def answer(message: State) -> None:
    print(json.dumps(message), flush=True)


def main() -> None:
    start = json.loads(sys.stdin.readline())
    vehicle, threshold = start["vehicle"], start["options"].get("ttc", 1.2)
    answer({"protocol": 1})
    brakes = False
    for line in sys.stdin:
        cycle = json.loads(line)
        brakes = brakes or any(time_to_collision(cycle["ego"], vehicle, actor) < threshold for actor in cycle["actors"])
        answer({"controls": [-vehicle["max_braking"] if brakes else 0], "step": start["step"] * (start["nodes"] - 1)})


if __name__ == "__main__":
    main()
