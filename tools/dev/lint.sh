#!/usr/bin/env bash
# Checks the order of includes, and all code with clang-format, shellcheck, flake8, mypy and clang-tidy. An argument
# limits clang-tidy to the targets or files whose path matches it, as in: tools/dev/lint.sh planner
set -euo pipefail
# shellcheck source=tools/dev/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup.sh"
cd "$root"

install_packages "${build_packages[@]}" git clang-format-19 clang-tidy-22 shellcheck flake8
install_python
# The copies of a release's examples never change.
sources() { git ls-files -z --cached --others --exclude-standard -- "$@" ':!tests/compatibility/*/examples/*'; }

tools/dev/check_includes.py
sources '*.cpp' '*.hpp' | xargs -0 clang-format-19 --dry-run --Werror
sources '*.sh' .ci/run | xargs -0 shellcheck
sources '*.py' | xargs -0 flake8
sources 'tools/*.py' 'tools/*.pyi' | xargs -0 "$python" -m mypy --strict --ignore-missing-imports --cache-dir=/dev/null

# clang-tidy spends its time parsing the headers of Eigen and Boost, so it gets each target as one translation unit.
cmake -S . -B build-lint -G Ninja --log-level=WARNING -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 \
  -DRISKWAY_PYTHON=ON -DPython_EXECUTABLE="$python" -Dpybind11_DIR="$("$python" -m pybind11 --cmakedir)"
# It skips the templates that nothing uses, and sees vector code for one instruction set instead of all.
faster=(-fdelayed-template-parsing -DHWY_COMPILE_ONLY_STATIC -Wno-delayed-template-parsing-in-cxx20
  -Wno-unknown-warning-option)
run-clang-tidy-22 -p build-lint -j "$(cores)" -quiet -config-file .clang-tidy "${faster[@]/#/-extra-arg=}" \
  -header-filter "^$root/" "$@"
