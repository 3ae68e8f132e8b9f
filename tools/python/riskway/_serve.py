from __future__ import annotations

import contextlib
import json
import sys
from typing import Any

from riskway._channel import Channel


def serve(agent: Any) -> None:
    """Makes this process a program for `--planner`, `--planner-command` or `--predictor-command`.

    `agent` is a planner or a predictor as `run` takes it. What it prints goes to standard error.
    """
    answers = sys.stdout
    channel = None
    with contextlib.redirect_stdout(sys.stderr):
        for line in sys.stdin:
            channel = channel or Channel(json.loads(line)["role"], agent)
            print(channel(line), file=answers, flush=True)
