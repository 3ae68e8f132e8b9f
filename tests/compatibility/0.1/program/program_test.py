"""Uses every command, flag and key of release 0.1. The environment's RISKWAY names the program.

It asserts only what later versions must keep: what is accepted, keys, types and exit statuses.
"""
import csv
import json
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
import unittest
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from frozen_scenarios import COMMONROAD, SETTINGS, SHORT, TRAFFIC, TYPES, Table

HERE = Path(__file__).resolve().parent
RISKWAY = str(Path(os.environ["RISKWAY"]).resolve())
ENVIRONMENT = {key: value for key, value in os.environ.items() if key not in ("DISPLAY", "WAYLAND_DISPLAY")}
ENVIRONMENT["PATH"] = f"{HERE / 'slurm'}{os.pathsep}{os.environ['PATH']}"

# Pairs of a command and its flag, or of a table and its key, that riskway has accepted.
used: set[tuple[str, str]] = set()


def frozen(name: str) -> set[tuple[str, str]]:
    rows = (line.split(": ") for line in (HERE / name).read_text().splitlines() if not line.startswith("#"))
    return {(owner, item) for owner, items in rows for item in items.split()}


def python_command(script: Path) -> str:
    return shlex.quote(shlex.join([sys.executable, str(script)]))


def programs(planner: Path, predictor: Path) -> str:
    return (f"--planner-command {python_command(planner)} --predictor-command {python_command(predictor)} "
            "--program-timeout 60")


EXAMPLES = programs(HERE.parent / "examples/planner.py", HERE.parent / "examples/predictor.py")


def typed(kind: Any, keys: str) -> Table:
    return dict.fromkeys(keys.split(), kind)


# Shapes of JSON: a type or several, a table of the keys that must be there, or a list of its entries' shape.
NUMBER = (int, float)
NUMBER_OR_NULL = (int, float, type(None))
METRICS: Table = {
    **typed(str, "outcome nearest_actor vector_target"),
    **typed(bool, "at_fault comfortable"),
    **typed(int, "budget_breaches events cycles fallbacks solves failed_solves solver_iterations"),
    **typed(NUMBER_OR_NULL, "min_clearance min_ttc"),
    **typed(NUMBER, "time distance impact_speed accumulated_risk max_plan_risk mean_plan_risk progress min_speed "
            "max_speed final_speed max_acceleration max_braking max_lateral_acceleration max_yaw_rate max_jerk"),
    "timing": typed(NUMBER, "cycle_ms_median cycle_ms_p99 predict_s fit_s solve_s plan_s audit_s wall_s "
                    "real_time_factor"),
}
SUMMARY: Table = {**METRICS, "format": int, "scenario": str, "seed": int, "parameters": dict, "passed": bool,
                  "unmet": list, "event_times": dict}
EGO: Table = {"pose": [NUMBER], **typed(NUMBER, "speed steering acceleration")}
ACTOR: Table = {"id": str, "type": str, "shape": [NUMBER], "pose": [NUMBER], "speed": NUMBER}
SLICE: Table = {"t": NUMBER, **typed([NUMBER], "pose window knots degree"), "coefficients": list}
CANDIDATE: Table = {**typed(str, "guess solver status"), "iterations": int, "costs": dict, "chosen": bool}
CYCLE: Table = {
    "index": int, "t": NUMBER, "ego": EGO, "actors": [ACTOR], "candidates": [CANDIDATE], "risk": NUMBER,
    "predictions": [{"id": str, "manoeuvres": [{"name": str, "weight": NUMBER, "outline": [[NUMBER]]}]}],
    "plan": {"step": NUMBER, "states": [[NUMBER]], "controls": [[NUMBER]]}, "control": [NUMBER],
    "audit": {"probability": NUMBER, "interval": [NUMBER], "samples": int},
    "timing": typed(NUMBER, "predict_ms fit_ms solve_ms plan_ms audit_ms"),
}
ESTIMATE: Table = {"value": NUMBER, "interval": [NUMBER]}
RATES: Table = {"runs": int, "trip_time": (dict, type(None)),
                **typed(ESTIMATE, "passed goal collision off_road timeout crashed hung refused")}
