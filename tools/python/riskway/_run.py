from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import Any, Literal

from riskway import _core
from riskway._source import Path, Settings, Source, path_bytes, warn_of


@contextlib.contextmanager
def _pinned(target: str) -> Iterator[None]:
    before = _core.vector_target()
    if target in ("auto", before):
        yield
        return
    _core.pin_vector_target(target)
    try:
        yield
    finally:
        _core.pin_vector_target(before)


def run(path: Path, *, set: Settings = None, seed: int | None = None, draw: bool = False, out: Path | None = None,
        log: Literal["compact", "full"] = "compact", report: bool = False, threads: int = 1,
        vector_target: str = "auto", planner: Any = None, predictor: Any = None, planner_command: str = "",
        predictor_command: str = "", program_timeout: float = 10) -> dict[str, Any]:
    """Runs a scenario in closed loop, and returns what summary.json holds. The options are those of `riskway run`.

    Args:
        path: A scenario of any format.
        set: Values by their dotted keys, or texts of the form KEY=VALUE.
        out: The run's folder. Without one, nothing is written.
        vector_target: Holds for the whole process until the call returns.
        planner: The name of a kind, or an object with the method `plan(cycle)`, which returns the controls. It may also
            have `start(setup)` and `end(message)`. Their messages and answers are those of a program.
        predictor: The same, with the method `predict(cycle)`.

    Raises:
        InputError: The scenario or an option cannot be used.
    """
    if log not in ("compact", "full"):
        raise ValueError(f"log must be 'compact' or 'full', not {log!r}")
    if out is None and (report or log == "full"):
        raise ValueError("a report or a full log needs a folder as out")
    source = Source(path, set, seed, draw, planner, predictor, planner_command, predictor_command, program_timeout)
    folder = None if out is None else path_bytes(out)
    with _pinned(vector_target):
        summary, messages = _core.run(source, folder, log == "full", threads)
        if report and folder is not None:
            _core.write_report(folder)
    warn_of(messages)
    return summary
