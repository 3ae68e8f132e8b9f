#!/usr/bin/env bash
# Fits the default motion models, or checks the fit on each recording that is left out of it in turn:
#   tools/studies/recordings.sh DATA fit|check [CROSSINGS]
# docs/recordings.md says what the folder DATA holds. Everything is written to runs/recordings, or to $OUT.
# $LEFT_OUT names the recordings to check. Argoverse is skipped unless Python has pyarrow.
set -euo pipefail
shopt -s nullglob extglob
data=$(realpath "${1:?give the folder of the data}")
mkdir -p "${OUT:=runs/recordings}"
out=$(realpath "$OUT")
riskway=${RISKWAY:-build/riskway}

# Writes a scene. Arguments: its recording, its name, and its keys.
scene() {
  mkdir -p "$out/scenes/$1"
  printf '%s\n' "format = 1" "${@:3}" >"$out/scenes/$1/$2.toml"
}
# Arguments: the same two, its format, its files below the data, and further keys.
recording() { scene "$1" "$2" "[recording]" "format = '$3'" "file = '''$data/$4'''" "${@:5}"; }
recording eth eth obsmat recordings/eth/obsmat.txt
recording students students eth pedestrians/students001.txt
recording zara zara eth pedestrians/crowds_zara01.txt
recording sind sind interaction recordings/sind/Ped_smoothed_tracks.csv
recording sdd sdd sdd recordings/sdd/annotations.txt "scale = 0.0436"
for file in "$data"/recordings/dut/*_ped_filtered.csv; do
  name=$(basename "$file" _traj_ped_filtered.csv)
  recording "${name%_*}" "$name" dut "recordings/dut/${name}_*.csv"
done
for file in "$data"/recordings/cyclists/*.csv; do
  name=$(basename "$file" .csv)
  recording "cyclists$((${name##*_} % 2))" "$name" csv "recordings/cyclists/$name.csv" "type = 'bicycle'" "columns.t = 'timestamp'"
done
for file in "$data"/commonroad/drive/*.xml; do
  scene commonroad "$(basename "$file" .xml)" "commonroad.file = '''$file'''"
done
if [[ ! -d $out/scenes/argoverse ]]; then
  python3 -I "$(dirname "$0")/../python/riskway/argoverse.py" "$data/argoverse" --out "$out/scenes/argoverse" || true
fi

# Arguments: the subcommand, a name for the result, and the rest.
calibrate() {
  printf '\n== %s %s\n' "$1" "$2"
  "$riskway" calibrate "$1" "${@:3}" --out "$out/$1-$2"
}

# Fits on all other recordings, and writes this one's scenes and episodes with that prediction.
leave_out() {
  calibrate fit "$1" "$out"/scenes/!("$1")/*.toml --every 3 >/dev/null
  # As in the defaults, the rarer motor vehicles move like cars, and objects are not fitted.
  awk -v RS= -v ORS='\n\n' 'NR == 1 || /^.prediction.(car|bicycle|pedestrian)/
    /^.prediction.car/ { sub(/car/, "truck"); print; sub(/truck/, "bus"); print }' \
    "$out/fit-$1/prediction.toml" >"$out/fit-$1/used.toml"
  local scenes=("$out/scenes/$1"/*.toml)
  mkdir -p "$out/left-out/$1" "$out/episodes"
  for file in "${scenes[@]}"; do
    printf "format = 1\nextends = '''%s'''\nprediction.file = '''%s'''\n" "$file" "$out/fit-$1/used.toml" \
      >"$out/left-out/$1/$(basename "$file")"
    # A claim can only be checked against traffic that ignores the ego.
    if [[ $1 == argoverse ]]; then echo "recording.reactive = false" >>"$out/left-out/$1/$(basename "$file")"; fi
  done
  case $1 in
    cyclists*) ;;
    commonroad | argoverse) cp "$out/left-out/$1"/*.toml "$out/episodes" ;;
    *) "$riskway" episodes "$out/left-out/$1"/*.toml --seed 2 --crossings $((($2 - 1) / ${#scenes[@]} + 1)) --out "$out/episodes" ;;
  esac
}

case ${2:-} in
  fit) calibrate fit all "$out"/scenes/*/*.toml --every 3 ;;
  check)
    for name in ${LEFT_OUT:-$(ls "$out/scenes")}; do leave_out "$name" "${3:-200}"; done
    calibrate maps all "$out"/left-out/*/*.toml --every 2
    calibrate claims all "$out/episodes" --every 0.1
    calibrate claims bold "$out/episodes"/*-crossing-*.toml --set planner.weights.risk=10
    ;;
  *) echo "error: say fit or check" >&2 && exit 2 ;;
esac
