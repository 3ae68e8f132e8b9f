import copy
import os
import signal
import threading
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import riskway

CROSSING = "scenarios/random_crossing.toml"


def timeless(summary):
    return {key: value for key, value in summary.items() if key != "timing"}


class Braking:
    """Brakes harder in each cycle, so a copy has to remember."""

    def start(self, setup):
        self.rate, self.cycles, self.outcome = setup["options"].get("rate", 0.1), 0, None

    def plan(self, cycle):
        self.cycles += 1
        return {"controls": np.array([[-self.rate * self.cycles, 0]]), "info": {"cycles": np.int64(self.cycles)}}

    def end(self, message):
        self.outcome = message["outcome"]


@pytest.mark.parametrize("path", [CROSSING, "tests/samples/inputs/street.xml", "tests/samples/inputs/walker.xosc"])
@pytest.mark.filterwarnings("ignore")
def test_a_run_gives_the_programs_results(program, path):
    theirs = program("run", path, "--seed", "5", "--draw", "--set", "planner.weights.risk=100", "--out", "theirs")
    ours = riskway.run(path, seed=5, draw=True, set={"planner.weights.risk": 100}, out="ours")
    assert timeless(ours) == timeless(theirs)
    assert Path("ours/tracks.csv").read_text() == Path("theirs/tracks.csv").read_text()


def test_bad_input_has_the_programs_message(program):
    for arguments, options in ((["none.toml"], {}), ([CROSSING, "--set", "ego.sped=1"], {"set": {"ego.sped": 1}})):
        with pytest.raises(riskway.InputError) as raised:
            riskway.run(arguments[0], **options)
        assert f"error: {raised.value}\n" == program("run", *arguments)


def test_an_object_plans_and_its_run_reads_back_as_tables():
    planner = Braking()
    summary = riskway.run(CROSSING, planner=planner, set={"planner.options.rate": 0.2, "duration": 1}, out="o")
    assert summary["final_speed"] == pytest.approx(8 - 0.1 * 0.2 * 55)
    assert planner.outcome == "timeout"
    run = riskway.read_run("o")
    assert run.summary == summary
    assert list(pd.DataFrame(run.cycles)["info"]) == [{"cycles": k} for k in range(1, 11)]
    pd.testing.assert_frame_equal(pd.DataFrame(run.tracks), pd.read_csv("o/tracks.csv").drop(columns="shape"),
                                  check_dtype=False)


def test_an_object_predicts():
    class InTheWay:
        def predict(self, cycle):
            cloud = {"means": np.tile([6.0, 0], (21, 1)), "covariances": np.tile([0.01, 0, 0.01], (21, 1))}
            return [{"id": "near", "gaussians": [cloud]}]

    simulation = riskway.Simulation(CROSSING, predictor=InTheWay())
    assert simulation.step([0, 0]).audit["actors"]["near"] == pytest.approx(1)


@pytest.mark.parametrize("answer, error", [(lambda: 1 / 0, ZeroDivisionError), (lambda: [[np.nan, 0]], ValueError),
                                           (lambda: np.zeros((3, 5)), RuntimeError), (lambda: None, RuntimeError),
                                           (object, TypeError)])
def test_a_planners_mistakes_become_exceptions(answer, error):
    with pytest.raises(error):
        riskway.run(CROSSING, planner=lambda cycle: answer(), threads=2)


def test_a_copy_goes_on_identically_with_a_planner_of_its_own():
    simulation = riskway.Simulation(CROSSING, planner=Braking(), seed=3)
    for _ in range(5):
        simulation.step()
    twin = copy.copy(simulation)
    for one in (simulation, twin):
        for _ in range(10):
            one.step()
    assert twin.truth() == simulation.truth()
    assert twin.truth()["ego"]["speed"] == pytest.approx(8 - 0.01 * 120)


def test_what_offers_no_copy_is_named():
    locked = Braking()
    locked.lock = threading.Lock()
    for options, message in (({"planner": locked}, "offers no copy"), ({"planner": lambda _: [[0, 0]]}, "function"),
                             ({"planner_command": "python3 tools/examples/planner.py"}, "a process of its own")):
        with pytest.raises(RuntimeError, match=message):
            riskway.Simulation(CROSSING, **options).copy()


def test_a_callback_cannot_enter_its_own_simulation():
    simulation = riskway.Simulation(CROSSING, planner=lambda cycle: simulation.step())
    with pytest.raises(RuntimeError, match="at work in another call"):
        simulation.step()
    simulation.step([0, 0])
    assert simulation.time == pytest.approx(0.1)


def test_a_long_run_lets_other_threads_go_on_and_stops_on_ctrl_c():
    def interrupt():
        while not Path("o/run.jsonl").exists():
            time.sleep(0.01)
        os.kill(os.getpid(), signal.SIGINT)

    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        riskway.run(CROSSING, set={"duration": 2000, "goal.position": [9000, 0], "ego.cruise_speed": 1}, out="o")
    assert riskway.read_run("o").summary is None


def test_a_campaign_reads_back_with_its_types(program):
    program("sweep", CROSSING, "--runs", "3", "--set", "name='=1,2'", "--set", "duration=0.3", "--out", "c")
    table = pd.DataFrame(riskway.read_campaign("c").results)
    assert list(table["seed"]) == [1, 2, 3] and set(table["scenario"]) == {"=1,2"}
    assert table["passed"].dtype == bool and table["parameters.near"].dtype == float
    with pytest.raises(riskway.InputError, match="rates.json"):
        riskway.read_campaign(".")


def test_a_nested_set_keeps_the_tables_other_keys():
    summary = riskway.run("tests/samples/format-1/scenario.toml", set={"expect": {"fallbacks": 0}})
    assert summary["outcome"] == "timeout" and summary["passed"]
