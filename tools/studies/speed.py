#!/usr/bin/env python3
"""Builds another commit, and compares this build's speed with it in one run. Keep the machine otherwise idle.

Whole runs take the commit's scenarios, and the files in each folder that is named. The two programs take turns.
With RISKWAY_OCCUPANCY set to a series of PMFs, it also compares what peers.py holds against SciPy and CasADi.
"""

from __future__ import annotations

import argparse
import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
TARGETS = ["--target", "riskway", "riskway_bench"]


def build_commit(commit: str, work: Path) -> Path:
    """The folder of its sources. A later call finds its build again."""
    name = subprocess.check_output(["git", "-C", ROOT, "rev-parse", "--short=7", f"{commit}^{{commit}}"], text=True)
    source = work / name.strip()
    if not (source / "CMakeLists.txt").exists():
        source.mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "-C", ROOT, "archive", commit])
        subprocess.run(["tar", "-x", "-C", source], input=archive, check=True)
    if not (source / "build" / "build.ninja").exists():
        configure = ["cmake", "-S", str(source), "-B", str(source / "build"), "-G", "Ninja", "-DCMAKE_UNITY_BUILD=ON"]
        subprocess.run(configure, stdout=sys.stderr, check=True)
    subprocess.run(["cmake", "--build", source / "build", *TARGETS], stdout=sys.stderr, check=True)
    return source


def run(build: Path, scenario: Path) -> tuple[float, float] | None:
    """The processor's seconds and the simulated ones, unless the program refuses the file."""
    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    with tempfile.TemporaryDirectory() as out:
        before = spent()
        options = ["--headless", "--threads", "1", "--json", "--out", out]
        command = [str(build / "riskway"), "run", str(scenario), *options]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
    return (spent() - before, json.loads(done.stdout)["time"]) if done.returncode in (0, 1) else None


def row(name: str, theirs: float, ours: float, unit: str) -> float:
    print(f"| {name} | {theirs:.4g} {unit} | {ours:.4g} {unit} | {ours / theirs:.2f} |", flush=True)
    return ours / theirs


def compare_runs(builds: tuple[Path, Path], folder: Path) -> float:
    files = sorted(file for file in folder.iterdir() if file.suffix in (".toml", ".xml") and file.name[0] != "_")
    pairs = [(run(builds[0], file), run(builds[1], file)) for file in files]
    both = [(theirs, ours) for theirs, ours in pairs if theirs and ours]
    if not both:
        sys.exit(f"error: {folder} has no scenario that both programs run")
    costs = [1000 * sum(cpu for cpu, _ in runs) / sum(seconds for _, seconds in runs) for runs in zip(*both)]
    return row(f"A simulated second of `{folder.name}`, in {len(both)} of {len(files)} runs", costs[0], costs[1], "ms")


def benchmark(build: Path, name: str) -> dict[str, Any]:
    """Each gets a process of its own, so that the peak memory is its own."""
    command = [str(build / "riskway_bench"), f"--benchmark_filter=^{name}(/|$)", "--benchmark_format=json"]
    result: dict[str, Any] = json.loads(subprocess.check_output(command))["benchmarks"][0]
    if result.get("error_occurred"):
        sys.exit(f"error: {name} in {build}: {result['error_message']}")
    return result


def quickest(*benchmarks: tuple[Path, str]) -> list[dict[str, Any]]:
    """They take turns for about half a minute, or once if that takes longer. Whatever disturbs one only slows it."""
    end = time.monotonic() + 30
    rounds = [[benchmark(*one) for one in benchmarks]]
    while time.monotonic() < end and len(rounds) < 6:
        rounds.append([benchmark(*one) for one in benchmarks])
    return [min(results, key=lambda result: float(result["real_time"])) for results in zip(*rounds)]


def compare_benchmarks(builds: tuple[Path, Path]) -> None:
    figures = {
        "cycle/10": [("median", "median_ms", "ms"), ("99th percentile", "p99_ms", "ms")],
        "cycle/1000": [("mean", "real_time", "ms"), ("peak memory", "peak_mb", "MB")],
    }
    if "RISKWAY_OCCUPANCY" in os.environ:
        for name in ("fit_series", "paper_ocp/ipopt", "paper_ocp/riccati"):
            figures[name] = [("mean", "real_time", "ms")]
    for name, wanted in figures.items():
        theirs, ours = quickest((builds[0], name), (builds[1], name))
        for label, key, unit in wanted:
            row(f"`{name}`, {label}", theirs[key], ours[key], unit)
    threaded = quickest((builds[1], "cycle/100"), (builds[1], "cycle_on_two_threads/100"))
    one, two = (result["real_time"] for result in threaded)
    print(f"\n`cycle/100` takes {one:.3g} ms on one thread and {two:.3g} ms on two: {one / two:.2f} times as fast.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("commit")
    parser.add_argument("folders", nargs="*", type=Path, help="of further scenarios, TOML or CommonRoad")
    parser.add_argument("--work", type=Path, default=Path("runs/speed"), help="gets the commit's sources and build")
    arguments = parser.parse_intermixed_args()
    for folder in arguments.folders:
        if not folder.is_dir():
            sys.exit(f"error: {folder} is not a folder")
    try:
        source = build_commit(arguments.commit, arguments.work)
        subprocess.run([ROOT / "tools" / "bench.sh", "--benchmark_list_tests"], stdout=subprocess.DEVNULL, check=True)
        subprocess.run(["cmake", "--build", ROOT / "build", *TARGETS], stdout=sys.stderr, check=True)
    except subprocess.CalledProcessError as error:
        sys.exit(f"error: could not build {arguments.commit} and this checkout: {error.cmd[0]} failed")
    builds = (source / "build", ROOT / "build")
    print(f"| Work | `{source.name}` | This build | Ratio |\n|---|---|---|---|")
    ratios = [compare_runs(builds, folder) for folder in (*arguments.folders, source / "scenarios")]
    print(f"| Their geometric mean | | | {statistics.geometric_mean(ratios):.2f} |")
    compare_benchmarks(builds)


if __name__ == "__main__":
    main()
