"""Times Weierstrass models with their proved maps, whole reports on families, and conics."""

from __future__ import annotations

from harness import Table, ellproof, gp, options

NUMERIC = {
    "cubic": "x^3 + 2*x^2*y - 3*x*y^2 + 5*y^3 + 7*x^2 - x*y + y^2 + 4*x - 6*y - 10, (1, 1)",
    "quartic": "y^2 - (3*x^4 - 2*x^3 + 5*x^2 + 7*x + 3), (1, 4)",
    "(2,2) curve": "(2*x^2 + 3*x - 1)*y^2 + (x^2 - 5*x + 4)*y + 7*x^2 + x - 12, (1, 1)",
}
FAMILIES = [
    "x*y^2 + (x^2 + k*x + 1)*y + x^2 + x",
    "x*y^2 + (x^2 + k*x + 1)*y + x^2 + 1",
    "x^2 + y^2 = 1 + k*x^2*y^2",
    "y^2 = x^4 + k*x^3 + (k^2 - 1)*x + 1",
    "x^3 + 2*y^3 + k*x^2*y + x*y - y^2 + (k + 1)*x + y",
]
SYMBOLIC = {
    "a22 = 0": "(a12*x + a02)*y^2 + (a21*x^2 + a11*x + a01)*y + a20*x^2 + a10*x + a00",
    "a00 = 0": "(a22*x^2 + a12*x + a02)*y^2 + (a21*x^2 + a11*x + a01)*y + a20*x^2 + a10*x",
}
CONIC = (412112830535286544759240255241, 172963208559187492888915477603, -295258451668390669406770511321)


def main() -> None:
    options(__doc__)
    table = Table("Models and families")
    for name, arguments in NUMERIC.items():
        timing = ellproof("eval", f"{{ let (E, to, back) = model({arguments}); E }}", runs=20)
        table.within(f"model with proved maps, numeric {name}", timing, seconds=0.02)
    for equation in FAMILIES:
        table.within(f"`family '{equation}'`", ellproof("family", equation), seconds=1)
    for name, equation in SYMBOLIC.items():
        table.within(f"`family`, (2,2) curve with eight symbols, {name}", ellproof("family", equation), seconds=5)
    ours = ellproof("eval", "rational_point({}*x^2 + {}*y^2 + {})".format(*CONIC))
    theirs = gp(f"v = {list(CONIC)}; addprimes(abs(v)); print(qfsolve(matdiagonal(v)))")
    table.ratio("a point on a conic with 30-digit coefficients", ours, "PARI `qfsolve`, given the primes", theirs)


if __name__ == "__main__":
    main()
