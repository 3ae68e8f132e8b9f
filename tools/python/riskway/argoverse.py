"""Converts Argoverse 2 motion-forecasting scenarios: python -m riskway.argoverse FOLDER --out DIR

Each becomes a `.toml` scenario with its lanes and a `.csv` recording, with the ego in the recording vehicle's place.
"""

from __future__ import annotations

import argparse
import csv
import io
import json
import math
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

Row = dict[str, Any]

EGO = "AV"
# In metres. The files have no sizes.
EGO_SIZE = (4.9, 1.85)
SIZES = {"car": (4.5, 1.8), "bus": (12, 2.55), "motorcycle": (2.2, 0.8), "bicycle": (1.8, 0.6),
         "pedestrian": (0.5, 0.5), "object": (0.5, 0.5)}
TYPES = {"vehicle": "car", "bus": "bus", "motorcyclist": "motorcycle", "cyclist": "bicycle", "pedestrian": "pedestrian",
         "static": "object", "construction": "object", "riderless_bicycle": "object"}
STEP = 0.1  # s
GHOST_DISTANCE = 1.1  # m between two centres, at which even a pedestrian would be inside the vehicle


def _points(line: list[Row]) -> list[list[float]]:
    return [[point["x"], point["y"]] for point in line]


def _table(name: str, values: Row) -> str:
    return f"\n[[{name}]]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in values.items())


def _marking(kind: str, side: str) -> str:
    """Of a double line, the one nearer to the lane counts."""
    parts = [part for part in kind.split("_") if part.startswith(("SOLID", "DASH"))]
    if not parts:
        return "none" if kind == "NONE" else "unknown"
    return "solid" if parts[-1 if side == "left" else 0] == "SOLID" else "dashed"


def _direction(lane: Row) -> tuple[float, float]:
    (x0, y0), *_, (x1, y1) = _points(lane["centerline"])
    return x1 - x0, y1 - y0


def _lane_table(lane: Row, lanes: dict[int, Row]) -> str:
    def runs_along(other: int | None) -> bool:
        return other in lanes and sum(a * b for a, b in zip(_direction(lane), _direction(lanes[other]))) > 0

    values = {"id": str(lane["id"]), "centerline": _points(lane["centerline"]),
              "successors": [str(other) for other in lane["successors"] if other in lanes],
              "neighbours": [str(other) for other in (lane["left_neighbor_id"], lane["right_neighbor_id"])
                             if runs_along(other)]}
    for side in ("left", "right"):
        values[f"{side}_boundary"] = _points(lane[f"{side}_lane_boundary"])
        values[f"{side}_marking"] = _marking(lane[f"{side}_lane_mark_type"], side)
    return _table("lane", values)


def _inside(polygon: list[list[float]], x: float, y: float) -> bool:
    sides = zip(polygon, polygon[1:] + polygon[:1])
    return sum((ay > y) != (by > y) and x < ax + (y - ay) * (bx - ax) / (by - ay)
               for (ax, ay), (bx, by) in sides) % 2 == 1


def _crosswalk_table(crossing: Row, lanes: dict[int, Row]) -> str:
    """Empty if it lies on none of the lanes, as beyond the map's edge."""
    first, second = _points(crossing["edge1"]), _points(crossing["edge2"])
    corners = first + (second if math.dist(first[-1], second[0]) < math.dist(first[-1], second[-1]) else second[::-1])
    is_used = any(_inside(corners, *point) for lane in lanes.values() for point in _points(lane["centerline"]))
    return _table("crosswalk", {"id": str(crossing["id"]), "corners": corners}) if is_used else ""


def _first_lane(start: Row, lanes: dict[int, Row]) -> int:
    def misfit(lane: int) -> float:
        line = _points(lanes[lane]["centerline"])
        return min(math.dist(((ax + bx) / 2, (ay + by) / 2), (start["position_x"], start["position_y"]))
                   + 3 * abs(math.remainder(math.atan2(by - ay, bx - ax) - start["heading"], math.tau))
                   for (ax, ay), (bx, by) in zip(line, line[1:]))

    return min(lanes, key=misfit)


