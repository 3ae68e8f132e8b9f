#!/usr/bin/env bash
# Installs what is missing, builds riskway, and runs it with the given arguments, or else on the demo.
set -euo pipefail
# shellcheck source=tools/dev/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/dev/setup.sh"

build riskway
(($# > 0)) || set -- demo
exec "$root/build/riskway" "$@"
