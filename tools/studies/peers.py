#!/usr/bin/env python3
"""Times the paper's fit and optimal control problem in SciPy and CasADi and in riskway_bench, and prints the ratios.

It needs numpy, scipy and casadi, which nothing else in riskway does.
"""

from __future__ import annotations

import argparse
import json
import math
import os
import statistics
import subprocess
import tempfile
import timeit
from collections.abc import Callable
from pathlib import Path
from typing import Any

for pool in ("OMP", "OPENBLAS", "MKL"):
    os.environ[f"{pool}_NUM_THREADS"] = "1"  # read when the libraries load

import casadi
import numpy as np
from scipy.interpolate import BSpline
from scipy.linalg import cholesky, solve_triangular
from scipy.optimize import nnls

Array = Any

# As in bench/paper_bench.cpp and planner/paper_ocp.hpp.
KNOTS = (20, 25)
TV_OVER_MSE = 3.0
NODES, STEP = 16, 1 / 3
OBSTACLES = ((10, -10, math.pi / 2), (20, 40, -math.pi / 2))
GOAL_X, RADIUS, WHEELBASE, CONTROL_WEIGHT = 60.0, 3.0, 2.7, 1e-6


def write_fan_of_cars(file: Path) -> None:
    """The PMFs, in 1 m cells, of a car at about 7 m/s that drives an arc of uncertain curvature."""
    stream, count = np.random.default_rng(0), 200_000
    speed, curvature = stream.uniform(5, 9, count), stream.laplace(0, 0.012, count).clip(-0.05, 0.05)
    start = stream.normal(0, 0.3, (2, count))
    edges = np.arange(-9, 54), np.arange(-38, 39)
    rows = ["t,x,y,p"]
    for time in STEP * np.arange(NODES):
        end = (np.exp(1j * curvature * speed * time) - 1) / (1j * curvature)
        counts = np.histogram2d(end.real + start[0], end.imag + start[1], edges)[0]
        rows += [f"{time},{edges[0][i] + 0.5},{edges[1][j] + 0.5},{n / count}" for (i, j), n in np.ndenumerate(counts)]
    file.write_text("\n".join(rows))


class SciPyFit:
    """Non-negative least squares with zero edges. The matrix is factored once, outside the timing."""

    def __init__(self, centres: list[Array]) -> None:
        self.knots, self.bases, grams, rough, counted = [], [], [], [], []
        for axis, count in zip(centres, KNOTS):
            half_cell = (axis[1] - axis[0]) / 2
            self.knots.append(np.pad(np.linspace(axis[0] - half_cell, axis[-1] + half_cell, count), 3, "edge"))
            basis = BSpline.design_matrix(axis, self.knots[-1], 3).toarray()[:, 3:-3]
            size = basis.shape[1]
            self.bases.append(basis)
            grams.append(basis.T @ basis)
            rough.append(2 * np.eye(size) - np.eye(size, k=1) - np.eye(size, k=-1))
            counted.append(np.eye(size))
        variation = np.kron(rough[0], counted[1]) + np.kron(counted[0], rough[1])
        self.upper = cholesky(np.kron(*grams) + TV_OVER_MSE * variation)
        self.knot_cell_area = math.prod(knots[4] - knots[3] for knots in self.knots)

    def coefficients(self, pmf: Array) -> Array:
        projected = self.bases[0].T @ pmf @ self.bases[1]
        inner, _ = nnls(self.upper, solve_triangular(self.upper, projected.ravel(), trans="T"), maxiter=10**5)
        return np.pad(inner.reshape(projected.shape), 3) / (inner.sum() * self.knot_cell_area)


