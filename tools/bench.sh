#!/usr/bin/env bash
# Installs what is missing, and builds and runs the benchmarks. Arguments go to Google Benchmark.
set -euo pipefail
# shellcheck source=tools/dev/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/dev/setup.sh"

build riskway_bench
exec "$root/build/riskway_bench" "$@"
