#!/usr/bin/env bash
# Scores a third of the public CommonRoad scenarios; the study scores them all. Argument: the program.
set -euo pipefail
least_valid=27
exec "$(dirname "${BASH_SOURCE[0]}")/../../tools/studies/commonroad_score.sh" "$1" 3 $least_valid
