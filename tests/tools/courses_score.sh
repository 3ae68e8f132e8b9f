#!/usr/bin/env bash
# Fails if the score on BARN's fields of posts or on TPCAP's parking cases drops. Argument: the program.
# The judge and the courses are not part of the project.
set -euo pipefail
if [[ ! -x "${RISKWAY_SHARED:-}/tools/courses.py" ]]; then
  echo "skipped: RISKWAY_SHARED does not name the folder with the courses and their judge"
  exit 77
fi
program=$1
TMPDIR="$(mktemp -d)"
export TMPDIR PYTHONDONTWRITEBYTECODE=1 LC_ALL=C
trap 'rm -rf "$TMPDIR"' EXIT

# Arguments: the kind of course, the least that must be valid, and the longest median time.
score() {
  "$RISKWAY_SHARED/tools/courses.py" "$1" "$program" "$RISKWAY_SHARED/data/$1" | tee "$TMPDIR/score"
  tail -n 1 "$TMPDIR/score" | awk -v valid="$2" -v seconds="$3" '{ exit !($1 >= valid && $NF <= seconds) }'
}
score barn 49 10
score parking 12 60
