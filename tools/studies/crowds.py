#!/usr/bin/env python3
"""Runs a folder of crossings from `riskway episodes` under several settings, and compares each with an empty crossing.

A setting is KEY=VALUE pairs parted by commas, as in planner.kind=keep_out,planner.rival_margin=0.3, or `default`.
"""

from __future__ import annotations

import argparse
import itertools
import json
import os
import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path


def drive(program: str, scenario: Path, setting: str) -> tuple[str, float]:
    """The outcome and its time."""
    options = [word for pair in setting.split(",") if pair != "default" for word in ("--set", pair)]
    with tempfile.TemporaryDirectory() as out:
        command = [program, "run", str(scenario), "--json", "--headless", "--threads", "1", "--out", out, *options]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1):
        sys.exit(f"{scenario}: {done.stderr.strip()}")
    summary = json.loads(done.stdout)
    return summary["outcome"], summary["time"]


def drive_alone(program: str, scenario: Path) -> float:
    """The time without the recording, which is an episode's last table."""
    with tempfile.TemporaryDirectory() as folder:
        empty = Path(folder) / "empty.toml"
        empty.write_text(scenario.read_text("utf-8").partition("\n[recording]")[0], "utf-8")
        return drive(program, empty, "default")[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("settings", nargs="*", default=["default"])
    parser.add_argument("--program", default="build/riskway")
    arguments = parser.parse_intermixed_args()
    scenarios = sorted(arguments.folder.glob("*-crossing-*.toml"))
    if not scenarios:
        sys.exit(f"{arguments.folder} has no crossings; make them with riskway episodes")
    program = itertools.repeat(arguments.program)
    print("| Setting | Goal | Collisions | Timeouts | Time lost, mean | Median |\n|---|---|---|---|---|---|")
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        alone = list(pool.map(drive_alone, program, scenarios))
        for setting in arguments.settings:
            results = list(pool.map(drive, program, scenarios, itertools.repeat(setting)))
            counts = Counter(outcome for outcome, _ in results)
            lost = [time - least for (outcome, time), least in zip(results, alone) if outcome == "goal"]
            times = f"{statistics.mean(lost):.2f} s | {statistics.median(lost):.2f} s" if lost else "|"
            print(f"| `{setting}` | {counts['goal']} of {len(results)} | {counts['collision']} | {counts['timeout']} "
                  f"| {times} |", flush=True)


if __name__ == "__main__":
    main()
