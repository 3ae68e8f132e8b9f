#!/usr/bin/env bash
# Fits the default motion models, and checks them on others: tools/studies/recordings.sh DATA fit|maps|claims [CROSSINGS]
# docs/recordings.md says what the folder DATA holds. Everything is written to runs/recordings, or to $OUT.
set -euo pipefail
data=$(realpath "${1:?give the folder of the data}")
out=${OUT:-runs/recordings}
riskway=${RISKWAY:-build/riskway}
mkdir -p "$out/scenes"

# Writes a scene. Arguments: its name, its format, and its files below the data.
scene() { printf "format = 1\n[recording]\nformat = '%s'\nfile = '''%s'''\n" "$2" "$data/$3" >"$out/scenes/$1.toml"; }
scene eth obsmat recordings/eth/obsmat.txt
scene students eth pedestrians/students001.txt
scene zara eth pedestrians/crowds_zara01.txt
scene sind interaction recordings/sind/Ped_smoothed_tracks.csv
for file in "$data"/recordings/dut/*_ped_filtered.csv; do
  name=$(basename "$file" _traj_ped_filtered.csv)
  scene "$name" dut "recordings/dut/${name}_*.csv"
done
fitted=("$out"/scenes/{eth,students,intersection_*}.toml)
cyclist=(--set recording.type=bicycle --set recording.columns.t=timestamp)

# Arguments: the subcommand, a name for the result, and the rest.
calibrate() {
  printf '\n== %s\n' "$2"
  "$riskway" calibrate "$1" "${@:3}" --out "$out/$1-$2"
}

case ${2:-} in
  fit)
    calibrate fit pedestrians "${fitted[@]}" --half odd
    calibrate fit cyclists "$data"/recordings/cyclists/*[13579].csv "${cyclist[@]}"
    calibrate fit cars "$data"/commonroad/drive/*.xml --half odd
    ;;
  maps)
    calibrate maps pedestrians "${fitted[@]}" --half even --every 2
    calibrate maps zara "$out"/scenes/zara.toml --every 2
    calibrate maps roundabouts "$out"/scenes/roundabout_*.toml --every 2
    calibrate maps sind "$out"/scenes/sind.toml --every 2
    calibrate maps cyclists "$data"/recordings/cyclists/*[02468].csv "${cyclist[@]}" --every 2
    calibrate maps cars "$data"/commonroad/drive/*.xml --half even --every 2
    ;;
  claims)
    "$riskway" episodes "$out"/scenes/zara.toml --crossings $((12 * ${3:-50})) --out "$out/crossings"
    calibrate claims zara "$out/crossings"/zara*.toml --every 0.1
    "$riskway" episodes "$out"/scenes/roundabout_*.toml --crossings "${3:-50}" --out "$out/crossings"
    calibrate claims crossings "$out/crossings" --every 0.1
    ;;
  *) echo "error: say fit, maps or claims" >&2 && exit 2 ;;
esac
