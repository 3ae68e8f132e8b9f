#!/usr/bin/env bash
# Runs four planners at three values of their safety settings, on three scenarios: tools/studies/baselines.sh [SEEDS]
# The tables and the figures go to runs/baselines, or to $OUT.
set -euo pipefail
out=${OUT:-runs/baselines}
riskway=${RISKWAY:-build/riskway}

for name in sluggish_crossing random_passers forked_turn; do
  "$riskway" sweep "scenarios/$name.toml" --runs "${1:-300}" --keep none --set planner.audit_samples=0 \
    --planner ocp --vary ocp:planner.weights.risk=3,30,300 \
    --planner sampling --vary sampling:planner.weights.risk=3,30,300 \
    --planner chance --vary chance:planner.chance_limit=0.3,0.03,0.003 \
    --planner keep_out --vary keep_out:planner.rival_margin=0,0.4,1 \
    --out "$out/$name" >/dev/null || (($? == 1))
  "$riskway" compare "$out/$name" --baseline 'ocp weights.risk=300' --out "$out/$name-tables" || (($? == 1))
done
