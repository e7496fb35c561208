#!/usr/bin/env bash
# Point counts, group structures and orders of points, against PARI/GP, which writes the claims.
set -euo pipefail

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

FOLDER=$folder gp -q -f -s 512M < tests/peers/counting.gp
[ -e "$folder/complete" ] || { echo "PARI/GP did not write all the claims" >&2; exit 1; }
"$ELLPROOF" verify "$folder" > "$folder/report" || { cat "$folder/report"; exit 1; }
tail -n 1 "$folder/report"
