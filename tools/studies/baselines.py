#!/usr/bin/env python3
"""Sweeps each planner over its own margin on three scenarios, and plots collisions against trip time."""
import argparse
import json
import math
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
SCENARIOS = ("sluggish_crossing", "random_passers", "forked_turn")
# The planner's kind, its colour, and what is varied.
SWEEPS = {
    "ocp": ("#0072b2", "planner.weights.risk=3,30,300"),
    "sampling": ("#009e73", "planner.weights.risk=3,30,300"),
    "chance": ("#d55e00", "planner.chance_limit=0.3,0.03,0.003"),
    "keep_out": ("#cc79a7", "planner.rival_margin=0,0.4,1"),
    "paper": ("#e69f00", "planner.weights.risk=0.01,1,300"),
}
WIDTH, HEIGHT = 290, 280

Setting = dict[str, Any]


def sweep(program: str, scenario: str, kind: str, runs: int, out: Path) -> list[Setting]:
    command = [program, "sweep", str(ROOT / "scenarios" / f"{scenario}.toml"), "--runs", str(runs), "--keep", "none",
               "--set", f"planner.kind={kind}", "--set", "planner.audit_samples=0", "--vary", SWEEPS[kind][1],
               "--out", str(out / f"{scenario}-{kind}"), "--json"]
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    if done.returncode > 1:
        sys.exit(f"the sweep of {kind} on {scenario} ended with status {done.returncode}")
    settings: list[Setting] = json.loads(done.stdout)["settings"]
    for setting in settings:
        time = setting["trip_time"]["value"] if setting["trip_time"] else math.nan
        print(f"{scenario:16} {kind:9} {setting['set'][0]:28} {100 * setting['collision']['value']:5.1f} % collide "
              f"{100 * setting['goal']['value']:6.1f} % arrive {time:6.2f} s", flush=True)
    # A trip time says little if few arrive.
    return [s for s in settings if s["goal"]["value"] >= 0.25 and None not in s["trip_time"]["interval"]]


def panel(title: str, results: dict[str, list[Setting]]) -> str:
    """The rate's axis is a square root, which spreads out the low rates and keeps 0."""
    ends = [end for settings in results.values() for s in settings for end in s["trip_time"]["interval"]]
    low, high = float(min(ends)) - 0.05, float(max(ends)) + 0.05
    top = max(s["collision"]["interval"][1] for settings in results.values() for s in settings) * 1.05

    def x(time: float) -> float:
        return round(WIDTH * (time - low) / (high - low), 1)

    def y(rate: float) -> float:
        return round((HEIGHT - 6) * (1 - math.sqrt(rate / top)), 1)

    svg = f'<text x="{WIDTH / 2}" y="-8" fill="#1c2430">{title}</text>'
    svg += f'<text x="{WIDTH / 2}" y="{HEIGHT + 32}">trip time (s)</text>'
    for percent in (p for p in (0, 1, 2, 5, 10, 20, 50) if p / 100 < top):
        svg += f'<path d="M0 {y(percent / 100)}h{WIDTH}" stroke="#e1e5ea"/>'
        svg += f'<text x="-14" y="{y(percent / 100) + 4}">{percent}</text>'
    step = next(s for s in (0.1, 0.2, 0.5, 1, 2, 5, 10) if (high - low) / s < 8)
    for tick in (k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)):
        svg += f'<path d="M{x(tick)} {HEIGHT}v4" stroke="#98a2ad"/>'
        svg += f'<text x="{x(tick)}" y="{HEIGHT + 16}">{tick:.3g}</text>'
    for kind, settings in results.items():
        colour = SWEEPS[kind][0]
        points = [(x(s["trip_time"]["value"]), y(s["collision"]["value"])) for s in settings]
        line = " ".join(f"{a},{b}" for a, b in points)
        svg += f'<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="1.6"/>'
        for (a, b), s in zip(points, settings):
            (early, late), (least, most) = s["trip_time"]["interval"], s["collision"]["interval"]
            svg += f'<path d="M{x(early)} {b}H{x(late)}M{a} {y(least)}V{y(most)}" stroke="{colour}" opacity="0.45"/>'
            svg += f'<circle cx="{a}" cy="{b}" r="3" fill="{colour}"><title>{s["set"][0]}</title></circle>'
    return svg + f'<rect width="{WIDTH}" height="{HEIGHT}" fill="none" stroke="#98a2ad"/>'


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=100, help="seeds for each setting")
    parser.add_argument("--out", type=Path, default=Path("runs/baselines"), help="gets the campaigns and baselines.svg")
    parser.add_argument("--program", default=str(ROOT / "build" / "riskway"))
    arguments = parser.parse_args()
    width, height = 20 + len(SCENARIOS) * (WIDTH + 40), HEIGHT + 92
    svg = (f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
           'font-family="sans-serif" font-size="11" '
           f'text-anchor="middle" fill="#5b6675"><rect width="{width}" height="{height}" fill="#fff"/>'
           f'<text transform="translate(14 {24 + HEIGHT / 2}) rotate(-90)">collisions (%)</text>\n')
    for k, scenario in enumerate(SCENARIOS):
        results = {kind: sweep(arguments.program, scenario, kind, arguments.runs, arguments.out) for kind in SWEEPS}
        svg += f'<g transform="translate({50 + k * (WIDTH + 40)} 24)">{panel(scenario, results)}</g>\n'
    for k, (kind, (colour, _)) in enumerate(SWEEPS.items()):
        svg += f'<text x="{width / 2 + 100 * (k - 2)}" y="{height - 12}" fill="{colour}" font-size="13">'
        svg += f'&#9679; {kind}</text>'
    (arguments.out / "baselines.svg").write_text(svg + "</svg>\n")


if __name__ == "__main__":
    main()
