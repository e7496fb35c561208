#!/usr/bin/env bash
# Torsion, minimal models and reduction, against Cremona's tables and PARI/GP.
set -euo pipefail

python3 tests/peers/curve.py
