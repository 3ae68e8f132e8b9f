#!/usr/bin/env bash
# Fuzzes the file readers with libFuzzer: tools/dev/fuzz.sh [SECONDS FOR EACH] [READER]...
set -euo pipefail
# shellcheck source=tools/dev/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup.sh"
cd "$root"

old=tests/samples/format-1
inputs=tests/samples/inputs
declare -A seeds=([scenario]="$old/scenario.toml $inputs/floor.toml $(grep -L ^extends scenarios/*.toml | xargs)"
  [commonroad]="$inputs/street.xml $inputs/signal.xml" [map]=$inputs/floor.yaml [image]=$(echo "$inputs"/floor*.{pgm,png})
  [openscenario]=$(echo "$inputs"/*.xosc) [lanelet2]=$inputs/crossing.osm
  [opendrive]=$inputs/corner.xodr [pmf]=$inputs/pmf.csv [npy]=$inputs/pmf.npy [trajectory]=$old/run/tracks.csv
  [recording]="$inputs/people.txt $inputs/drone_tracks.csv $old/run/tracks.csv"
  [maps]=$old/maps.json [baseline]=$old/baseline.json [log]=$old/run/run.jsonl
  [tracks]=$old/run/tracks.csv [campaign]=$old/campaign/campaign.json)
seconds=${1:-120}
readers=("${@:2}")
((${#readers[@]} > 0)) || readers=("${!seeds[@]}")

install_packages clang-19 libclang-rt-19-dev
build_sanitized build-fuzz clang++-19 -fsanitize=fuzzer-no-link fuzz_readers
status=0
for reader in "${readers[@]}"; do
  corpus=build-fuzz/corpus/$reader
  mkdir -p "$corpus"
  read -ra files <<<"${seeds[$reader]}"
  cp "${files[@]}" "$corpus"
  RISKWAY_READER=$reader build-fuzz/tests/fuzz_readers "$corpus" -max_total_time="$seconds" -timeout=10 \
    -rss_limit_mb=4096 -artifact_prefix="$corpus-" 2>"$corpus.log" || status=1
  echo "$reader: $(tail -n 1 "$corpus.log")"
done
exit $status
