#!/usr/bin/env bash
# Factorisations and their explanations, against PARI/GP and GMP-ECM.
set -euo pipefail

python3 tests/peers/factor.py
