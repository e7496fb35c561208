#!/usr/bin/env bash
# The stored table, the three methods, a killed run, the LaTeX output, and divpol, disc and resultant against PARI/GP.
set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

stored=fixtures/table/discriminants.txt
"$ELLPROOF" table 3..100 | diff - "$stored"
"$ELLPROOF" table --check "$stored" --method sample
"$ELLPROOF" table --check "$stored" --method expand 3..14

timeout --signal KILL 0.5 "$ELLPROOF" table 3..600 --output "$scratch/killed.txt" || true
"$ELLPROOF" table 3..600 --output "$scratch/killed.txt" --resume
"$ELLPROOF" table 3..600 | diff - "$scratch/killed.txt"

"$ELLPROOF" table 3..12 --output "$scratch/proof.tex"
"$ELLPROOF" table 3..12 --method sample --output "$scratch/sample.tex"
printf '%s\n' '\documentclass{article}\begin{document}\input{proof}\par\input{sample}\end{document}' > "$scratch/page.tex"
(cd "$scratch" && pdflatex -halt-on-error -interaction batchmode page.tex > /dev/null)

python3 tests/peers/division.py
