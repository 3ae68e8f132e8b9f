#!/usr/bin/env python3
"""Times the Python package against the C++ benchmarks, turn by turn: python_speed.py [BENCHMARK PROGRAM]"""
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import gymnasium
import numpy as np

from riskway import riskmap

ROOT = Path(__file__).resolve().parents[2]
ROUNDS = 7


def benchmark(name: str, environment: dict[str, str]) -> float:
    """In microseconds."""
    program = sys.argv[1] if len(sys.argv) > 1 else str(ROOT / "build" / "riskway_bench")
    command = [program, f"--benchmark_filter=^{name}$", "--benchmark_format=json", "--benchmark_min_time=0.3"]
    done = subprocess.run(command, env={**os.environ, **environment}, capture_output=True, check=True)
    result = json.loads(done.stdout)["benchmarks"][0]
    return float(result.get("step_us") or result["real_time"] * {"ns": 1e-3, "us": 1, "ms": 1e3}[result["time_unit"]])


def step_time(audit: bool) -> float:
    env = gymnasium.make("riskway.gym:riskway/Scenario-v0", scenario=ROOT / "bench" / "ten_actors.toml", audit=audit)
    action = np.zeros(2, np.float32)
    seconds, steps = 0.0, 0
    while seconds < 0.3:
        env.reset(seed=1)
        began = time.perf_counter()
        while not any(env.step(action)[2:4]):
            steps += 1
        seconds, steps = seconds + time.perf_counter() - began, steps + 1
    return 1e6 * seconds / steps


def compare(title: str, native: Callable[[], float], python: Callable[[], float]) -> None:
    theirs, ours = np.min([(native(), python()) for _ in range(ROUNDS)], axis=0)
    print(f"| {title} | {theirs:.0f} µs | {ours:.0f} µs | {ours / theirs:.2f} |", flush=True)


def main() -> None:
    print("| Work | C++ | Python | Ratio |\n|---|---|---|---|")
    compare("A step among 10 actors", lambda: benchmark("driven_step/1024", {}), lambda: step_time(True))
    compare("The same without the audit", lambda: benchmark("driven_step/0", {}), lambda: step_time(False))

    t, x, y = np.ix_(np.linspace(0, 1, 48), np.linspace(-1, 1, 60), np.linspace(-1, 1, 75))
    mass = np.exp(-((x - 0.4 * t) ** 2 + (y + 0.3 * t * x) ** 2) / (0.02 + 0.1 * t))
    mass /= mass.sum(axis=(1, 2), keepdims=True)
    fitter = riskmap.Fitter(mass.shape[1:], knots=(20, 25))

    def fit_time() -> float:
        began = time.perf_counter()
        for _ in range(200):
            fitter.fit(mass)
        return 1e6 * (time.perf_counter() - began) / 200

    with tempfile.TemporaryDirectory() as folder:
        np.save(f"{folder}/mass.npy", mass)
        compare("A fit of 48 PMFs of 60 × 75 cells",
                lambda: benchmark("fit_series", {"RISKWAY_OCCUPANCY": f"{folder}/mass.npy"}), fit_time)


if __name__ == "__main__":
    main()
