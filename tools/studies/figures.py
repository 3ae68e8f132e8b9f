#!/usr/bin/env python3
"""Measures the manual's figures again, and writes each to its place. Keep the machine idle for the timings.

docs/recordings.md says what the folder DATA holds. The study `python` needs riskway and Gymnasium in this Python.
"""

from __future__ import annotations

import argparse
import csv
import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from manual import Figures, Table, renewed

ROOT = Path(__file__).resolve().parents[2]
STUDIES = ROOT / "tools" / "studies"


@dataclass
class Setup:
    data: Path
    build: Path
    work: Path
    is_sample: bool

    def size(self, full: int, sample: int) -> int:
        return sample if self.is_sample else full

    def run(self, *command: object) -> str:
        """What it prints. Of a program that gives verdicts, the status 1 only says that a run has failed."""
        names = {"RISKWAY": self.build / "riskway", "OUT": self.work,
                 "RISKWAY_OPENSCENARIO": self.data / "openscenario"}
        done = subprocess.run([str(word) for word in command], cwd=ROOT, capture_output=True, text=True, check=False,
                              env={**os.environ, **{name: str(path) for name, path in names.items()}})
        gives_verdicts = Path(str(command[0])).name in ("riskway", "riskway_junction_study")
        if done.returncode > gives_verdicts or done.returncode < 0:
            sys.exit(f"error: {command[0]} failed: {done.stderr}{done.stdout}")
        return done.stdout

    def riskway(self, *words: object) -> str:
        return self.run(self.build / "riskway", *words)

    def summaries(self, files: list[Path], *options: str) -> list[dict[str, Any]]:
        self.riskway("test", *files[:self.size(len(files), 2)], "--out", self.work, *options)
        return [json.loads(file.read_text("utf-8")) for file in self.work.glob("*/summary.json")]

    def benchmark(self, name: str) -> dict[str, Any]:
        """Each gets a process of its own, so that the peak memory is its own."""
        printed = self.run(self.build / "riskway_bench", f"--benchmark_filter=^{name}(/|$)", "--benchmark_format=json")
        result: dict[str, Any] = json.loads(printed)["benchmarks"][0]
        return result

    def crossings(self, count: int) -> Path:
        recordings = [self.data / "pedestrians" / name for name in ("crowds_zara01.txt", "students001.txt")]
        self.riskway("episodes", *recordings, "--crossings", count, "--out", self.work / "crowds")
        return self.work / "crowds"

    def calibration(self, name: str) -> Any:
        return json.loads((self.work / name / "calibration.json").read_text("utf-8"))


def rounded(value: float, digits: int = 2) -> str:
    """To so many significant digits, without an exponent."""
    return f"{float(f'{value:.{digits}g}'):,.{max(0, digits - 1 - int(f'{value:.{digits - 1}e}'.partition('e')[2]))}f}"


def cells_of(printed: str) -> Table:
    """The body of the Markdown table in a study's output."""
    rows = [line for line in printed.splitlines() if line.startswith("|")][2:]
    return [[cell.strip() for cell in row[1:-1].split("|")] for row in rows]


def with_interval(estimate: dict[str, Any], form: Callable[[float], str], unit: str = "") -> str:
    low, high = estimate["interval"]
    return f"{form(estimate['value'])}{unit} ({form(low)} to {form(high)})"


def rows_of(campaign: Path, **wanted: str) -> list[dict[str, str]]:
    with (campaign / "results.csv").open(encoding="utf-8", newline="") as table:
        return [row for row in csv.DictReader(table) if all(row[key] == value for key, value in wanted.items())]


def collisions_and_time(campaign: Path, **wanted: str) -> str:
    rows = rows_of(campaign, **wanted)
    trips = [float(row["time"]) for row in rows if row["outcome"] == "goal"]
    share = 100 * sum(row["outcome"] == "collision" for row in rows) / len(rows)
    risk = 100 * statistics.mean(float(row["run_risk"]) for row in rows)
    return f"{share:.1f} %, {risk:.1f} %" + (f", {statistics.mean(trips):.2f} s" if trips else "")


