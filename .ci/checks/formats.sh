#!/usr/bin/env bash
# The shared example files pass; xmllint, man and bash accept what is written for them; colour follows the terminal.
set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

"$ELLPROOF" verify --quiet "$SHARED/examples"

printf 'claim "<b> & ]]> \x27 é": 1 == 2\n' >"$scratch/names.ell"
"$ELLPROOF" verify "$scratch/names.ell" fixtures/errors --format junit >"$scratch/junit.xml" 2>/dev/null || [ $? -eq 2 ]
query() { xmllint --xpath "$1" "$scratch/junit.xml"; }
[ "$(query 'string(//testcase/@name)')" = "<b> & ]]> ' é" ]
[ "$(query 'count(//testcase) = /*/@tests and count(//failure) = /*/@failures and count(//error) = /*/@errors')" = true ]

"$ELLPROOF" man --output "$scratch/man"
for page in "$scratch"/man/*.1; do
    MANWIDTH=140 man --warnings -l "$page" 2>&1 >/dev/null | diff /dev/null -
done

"$ELLPROOF" completions bash >"$scratch/completions"
# shellcheck disable=SC2016 # The inner shell expands these.
offered=$(bash -c 'source "$1"; COMP_WORDS=(ellproof verify --ti) COMP_CWORD=2
    _ellproof ellproof --ti verify; echo "${COMPREPLY[*]}"' - "$scratch/completions")
[ "$offered" = --timeout ]

coloured_lines() {
    TERM=xterm script -qec "$(printf '%q ' "$ELLPROOF" verify verify/starter.ell)" /dev/null </dev/null |
        grep -c $'\e\[[0-9;]*m' || true
}
[ "$(NO_COLOR='' coloured_lines)" -gt 0 ]
[ "$(NO_COLOR=1 coloured_lines)" -eq 0 ]
