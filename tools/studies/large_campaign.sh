#!/usr/bin/env bash
# The time and peak memory of a sweep of short runs, and of its comparison: tools/studies/large_campaign.sh [SCENARIOS]
# Each scenario gets 50 cases for each of two planners. Everything is written to runs/large, or to $OUT.
set -euo pipefail
# shellcheck source=tools/dev/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../dev/setup.sh"
install_packages time
out=${OUT:-runs/large}
riskway=${RISKWAY:-build/riskway}
mkdir -p "$out/scenarios"

for ((number = 1; number <= ${1:-1000}; ++number)); do
  cat >"$out/scenarios/$number.toml" <<TOML
format = 1
name = "Short trip $number"
duration = 0.3
parameters.way = { default = 4, uniform = [3, 6] }
planner = { horizon = 1, intervals = 5, audit_samples = 0 }
ego = { position = [0, 0], speed = "5 + $number / 200", cruise_speed = 8 }
goal = { position = ["way", 0], radius = 2.5 }
TOML
done

# Some runs time out, so the exit status may be 1.
measure() { command time --quiet --format "$1: %e s, %M kB" "$riskway" "$@" >/dev/null || (($? == 1)); }
measure sweep "$out/scenarios" --runs 50 --planner ocp --planner keep_out --keep none --out "$out/campaign"
measure compare "$out/campaign" --out "$out/tables"
