#!/usr/bin/env bash
# The whole Explicit-Formulas Database.
set -euo pipefail

python3 tests/peers/efd.py