FIT_METRICS: Table = {"weights": [NUMBER], **typed(NUMBER, "mse max_gradient max_curvature tv support_growth")}
FIT_SLICE: Table = {**FIT_METRICS, **typed(NUMBER, "t volume"), "window": [NUMBER], "coefficients": [[NUMBER]]}
FIT: Table = {"format": int, **typed(str, "file edges constraint"), **typed([int], "knots degree"), **FIT_METRICS}
RISK: Table = {"var": int, **typed(NUMBER, "poisson p_safe p_collision cvar"),
               **typed(NUMBER_OR_NULL, "log_p_safe tail_mean")}


def toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {toml(entry)}" for key, entry in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml, value)) + "]"
    return json.dumps(value)


def write(name: str, scenario: Table) -> None:
    Path(name).write_text("".join(f"{key} = {toml(value)}\n" for key, value in scenario.items()))


def flat(table: Table) -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from ((f"{key}.{inner}", entry) for inner, entry in flat(value))
        else:
            yield key, value


def listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def tables_of(scenario: Table) -> Iterator[tuple[str, Table]]:
    """Under their names in keys.txt."""
    yield "scenario", scenario
    for name in ("road", "lane", "actor", "recording", "commonroad", "region", "event"):
        yield from ((name, table) for table in listed(scenario.get(name, [])))
    yield from (("parameters.NAME", p) for p in scenario.get("parameters", {}).values() if isinstance(p, dict))
    yield from (("actor.occupancy", actor.get("occupancy", {})) for actor in scenario.get("actor", []))
    yield from ((f"prediction.{kind}", scenario.get("prediction", {}).get(kind, {})) for kind in TYPES)
    for event in scenario.get("event", []):
        yield from ((f"action {action['do']}", action) for action in listed(event["action"]))


def read_json(file: str) -> Any:
    return json.loads(Path(file).read_text())


def read_lines(file: str) -> list[Any]:
    return [json.loads(line) for line in Path(file).read_text().splitlines()]


def read_csv(file: str) -> list[dict[str, str]]:
    return list(csv.DictReader(Path(file).read_text().splitlines()))


def note_flags(words: list[str]) -> None:
    count = 2 if words[0] == "calibrate" else 1
    command = " ".join(["riskway", *(word for word in words[:count] if not word.startswith("-"))])
    for word, following in zip(words, [*words[1:], ""]):
        used.update({(command, word.split("=")[0]), (command, f"{word}={following}")})


