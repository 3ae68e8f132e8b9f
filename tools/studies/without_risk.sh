#!/usr/bin/env bash
# Shows that the scenarios test the risk term: without it, over 20 of them must fail. Argument: the program.
set -euo pipefail
work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT
"${1:-build/riskway}" test "$(dirname "${BASH_SOURCE[0]}")/../../scenarios" --set planner.weights.risk=0 \
  --set planner.solver=riccati --out "$work" >"$work/table" || (($? == 1))
tail -n 1 "$work/table"
(($(grep -c ^FAILED "$work/table") > 20))
