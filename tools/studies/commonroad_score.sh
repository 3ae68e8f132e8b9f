#!/usr/bin/env bash
# Fails if the score on the public CommonRoad scenarios drops:
#     tools/studies/commonroad_score.sh [PROGRAM [EVERY LEAST_VALID]]
# It takes one file in EVERY. The judge and the scenarios are not part of the project.
set -euo pipefail
program=${1:-build/riskway}
every=${2:-1}
least_valid=${3:-83}
least_progress=0.8

if [[ ! -x "${RISKWAY_SHARED:-}/tools/score.py" ]]; then
  echo "skipped: RISKWAY_SHARED does not name the folder with the scenarios and their judge"
  exit 77
fi
TMPDIR="$(mktemp -d)"
export TMPDIR PYTHONDONTWRITEBYTECODE=1 LC_ALL=C
trap 'rm -rf "$TMPDIR"' EXIT
files=("$(realpath "$RISKWAY_SHARED")"/data/commonroad/drive/*.xml)
mkdir "$TMPDIR/chosen"
for ((k = 0; k < ${#files[@]}; k += every)); do ln -s "${files[k]}" "$TMPDIR/chosen"; done
# Other instruction sets decide a few close calls otherwise.
pinned=()
if grep -qw avx2 /proc/cpuinfo; then pinned=(--vector-target avx2); fi
"$RISKWAY_SHARED/tools/score.py" commonroad "$program" "$TMPDIR/chosen" "${pinned[@]}" | tee "$TMPDIR/score"
tail -n 1 "$TMPDIR/score" |
  awk -v valid="$least_valid" -v progress=$least_progress '{ exit !($1 >= valid && $NF >= progress) }'
