"""A Python object as the other side of the protocol for programs."""

from __future__ import annotations

import copy
import json
import types
from collections.abc import Mapping
from typing import Any

import numpy as np

# The method that answers a cycle, and the key under which it may return a bare list.
ROLES = {"planner": ("plan", "controls"), "predictor": ("predict", "predictions")}


def _plain(value: object) -> Any:
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    raise TypeError(f"an answer cannot hold a {type(value).__name__}")


class Channel:
    """Takes a message and returns the object's answer, both as JSON."""

    def __init__(self, role: str, agent: Any) -> None:
        method = ROLES[role][0]
        if isinstance(agent, type) or not callable(getattr(agent, method, agent)):
            raise TypeError(f"a {role} must be a function, or an object with the method {method}, not {agent!r}")
        self.role = role
        self.agent = agent

    def __call__(self, text: str) -> str:
        message = json.loads(text)
        method, key = ROLES[self.role]
        if message["message"] == "start":
            wishes = self.agent.start(message) if hasattr(self.agent, "start") else None
            answer = {"protocol": 1, "end": hasattr(self.agent, "end"), **(wishes or {})}
        elif message["message"] == "end":
            self.agent.end(message)
            answer = {}
        else:
            given = getattr(self.agent, method, self.agent)(message)
            answer = dict(given) if isinstance(given, Mapping) else {key: given}
        try:
            return json.dumps(answer, allow_nan=False, default=_plain)
        except (TypeError, ValueError) as error:
            raise type(error)(f"the {self.role}'s answer is not plain, finite data: {error}") from None

    def __deepcopy__(self, memo: dict[int, Any]) -> Channel:
        refusal = f"the simulation cannot be copied, as its {self.role}"
        # deepcopy returns a function itself, with whatever it remembers.
        if isinstance(self.agent, types.FunctionType):
            raise RuntimeError(f"{refusal} is a function; make it an object with the method {ROLES[self.role][0]}")
        try:
            return Channel(self.role, copy.deepcopy(self.agent, memo))
        except Exception as error:
            raise RuntimeError(f"{refusal} offers no copy: {error}") from error
