#!/usr/bin/env bash
# Builds the Python package's wheel, installs it in a fresh environment, and tests it there. Arguments go to pytest.
set -euo pipefail
# shellcheck source=tools/dev/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup.sh"

install_packages "${build_packages[@]}"
install_python
rm -rf "$root/build-python/dist"
CMAKE_BUILD_PARALLEL_LEVEL=$(cores) "$python" -m pip wheel --quiet --no-build-isolation --no-deps --no-index \
  -Cbuild-dir="$root/build-python/build" -Ccmake.define.RISKWAY_WARNINGS_AS_ERRORS=ON \
  --wheel-dir "$root/build-python/dist" "$root"

outside=$(mktemp -d)
trap 'rm -rf "$outside"' EXIT
cd "$outside"
"$python" -m venv --system-site-packages env
env/bin/pip install --quiet --no-index "$root"/build-python/dist/*.whl
PATH=$outside/env/bin:$PATH PYTHONDONTWRITEBYTECODE=1 python -m pytest --quiet -p no:cacheprovider "$root/tests/python" "$@"
