"""Bad planners for a street along x, whose right lane is at y = 0 and left lane at y = 3.5: planted.py NAME"""
import json
import sys


def wishes(name, cruise, time, x, actors):
    """The speed and the y that it wants."""
    if name == "tailgates":
        leader = actors[0]
        return min(cruise, leader["speed"] + leader["pose"][0] - x - 4.5 - 0.3 * leader["speed"]), 0
    return {"stands": (0, 0),
            "creeps": (0.15 * cruise, 0),
            "stops": (0 if 2 < time < 7 else cruise, 0),
            "reverses": (-4 if 1 < time < 7 else cruise, 0),
            "speeds": (1.5 * cruise, 0),
            "blind": (cruise, 0),
            "runs_lights": (cruise, 0),
            "cuts_in": (cruise, 3.5 if 1 < time < 6 else 0),
            "brushes": (cruise, -0.85)}[name]


def main(name):
    setup = json.loads(sys.stdin.readline())
    print('{"protocol": 1}', flush=True)
    for cycle in map(json.loads, sys.stdin):
        ego = cycle["ego"]
        x, y, heading = ego["pose"]
        speed, line = wishes(name, setup["cruise_speed"], cycle["t"], x, cycle["actors"])
        steering = 0.02 * (line - y) - 0.45 * heading if ego["speed"] > 0 else 0
        control = [max(-3.5, min(2, 2 * (speed - ego["speed"]))), 5 * (steering - ego["steering"])]
        print(json.dumps({"controls": [control] + [[0, 0]] * (setup["nodes"] - 2)}), flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
