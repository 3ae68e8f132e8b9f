#!/usr/bin/env bash
# Installs what is missing, builds riskway, and runs it with the given arguments, or else on the demo.
set -euo pipefail
# shellcheck source=tools/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup.sh"

build riskway
(($# > 0)) || set -- run "$root/scenarios/crossing.toml" --report
exec "$root/build/riskway" "$@"
