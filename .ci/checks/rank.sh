#!/usr/bin/env bash
# Ranks against Cremona's tables; heights, root numbers, L-values and Selmer groups against PARI/GP; congruent numbers
# against Tunnell's theorem.
set -euo pipefail

python3 tests/peers/rank.py
