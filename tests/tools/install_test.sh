#!/usr/bin/env bash
# Installs riskway elsewhere, runs its demo, and builds the example planner against it. Argument: the build folder.
set -euo pipefail
work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT
cmake --install "$1" --prefix "$work/first" >/dev/null
mv "$work/first" "$work/moved"
cd "$work"

moved/bin/riskway demo --headless --set duration=1 --set expect.outcome=timeout || (($? == 1))
test -s runs/crossing/report.html

cmake -S moved/share/riskway/examples/own_planner -B own -G Ninja --log-level=WARNING -DCMAKE_PREFIX_PATH="$work/moved"
cmake --build own
scenario=(moved/share/riskway/scenarios/random_crossing.toml --set planner.kind=careful --set prediction.kind=steady)
own/own_planner run "${scenario[@]}" --headless
own/own_planner test "${scenario[@]}"
own/own_planner sweep "${scenario[@]}" --runs 2 --sample defaults --out campaign || (($? == 1))
(($(grep -cE ',(goal|collision|timeout),' campaign/results.csv) == 2))
