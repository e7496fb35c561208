"""Point counts beside PARI's ellcard, which uses the faster algorithm of Schoof, Elkies and Atkin."""

from __future__ import annotations

import sys

from harness import Table, ellproof, gp, options

P256 = "[-3, 0x5ac635d8aa3a93e7b3ebbd55769886bc651d06b0cc53b0f63bce3c3e27d2604b], 2^256 - 2^224 + 2^192 + 2^96 - 1"
LONG_FORM = "[1, 2, 3, 4, 5]"


def compare(table: Table, job: str, curve_and_prime: str, seconds: float) -> str:
    ours = ellproof("eval", f"count({curve_and_prime})", "--timeout", "3600", timeout=3600)
    peer = gp(f"print(ellcard(ellinit({curve_and_prime})))")
    if ours.stdout.strip() != peer.stdout.strip():
        sys.exit(f"{job}: we count {ours.stdout}, and PARI {peer.stdout}")
    table.row(job, str(ours), f"PARI: {peer}", f"{ours.megabytes:.0f} MB", f"{seconds:g} s", ours.seconds < seconds)
    return ours.stdout.strip()


def main() -> None:
    long = options(__doc__).long
    table = Table("Point counts")
    compare(table, "64 bits", f"{LONG_FORM}, 2^64 - 59", 0.25)
    compare(table, "128 bits", f"{LONG_FORM}, 2^128 - 159", 5)
    compare(table, "192 bits", f"{LONG_FORM}, 2^192 - 237", 60)
    compare(table, "secp256k1, by complex multiplication", "[0, 7], 2^256 - 2^32 - 977", 0.25)
    order = compare(table, "P-256", P256, 300)
    table.within("P-256, checking the known order", ellproof("eval", f"count({P256}) == {order}"), 0.25)
    if long:
        compare(table, "320 bits", f"{LONG_FORM}, 2^320 - 197", 1800)


if __name__ == "__main__":
    main()
