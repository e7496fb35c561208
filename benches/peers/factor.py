"""One curve at given bounds beside GMP-ECM, both stages, on one core. The target is at most twice its time."""

from __future__ import annotations

import re

from harness import Table, ellproof, gp, measure, options, require


def semiprime(digits: int) -> str:
    half = digits // 2
    script = f"setrand(1); print(prod(i = 1, 2, randomprime([4 * 10^{half - 1}, 10^{half}])))"
    return gp(script, runs=1).stdout.strip()


def compare(table: Table, digits: int, b1: int, curves: int, method: str = "ecm") -> None:
    """GMP-ECM chooses B2 and its own fastest family of curves; we take the B2 that it really covered."""
    n = semiprime(digits)
    peer = measure(["ecm", *(["-c", str(curves)] if method == "ecm" else ["-pm1"]), str(b1)], stdin=n, runs=3)
    b2 = re.findall(r"B2=(\d+)", peer.stdout)[0]
    limit = ["--curves", str(curves)] if method == "ecm" else []
    ours = ellproof("factor", n, "--method", method, "--b1", str(b1), "--b2", b2, "-j1", *limit, runs=3, statuses=(3,))
    job = f"{f'{curves} x ECM' if method == 'ecm' else 'p - 1'}, {digits} digits, B1 = {b1:,}, B2 = {int(b2):,}"
    table.ratio(job, ours, "GMP-ECM", peer, at_least=0.5 if method == "ecm" else None)


def main() -> None:
    long = options(__doc__).long
    require("ecm")
    table = Table("Factoring")
    for digits, b1, curves in [(100, 2_000, 100), (80, 11_000, 40), (100, 50_000, 8), (100, 1_000_000, 1)]:
        compare(table, digits, b1, curves)
    for digits in (80, 150, 300):
        compare(table, digits, 250_000, 1)
    compare(table, 1000, 11_000, 1)
    compare(table, 100, 1_000_000, 1, "p-1")
    if long:
        compare(table, 150, 11_000_000, 1)

    n = semiprime(100)
    one, every = (
        ellproof("factor", n, "--method", "ecm", "--b1", "50000", "--curves", "32", *jobs, runs=1, statuses=(3,))
        for jobs in (["-j1"], [])
    )
    table.ratio("32 curves on all cores", every, "one core", one)
    table.within("2^256 + 1, wholly", ellproof("factor", str(2**256 + 1)))


if __name__ == "__main__":
    main()