def cycle(setup: Setup) -> Figures:
    names = ("cycle/1", "cycle/10", "cycle_on_budget/10", "cycle/100", "cycle/1000")
    results = [setup.benchmark(name) for name in names]
    one, ten, _, hundred, _ = results
    return {
        "cycle": [[f"{rounded(result['median_ms'])} ms", f"{rounded(result['p99_ms'])} ms",
                   f"{result['peak_mb']:.0f} MB"] for result in results],
        "cycle_10": f"{rounded(ten['median_ms'])} ms",
        "audit_cost": f"{100 * one['audit_adds']:.0f} % to a cycle with one actor, and "
                      f"{100 * hundred['audit_adds']:.0f} % with 100",
        "two_threads": rounded(hundred["real_time"] / setup.benchmark("cycle_on_two_threads/100")["real_time"]),
    }


def stages(setup: Setup) -> Figures:
    def took(name: str) -> str:
        result = setup.benchmark(name)
        return f"{rounded(result['real_time'])} {result['time_unit']}"

    plain = ("propagation", "binning", "fit_actor", "convolution", "risk_lookup", "solve/riccati", "solve/ipopt",
             "route/steered", "route/differential")
    played = setup.benchmark("scripted_run")
    times = [*map(took, plain), ", ".join(f"{took(f'world_step/{count}')} for {count:,}" for count in (100, 300, 1000)),
             f"at most {rounded(setup.benchmark('opendrive_load')['slowest_s'])} s",
             f"at least {rounded(played['least_x_real_time'])} times real time, and "
             f"{rounded(played['median_x_real_time'])} times in the median"]
    return {"stages": [[time] for time in times]}


def python(setup: Setup) -> Figures:
    return {"python": cells_of(setup.run(sys.executable, STUDIES / "python_speed.py", setup.build / "riskway_bench"))}


def agreement(setup: Setup) -> Figures:
    files = [*sorted(ROOT.glob("scenarios/[c-d]*.toml")), *sorted(setup.crossings(30).glob("*-[1-3].toml"))]
    printed = setup.run(setup.build / "riskway_agreement", *files[:setup.size(len(files), 1)])
    counts = re.findall(r"(\d+) solved by IPOPT.*?above in (\d+).*?fails in (\d+)\. It alone solves (\d+)", printed)
    return {"agreement": [[f"{int(solved):,}", f"{100 * int(agreed) / int(solved):.2f} %", failed, alone]
                          for solved, agreed, failed, alone in counts[:2]]}


def commonroad(setup: Setup) -> Figures:
    files = sorted(setup.data.glob("commonroad/drive/*.xml"))
    runs = setup.summaries(files, "--vector-target", "avx2")

    def total(*keys: str) -> Any:
        return sum(run[key] for run in runs for key in keys)

    def seconds(key: str) -> str:
        return f"{total(key):.1f} s in {sum(run[key] > 0 for run in runs)} runs"

    measures = [f"{total('score') / len(runs):.2f}", str(total("comfortable")),
                str(total("red_lights_run", "stops_missed", "yields_missed")), seconds("speeding_time"),
                seconds("wrong_way_time"), f"{total('failed_solves')} of {total('solves'):,}"]
    figures: Figures = {"commonroad_valid": f"{total('passed')} of {len(runs)}",
                        "commonroad": [[cell] for cell in measures]}
    runs = setup.summaries(files, "--vector-target", "avx2", "--set", "commonroad.reactive=true")
    return {**figures, "commonroad_reactive": f"{total('passed')} valid and {total('comfortable')} comfortable"}


def alks(setup: Setup) -> Figures:
    runs = setup.summaries(sorted(setup.data.glob("openscenario/alks/logical_scenarios/concrete_scenarios/*.xosc")))
    return {"alks": f"{sum(run['passed'] for run in runs)} of {len(runs)}"}


def ncap(setup: Setup) -> Figures:
    table = cells_of(setup.run(STUDIES / "ncap.py", setup.data / "openscenario/ncap/OpenSCENARIO/NCAP", "--program",
                               setup.build / "riskway", "--out", setup.work, *["--", "--runs", 1] * setup.is_sample))
    cases, contacts = (sum(int(row[column]) for row in table) for column in (1, 3))
    return {"ncap": table, "ncap_contacts": f"{contacts} of {cases:,}"}


def crowds(setup: Setup) -> Figures:
    settings = ["planner.weights.risk=30", "default",
                *(f"planner.kind=keep_out,planner.rival_margin={margin}" for margin in (0, 0.15, 0.3)),
                *(f"planner.kind=chance,planner.chance_limit={limit}" for limit in (0.3, 0.1, 0.03))]
    printed = setup.run(STUDIES / "crowds.py", setup.crossings(setup.size(150, 1)), *settings, "--program",
                        setup.build / "riskway")
    return {"crowds": [[goal, collisions, mean, median] for _, goal, collisions, _, mean, median in cells_of(printed)]}


