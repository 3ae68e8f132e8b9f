#!/usr/bin/env bash
# Runs the planners at several values of their safety settings, on four scenarios: tools/studies/baselines.sh [SEEDS]
# The tables and the figures go to runs/baselines, or to $OUT.
set -euo pipefail
out=${OUT:-runs/baselines}
riskway=${RISKWAY:-build/riskway}

for name in random_doorway random_kerb unequal_harm sluggish_crossing; do
  "$riskway" sweep "scenarios/$name.toml" --runs "${1:-120}" --seed 10001 --keep none \
    --planner ocp --vary ocp:planner.weights.risk=30,300,3000 \
    --planner gaussian --vary gaussian:planner.weights.risk=30,300,3000 \
    --planner sampling --vary sampling:planner.weights.risk=300 \
    --planner chance --vary chance:planner.chance_limit=0.1,0.01,0.001 \
    --planner keep_out --vary keep_out:planner.rival_margin=0.1,0.5,1.2 \
    --out "$out/$name" >/dev/null || (($? == 1))
  "$riskway" compare "$out/$name" --baseline 'ocp weights.risk=300' --out "$out/$name-tables" || (($? == 1))
done
