#!/usr/bin/env bash
# Sourced by the other scripts: installs missing packages and builds. Everything is said on standard error.

root="$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)"

build_packages=(
  g++ cmake ninja-build pkg-config
  coinor-libipopt-dev libblas-dev liblapack-dev
  libboost-dev libcli11-dev libeigen3-dev libfmt-dev libhwy-dev libtbb-dev libtomlplusplus-dev
  libmuparser-dev libpugixml-dev nlohmann-json3-dev libgtest-dev libgmock-dev librapidcheck-dev libbenchmark-dev
  libcairo2-dev libgif-dev libsfml-dev libwebp-dev libx11-dev fonts-dejavu-core
  libgeographiclib-dev libgraphicsmagick1-dev libyaml-cpp-dev
)

# Installs those of the named Debian packages that are missing.
install_packages() {
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    if [[ ! -f "$root/build/build.ninja" ]]; then
      echo "This is not Debian or Ubuntu. If the build fails, install your system's versions of: $*" >&2
    fi
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "error: there is no sudo; as root, run: apt-get install ${missing[*]}" >&2
      exit 3
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2 || echo "warning: going on with the old package lists" >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" \
    >/dev/null || exit 3
}

# Arguments go to CMake, which remembers them. Compiling many files at once spares most of the time in headers.
# shellcheck disable=SC2120
configure() {
  install_packages "${build_packages[@]}"
  if (($# > 0)) || [[ ! -f "$root/build/CMakeCache.txt" || ! -f "$root/build/build.ninja" ]]; then
    cmake -S "$root" -B "$root/build" -G Ninja --log-level=WARNING -DCMAKE_UNITY_BUILD=ON "$@" >&2 || exit 3
  fi
}

# Makes the Python environment build-python/env from conda-forge, unless it is there, and names its Python as $python.
# shellcheck disable=SC2034
install_python() {
  python=$root/build-python/env/bin/python
  local packages=(python=3.12 pip 'numpy>=2' 'gymnasium>=1' 'pybind11>=2.12' scikit-build-core pandas matplotlib-base
    pyarrow pytest mypy)
  ! grep -qsxF "${packages[*]}" "$root/build-python/env/.complete" || return 0
  if ! command -v micromamba >/dev/null; then
    echo "error: the Python package's tools come from conda-forge; install micromamba first" >&2
    exit 3
  fi
  micromamba create --yes --quiet --prefix "$root/build-python/env" --override-channels --channel conda-forge \
    "${packages[@]}" >&2 || exit 3
  echo "${packages[*]}" >"$root/build-python/env/.complete"
}

cores() { getconf _NPROCESSORS_ONLN; }

# Builds one target.
build() {
  # shellcheck disable=SC2119
  configure
  cmake --build "$root/build" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(cores)}" --target "$1" >&2 || exit 3
}

# Builds with AddressSanitizer and UBSan, and without the window. Arguments: the folder, the compiler, further flags, and
# the targets.
build_sanitized() {
  install_packages "${build_packages[@]}"
  cmake -S "$root" -B "$root/$1" -G Ninja --log-level=WARNING -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=16 \
    -DCMAKE_CXX_COMPILER="$2" -DCMAKE_BUILD_TYPE=Sanitized -DRISKWAY_WINDOW=OFF -DRISKWAY_WARNINGS_AS_ERRORS=ON \
    -DCMAKE_CXX_FLAGS="-O1 -DEIGEN_NO_DEBUG -D_GLIBCXX_ASSERTIONS -fsanitize=address,undefined -fno-sanitize=vptr -fno-sanitize-recover=all $3" >&2
  cmake --build "$root/$1" --parallel "$(cores)" --target "${@:4}" >&2
}
