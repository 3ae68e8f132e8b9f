#!/usr/bin/env bash
# Runs the unit tests and a few scenarios under AddressSanitizer and UBSan. Arguments go to CTest.
set -euo pipefail
# shellcheck source=tools/dev/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup.sh"
cd "$root"

install_packages clang-19 libclang-rt-19-dev
build_sanitized build-sanitize clang++-19 "" riskway riskmap_tests planner_tests sim_tests
export UBSAN_OPTIONS=print_stacktrace=1
# The two tests left out repeat for minutes what shorter ones run once.
ctest --test-dir build-sanitize --parallel "$(cores)" --output-on-failure --no-tests=error -L 'riskmap|planner|sim' \
  -E 'ReplaysInTheSimulatorMeetTheClaims|ScenariosAlsoPassAtUtmSizedCoordinates' "$@"
build-sanitize/riskway test scenarios/{random_crossing,forked_turn,dead_ahead,narrow_door}.toml \
  tests/samples/inputs/street.xml --set planner.risk_budget=0.05 --out build-sanitize/runs
# Fontconfig keeps its caches to the end, in a form that the leak check cannot follow.
ASAN_OPTIONS=detect_leaks=0 build-sanitize/riskway render build-sanitize/runs/forked_turn --out build-sanitize/runs/forked_turn.png
