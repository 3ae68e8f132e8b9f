#!/usr/bin/env python3
"""Fails on an include against the order of the folders, which the table in docs/development.md gives.

Usage: check_includes.py [ROOT]
"""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path

MANUAL = "docs/development.md"
INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)[">]')
# The folders from the first of these to the second are stages, which get their part of a scenario, never the whole.
STAGES = ("sim/expression/", "sim/world/")
WHOLE_SCENARIO = {"sim/scenario/scenario.hpp", "sim/scenario/keys.hpp"}
# The truth and its judge must not change when the ego is tuned. An actor with a planner gets it from the pipeline.
TRUTH = ("sim/world/", "sim/metrics/", "sim/storyboard/", "sim/dynamics/")
EGO_DECISIONS = ("planner/reference/", "planner/ocp/", "planner/search/", "planner/safety/", "planner/mpc/",
                 "planner/model/driving_style.hpp")


def folder_order(root: Path) -> list[str]:
    """The folders in the first column of the table under the heading Folders. A * stands for any further ones."""
    section = (root / MANUAL).read_text(encoding="utf-8").split("\n## Folders\n")[1].split("\n## ")[0]
    cells = (line.split("|")[1] for line in section.splitlines() if line.startswith("| `"))
    return [folder for cell in cells for folder in re.findall(r"`([^`]+/)`", cell)]


def folder_of(file: str) -> str:
    return os.path.dirname(file) + "/"


def rank_of(file: str, order: list[str]) -> int | None:
    """A folder's own entry goes before a pattern."""
    folder = folder_of(file)
    if folder in order:
        return order.index(folder)
    return next((rank for rank, pattern in enumerate(order) if fnmatchcase(folder, pattern)), None)


def includes_of(root: Path, file: str) -> Iterator[tuple[int, str]]:
    """The project's own files among them, with their line numbers."""
    for number, line in enumerate((root / file).read_text(encoding="utf-8").splitlines(), 1):
        if match := INCLUDE.match(line):
            places = (os.path.normpath(base + match[1]) for base in (folder_of(file), ""))
            if target := next((place for place in places if (root / place).is_file()), None):
                yield number, target


def faults_of(root: Path, file: str, order: list[str]) -> Iterator[str]:
    rank = rank_of(file, order)
    if rank is None:
        yield f"{file}: its folder has no place in the order; add it to the table in {MANUAL}"
        return
    is_stage = order.index(STAGES[0]) <= rank <= order.index(STAGES[1])
    for number, target in includes_of(root, file):
        target_rank = rank_of(target, order)
        if folder_of(target) != folder_of(file) and (target_rank is None or target_rank >= rank):
            yield f"{file}:{number}: includes {target}, but {folder_of(target)} does not come before {folder_of(file)}"
        elif file.startswith(TRUTH) and target.startswith(EGO_DECISIONS):
            yield f"{file}:{number}: includes {target}, but the truth must not use the ego's decisions"
        elif is_stage and target in WHOLE_SCENARIO:
            yield f"{file}:{number}: includes {target}, but a stage takes only the part of a scenario that it needs"


def main() -> int:
    root = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parents[2]
    order = folder_order(root)
    tops = {root / folder.split("/")[0] for folder in order}
    files = sorted(file.relative_to(root).as_posix() for top in tops for file in top.rglob("*.[ch]pp"))
    faults = [fault for file in files for fault in faults_of(root, file, order)]
    print("\n".join(faults) or f"The includes of {len(files)} files follow the order of the folders.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
