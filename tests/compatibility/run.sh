#!/usr/bin/env bash
# Installs a build, moves it, and runs what the manual of a release shows against it. Argument: the build folder.
# A failure under 0.1/ is a broken promise, so mend riskway and leave that folder as it is.
set -euo pipefail
build="$(cd "${1:?usage: run.sh BUILD_FOLDER}" && pwd)"
frozen="$(cd "$(dirname "${BASH_SOURCE[0]}")/0.1" && pwd)"
work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT
prefix="$work/moved"
cmake --install "$build" --prefix "$work/first" >/dev/null
mv "$work/first" "$prefix"
(cd "$frozen" && sha256sum --check --quiet examples.sha256)
cd "$work"

# Eigen's alignment depends on the flags, so a user's have to be the library's.
mapfile -t toolchain < <(sed -nE 's/^(CMAKE_(CXX_COMPILER|CXX_FLAGS|EXE_LINKER_FLAGS)):[A-Z]+=/-D\1=/p' \
  "$build/CMakeCache.txt")

# Arguments: an outside project, and the folder to build it in.
build_project() {
  cmake -S "$1" -B "$2" -G Ninja --log-level=WARNING -DCMAKE_PREFIX_PATH="$prefix" "${toolchain[@]}"
  # Another installation on the machine must not stand in for a broken one.
  grep -qF "riskway_DIR:PATH=$prefix/" "$2/CMakeCache.txt" || { echo "$1 found another riskway" && exit 1; }
  cmake --build "$2" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"
}

# Arguments: the source of own_planner, and the folder to build it in.
try_own_planner() {
  build_project "$1" "$2"
  local scenario=("$prefix/share/riskway/scenarios/random_crossing.toml" --set planner.kind=careful
    --set prediction.kind=steady --set duration=0.5 --set expect.outcome=timeout)
  "$2/own_planner" run "${scenario[@]}" --headless
  "$2/own_planner" test "${scenario[@]}"
  "$2/own_planner" sweep "${scenario[@]}" --runs 2 --sample defaults --out "$2/campaign"
  (($(grep -c ',timeout,' "$2/campaign/results.csv") == 2))
}

build_project "$frozen/library" library
library/risk_cost

try_own_planner "$frozen/examples/own_planner" own
# The installed example needs a build of its own only once it differs.
installed="$prefix/share/riskway/examples/own_planner"
diff -r "$frozen/examples/own_planner" "$installed" >/dev/null || try_own_planner "$installed" own-installed

build_project "$prefix/share/riskway/examples/own_loop" loop
loop/own_loop

# The manual's examples of reading a run and of stepping one, as they stand in the installed manual.
mkdir manual
# shellcheck disable=SC2016  # the backticks are Markdown's
awk '/^```$/ { file = "" } file { print > file } /^```cpp/ { file = "manual/" ++count ".cpp" }' \
  "$(find "$prefix" -name library.md)"
cat >manual/CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.22)
project(reads_run LANGUAGES CXX)
find_package(riskway 0.2 REQUIRED COMPONENTS sim)
add_executable(reads_run 1.cpp)
target_link_libraries(reads_run PRIVATE riskway::sim)
add_executable(steps 2.cpp)
target_link_libraries(steps PRIVATE riskway::sim)
END
build_project manual manual/build
"$prefix/bin/riskway" run "$prefix/share/riskway/scenarios/crossing.toml" --headless --set duration=0.2 || (($? == 1))
diff <(manual/build/reads_run | cut -d ' ' -f 1) <(printf '%s\n' 0 0.1 timeout)
(cd "$prefix/share/riskway" && "$OLDPWD/manual/build/steps")

RISKWAY="$prefix/bin/riskway" python3 -B "$frozen/program/program_test.py"