def _recording(tracks: dict[str, list[Row]]) -> str:
    """Without the background, and without echoes of the recording vehicle, which it would drive through."""
    own = {row["timestep"]: (row["position_x"], row["position_y"]) for row in tracks[EGO]}
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(("t", "id", "type", "x", "y", "heading", "speed", "length", "width"))
    for name, rows in tracks.items():
        kind = TYPES.get(rows[0]["object_type"])
        is_echo = name != EGO and any(
            math.dist(own.get(row["timestep"], (math.inf, 0)), (row["position_x"], row["position_y"])) < GHOST_DISTANCE
            for row in rows)
        if kind is None or is_echo:
            continue
        size = EGO_SIZE if name == EGO else SIZES[kind]
        for row in rows:
            heading = row["heading"]
            speed = row["velocity_x"] * math.cos(heading) + row["velocity_y"] * math.sin(heading)
            numbers = (row["position_x"], row["position_y"], heading, speed)
            writer.writerow((f"{row['timestep'] * STEP:.1f}", name, kind, *(f"{x:.3f}" for x in numbers), *size))
    return text.getvalue()


def converted(parquet: Path) -> dict[str, str]:
    """The texts of one scenario's two files, by their names. Its map must lie beside it."""
    from pyarrow.parquet import read_table

    name = parquet.stem.removeprefix("scenario_")
    archive = json.loads(parquet.with_name(f"log_map_archive_{name}.json").read_text("utf-8"))
    tracks: dict[str, list[Row]] = defaultdict(list)
    for row in sorted(read_table(parquet).to_pylist(), key=lambda row: int(row["timestep"])):
        tracks[row["track_id"]].append(row)
    lanes = {lane["id"]: lane for lane in archive["lane_segments"].values() if lane["lane_type"] != "BIKE"}
    if EGO not in tracks or not lanes:
        raise ValueError(f"it has no track {EGO}, or no lane for vehicles")
    scenario = ("# From Argoverse 2, whose licence and credit apply to this file and its recording.\nformat = 1\n"
                f'recording = {{ file = {json.dumps(name + ".csv", ensure_ascii=False)}, format = "csv", '
                f'ego = "{EGO}", reactive = true }}\n'
                f'ego.lane = "{_first_lane(tracks[EGO][0], lanes)}"\n'
                "traffic.general_priority = false  # the files have no signs or lights\n")
    scenario += "".join(_lane_table(lane, lanes) for lane in lanes.values())
    scenario += "".join(_crosswalk_table(crossing, lanes) for crossing in archive["pedestrian_crossings"].values())
    scenario += "".join(_table("pavement", {"corners": _points(area["area_boundary"])})
                        for area in archive["drivable_areas"].values())
    return {f"{name}.toml": scenario, f"{name}.csv": _recording(tracks)}


def _write(parquet: Path, out: Path) -> None:
    files = {out / name: text for name, text in converted(parquet).items()}
    for path, text in files.items():
        if path.exists() and path.read_bytes() != text.encode("utf-8"):
            raise ValueError(f"{path} is there with other content, and would be lost; choose another --out")
    out.mkdir(parents=True, exist_ok=True)
    for path, text in files.items():
        path.write_bytes(text.encode("utf-8"))


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m riskway.argoverse", description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="which has the scenarios, at any depth")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR")
    arguments = parser.parse_args()
    parquets = sorted(arguments.folder.rglob("scenario_*.parquet"))
    if not parquets:
        parser.error(f"there is no scenario_*.parquet under {arguments.folder}")
    failures = 0
    for parquet in parquets:
        try:
            _write(parquet, arguments.out)
        except ImportError:
            parser.error("this needs pyarrow; install riskway[argoverse]")
        except (OSError, ValueError, KeyError, TypeError) as error:
            failures += 1
            cause = f"it or its map has no {error}" if isinstance(error, KeyError) else error
            print(f"error: {parquet}: {cause}", file=sys.stderr)
    print(f"{len(parquets) - failures} of {len(parquets)} scenarios are in {arguments.out}.")
    return 2 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
