#!/usr/bin/env bash
# Builds the risk-cost example, which fetches riskmap from a local git URL, with IPOPT and SFML out of reach.
set -euo pipefail
root="$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)"
commit="$(git -C "$root" rev-parse HEAD)" || { echo "skipped: this is no git checkout" && exit 77; }
work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT
cmake -S "$root/tools/examples/risk_cost" -B "$work" -G Ninja --log-level=WARNING --no-warn-unused-cli \
  -DRISKWAY_URL="file://$root" -DRISKWAY_TAG="$commit" -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 \
  -DCMAKE_DISABLE_FIND_PACKAGE_PkgConfig=ON -DCMAKE_DISABLE_FIND_PACKAGE_SFML=ON
cmake --build "$work"
"$work/risk_cost"
