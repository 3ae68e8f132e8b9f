import math
import pickle

import numpy as np
import pytest

from riskway import riskmap

X, Y = np.ogrid[-6:10:0.2, -5:5:0.25]
MASS = np.stack([np.exp(-((X - t) ** 2 / 0.5 + Y**2 / 0.32)) for t in range(4)])
LAYOUT = {"cell": (0.2, 0.25), "origin": (-6, -5), "time_step": 0.5}


@pytest.fixture(scope="module")
def walker():
    return riskmap.fit(MASS, knots=(60, 40), weights=(1, 0.01, 0), **LAYOUT)


def test_the_fit_is_the_programs_whatever_the_arrays_layout(program):
    np.save("mass.npy", MASS)
    program("fit", "mass.npy", "--cell", "0.2,0.25", "--origin=-6,-5", "--time-step", "0.5", "--knots", "20,12",
            "--degree", "3,2", "--weights", "2.5,7.5,0", "--edges", "zero", "--out", "maps.json")
    (theirs,) = riskmap.read_maps("maps.json")
    for mass in (MASS, np.asfortranarray(MASS), MASS.astype(np.float32), MASS.tolist()):
        ours = riskmap.fit(mass, knots=(20, 12), degree=(3, 2), **LAYOUT)
        np.testing.assert_allclose(ours.coefficients, theirs.coefficients, atol=1e-4)
        np.testing.assert_allclose(ours.means, theirs.means, atol=1e-4)


def test_a_map_is_the_normal_density(walker):
    np.testing.assert_allclose(walker.means, [[t, 0] for t in range(4)], atol=0.01)
    np.testing.assert_allclose(walker.covariances[0], np.diag([0.25, 0.16]), atol=0.02)
    assert riskmap.intensity(walker, 0.75, [[1.5, 0]]).value == pytest.approx(1 / (2 * math.pi * 0.2), rel=0.05)
    assert riskmap.exposure(walker, [0, 0.5, 1.5], [[0, 0], [1, 0], [3, 0]], 4) == pytest.approx(1.5, rel=0.01)
    assert riskmap.risk_measures([0.5, 0.5], 1).p_collision == pytest.approx(0.75)


def test_derivatives_agree_with_differences(walker):
    field = riskmap.RiskField([riskmap.Obstacle(walker, 1, 0.5)], radius=0.8, speed=3)
    points = np.random.default_rng(1).normal(1, 0.7, (50, 4))
    for function, size in ((lambda p: riskmap.intensity(walker, 0.6, p), 2), (lambda p: field.expected_count(1, p), 2),
                           (lambda p: field.encounters(np.arange(50) % 4, p[:, :2], p[:, 2:]), 4)):
        jets = function(points[:, :size])
        assert np.abs(jets.hessian).max() > 0.1
        for axis, step in enumerate(1e-6 * np.eye(size)):
            above, below = function(points[:, :size] + step), function(points[:, :size] - step)
            np.testing.assert_allclose(jets.gradient[:, axis], (above.value - below.value) / 2e-6, atol=1e-4)
            np.testing.assert_allclose(jets.hessian[:, axis], (above.gradient - below.gradient) / 2e-6, atol=1e-3)


def test_the_audit_of_a_box_that_slides_alongside(walker):
    poses = [[t, 1.4, math.pi / 2] for t in range(4)]
    result = riskmap.audit([riskmap.Obstacle(walker, radius=0.5, id="w")], poses, 1, 20, samples=20_000)
    assert result["actors"]["w"] == pytest.approx(0.1587, abs=0.015)  # it is one standard deviation away


def test_the_audit_follows_poses_between_the_slices():
    sharp = riskmap.fit(MASS[[0, 0]], knots=(60, 40), weights=(1, 0.01, 0), **{**LAYOUT, "time_step": 1})
    places = np.random.default_rng(1).normal(0, (0.5, 0.4), (10_000, 1, 2))
    t = np.linspace(0, 1, 201)
    swerve = 4 * np.sin(np.pi * t)

    def audited(y):
        poses = np.column_stack([12 * t - 6, y, 0 * t])
        gaps = np.linalg.norm(np.maximum(np.abs(places - poses[:, :2]) - 0.5, 0), axis=2).min(axis=1)
        result = riskmap.audit([riskmap.Obstacle(sharp, radius=0.3)], poses[::5], 1, 1, step=0.025, samples=20_000)
        assert result["probability"] == pytest.approx(np.mean(gaps < 0.3), abs=0.025)
        return result["probability"]

    assert audited(4 - swerve) > 0.8
    assert audited(4.5 - swerve) > 0.5
    assert audited(swerve) < 0.01


@pytest.mark.parametrize("protocol", [0, 4])
def test_maps_and_fields_can_be_pickled(walker, protocol):
    field = riskmap.RiskField([riskmap.Obstacle(walker, radius=0.3)], 1)
    twin, fitter = pickle.loads(pickle.dumps((field, riskmap.Fitter(MASS.shape[1:])), protocol))
    assert twin.expected_count(1, [[1.5, 0.4]]).value == field.expected_count(1, [[1.5, 0.4]]).value > 0.5
    np.testing.assert_array_equal(fitter.fit(MASS).means, riskmap.fit(MASS).means)


@pytest.mark.parametrize("bad", [np.nan, np.inf, -1e300, 1j, "1", None, [[1], [1, 2]], np.zeros((2, 3, 4, 5)),
                                 np.zeros((0, 5)), np.full((4, 2), np.nan), np.full((8, 8), -1.0)], ids=repr)
def test_no_bad_argument_passes(walker, bad):
    obstacles = [riskmap.Obstacle(walker, radius=0.3)]
    points, poses = np.zeros((4, 2)), np.zeros((4, 3))
    field = riskmap.RiskField(obstacles, 1)
    for call in (lambda: riskmap.fit(bad), lambda: riskmap.fit(MASS, cell=bad), lambda: riskmap.fit(MASS, origin=bad),
                 lambda: riskmap.intensity(walker, bad, points), lambda: riskmap.intensity(walker, 0, bad),
                 lambda: riskmap.intensity(bad, 0, points[0]), lambda: riskmap.exposure(walker, range(4), points, bad),
                 lambda: riskmap.RiskField([riskmap.Obstacle(walker, bad)], 1),
                 lambda: field.expected_count(bad, points),
                 lambda: field.encounters(0, points, bad), lambda: riskmap.audit(obstacles, bad, 1, 1),
                 lambda: riskmap.audit(obstacles, poses, bad, 1), lambda: riskmap.risk_measures([0.1], 1, bad),
                 lambda: walker.placed_at(bad)):
        with pytest.raises((TypeError, ValueError)):
            call()
