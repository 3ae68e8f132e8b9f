"""Intensity maps on NumPy arrays: the fit, the risk field, the risk measures and the audit. Units are SI."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from riskway import _core
from riskway._core import IntensityMap
from riskway._source import Path, path_bytes

__all__ = ["Fitter", "IntensityMap", "Jets", "Obstacle", "RiskField", "RiskMeasures", "audit", "expected_count",
           "exposure", "fit", "intensity", "read_maps", "risk_measures", "write_maps"]

Maps = IntensityMap | Iterable[IntensityMap]


class Jets(NamedTuple):
    """A function at n points, with its exact derivatives in d variables."""

    value: NDArray[np.float64]
    """(n,)"""
    gradient: NDArray[np.float64]
    """(n, d)"""
    hessian: NDArray[np.float64]
    """(n, d, d)"""


class Obstacle(NamedTuple):
    """A map for each manoeuvre, and a footprint along the maps' headings: a box that is grown by a radius."""

    maps: Maps
    length: float = 0
    width: float = 0
    radius: float = 0
    id: str = ""


class RiskMeasures(NamedTuple):
    """The paper's readings of a trajectory's risk, as `riskway risk` prints them."""

    poisson: float
    p_collision: float
    value_at_risk: int
    cvar: float
    tail_mean: float | None


def _listed(maps: Maps) -> list[IntensityMap]:
    listed = [maps] if isinstance(maps, IntensityMap) else list(maps)
    if not all(isinstance(one, IntensityMap) for one in listed):
        raise TypeError("maps must be an IntensityMap, or several")
    return listed


def _unpacked(obstacles: Iterable[Obstacle]) -> list[tuple[list[IntensityMap], float, float, float]]:
    listed = list(obstacles)
    if not all(isinstance(one, Obstacle) for one in listed):
        raise TypeError("each obstacle must be an Obstacle, as in Obstacle(maps, radius=0.3)")
    return [(_listed(one.maps), one.length, one.width, one.radius) for one in listed]


def _pair(value: Any, name: str, kinds: str = "iuf") -> Any:
    array = np.asarray(value)
    if array.shape not in ((), (2,)) or array.dtype.kind not in kinds:
        raise TypeError(f"{name} must be one {'' if 'f' in kinds else 'whole '}number or two, not {value!r}")
    return array.tolist() if array.ndim else [array.item()] * 2


def _for_each(values: ArrayLike, points: ArrayLike) -> ArrayLike:
    return np.full(np.shape(points)[:1], values) if np.ndim(values) == 0 else values


class Fitter:
    """Fits B-spline densities to PMFs of one shape. Making it takes longer than a fit, so keep it.

    Args:
        cells: The number of cells along x and y.
        knots: Along x and y; by default about one for three cells.
        degree: 2 or 3.
        weights: Of the squared error, the total variation and the Tikhonov term.
        edges: With "zero" the map joins the plane smoothly, as a risk field needs.
    """

    def __init__(self, cells: Sequence[int], *, knots: int | Sequence[int] | None = None,
                 degree: int | Sequence[int] = 3, weights: Sequence[float] = (2.5, 7.5, 0),
                 edges: Literal["zero", "free"] = "zero") -> None:
        if edges not in ("zero", "free"):
            raise ValueError(f"edges must be 'zero' or 'free', not {edges!r}")
        self._arguments = (_pair(cells, "cells", "iu"), None if knots is None else _pair(knots, "knots", "iu"),
                           _pair(degree, "degree", "iu"), weights, edges == "zero")
        self._core = _core.Fitter(*self._arguments)

    def __getstate__(self) -> Any:
        return self._arguments

    def __setstate__(self, arguments: Any) -> None:
        self._arguments, self._core = arguments, _core.Fitter(*arguments)

    def fit(self, mass: ArrayLike, *, cell: float | Sequence[float] = 1, origin: Sequence[float] = (0, 0),
            time_step: float = 1, start: float = 0) -> IntensityMap:
        """Fits masses that are indexed [x, y] or [t, x, y]. Each slice is scaled to a volume of 1.

        `origin` is the centre of the first cell, and `start` the time of the first slice.
        """
        array = np.asarray(mass)
        stack = array[None] if array.ndim == 2 else array
        return self._core.fit(stack, _pair(origin, "origin"), _pair(cell, "cell"), start, time_step)


