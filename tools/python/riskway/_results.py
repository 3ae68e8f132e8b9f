"""Runs and campaigns, read back as tables. A table maps each column's name to an array, as pandas.DataFrame takes."""

from __future__ import annotations

import csv
import dataclasses
import json
import pathlib
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from riskway import _core
from riskway._errors import InputError
from riskway._source import Path, path_bytes

Table = dict[str, NDArray[Any]]

TEXT_COLUMNS = {"id", "type", "fallback", "info", "scenario", "planner", "outcome", "problems", "warnings",
                "nearest_actor", "no_route", "vector_target"}


@dataclasses.dataclass(frozen=True)
class Run:
    """A run's folder. Units are SI, and angles are in radians."""

    summary: dict[str, Any] | None
    """None if the run has not ended."""
    tracks: Table
    """The true state of the ego and each actor: t, id, type, x, y, heading, speed, length and width."""
    cycles: Table
    """The ego's state, its first control, and the plan's risk, audited probability, fallback and info."""
    plans: Table
    """The states of each cycle's plan: t, ahead, x, y, heading, speed and steering."""


@dataclasses.dataclass(frozen=True)
class Campaign:
    """The folder of a finished `riskway sweep`."""

    results: Table
    """results.csv. A number that a run lacks is NaN, and true and false then count as 1 and 0."""
    rates: dict[str, Any]
    """rates.json."""


def _document(file: pathlib.Path) -> dict[str, Any]:
    try:
        document: dict[str, Any] = json.loads(file.read_bytes())
        if document["format"] > 1:
            raise ValueError(f"its format is {document['format']}, which needs a newer riskway")
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{file}: cannot read it: {error}") from None
    return document


def read_run(folder: Path) -> Run:
    """Reads what `run` has written to `out`. It raises InputError, with the file and line, if that is damaged."""
    tracks, cycles, plans = (
        {name: np.array(values, object if name in TEXT_COLUMNS else float) for name, values in table.items()}
        for table in _core.read_run(path_bytes(folder)))
    summary = pathlib.Path(folder) / "summary.json"
    return Run(_document(summary) if summary.exists() else None, tracks, cycles, plans)


def _column(name: str, cells: Sequence[str]) -> NDArray[Any]:
    if name not in TEXT_COLUMNS:
        if set(cells) <= {"true", "false"}:
            return np.array([cell == "true" for cell in cells], bool)
        for kind in (np.int64, np.float64):
            try:
                return np.array([{"": "nan", "true": "1", "false": "0"}.get(cell, cell) for cell in cells], kind)
            except (ValueError, OverflowError):
                continue
    # An apostrophe in front keeps a spreadsheet from running a text.
    return np.array([cell.removeprefix("'") for cell in cells], object)


def read_campaign(folder: Path) -> Campaign:
    """Reads what `riskway sweep` has written to `--out`. It raises InputError if that is unfinished or damaged."""
    rates = _document(pathlib.Path(folder) / "rates.json")
    file = pathlib.Path(folder) / "results.csv"
    try:
        with file.open(newline="", encoding="utf-8-sig", errors="replace") as stream:
            columns = list(zip(*filter(None, csv.reader(stream)), strict=True))
        results = {name: _column(name, cells) for name, *cells in columns}
        if len(results["run"]) != rates["all"]["runs"]:
            raise ValueError(f"it has {len(results['run'])} rows for {rates['all']['runs']} runs")
    except (OSError, ValueError, KeyError, csv.Error) as error:
        raise InputError(f"{file}: it is not as riskway wrote it ({error}); repeat the sweep command") from None
    return Campaign(results, rates)
