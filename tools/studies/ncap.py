#!/usr/bin/env python3
"""Sweeps each variation file of the Euro NCAP scenarios, and prints a table by protocol.

Arguments after `--` go to `riskway sweep`. docs/openscenario.md names the public files. The same command resumes.
"""

from __future__ import annotations

import argparse
import csv
import subprocess
import sys
from collections import Counter, defaultdict
from pathlib import Path

Row = dict[str, str]
KPH = 3.6


def sweep(program: str, file: Path, out: Path, options: list[str]) -> list[Row]:
    command = [program, "sweep", str(file), "--out", str(out), "--keep", "none", *options]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1):
        sys.exit(f"{file}: {done.stderr}{done.stdout}")
    with (out / "results.csv").open(encoding="utf-8", newline="") as table:
        return list(csv.DictReader(table))


def table_line(protocol: str, rows: list[Row]) -> str:
    outcomes = Counter(row["outcome"] for row in rows)
    impacts: dict[str, list[float]] = defaultdict(list)
    for row in rows:
        if row["outcome"] == "collision":
            impacts[row.get("parameters.Scenario_ID", "other")].append(KPH * float(row["impact_speed"]))
    contacts = ", ".join(f"{test} {len(speeds)} ({max(speeds):.0f})" for test, speeds in sorted(impacts.items()))
    counts = [len(rows), *(outcomes[name] for name in ("goal", "collision", "off_road", "timeout"))]
    return f"| {protocol} | {' | '.join(map(str, counts))} | {contacts} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="OpenSCENARIO/NCAP, which has a folder for each protocol")
    parser.add_argument("--program", default="build/riskway")
    parser.add_argument("--out", type=Path, default=Path("runs/ncap"))
    parser.add_argument("options", nargs="*")
    arguments = parser.parse_intermixed_args()
    protocols: dict[str, list[Row]] = defaultdict(list)
    for file in sorted(arguments.folder.glob("*/Variations/**/*.xosc")):
        name = file.relative_to(arguments.folder).with_suffix("")
        print(name, file=sys.stderr)
        protocols[name.parts[0]] += sweep(arguments.program, file, arguments.out / name, arguments.options)
    if not protocols:
        sys.exit(f"{arguments.folder} has no PROTOCOL/Variations folders")
    print("| Protocol | Cases | Goal | Contact | Off the road | Timeout | Contacts by test (fastest, km/h) |")
    print("|---|---|---|---|---|---|---|")
    for protocol, rows in protocols.items():
        print(table_line(protocol, rows))


if __name__ == "__main__":
    main()
