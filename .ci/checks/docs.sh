#!/usr/bin/env bash
# Every example in the README and the manual, some of which call PARI/GP, Singular or Coq.
set -euo pipefail

python3 tests/peers/docs.py
