#!/usr/bin/env bash
# Shows that a change alters no result: tools/studies/same_tracks.sh OLD_PROGRAM NEW_PROGRAM [PATH]...
# Both run the scenarios, by default those in scenarios/, and every tracks.csv must be the same to the byte.
set -euo pipefail
paths=("${@:3}")
((${#paths[@]} > 0)) || paths=("$(dirname "${BASH_SOURCE[0]}")/../../scenarios")
work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT

# A scenario may fail, as long as it fails alike.
"$1" test "${paths[@]}" --out "$work/old" >/dev/null || (($? == 1))
"$2" test "${paths[@]}" --out "$work/new" >/dev/null || (($? == 1))
cd "$work"
tracks=(old/*/tracks.csv)
different=0
for file in "${tracks[@]}"; do cmp "$file" "new/${file#old/}" || ((++different)); done
echo "$different of ${#tracks[@]} runs differ"
((different == 0))
