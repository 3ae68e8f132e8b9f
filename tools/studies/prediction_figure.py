#!/usr/bin/env python3
"""Draws the samples, the PMF and the fitted map of one pedestrian side by side, for docs/prediction.md.

The PMF and the map come from `riskway run --log full`. A log has no samples, so this script draws its own from the
motion model that the page documents, with the settings in the log's header.
"""

from __future__ import annotations

import argparse
import itertools
import json
import math
import random
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

Json = dict[str, Any]
Point = tuple[float, float]
Raster = list[list[float]]  # densities in 1/m², indexed [x][y]

ROOT = Path(__file__).resolve().parents[2]
SCENARIO = """\
format = 1
duration = 0.1
ego = { position = [0, -10], heading_deg = 90, speed = 5, cruise_speed = 5 }
goal = { position = [0, 50], radius = 2 }
actor = [{ id = "walker", type = "pedestrian", position = [0, 0], speed = 1.2 }]
"""
NODE = 10  # 2 s ahead
SAMPLE_BLOCK = 16  # the predictor rounds each manoeuvre's samples up to a multiple of this
MAP_PIXELS = 80
SIDE, GAP, LEFT, TOP = 230, 34, 52, 34
WIDTH, HEIGHT = LEFT + 3 * (SIDE + GAP) + 46, TOP + SIDE + 46
SHADES = 16
INK = (8, 69, 148)


def logged_run(program: str) -> tuple[Json, Json]:
    """The log's header and first cycle."""
    with tempfile.TemporaryDirectory() as name:
        scenario, out = Path(name) / "walker.toml", Path(name) / "run"
        scenario.write_text(SCENARIO, encoding="utf-8")
        done = subprocess.run([program, "run", str(scenario), "--headless", "--log", "full", "--out", str(out)],
                              capture_output=True, text=True, check=False)
        if done.returncode not in (0, 1):  # 1 only says that the ego has not reached its goal
            raise ValueError(f"{program} failed: {done.stderr.strip()}")
        header, cycle = (out / "run.jsonl").read_text(encoding="utf-8").splitlines()[:2]
    return json.loads(header), json.loads(cycle)


def draw_sample(model: Json, speed: float, step: float, stream: random.Random) -> Point:
    """Where a pedestrian who keeps on is at NODE. By default it has no heading noise, and its drift does not decay."""
    scale = min(model["max_noise_share"],
                model["noise_share_at_rest"] + (1 - model["noise_share_at_rest"]) * speed / model["typical_speed"])

    def along_axis(mean: float, noise: float, process_noise: float) -> float:
        position, velocity = stream.gauss(0, model["position_noise"]), stream.gauss(mean, scale * noise)
        for _ in range(NODE):
            change = stream.gauss(0, scale * process_noise * math.sqrt(step))
            position += (velocity + change / 2) * step
            velocity += change
        return position

    return (along_axis(speed, model["speed_noise"], model["speed_process_noise"]),
            along_axis(0, model["drift_noise"], model["drift_process_noise"]))


def basis_at(share: float, knots: int, degree: int) -> list[float]:
    """All clamped uniform B-splines at a share of the way through their domain, by de Boor's recurrence."""
    knot = [min(max(k - degree, 0), knots - 1) / (knots - 1) for k in range(knots + 2 * degree)]
    values = [float(low <= share < high) for low, high in zip(knot, knot[1:])]
    for order in range(1, degree + 1):
        rise = [(share - low) / (high - low) if high > low else 0 for low, high in zip(knot, knot[order:])]
        values = [rise[k] * values[k] + (1 - rise[k + 1]) * values[k + 1] for k in range(len(values) - 1)]
    return values


def pmf_raster(piece: Json) -> Raster:
    (x0, x1, y0, y1), (columns, rows) = piece["window"], piece["cells"]
    raster = [[0.0] * rows for _ in range(columns)]
    for i, j, mass in piece["pmf"]:
        raster[i][j] = mass * columns * rows / ((x1 - x0) * (y1 - y0))
    return raster


def map_raster(piece: Json) -> Raster:
    along, across = ([basis_at((k + 0.5) / MAP_PIXELS, knots, degree) for k in range(MAP_PIXELS)]
                     for knots, degree in zip(piece["knots"], piece["degree"]))
    return [[sum(c * x[i] * y[j] for i, j, c in piece["coefficients"]) for y in across] for x in along]


def colour(shade: int) -> str:
    return "#" + "".join(f"{round(255 + (ink - 255) * shade / SHADES):02x}" for ink in INK)


