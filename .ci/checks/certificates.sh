#!/usr/bin/env bash
# Certificates for the whole suite, the table and the formula database: the kernel, then PARI/GP, Singular and Coq.
set -euo pipefail

python3 tests/peers/certificates.py
