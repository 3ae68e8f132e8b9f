"""Scenarios that together set every key of release 0.1. Values differ from the defaults, so that a lost one shows."""
from typing import Any

Table = dict[str, Any]

TYPES = ("car", "truck", "bicycle", "pedestrian", "object")

# It times out whatever the planner does, as nobody is near enough to touch and the goal is far.
SHORT: Table = {
    "format": 1, "duration": 0.2,
    "ego": {"position": [0, 0], "speed": 4, "cruise_speed": 5},
    "goal": {"position": [80, 0], "radius": 2},
    "planner": {"horizon": 2, "intervals": 8},
    "parameters": {"gap": {"default": 10, "uniform": [9, 11]}},
    "actor": [{"id": "walker", "type": "pedestrian", "position": ["gap", -2], "heading_deg": 90, "speed": 1.2}],
    "expect": {"outcome": "timeout"},
}

MOTION_MODEL: Table = {
    "position_noise": 0.06, "speed_noise": 0.16, "drift_noise": 0.07, "heading_noise_deg": 0.3,
    "speed_process_noise": 0.35, "drift_process_noise": 0.11, "drift_decay": 0.9, "typical_speed": 3,
    "noise_share_at_rest": 0.1, "max_noise_share": 2, "brake_weight": 0.03, "braking": 2.2, "accelerate_weight": 0.01,
    "acceleration": 1.1, "turn_weight": 0.015, "turn_rate_deg": 12, "erratic_weight": 0.15, "erratic_factor": 2.4,
    "trend_share": 0.5, "lane_change_weight": 0.004, "branch_weight": 0.3,
}

SETTINGS: Table = {
    "format": 1, "name": "every setting", "duration": 0.3, "seed": 5,
    "ego": {
        "position": [1, 0.2], "heading_deg": 2, "speed": 3, "cruise_speed": 6,
        "vehicle": {
            "length": 4.2, "width": 1.7, "wheelbase": 2.4, "max_speed": 30, "max_reverse_speed": 1,
            "max_acceleration": 2.5, "max_braking": 7, "max_lateral_acceleration": 4, "max_steering_deg": 40,
            "max_steering_rate_deg": 30,
        },
        "dynamics": {
            "model": "dynamic", "friction": 0.9, "front_stiffness": 16, "rear_stiffness": 20, "steering_lag": 0.06,
            "acceleration_lag": 0.12,
        },
    },
    "goal": {"position": [70, 1], "radius": 3},
    "road": {"centerline": [[-10, 0], [100, 0]], "left": 9, "right": 3},
    "sensor": {
        "position_noise": 0.02, "speed_noise": 0.03, "heading_noise_deg": 0.4, "range": 90, "occlusion": True,
        "dropout": 0.01, "memory": 0.7, "delay": 0.05,
    },
    "planner": {
        "kind": "ocp", "solver": "riccati", "period": 0.15, "horizon": 2, "intervals": 8,
        "weights": {"risk": 200, "progress": 1.5, "lane": 0.5, "comfort": 2},
        "risk_half_life": 0.9, "margin": 0.07, "margin_time": 0.02, "courtesy_time": 0.04, "follower_share": 0.2,
        "max_iterations": 40, "max_solves": 2, "risk_budget": 0.3, "risk_limit": 5, "audit_samples": 256,
        "audit_horizon": 1.5, "rival_margin": 0.4, "chance_limit": 0.02,
    },
    "prediction": {
        "kind": "particles", "samples": 256, "cells": 24, "knots": 12, "degree": 2,
        "weights": {"mse": 8, "tv": 1.5, "tikhonov": 0.5},
        **{kind: {**MOTION_MODEL, "follows_lanes": kind in ("pedestrian", "object")} for kind in TYPES},
    },
    "expect": {"outcome": "timeout"},
}

SWITCHES: list[Table] = [
    {"behaviour": "keep_velocity"},
    {"behaviour": "follow_lane", "lane": "left", "speed": "4"},
    {"behaviour": "idm"},
    {"behaviour": "random"},
    *({"behaviour": kind, "waypoints": [[90, 3.5]]} for kind in ("follow_waypoints", "social_force", "planner")),
]