class Case(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        shutil.copytree(HERE / "inputs", folder.name, dirs_exist_ok=True)
        os.chdir(folder.name)
        write("short.toml", SHORT)

    def riskway(self, line: str, statuses: tuple[int, ...] = (0,)) -> str:
        words = shlex.split(line)
        end = subprocess.run([RISKWAY, *words], env=ENVIRONMENT, capture_output=True, text=True, timeout=300)
        self.assertIn(end.returncode, statuses, f"riskway {line}\n{end.stdout}{end.stderr}")
        if end.returncode != 2:
            note_flags(words)
        return end.stdout

    def printed(self, line: str, shape: Table, statuses: tuple[int, ...] = (0,)) -> Any:
        document = json.loads(self.riskway(f"{line} --json", statuses))
        self.assert_shape(document, shape)
        return document

    def assert_shape(self, value: Any, shape: Any, where: str = "") -> None:
        if isinstance(shape, dict):
            for key, inner in shape.items():
                self.assertIn(key, list(value), where)
                self.assert_shape(value[key], inner, f"{where}.{key}")
        elif isinstance(shape, list):
            self.assertTrue(isinstance(value, list) and value, f"{where} should be a list with entries")
            for entry in value:
                self.assert_shape(entry, shape[0], f"{where}[]")
        else:
            self.assertIn(type(value), shape if isinstance(shape, tuple) else (shape,), where)

    def assert_written(self, *files: str) -> None:
        for file in files:
            self.assertGreater(Path(file).stat().st_size, 0, file)


class Commands(Case):
    def test_help(self) -> None:
        for command in {command for command, _ in frozen("flags.txt")}:
            for flag in ("-h", "--help"):
                self.assertTrue(self.riskway(f"{command.removeprefix('riskway')} {flag}"))
        self.assertRegex(self.riskway("--version"), r"\d+\.\d+")
        self.assertIn("planner.horizon", self.riskway("keys"))

    def test_exit_statuses(self) -> None:
        self.riskway("run short.toml --headless --set expect.outcome=goal", (1,))
        self.riskway("run short.toml --no-such-flag", (2,))
        self.riskway("check short.toml --set planner.no_such_key=1", (2,))
        self.riskway("check missing.toml", (2,))
        self.riskway("run short.toml --headless --planner-command false", (3,))

    def test_run(self) -> None:
        summary = self.printed("run short.toml --seed 4 --draw --out full --threads 2 --log full --report --headless "
                               "--vector-target auto --set planner.risk_budget=0.5", SUMMARY)
        self.assertEqual((summary["seed"], summary["scenario"], summary["passed"]), (4, "short", True))
        self.assertNotEqual(summary["parameters"]["gap"], 10)
        self.assertEqual(summary, read_json("full/summary.json"))
        self.assert_written("full/report.html")
        self.assertEqual(list(read_csv("full/tracks.csv")[0])[:10],
                         "t id type shape x y heading speed length width".split())
        self.assertEqual({(row["id"], row["shape"]) for row in read_csv("full/tracks.csv")},
                         {("ego", "box"), ("walker", "circle")})
        header, *cycles, end = read_lines("full/run.jsonl")
        self.assert_shape(header, {**typed(str, "record riskway vector_target detail"), "format": int})
        self.assert_shape(cycles, [{**CYCLE, "budget": {"kept": bool, "level": NUMBER}}])
        self.assert_shape(cycles[0]["predictions"][0]["manoeuvres"],
                          [{"slices": [{**SLICE, "cells": [int], "pmf": list}]}])
        self.assert_shape(end, {"t": NUMBER, "ego": EGO, "actors": [ACTOR], "summary": SUMMARY})
        self.riskway(f"run short.toml --headless --log compact --vector-target {summary['vector_target']}")
        self.assert_written("runs/short/summary.json")

    def test_demo(self) -> None:
        line = "demo --headless --set duration=0.2 --set expect.outcome=timeout"
        self.riskway(line, (0, 1))
        self.riskway(f"{line} --out shown --vector-target auto", (0, 1))
        self.assert_written("runs/crossing/report.html", "shown/report.html")

    def test_check(self) -> None:
        self.riskway(f"check short.toml --set actor.walker.speed=2 --set gap=12 --seed 2 --draw {EXAMPLES}")

    def test_test(self) -> None:
        line = "test short.toml --baseline baseline.json --seed 2 --draw --vector-target auto --headless"
        self.riskway(f"{line} --update --jobs 1 --timeout 100 {EXAMPLES}")
        self.assert_shape(read_json("baseline.json"), {"format": int, "tolerances": dict, "cases": dict})
        self.riskway(f"{line} {EXAMPLES}")
        os.mkdir("suite")
        shutil.copy("short.toml", "suite")
        self.riskway("test suite --set expect.outcome=goal --junit junit.xml --reports --out tested", (1,))
        self.assertIsNotNone(ElementTree.parse("junit.xml").find(".//testcase/failure"))
        self.assertTrue(list(Path("tested").rglob("report.html")))

    def test_pictures(self) -> None:
        self.riskway("run short.toml --headless --out run")
        look = ("--time 0.1 --ahead 1 --pmf --hide field,plan,candidates,trails,labels,lanes,perceived --actor walker "
                "--whole --zoom 2 --size 320x240")
        # There is no display, which is status 3. A refused flag would be 2.
        self.riskway(f"view run {look}", (3,))
        self.riskway(f"render run --out still.png {look}")
        self.assertEqual(Path("still.png").read_bytes()[16:24], (320).to_bytes(4, "big") + (240).to_bytes(4, "big"))
        self.riskway("render run --out still.svg --size 320x240")
        for film in ("film.gif", "film.mp4") if shutil.which("ffmpeg") else ("film.gif",):
            self.riskway(f"render run --out {film} --size 320x240 --from 0.1 --to 0.2 --fps 10 --speed 0.5")
            self.assert_written(film)
        self.riskway("report run")
        self.assert_written("still.svg", "run/report.html")

    def test_explain(self) -> None:
        self.riskway("run short.toml --headless --out run")
        candidate: Table = {**CANDIDATE, "fate": str, "active": list, "risk_shares": dict}
        self.printed("explain run --time 0.1 --set planner.solver=ipopt",
                     {**CYCLE, "format": int, "candidates": [candidate]})
        self.riskway(f"explain run --time 0 {EXAMPLES}")

    def test_sweep(self) -> None:
        rates = self.printed(
            "sweep short.toml --runs 1 --out varied --sample random --vary planner.kind=ocp,chance --keep failures "
            "--set expect.outcome=goal --seed 3 --jobs 1 --timeout 100 --vector-target auto --headless",
            {"format": int, "all": RATES, "settings": [RATES], "worst": [{"run": int, "repeat": str}]}, (1,))
        self.assertEqual(rates["all"], read_json("varied/rates.json")["all"])
        rows = read_csv("varied/results.csv")
        self.assertEqual([(row["seed"], row["vary.planner.kind"]) for row in rows], [("3", "ocp"), ("3", "chance")])
        self.assertEqual({"run", "parameters.gap", "passed", "problems", *dict(flat(METRICS))} - set(rows[0]), set())
        self.assert_written(*(f"varied/{name}" for name in ("report.html", "campaign.json", "scenario.toml")))
        self.riskway(f"sweep short.toml --runs 1 --out sobol --sample sobol --keep all {EXAMPLES}")
        self.assert_written("sobol/runs/0/summary.json")
        self.riskway("sweep short.toml --runs 2 --out grid --sample grid --keep none")

    def test_slurm_and_compare(self) -> None:
        line = "sweep short.toml --runs 2 --sample defaults"
        self.riskway(f"{line} --out here")
        self.riskway(f"{line} --out there --slurm --chunk 1 --array-limit 1 --partition short --time 5 "
                     "--sbatch=--account=lab")
        options = Path("sbatch.log").read_text().split()
        for option in ("--partition=short", "--time=5", "--account=lab"):
            self.assertEqual(options.count(option), 2, option)
        measure = {"pairs": int, "difference": dict, "regression": bool, **typed(NUMBER_OR_NULL, "a b p_value")}
        result = self.printed("compare here there --level 0.1 --tolerance 0.02", {
            "format": int, "regression": bool,
            "measures": typed(measure, "collision goal_missed uncomfortable trip_time max_jerk")})
        self.assertEqual((result["level"], result["tolerance"]), (0.1, 0.02))
        self.assertEqual(result["measures"]["collision"]["pairs"], 2)

    def test_falsify(self) -> None:
        shape = {"format": int, "found": bool, "runs": int}
        self.printed("falsify short.toml --runs 1 --method cross-entropy --search-seed 2 --seed 3 --jobs 1 "
                     f"--timeout 100 --vector-target auto --headless {EXAMPLES}", shape)
        self.printed("falsify short.toml --runs 1 --method random --set expect.outcome=goal --no-shrink "
                     "--out found.toml", {**shape, **typed(str, "problems file repeat")}, (1,))
        self.riskway("run found.toml --headless", (1,))

    def test_calibrate(self) -> None:
        # An ego that can hardly brake or steer creeps up on a blurred wall, so its risk rises through the wanted one
        # in small steps, however well it is driven.
        limits = {"max_acceleration": 0.01, "max_braking": 0.01, "max_steering_rate_deg": 0.1}
        write("risky.toml", {
            **SHORT, "duration": 1.5, "ego": {**SHORT["ego"], "speed": 0.5, "vehicle": limits},
            "prediction": {"object": {"position_noise": 1}},
            "actor": [{"id": "wall", "type": "object", "position": [4.4, 0], "length": 1, "width": 12}]})
        plan = {"scenario": str, "time": NUMBER, "claimed": ESTIMATE, "observed": ESTIMATE, "replays": int}
        self.printed("calibrate plans risky.toml --out plans --set planner.max_solves=1 --plans 1 --lowest 0.4 "
                     "--contacts 1 --replays 10 --seed 2", {"format": int, "plans": [plan]})
        coverage = {"type": str, "ahead": NUMBER_OR_NULL, "cases": int, "within": dict}
        for half in ("both", "first", "second"):
            self.printed(f"calibrate maps walkers.txt --out maps --half {half} --every 2 --set prediction.samples=256",
                         {"format": int, "coverage": [coverage]})
        for out in ("plans", "maps"):
            self.assert_written(f"{out}/calibration.json", f"{out}/reliability.svg")

    def test_fit(self) -> None:
        result = self.printed("fit pmf.csv --pad 4 --knots 7,6 --degree 2,3 --weights 5,4,1 --edges zero "
                              "--constraint none", {**FIT, "slices": [FIT_SLICE]})
        self.assertEqual([result[key] for key in ("knots", "degree", "weights", "edges")],
                         [[7, 6], [2, 3], [5, 4, 1], "zero"])
        array = "fit pmf.npy --cell 0.5,0.5 --origin 1,2 --time-step 2 --pad 3"
        self.printed(f"{array} --edges free --weights auto --constraint conservative", {**FIT, **FIT_SLICE})
        self.printed(f"{array} --knots search --constraint unit-volume",
                     {"knot_search": {"trials": [FIT_METRICS], "chosen": int}})
        sweep = {"trials": [FIT_METRICS], "front": [int], **typed(int, "min_mse balanced min_tv")}
        for point in ("min-mse", "balanced", "min-tv"):
            self.printed(f"{array} --weights {point}", {"weight_sweep": sweep})

    def test_risk(self) -> None:
        self.riskway("fit pmf.csv --pad 4 --out maps.json")
        self.assert_shape(read_json("maps.json"),
                          {"kind": str, "format": int, "maps": [{"weight": NUMBER, "slices": [SLICE]}]})
        Path("path.csv").write_text("t,x,y\n0,-5,0\n2,10,1\n")
        shape = {"format": int, "total": RISK, "obstacles": [RISK]}
        result = self.printed("risk path.csv maps.json maps.json@3,4,180 --radius 2 --alpha 0.9 --rule trapezoid",
                              shape)
        self.assertEqual((result["alpha"], [obstacle["radius"] for obstacle in result["obstacles"]]), (0.9, [2, 2]))
        self.printed("risk path.csv short.toml --rule swept --set gap=9", shape)

    def test_paper(self) -> None:
        # The smallest study takes half a minute, so it is stopped once it has accepted its flags and made its folder.
        words = "paper --out study --starts 2 --seed 2".split()
        with subprocess.Popen([RISKWAY, *words], env=ENVIRONMENT, stdout=subprocess.DEVNULL) as study:
            while study.poll() is None and not Path("study").is_dir():
                time.sleep(0.02)
            time.sleep(0.1)
            status = study.poll()
            study.kill()
        self.assertIn(status, (None, 0))
        self.assertTrue(Path("study").is_dir())
        note_flags(words)


class Keys(Case):
    def assert_arrived(self, given: Any, logged: Any, where: str = "") -> None:
        if isinstance(given, dict):
            for key, value in given.items():
                self.assertIn(key, list(logged), where)
                self.assert_arrived(listed(value) if key == "action" else value, logged[key], f"{where}.{key}")
        elif isinstance(given, list):
            if isinstance(given[0], dict) and "id" in given[0]:
                by_id = {entry["id"]: entry for entry in logged}
                logged = [by_id[entry["id"]] for entry in given]
            # The log adds a heading to a track's rows.
            self.assertLessEqual(len(given), len(logged), where)
            for index, value in enumerate(given):
                self.assert_arrived(value, logged[index], f"{where}[{index}]")
        else:
            self.assertAlmostEqual(given, logged, msg=where)

    def run_scenario(self, scenario: Table, recorded: Table, flags: str = "") -> Any:
        """Runs it, finds `recorded` in the log's header, and returns that header's scenario."""
        write("keys.toml", scenario)
        self.riskway(f"run keys.toml --headless --out run {flags}")
        logged = read_lines("run/run.jsonl")[0]["scenario"]
        self.assert_arrived(recorded, logged)
        for name, table in tables_of(scenario):
            used.update((name, key) for key in table)
            used.update((name, item) for key, value in flat(table) for item in (key, f"{key}={value}"))
        return logged

    def test_settings(self) -> None:
        self.run_scenario(SETTINGS, SETTINGS)

    def test_settings_by_flag(self) -> None:
        flags = ("--set " + shlex.quote(f"{key}={toml(value)}") for key, value in flat(SETTINGS))
        self.run_scenario(SHORT, SETTINGS, " ".join(flags))

    def test_traffic(self) -> None:
        # The header has the values of parameters, and the whole centerlines of lanes.
        logged = self.run_scenario(TRAFFIC, {
            **TRAFFIC,
            "parameters": {"gap": 10, "pace": 1.3, "hard": 6, "plain": 3.5, "derived": 8},
            "lane": [{"id": "road"}, {"id": "left", "width": 3.2}],
        })
        lines = {lane["id"]: lane["centerline"] for lane in logged["lane"]}
        self.assert_arrived([3.5, 7], [lines["left"][0][1], lines["against"][0][1]])
        self.assertGreater(lines["against"][0][0], lines["against"][-1][0])
        self.assertIn([54, 0], [[round(x, 3), round(y, 3)] for x, y in lines["side"]])
        self.assert_shape(read_json("run/summary.json")["event_times"], typed(NUMBER, "first second"))

    def test_named_values(self) -> None:
        planners = [{"kind": kind} for kind in ("chance", "keep_out", "paper", "sampling")]
        for planner in (*planners, {"solver": "auto"}, {"solver": "ipopt"}):
            changes = {"extends": "short.toml", "planner": planner, "ego": {"dynamics": {"model": "kinematic"}}}
            self.run_scenario({"format": 1, **changes},
                              {"planner": {**SHORT["planner"], **planner}, "ego": changes["ego"]})

    def test_recording_as_csv(self) -> None:
        Path("cars.csv").write_text("t,id,x,y,type,shape,heading,speed,length,width\n"
                                    "0,7,20,5,car,box,0,2,4,2\n1,7,22,5,car,box,0,2,4,2\n")
        recording = {"recording": {"file": "cars.csv", "format": "csv"}}
        self.run_scenario({**SHORT, **recording},
                          {**recording, "actor": [{"id": "recorded-7", "type": "car", "length": 4}]})

    def test_commonroad(self) -> None:
        self.run_scenario(COMMONROAD, COMMONROAD)
        self.assert_written("run/solution.xml")
        self.riskway("check street.xml --set commonroad.problem=6")

    def test_expectations(self) -> None:
        examples = {str: "goal", bool: True}
        expect = {key: examples.get(kind, {"above": -1, "below": 9}) for key, kind in flat(METRICS)}
        write("expect.toml", {**SHORT, "expect": expect})
        self.riskway("check expect.toml")
        for outcome in ("collision", "off_road"):
            self.riskway(f"check short.toml --set expect.outcome={outcome}")

    def test_example_programs(self) -> None:
        kinds = {"planner": {"kind": "process"}, "prediction": {"kind": "process"}}
        self.run_scenario({**SHORT, **kinds}, kinds, EXAMPLES)
        manoeuvres = read_lines("run/run.jsonl")[1]["predictions"][0]["manoeuvres"]
        self.assertEqual({manoeuvre["name"] for manoeuvre in manoeuvres}, {"walk", "stop"})

    def test_protocol(self) -> None:
        actors = [{"id": name, "type": "car", "position": [8 + 2 * k, 3]} for k, name in enumerate("abc")]
        probe = HERE / "protocol_probe.py"
        self.run_scenario({**SHORT, "actor": actors, "road": SETTINGS["road"]}, {},
                          f"{programs(probe, probe)} --set planner.risk_budget=0.5")
        manoeuvre = {"name": str, "weight": NUMBER, "means": [[NUMBER]], "covariances": [[NUMBER]], "slices": [SLICE]}
        own: Table = {"planner": {"predictions": [{"id": str, "manoeuvres": [manoeuvre]}]},
                      "predictor": {"actors": [{"history": [[NUMBER]]}]}}
        for role, shape in own.items():
            start, *cycles = read_lines(f"{role}.jsonl")
            self.assert_arrived({"message": "start", "protocol": 1, "role": role, "seed": 1, "period": 0.1, "delay": 0,
                                 "cruise_speed": 5, "step": 0.25, "nodes": 9, "goal": SHORT["goal"],
                                 "road": SETTINGS["road"], "risk_budget": 0.5}, start)
            self.assert_shape(start, {"vehicle": dict.fromkeys([*SETTINGS["ego"]["vehicle"], "rear_share"], NUMBER),
                                      "lanes": [{"id": str, "centerline": [[NUMBER]], "width": NUMBER, "links": list}]})
            self.assert_shape(cycles, [{"message": str, "t": NUMBER, "ego": EGO,
                                        "actors": [{**ACTOR, "acceleration": NUMBER, "motion_known": bool}]}])
            self.assert_shape(cycles, [shape])
        self.assert_arrived({"fallback": "probing", "control": [-1, 0]}, read_lines("run/run.jsonl")[1])


class Usage(unittest.TestCase):
    """Classes run in the order of their names, so this one sees what the others have used."""

    def test_every_flag_was_used(self) -> None:
        self.assertEqual(frozen("flags.txt") - used, set())

    def test_every_key_was_used(self) -> None:
        self.assertEqual(frozen("keys.txt") - used, set())


if __name__ == "__main__":
    unittest.main()