def fit(mass: ArrayLike, *, cell: float | Sequence[float] = 1, origin: Sequence[float] = (0, 0), time_step: float = 1,
        start: float = 0, **options: Any) -> IntensityMap:
    """Makes a `Fitter` with the options, and uses it once."""
    shape = np.shape(mass)
    if len(shape) not in (2, 3):
        raise ValueError(f"mass must be indexed [x, y] or [t, x, y], but has the shape {shape}")
    return Fitter(shape[-2:], **options).fit(mass, cell=cell, origin=origin, time_step=time_step, start=start)


def read_maps(file: Path) -> list[IntensityMap]:
    """Reads a file from `write_maps` or `riskway fit --out`."""
    return _core.read_maps(path_bytes(file))


def write_maps(file: Path, maps: Maps) -> None:
    """Saves one obstacle's maps. It replaces no other kind of file."""
    _core.write_maps(path_bytes(file), _listed(maps))


def intensity(maps: Maps, times: ArrayLike, points: ArrayLike) -> Jets:
    """The obstacle centres for each m² at rows of x and y. `times` is one time, or one for each point.

    Before a map's first slice and after its last, that slice holds.
    """
    return Jets(*_core.read_maps_at(_listed(maps), _for_each(times, points), points, None))


def expected_count(maps: Maps, times: ArrayLike, points: ArrayLike, radius: float) -> Jets:
    """The expected number of obstacle centres within `radius` of each point."""
    return Jets(*_core.read_maps_at(_listed(maps), _for_each(times, points), points, radius))


def exposure(maps: Maps, times: ArrayLike, points: ArrayLike, radius: float, *, swept: bool = True) -> float:
    """The integral of `expected_count` over time along a path (s): between its points too, or else at them alone."""
    return _core.exposure(_listed(maps), times, points, radius, swept)


def risk_measures(exposures: ArrayLike, duration: float, alpha: float = 0.95) -> RiskMeasures:
    """From each obstacle's `exposure` along a path that lasts `duration`."""
    return RiskMeasures(*_core.risk_measures(exposures, duration, alpha))


class RiskField:
    """What a disk of the ego meets, as a twice differentiable cost. Node k is the time of the maps' slice k.

    Args:
        obstacles: Their maps have zero edges, and slices at the same equal steps from the time 0.
        radius: Of the disk.
        speed: The fastest that the disk will move, which sets how finely `encounters` sweeps.
    """

    def __init__(self, obstacles: Iterable[Obstacle], radius: float, speed: float = 0) -> None:
        self._arguments = (list(obstacles), radius, speed)
        self._core = _core.RiskField(_unpacked(self._arguments[0]), radius, speed)

    def __reduce__(self) -> tuple[Any, ...]:
        return RiskField, self._arguments

    def expected_count(self, nodes: ArrayLike, points: ArrayLike) -> Jets:
        """The expected number of footprints that touch the disk. `nodes` is one node, or one for each point."""
        return Jets(*self._core.expected_count(_for_each(nodes, points), points))

    def encounters(self, nodes: ArrayLike, points: ArrayLike, velocities: ArrayLike) -> Jets:
        """The planner's risk term, with derivatives in x, y and the velocity.

        Summed over the nodes, driving through an obstacle gives about 1 at any speed. It is no probability.
        """
        return Jets(*self._core.encounters(_for_each(nodes, points), points, velocities))


def audit(obstacles: Iterable[Obstacle], poses: ArrayLike, length: float, width: float, *, step: float | None = None,
          samples: int = 4096, seed: int = 1) -> dict[str, Any]:
    """The probability that a box touches any obstacle, counted on futures that are drawn from the maps.

    `poses` are rows of x, y and heading from the time 0, `step` seconds apart; by default as far as the maps' slices.
    The result has `probability`, its 95 % `interval`, `samples`, and `actors` by their ids or else their numbers.
    """
    listed = list(obstacles)
    unpacked = _unpacked(listed)
    names = [one.id or str(number) for number, one in enumerate(listed)]
    if len(set(names)) < len(names):
        raise ValueError("two obstacles have the same id")
    result = _core.audit(unpacked, poses, step, length, width, samples, seed % 2**64)
    result["actors"] = {names[int(number)]: share for number, share in result["actors"].items()}
    return result