def baselines(setup: Setup) -> Figures:
    setup.run(STUDIES / "baselines.sh", setup.size(120, 1))
    settings = (("ocp", "weights.risk", "30 300 3000"), ("gaussian", "weights.risk", "30 300 3000"),
                ("sampling", "weights.risk", "300"), ("chance", "chance_limit", "0.1 0.01 0.001"),
                ("keep_out", "rival_margin", "0.1 0.5 1.2"))

    def cell(name: str, **wanted: str) -> str:
        rows = rows_of(setup.work / name, **wanted)
        risk, harm = (statistics.mean(float(row[key]) for row in rows) for key in ("run_risk", "run_harm"))
        trips = [float(row["time"]) for row in rows if row["outcome"] != "collision"] or [0]
        return f"{100 * risk:.1f} %, {rounded(1e6 * harm)}, {statistics.mean(trips):.2f} s"

    return {"baselines": [[cell(name, **{"planner": kind, f"vary.planner.{key}": value})
                           for name in ("random_doorway", "random_kerb", "unequal_harm", "sluggish_crossing")]
                          for kind, key, values in settings for value in values.split()]}


def run_risk(setup: Setup) -> Figures:
    blind = setup.work / "blind.sh"
    blind.write_text("""read -r _; echo '{"protocol": 1}'; while read -r _; do echo '{"controls": [[0, 0]]}'; done""")

    def found_and_claimed(name: str, runs: int, *options: str) -> list[str]:
        out = tempfile.mkdtemp(dir=setup.work)
        setup.riskway("sweep", f"scenarios/{name}.toml", "--runs", setup.size(runs, 2), "--seed", 10_001, "--keep",
                      "none", "--out", out, *options)
        rows = rows_of(Path(out))
        found = statistics.mean(row["outcome"] == "collision" for row in rows)
        claimed = 100 * statistics.mean(float(row["run_risk"]) for row in rows)
        return [f"{100 * found:.1f} ± {196 * (found * (1 - found) / len(rows))**0.5:.1f} %", f"{claimed:.1f} %"]

    runs = {"random_passers": 2000, "random_crossing": 1000, "sluggish_crossing": 1000, "unequal_harm": 1000}
    return {"run_risk": [found_and_claimed(name, count)
                         + found_and_claimed(name, 1000, "--planner-command", f"sh '{blind}'")
                         for name, count in runs.items()]}


def budgets(setup: Setup) -> Figures:
    values = ("0.01", "0.05", "0.2")
    table = []
    for name in ("random_passers", "sluggish_crossing"):
        setup.riskway("sweep", f"scenarios/{name}.toml", "--runs", setup.size(100, 1), "--keep", "none", "--vary",
                      f"planner.run_budget={','.join(values)}", "--out", setup.work / name)
        table.append([collisions_and_time(setup.work / name, **{"vary.planner.run_budget": value}) for value in values])
    return {"budgets": table}


def junctions(setup: Setup) -> Figures:
    def study(who: str, name: str, measure: str) -> tuple[str, list[float]]:
        seeds = setup.size(100, 1)
        printed = setup.run(setup.build / "riskway_junction_study", who, f"scenarios/{name}.toml", 1, seeds)
        spread = re.findall(rf"^{re.escape(measure)} +least +(\S+) +median +(\S+) +most +(\S+)", printed, re.M)[0]
        return re.findall(r"(\d+ of \d+) runs have no problem", printed)[0], [float(value) for value in spread]

    table = []
    for name in ("busy_signals", "busy_main_street", "busy_side_street"):
        clean, (fewest, _, most) = study("traffic", name, "vehicles")
        arrived, (_, time, _) = study("ego", name, "the ego's time (s)")
        table.append([f"{fewest:.0f} to {most:.0f}", clean, arrived, f"{time:.0f} s"])
    return {"junctions": table}


