#!/usr/bin/env bash
# Installs what is missing, builds everything, and runs all tests and scenarios. Arguments go to CTest.
set -euo pipefail
# shellcheck source=tools/dev/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/dev/setup.sh"

install_packages python3 # for the example programs
build all
exec ctest --test-dir "$root/build" --parallel "$(cores)" --output-on-failure --no-tests=error "$@"