TRAFFIC: Table = {
    **SHORT,
    "road": SETTINGS["road"],
    "parameters": {
        **SHORT["parameters"],
        "pace": {"default": 1.3, "normal": [1.3, 0.1]},
        "hard": {"default": 6, "values": [4, 6]},
        "plain": 3.5,
        "derived": "2 * plain + 1",
    },
    "lane": [
        {"id": "left", "offset": 3.5, "width": 3.2},
        {"id": "against", "offset": 3.5, "beside": "left", "oncoming": True},
        {"id": "side", "centerline": [[50, 0], [60, 0], [60, -40]], "turn_radius": 6},
    ],
    "region": [
        {"id": "box", "corners": [[-5, -5], [5, -5], [5, 5], [-5, 5]]},
        {"id": "disk", "position": [30, 1], "radius": 4},
    ],
    "actor": [
        {"id": "lead", "type": "car", "position": [20, 0], "heading_deg": 1, "speed": 3, "length": 4, "width": 1.7,
         "behaviour": "idm", "lane": "road", "cruise_speed": 5, "acceleration": 1.5,
         "idm": {"time_gap": 1.2, "min_gap": 2.5, "braking": 2.5, "max_braking": 7}},
        {"id": "lorry", "type": "truck", "position": [40, 3.5], "speed": 3, "behaviour": "follow_lane", "lane": "left"},
        {"id": "bike", "type": "bicycle", "position": [15, -8], "speed": 2, "behaviour": "follow_waypoints",
         "waypoints": [[30, -8], [40, -12]], "occupancy": {"file": "pmf.csv"}},
        {"id": "walker", "type": "pedestrian", "position": [12, 12], "speed": 1, "behaviour": "social_force",
         "occupancy": {"file": "pmf.npy", "cell": [0.5, 0.4], "origin": [0.1, 0.2], "time_step": 4}},
        {"id": "ball", "type": "object", "position": [25, -5], "behaviour": "keep_velocity", "present": False},
        {"id": "stroller", "type": "pedestrian", "position": [30, 14], "speed": 1, "behaviour": "random"},
        {"id": "other", "type": "car", "position": [70, 0], "speed": 3, "behaviour": "planner", "waypoints": [[95, 0]]},
        {"id": "taped", "type": "car", "behaviour": "replay", "track": [[0, 40, 20], [2, 45, 20]]},
        {"id": "turned", "type": "car", "track": [[0, 40, 30, 10], [2, 45, 30, 20]]},
    ],
    "event": [
        {"id": "first", "when": "time >= 0 and inside(ego, box)", "delay": 0.04, "action": [
            {"do": "change_speed", "actor": "lead", "speed": "speed(lead) + 1", "acceleration": 1.2},
            {"do": "change_lane", "actor": "lead", "lane": "left", "duration": 2},
            {"do": "go_to", "actor": "stroller", "position": ["x(stroller)", "20"], "speed": "2", "acceleration": 1.1},
            {"do": "appear", "actor": "ball", "position": ["26", "y(bike)"], "speed": "1"},
        ]},
        {"id": "second", "when": "happened(first)", "action": {"do": "vanish", "actor": "taped"}},
        {"id": "never", "action": [{"do": "switch_behaviour", "actor": "lorry", **switch} for switch in SWITCHES],
         "when": "not (distance(ego, lead) > 0 or ttc(ego, lead) <= 1 or headway(ego, lead) < 1) and "
                 "(true != false ? abs(-1) + min(1, 2) * max(1, 2) / sqrt(4) : exp(log(2)) ^ 2) "
                 "== sin(pi) - cos(0) - tan(0)"},
    ],
    "recording": {"file": "people.txt", "format": "eth", "start": 0.1, "radius": 0.3},
    "ego": {**SHORT["ego"], "position": [-3, 0]},
}

COMMONROAD: Table = {
    "format": 1, "duration": 0.2,
    "commonroad": {"file": "street.xml", "problem": 6, "vehicle": 1},
    "expect": {"outcome": "timeout"},
}
