"""Times the prover: associativity beside FLINT and Singular, the examples, and the Explicit-Formulas Database."""

from __future__ import annotations

import tempfile
from pathlib import Path

from harness import ROOT, SHARED, Table, Timing, ellproof, flint_program, measure, options, require

LAWS = ROOT / "fixtures" / "prover" / "associativity.ell"

#: Rational functions with no cancellation, then the normal form of each cross product modulo the three equations.
SINGULAR = """
ring r = 0, (y1, y2, y3, x1, x2, x3, a1, a2, a3, a4, a6), dp;
proc curve(poly x, poly y) { return(y^2 + a1*x*y + a3*y - x^3 - a2*x^2 - a4*x - a6); }
proc chord(list p, list q) {
  poly rise = q[2]*p[3]^3 - p[2]*q[3]^3;
  poly run = q[1]*p[3]^2 - p[1]*q[3]^2;
  poly z = run*p[3]*q[3];
  poly x = rise^2 + a1*rise*z - a2*z^2 - (p[1]*q[3]^2 + q[1]*p[3]^2)*run^2;
  return(list(x, rise*(p[1]*(run*q[3])^2 - x) - p[2]*(run*q[3])^3 - a1*x*z - a3*z^3, z));
}
ideal curves = std(ideal(curve(x1, y1), curve(x2, y2), curve(x3, y3)));
list u = chord(chord(list(x1, y1, 1), list(x2, y2, 1)), list(x3, y3, 1));
list v = chord(list(x1, y1, 1), chord(list(x2, y2, 1), list(x3, y3, 1)));
print(reduce(u[1]*v[3]^2 - v[1]*u[3]^2, curves) == 0 && reduce(u[2]*v[3]^3 - v[2]*u[3]^3, curves) == 0);
quit;
"""


def associativity(model: str) -> Timing:
    return ellproof("verify", LAWS, "--filter", model, "--quiet", runs=10)


def main() -> None:
    long = options(__doc__).long
    require("Singular")
    table = Table("The prover")
    table.within("the four example files", ellproof("verify", SHARED / "examples", "--quiet"), seconds=0.5)
    ours = associativity("Weierstrass")
    job = "associativity, general Weierstrass"
    with tempfile.TemporaryDirectory() as folder:
        table.ratio(job, ours, "C on FLINT", measure([flint_program("flint_associativity", Path(folder))], runs=10), 1)
    singular = measure(["Singular", "-q"], stdin=SINGULAR, runs=1, timeout=300 if long else 30)
    if not singular.timed_out and singular.stdout.strip() != "1":
        raise SystemExit(f"Singular printed {singular.stdout!r}")
    table.ratio(job, ours, "Singular", singular, 100)
    for model in ("twisted Edwards", "Hessian", "Jacobi quartic", "Huff"):
        table.within(f"associativity, {model}", associativity(model), seconds=1)
    table.within("`efd`, 1,191 files", ellproof("efd", SHARED / "efd", "--quiet", statuses=(1,)), seconds=10)


if __name__ == "__main__":
    main()