def casadi_ocp(fit: SciPyFit, maps: list[Array], solver: str, rings: int) -> Callable[[], float]:
    """One cold solve, which returns the objective. A disk is `rings` of 12 points, or with 0 just its centre."""
    radii = RADIUS * np.sqrt((np.arange(rings) + 0.5) / max(rings, 1))
    points = np.outer(radii, np.exp(2j * math.pi * np.arange(12) / 12)).ravel() if rings else np.zeros(1, complex)
    offsets = np.array([points.real, points.imag])

    pose, inputs = casadi.SX.sym("pose", 3), casadi.SX.sym("inputs", 2)
    turn = STEP * inputs[0] * casadi.tan(inputs[1]) / WHEELBASE
    # With a constant yaw rate, a Runge-Kutta step is Simpson's rule.
    travel = [STEP * inputs[0] / 6 * (f(pose[2]) + 4 * f(pose[2] + turn / 2) + f(pose[2] + turn))
              for f in (casadi.cos, casadi.sin)]
    advance = casadi.Function("advance", [pose, inputs], [pose + casadi.vertcat(*travel, turn)])

    opti = casadi.Opti()
    objective, state = 0, opti.variable(3)
    for node, coefficients in enumerate(maps):
        density = casadi.Function.bspline("density", [k.tolist() for k in fit.knots], coefficients.T.ravel().tolist(),
                                          [3, 3], 1, {}).map(len(points))
        weight = STEP * (0.5 if node in (0, NODES - 1) else 1) * math.pi * RADIUS**2 / len(points)
        for x, y, heading in OBSTACLES:
            to_local = np.array([[math.cos(heading), math.sin(heading)], [-math.sin(heading), math.cos(heading)]])
            objective += weight * casadi.sum2(density(to_local @ (state[:2] - np.array([x, y])) + offsets))
        opti.set_initial(state[0], GOAL_X * node / (NODES - 1))
        if node == NODES - 1:
            opti.subject_to(state[:2] == np.array([GOAL_X, 0]))
            break
        control, following = opti.variable(2), opti.variable(3)
        opti.set_initial(control[0], GOAL_X / (STEP * (NODES - 1)))
        objective += CONTROL_WEIGHT * STEP * casadi.sumsqr(control)
        opti.subject_to(following == advance(state, control))
        opti.subject_to(opti.bounded(np.array([0, -0.6]), control, np.array([30, 0.6])))
        if node == 0:
            opti.subject_to(state == 0)
        state = following

    opti.minimize(1000 * objective)  # the solvers' tolerances suit an objective of order 1
    quiet = {"print_level": 0, "sb": "yes"} if solver == "ipopt" else {"print_level": 0}
    structure = {"structure_detection": "auto"} if solver == "fatrop" else {}
    opti.solver(solver, {"print_time": False, "error_on_fail": True, solver: quiet, **structure})
    solve = opti.to_function("solve", [], [objective])
    return lambda: float(solve.call([])[0])


def median_ms(work: Callable[[], object]) -> float:
    return 1000 * statistics.median(timeit.repeat(work, number=1, repeat=9))


def compare(file: Path, program: str) -> None:
    table = np.loadtxt(file, delimiter=",", skiprows=1)
    centres = [np.unique(table[:, column]) for column in (1, 2)]
    pmfs = table[np.lexsort(table.T[2::-1]), 3].reshape(NODES, *map(len, centres))
    fit = SciPyFit(centres)
    maps = [fit.coefficients(pmf) for pmf in pmfs]
    disk = casadi_ocp(fit, maps, "ipopt", rings=3)
    peers: dict[str, tuple[str, Callable[[], object]]] = {
        "fit_series": ("SciPy's NNLS", lambda: [fit.coefficients(pmf) for pmf in pmfs]),
        "paper_ocp/ipopt": ("CasADi and IPOPT, 36 points a disk", disk),
        "paper_ocp/riccati": ("CasADi and fatrop, one look-up", casadi_ocp(fit, maps, "fatrop", rings=0)),
    }
    command = [program, "--benchmark_filter=fit_series|paper_ocp", "--benchmark_format=json"]
    output = subprocess.check_output(command, env={**os.environ, "RISKWAY_OCCUPANCY": str(file)})
    for ours in json.loads(output)["benchmarks"]:
        if ours.get("error_occurred"):
            raise SystemExit(f"error: {ours['name']}: {ours['error_message']}")
        name, work = peers[ours["name"]]
        theirs = median_ms(work)
        took = ours["real_time"]
        print(f"{ours['name']}: {took:.3g} ms; {name}: {theirs:.3g} ms; {theirs / took:.1f} times")
        if "objective" in ours:
            print(f"  objective {ours['objective']:.4g}; CasADi's with 36 points a disk {disk():.4g}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("occupancy", type=Path, nargs="?", help="rows of t,x,y,p for every cell at 16 times over 5 s")
    parser.add_argument("--program", default=str(Path(__file__).resolve().parents[2] / "build" / "riskway_bench"))
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        file = arguments.occupancy or Path(folder) / "cars.csv"
        if not arguments.occupancy:
            write_fan_of_cars(file)
        compare(file, arguments.program)


if __name__ == "__main__":
    main()