def text(x: float, y: float, words: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{words}</text>'


def heat_map(raster: Raster, peak: float) -> str:
    """Has one path for each shade, in which equal neighbours are joined, to keep the file small."""
    paths: dict[int, str] = defaultdict(str)
    for i, column in enumerate(raster):
        j = 0
        for shade, run in itertools.groupby(round(SHADES * min(value / peak, 1)) for value in reversed(column)):
            length = len(list(run))
            paths[shade] += f"M{i} {j}h1v{length}h-1z"
            j += length
    shapes = "".join(f'<path fill="{colour(shade)}" d="{path}"/>' for shade, path in sorted(paths.items()) if shade)
    scale = f"{SIDE / len(raster):.4f} {SIDE / len(raster[0]):.4f}"
    return f'<g transform="scale({scale})" shape-rendering="crispEdges">{shapes}</g>'


def figure(samples: list[Point], piece: Json) -> str:
    # The pedestrian walks along the world's x axis, so the window is not turned.
    x0, x1 = (piece["pose"][0] + x for x in piece["window"][:2])
    y0, y1 = (piece["pose"][1] + y for y in piece["window"][2:])

    def pixel(x: float, y: float) -> Point:
        return SIDE * (x - x0) / (x1 - x0), SIDE * (y1 - y) / (y1 - y0)

    def ticks(low: float, high: float) -> list[float]:
        return [k / 2 for k in range(math.ceil(2 * low), math.floor(2 * high) + 1)]

    pmf = pmf_raster(piece)
    peak = math.ceil(max(value for column in pmf for value in column))
    dots = "".join("M{:.1f} {:.1f}h0".format(*pixel(x, y)) for x, y in samples)
    panels = {
        f"{len(samples)} samples": f'<path d="{dots}" stroke="{colour(12)}" stroke-width="3" stroke-linecap="round"/>',
        "PMF on {} × {} cells".format(*piece["cells"]): heat_map(pmf, peak),
        "Fitted map with {} × {} knots".format(*piece["knots"]): heat_map(map_raster(piece), peak),
    }
    frame = (f'<rect width="{SIDE}" height="{SIDE}" fill="none" stroke="#888"/>'
             + "".join(text(pixel(x, y0)[0], SIDE + 16, f"{x:g}") for x in ticks(x0, x1))
             + "".join(text(-5, pixel(x0, y)[1] + 4, f"{y:g}", "end") for y in ticks(y0, y1))
             + text(SIDE / 2, SIDE + 35, "along the heading (m)"))
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" '
             f'viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" font-size="12">',
             '<rect width="100%" height="100%" fill="white"/>',
             f'<g transform="rotate(-90)">{text(-TOP - SIDE / 2, 16, "to the left (m)")}</g>']
    for number, (title, body) in enumerate(panels.items()):
        parts.append(f'<g transform="translate({LEFT + number * (SIDE + GAP)} {TOP})">{body}{frame}'
                     f'<g font-weight="bold">{text(SIDE / 2, -12, title)}</g></g>')
    legend = heat_map([[peak * shade / SHADES for shade in range(SHADES + 1)]], peak)
    parts.append(f'<g transform="translate({LEFT + 3 * (SIDE + GAP) - 10} {TOP})">'
                 f'<g transform="scale(0.06 1)">{legend}</g>{text(8, -12, "1/m²")}'
                 f'{text(20, 10, str(peak), "start")}{text(20, SIDE, "0", "start")}</g>')
    return "\n".join([*parts, "</svg>\n"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default=str(ROOT / "build" / "riskway"), help="default: build/riskway")
    parser.add_argument("--out", type=Path, default=ROOT / "docs" / "prediction.svg",
                        help="default: docs/prediction.svg")
    arguments = parser.parse_args()
    try:
        header, cycle = logged_run(arguments.program)
        settings, manoeuvres = header["scenario"]["prediction"], cycle["predictions"][0]["manoeuvres"]
        piece = next(m for m in manoeuvres if m["name"] == "keep")["slices"][NODE]
        count = SAMPLE_BLOCK * math.ceil(settings["samples"] / (SAMPLE_BLOCK * len(manoeuvres)))
        stream = random.Random(1)
        samples = [draw_sample(settings["pedestrian"], cycle["actors"][0]["speed"], piece["t"] / NODE, stream)
                   for _ in range(count)]
        arguments.out.write_text(figure(samples, piece), encoding="utf-8")
    except (OSError, ValueError) as error:
        parser.exit(2, f"error: {error}\n")
    print(f"Wrote {arguments.out}")


if __name__ == "__main__":
    main()
