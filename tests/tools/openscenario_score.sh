#!/usr/bin/env bash
# Holds scripted runs of the public OpenSCENARIO sets to esmini's tracks, and drives a sample of them with the planner.
# The judge and the scenarios are not part of the project.
set -euo pipefail
program=$1
if [[ ! -f "${RISKWAY_SHARED:-}/tools/judge_openscenario.py" ]]; then
  echo "skipped: RISKWAY_SHARED does not name the folder with the scenarios and their judge"
  exit 77
fi
TMPDIR="$(mktemp -d)"
export TMPDIR PYTHONDONTWRITEBYTECODE=1
trap 'rm -rf "$TMPDIR"' EXIT
corpus=$RISKWAY_SHARED/data/openscenario
# Unlike the standard, esmini holds every action to the entity's performance.
printf '#!/bin/sh\nexec "%s" "$@" --set openscenario.keeps_to_limits=true\n' "$program" >"$TMPDIR/like_esmini"
chmod +x "$TMPDIR/like_esmini"
python3 "$RISKWAY_SHARED/tools/judge_openscenario.py" "$TMPDIR/like_esmini" "$corpus" \
  "$RISKWAY_SHARED/reference/openscenario" |
  tee "$TMPDIR/score"
# docs/openscenario.md has the reasons for those that differ.
tail -n 1 "$TMPDIR/score" | awk '{ exit !($2 >= 15 && $6 >= 20 && $10 >= 21 && $14 >= 20) }'
"$program" test "$corpus"/alks/logical_scenarios/concrete_scenarios/*_4_[34]_*.xosc \
  "$corpus"/ncap/OpenSCENARIO/NCAP/CA-FC_2026/Variations/SingleExecution/C{B,P}N*.xosc --out "$TMPDIR/runs"
