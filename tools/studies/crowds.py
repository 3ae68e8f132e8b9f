#!/usr/bin/env python3
"""Sends a small robot across recorded crowds, on crossings where driving straight would touch someone.

Arguments after `--` go to `riskway run`. docs/crowds.md names public recordings.
"""

from __future__ import annotations

import argparse
import itertools
import json
import math
import os
import random
import statistics
import subprocess
import sys
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

Point = tuple[float, float]
Frames = dict[float, list[Point]]  # by time in s

FRAME_SECONDS = 0.04
CRUISE_SPEED = 1.3
SCENARIO = """\
format = 1
duration = 40

[ego]
position = [{c.start[0]}, {c.start[1]}]
heading_deg = {heading}
cruise_speed = {cruise_speed}

[ego.vehicle]
length = 0.8
width = 0.5
wheelbase = 0.5
max_speed = 1.5
max_acceleration = 1.5
max_braking = 2
max_steering_deg = 46
max_steering_rate_deg = 115

[goal]
position = [{c.goal[0]}, {c.goal[1]}]
radius = 0.5

[recording]
file = {file}
start = {c.time}
"""


@dataclass(frozen=True)
class Crossing:
    recording: Path
    time: float
    start: Point
    goal: Point


def read_frames(recording: Path) -> Frames:
    frames: Frames = defaultdict(list)
    for number, line in enumerate(recording.read_text(encoding="utf-8-sig").splitlines(), 1):
        if not line.strip():
            continue
        try:
            frame, _, x, y = map(float, line.split())
        except ValueError:
            raise ValueError(f"{recording}:{number}: a row needs the 4 numbers frame, id, x and y") from None
        frames[round(frame * FRAME_SECONDS, 2)].append((x, y))
    if not frames:
        raise ValueError(f"{recording}: the recording has no rows")
    return frames


def is_worth_driving(crossing: Crossing, frames: Frames) -> bool:
    """It is 7 to 12 m long, its start is free for the first 2 s, and the straight way meets someone."""
    length = math.dist(crossing.start, crossing.goal)
    if not 7 <= length <= 12:
        return False
    meets_someone = False
    for time, people in frames.items():
        elapsed = time - crossing.time
        share = elapsed * CRUISE_SPEED / length
        if not 0 <= share <= 1:
            continue
        if elapsed <= 2 and any(math.dist(person, crossing.start) < 1.5 for person in people):
            return False
        robot = [a + share * (b - a) for a, b in zip(crossing.start, crossing.goal)]
        meets_someone |= any(math.dist(person, robot) < 0.45 for person in people)
    return meets_someone


def draw_crossings(recording: Path, count: int, seed: int) -> list[Crossing]:
    """Starts and goals are places where someone was recorded at some time."""
    frames = read_frames(recording)
    times, places = sorted(frames), [place for people in frames.values() for place in people]
    stream = random.Random(seed)

    def index_below(size: int) -> int:
        return int(stream.random() * size)  # random() is the one draw that Python keeps the same in every version

    def place() -> Point:
        x, y = places[index_below(len(places))]
        return round(x, 1), round(y, 1)

    drawn = (Crossing(recording, times[index_below(len(times))], place(), place()) for _ in range(5000 * count))
    crossings = list(itertools.islice((c for c in drawn if is_worth_driving(c, frames)), count))
    if len(crossings) < count:
        raise ValueError(f"{recording}: found only {len(crossings)} crossings of 7 to 12 m that meet someone")
    return crossings


def drive(crossing: Crossing, folder: Path, command: list[str]) -> tuple[str, float]:
    """The outcome and its time."""
    heading = math.degrees(math.atan2(crossing.goal[1] - crossing.start[1], crossing.goal[0] - crossing.start[0]))
    file = json.dumps(str(crossing.recording.resolve()), ensure_ascii=False)
    scenario = folder.with_name(folder.name + ".toml")
    scenario.write_text(SCENARIO.format(c=crossing, heading=heading, cruise_speed=CRUISE_SPEED, file=file), "utf-8")
    done = subprocess.run([*command, str(scenario), "--json", "--out", str(folder)], capture_output=True, text=True)
    if done.returncode not in (0, 1):
        raise ValueError(f"{scenario}: {done.stderr.strip()}")
    summary = json.loads(done.stdout)
    return summary["outcome"], summary["time"]


def report(name: str, results: list[tuple[str, float]]) -> None:
    counts = Counter(outcome for outcome, _ in results)
    times = [time for outcome, time in results if outcome == "goal"]
    median = f" in a median of {statistics.median(times):.1f} s" if times else ""
    print(f"{name}: {counts['goal']} of {len(results)} reached the goal{median}; "
          f"{counts['collision']} collisions, {counts['timeout']} timeouts", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recordings", type=Path, nargs="+", help="files with rows of frame, id, x, y")
    parser.add_argument("--crossings", type=int, default=40, help="for each recording (default: 40)")
    parser.add_argument("--seed", type=int, default=1, help="decides the crossings (default: 1)")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="runs at a time (default: all cores)")
    parser.add_argument("--out", type=Path, default=Path("runs/crowds"), help="default: runs/crowds")
    parser.add_argument("--program", default=str(Path(__file__).resolve().parents[2] / "build" / "riskway"))
    split = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
    arguments = parser.parse_args(sys.argv[1:split])
    command = [arguments.program, "run", *sys.argv[split + 1:]]
    try:
        arguments.out.mkdir(parents=True, exist_ok=True)
        for recording in arguments.recordings:
            crossings = draw_crossings(recording, arguments.crossings, arguments.seed)
            folders = [arguments.out / f"{recording.stem}-{number}" for number in range(len(crossings))]
            with ThreadPoolExecutor(arguments.jobs) as pool:
                report(recording.stem, list(pool.map(drive, crossings, folders, itertools.repeat(command))))
    except (OSError, ValueError) as error:
        parser.exit(2, f"error: {error}\n")


if __name__ == "__main__":
    main()
