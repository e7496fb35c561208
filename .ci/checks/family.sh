#!/usr/bin/env bash
# Models, fibres and conics against PARI/GP; pdflatex and xmllint accept the reports and the pictures.
set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

equations=(
    'x*y^2 + (x^2 + k*x + 1)*y + x^2 + 1'
    'y^2 = x^4 + alpha_1*x + my_k2'
    '3*x^3 + 4*y^3 + 5'
    'x^2 + y^2 = 3'
    'y^2 = (x^2 + 1)^2*(x - 1)'
    '(x^2 - y)^2*(x + y)'
)
for equation in "${equations[@]}"; do
    "$ELLPROOF" family "$equation" --format latex --plot "$scratch/picture.svg" >> "$scratch/reports.tex"
    xmllint --noout "$scratch/picture.svg"
done
printf '%s\n' '\documentclass{article}\begin{document}\input{reports}\end{document}' > "$scratch/page.tex"
(cd "$scratch" && pdflatex -halt-on-error -interaction batchmode page.tex > /dev/null)

python3 tests/peers/family.py
