#!/usr/bin/env python3
"""Prints a sweep's highest impact speed at each test speed, and draws it. It needs pandas and matplotlib."""
import argparse
from pathlib import Path

import pandas

KPH = 3.6

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("campaign", type=Path, help="gets impact_speeds.svg")
parser.add_argument("--speed", default="Ego_speed_kph", help="the parameter that is the test speed")
arguments = parser.parse_args()

runs = pandas.read_csv(arguments.campaign / "results.csv")
speed = f"parameters.{arguments.speed}"
if speed not in runs:
    parser.error(f"the runs have no such parameter, only {', '.join(runs.filter(like='parameters.'))}")
if runs["impact_speed"].isna().any():
    parser.error("some runs have no result")
settings = list(runs.filter(like="vary."))
table = (KPH * runs.pivot_table(values="impact_speed", index=speed, columns=settings, aggfunc="max")).round(1)
print(table.to_string())
axes = table.plot(marker="o", grid=True, xlabel="test speed (km/h)", ylabel="impact speed (km/h)")
axes.figure.savefig(arguments.campaign / "impact_speeds.svg")