def towns(setup: Setup) -> Figures:
    # The study takes the ego away, so any place on a lane will do for it.
    places = {"Town01": "[392.3, -250]", "Town04": "[314.83, 207.68]", "Town10HD": "[-110.47, -20.79]"}
    table = []
    for name, place in places.items():
        scenario = setup.work / "town.toml"
        scenario.write_text(f"format = 1\nduration = {setup.size(600, 1)}\ntraffic.vehicles = 100\n"
                            f"opendrive.file = {json.dumps(str(setup.data / 'towns' / f'{name}.xodr'))}\n"
                            f"ego = {{ position = {place}, cruise_speed = 10 }}\n"
                            f"goal = {{ position = {place}, radius = 2 }}\n", "utf-8")
        printed = setup.run(setup.build / "riskway_junction_study", "traffic", scenario, 21, setup.size(4, 1))
        longest = re.findall(r"^longest standstill.* (\S+)$", printed, re.M)[0]
        table.append([re.findall(r"(\d+ of \d+) runs have no problem", printed)[0], f"{float(longest):.0f} s"])
    return {"towns": table}


def rare_events(setup: Setup) -> Figures:
    rows = cells_of(setup.run(setup.build / "riskway_rare_event_study", 4000, setup.size(100, 1)))
    problems = len(rows) // 4  # each at four probabilities, of which the second is 1e-4
    return {"rare_events": [[held.split()[0] + (f" ({bounds})" if bounds != "0" else "")
                             for _, _, held, bounds, _, _ in rows[k::problems]] + rows[problems + k][4:]
                            for k in range(problems)]}


def recordings(setup: Setup) -> Figures:
    setup.run(STUDIES / "recordings.sh", setup.data, "check", setup.size(150, 1))
    regions, errors = [], []
    for kind in ("pedestrian", "bicycle", "car"):
        row = next(row for row in setup.calibration("maps-all")["coverage"] if row["type"] == kind and "regions" in row)
        errors.append([f"{row[key]:.2f}" for key in ("ade", "fde", "min_ade", "min_fde", "log_likelihood")])
        for region in (row["regions"]["0.9"], row["regions"]["0.99"]):
            areas = (region["area"], region["gaussian"]["area_to_hold_as_many"])
            regions.append([with_interval(region["holds"], lambda share: f"{100 * share:.1f}", " %"),
                            *(f"{rounded(area, 2 if area < 100 else 3)} m²" for area in areas)])
    usual, bold = (setup.calibration(name) for name in ("claims-all", "claims-bold"))
    columns = [[*part["bands"], part["all"]] for part in (usual, usual["pedestrians"], usual["vehicles"], bold)]
    claims = [[f"{row[0]['plans']:,}", f"{row[0]['found']:,}",
               *(with_interval(band["ratio"], "{:.2f}".format) if band["claimed"] else "" for band in row)]
              for row in zip(*columns)]
    if not setup.is_sample:
        shutil.copy(setup.work / "claims-all" / "reliability.svg", ROOT / "docs" / "recorded-claims.svg")
    return {"regions": regions, "errors": errors, "claims": claims,
            "claims_ratio": f"{usual['all']['ratio']['value']:.2f}",
            "recorded_run_risk": [[f"{one['runs']:,}", str(one["collision"]), f"{one['run_risk']['claimed']:.0f}",
                                   with_interval(one["run_risk"]["ratio"], "{:.2f}".format)] for one in (usual, bold)]}


def deadline(setup: Setup) -> Figures:
    names = ("office", "unmapped_cart", "parallel_park", "blocked_aisle", "dense_square", "busy_signals", "motorway")
    files = [f"scenarios/{name}.toml" for name in names[:setup.size(len(names), 1)]]
    return {"deadline": cells_of(setup.run(setup.build / "riskway_deadline_study", 0.02, *files))}


def main() -> None:
    studies = {study.__name__: study for study in (cycle, stages, python, agreement, commonroad, alks, ncap, crowds,
                                                   baselines, run_risk, budgets, junctions, towns, rare_events,
                                                   recordings, deadline)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("studies", nargs="*", metavar="STUDY", help=f"of {', '.join(studies)}; by default all")
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="in which everything is built")
    parser.add_argument("--sample", action="store_true", help="take only a few cases, and write nothing")
    arguments = parser.parse_intermixed_args()
    if unknown := set(arguments.studies) - set(studies):
        parser.error(f"there is no study {', '.join(sorted(unknown))}")
    if not arguments.data.is_dir():
        parser.error(f"{arguments.data} is not a folder")
    for name in arguments.studies or studies:
        with tempfile.TemporaryDirectory() as work:
            setup = Setup(arguments.data.resolve(), arguments.build.resolve(), Path(work), arguments.sample)
            figures = studies[name](setup)
        print(name, json.dumps(figures, ensure_ascii=False), flush=True)
        for path, text in renewed(ROOT, figures).items():
            if not arguments.sample:
                path.write_text(text, "utf-8")


if __name__ == "__main__":
    main()
