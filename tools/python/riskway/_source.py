"""From Python's arguments to those of the command line."""

from __future__ import annotations

import json
import operator
import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from riskway._channel import Channel

Path = str | os.PathLike[str]
Settings = Mapping[str, Any] | Iterable[str] | None


def path_bytes(path: Path) -> bytes:
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise ValueError("a path cannot hold a null byte")
    return encoded


def _toml(value: Any) -> str:
    if isinstance(value, (np.ndarray, np.generic)):
        return _toml(value.tolist())
    if isinstance(value, (str, bool, os.PathLike)):
        return json.dumps(value, ensure_ascii=False, default=os.fspath)
    if isinstance(value, (int, float)):
        return repr(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_toml(str(key))} = {_toml(inner)}" for key, inner in value.items()) + "}"
    if isinstance(value, (list, tuple)):
        return "[" + ", ".join(map(_toml, value)) + "]"
    raise TypeError(f"a scenario cannot hold {value!r}")


def overrides_of(settings: Settings) -> list[str]:
    """As for --set."""
    if isinstance(settings, Mapping):
        return [f"{key}={_toml(value)}" for key, value in settings.items()]
    return [settings] if isinstance(settings, str) else list(settings or ())


def warn_of(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, stacklevel=3)


class Source:
    """All that makes a scenario. The extension module reads its attributes."""

    def __init__(self, path: Path, settings: Settings, seed: int | None, draw: bool, planner: Any = None,
                 predictor: Any = None, planner_command: str = "", predictor_command: str = "",
                 program_timeout: float = 10) -> None:
        self.file = path_bytes(path)
        self.draw = bool(draw)
        self.case_seed: int | None = None  # draws a case of a variation file
        self.planner_command = os.fsencode(planner_command)
        self.predictor_command = os.fsencode(predictor_command)
        self.program_timeout = float(program_timeout)
        self.channels: dict[str, Channel] = {}
        kinds = []
        for role, table, agent, command in (("planner", "planner", planner, planner_command),
                                            ("predictor", "prediction", predictor, predictor_command)):
            if agent is not None and command:
                raise TypeError(f"give either {role} or {role}_command")
            if agent is not None and not isinstance(agent, str):
                self.channels[role] = Channel(role, agent)
            if agent is not None or command:
                kinds.append(f"{table}.kind={_toml(agent if isinstance(agent, str) else 'process')}")
        if seed is not None and abs(operator.index(seed)) >= 2**63:
            raise ValueError(f"the seed must be below 2**63, not {seed}")
        seeds = [] if seed is None else [f"seed={operator.index(seed)}"]
        self.overrides = [os.fsencode(text) for text in (*kinds, *overrides_of(settings), *seeds)]
