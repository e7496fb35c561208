#!/usr/bin/env python3
"""Times the discriminant table, `disc` and `divpol` beside PARI/GP and FLINT's own routines."""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

import harness
from harness import Table, Timing, ellproof, gp


def printed(timing: Timing, expected: str) -> Timing:
    if expected not in timing.stdout:
        sys.exit(f"expected {expected!r} in {timing.stdout[:200]!r}")
    return timing


def rows(table: Table, flint: Path, long: bool) -> None:
    pari = printed(gp("print(poldegree(poldisc(elldivpol(ellinit([1, b]), 9)), b))"), "520")
    name = "PARI `poldisc`, m = 9"
    table.ratio("`table 3..12`", ellproof("table", "3..12"), name, pari, 100)
    hundred = ellproof("table", "100")
    table.ratio("`table 100`", hundred, name, pari, 1)
    table.within("`table 100`", hundred, megabytes=200)
    table.within("`table 200`", ellproof("table", "200"), seconds=300, megabytes=2000)
    for span in ["1000", "2000", "4000", "3..300"] + (["10000", "20000", "3..2000"] if long else []):
        table.within(f"`table {span}`", ellproof("table", span, runs=1))

    peer = printed(harness.measure([flint, "disc", "9"]), "261")
    table.ratio("`table 9 --method expand`", ellproof("table", "9", "--method", "expand"), "FLINT", peer, 100)
    table.within("`table 12 --method expand`", ellproof("table", "12", "--method", "expand"), seconds=10)
    for m in ["14"] + (["16", "20"] if long else []):
        table.within(f"`table {m} --method expand`", ellproof("table", m, "--method", "expand", runs=1))

    table.ratio("`table 301 --method sample`", ellproof("table", "301", "--method", "sample"), name, pari, 1)
    table.within("`table 1000 --method sample`", ellproof("table", "1000", "--method", "sample", runs=1), seconds=300)


def division_polynomials(table: Table, flint: Path) -> None:
    peer = printed(gp("print(elldivpol(ellinit([a, b]), 20))"), "x^201")
    table.ratio(
        "`divpol`, symbolic, m = 20, printed", ellproof("eval", "divpol(weierstrass(a, b), 20, x)"), "PARI", peer, 30
    )

    peer = printed(harness.measure([flint, "divpol", "40"]), "53467")
    ours = printed(ellproof("eval", "degree(divpol(weierstrass(a, b), 40, x), x)"), "798")
    table.ratio("`divpol`, symbolic, m = 40", ours, "doubling on FLINT", peer, 100)
    table.within("`divpol`, symbolic, m = 40, printed", ellproof("eval", "divpol(weierstrass(a, b), 40, x)"))

    peer = printed(gp("print(poldegree(elldivpol(ellinit([-1, 1]), 200)))"), "20001")
    ours = printed(ellproof("eval", "degree(divpol(weierstrass(-1, 1), 200, x), x)"), "19998")
    table.ratio("`divpol`, numeric, m = 200", ours, "PARI", peer, 5)
    peer = printed(gp("print(elldivpol(ellinit([-1, 1]), 200))"), "x^20001")
    ours = printed(ellproof("eval", "divpol(weierstrass(-1, 1), 200, x)"), "x^19998")
    table.ratio("`divpol`, numeric, m = 200, printed", ours, "PARI", peer, 5)


def main() -> None:
    long = harness.options(__doc__).long
    with tempfile.TemporaryDirectory() as folder:
        flint = harness.flint_program("flint_division", Path(folder))
        table = Table("Discriminants and division polynomials")
        rows(table, flint, long)
        division_polynomials(table, flint)


if __name__ == "__main__":
    main()
