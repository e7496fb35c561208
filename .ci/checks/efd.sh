#!/usr/bin/env bash
# The example claim files, and the whole Explicit-Formulas Database.
set -euo pipefail

"$ELLPROOF" verify "$SHARED/examples" --quiet
python3 tests/peers/efd.py
