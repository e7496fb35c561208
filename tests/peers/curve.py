"""Compares `ellproof curve` and the torsion built-ins with Cremona's tables and with PARI/GP."""

from __future__ import annotations

import json
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
ELLPROOF = os.environ.get("ELLPROOF", str(ROOT / "target/release/ellproof"))
SHARED = Path(os.environ.get("SHARED", ROOT.parent / "shared"))
CREMONA_CURVES = 64_687

Record = dict[str, Any]

#: Curves whose coefficients have many factors p, so that every step of Tate's algorithm is reached.
REDUCTIONS = r"""
setrand(1);
symbol(k) = if(k > 4, Str("I", k - 4), k < -4, Str("I", -k - 4, "*"), \
    ["IV*", "III*", "II*", "I0*", "", "I0", "II", "III", "IV"][k + 5]);
kind(E, p, f) = if(f > 1, "additive", ellap(E, p) == 1, "split", "nonsplit");
{
for(i = 1, 6000,
    my(p = [2, 2, 3, 3, 5, 7, 2003][1 + random(7)], u = if(i % 3, 1, (1 + random(50))/(1 + random(50))));
    my(a = [(random(9) - 4)*p^random(if(p > 7, w, w + 2))*u^w | w <- [1, 2, 3, 4, 6]], E = ellinit(a));
    if(#E == 0 || exponent(E.disc) > 170, next);
    my(M = ellminimalmodel(E), [N, v, c, F, L] = ellglobalred(M));
    my(rows = vector(#L, k, my(q = F[k, 1]);
        [Str(q), kind(M, q, L[k][1]), symbol(L[k][2]), L[k][4], L[k][1], valuation(M.disc, q)]));
    print(a, "\t", [Str(N), [Str(b) | b <- M[1..5]], c, rows, vecsort(elltors(E)[2])]))
}
"""

#: Small curves over the fields where their torsion may grow, and curves that are not defined over Q.
NUMBER_FIELDS = r"""
setrand(1);
claim(a, g) = my(E = ellinit(a, nfinit(g))); if(#E, \
    print("claim \"", a, " over ", g, "\": torsion(", a, ", ", g, ") == ", vecsort(elltors(E)[2])));
element(g) = sum(k = 0, poldegree(g) - 1, (random(5) - 2)*t^k)/(1 + random(2));
cubics = [t^3 - 2, t^3 - 3*t + 1, t^3 - t^2 - 2*t + 1, t^3 - t^2 + 1];
fields = concat([t^2 - d | d <- [-15, -7, -3, -2, -1, 2, 3, 5]], cubics);
{
forell(e, 11, 66,
    my(E = ellinit(e[2]), growth = List([fields[1 + random(#fields)]]));
    foreach([3, 4, 5, 7, 9], m, foreach(factor(elldivpol(E, m, 't))[, 1], f,
        my(d = if(poldegree(f) == 1, subst(elldivpol(E, 2), x, -polcoef(f, 0)/polcoef(f, 1)), 0));
        if(poldegree(f) == 2 || poldegree(f) == 3, listput(growth, polredabs(f)));
        if(d && !issquare(d), listput(growth, polredabs(t^2 - d)))));
    foreach(Set(growth), g, claim(e[2], g)));
for(i = 1, 120,
    my(g = fields[1 + random(#fields)], s = element(g));
    my([b, c] = [[s, 0], [s, s], [s + s^2, s], [s^3 - s^2, s^2 - s], [s, element(g)]][1 + i % 5]);
    claim([1 - c, -b, -b, 0, 0] % g, g))
}
"""


def gp(script: str) -> list[str]:
    run = subprocess.run(["gp", "-q", "-f", "-s", "256M"], input=script, capture_output=True, text=True, check=True)
    if run.stderr.strip():
        sys.exit(f"PARI/GP failed:\n{run.stderr}")
    return run.stdout.splitlines()


def batch(lines: Iterable[str], fields: str, *options: str) -> list[Record]:
    command = [ELLPROOF, "curve", "--batch", "-", "--only", fields, "--format", "json", *options]
    run = subprocess.run(command, input="\n".join(lines), stdout=subprocess.PIPE, text=True, check=True)
    return [json.loads(line) for line in run.stdout.splitlines()]


def compare(what: str, inputs: Sequence[str], found: Sequence[object], expected: Sequence[object]) -> None:
    for line, ours, theirs in zip(inputs, found, expected, strict=True):
        if ours != theirs:
            sys.exit(f"{what}: for {line}\nexpected {theirs}\nbut found {ours}")
    print(f"{what}: {len(inputs):,} agree")


def moved(ainvs: Sequence[int], rng: random.Random) -> str:
    """The curve after a random change of variables over Q."""
    a1, a2, a3, a4, a6 = ainvs
    size = rng.choice([10, 1000, 10**12])
    u, r, s, t = (Fraction(rng.choice([-1, 1]) * rng.randint(1, size), rng.randint(1, size)) for _ in range(4))
    image = [
        (a1 + 2 * s) / u,
        (a2 - s * a1 + 3 * r - s * s) / u**2,
        (a3 + r * a1 + 2 * t) / u**3,
        (a4 - s * a3 + 2 * r * a2 - (t + r * s) * a1 + 3 * r * r - 2 * s * t) / u**4,
        (a6 + r * a4 + r * r * a2 + r**3 - t * a3 - t * t - r * t * a1) / u**6,
    ]
    return f"[{','.join(map(str, image))}]"


def generators_are_on_the_curve(record: Record) -> bool:
    a1, a2, a3, a4, a6 = map(Fraction, record["ainvs"])
    points = [(Fraction(x), Fraction(y)) for x, y in record["torsion_generators"]]
    on_curve = all(y * (y + a1 * x + a3) == ((x + a2) * x + a4) * x + a6 for x, y in points)
    return on_curve and len(points) == len(record["torsion"])


def check_cremona() -> None:
    lines = gp((SHARED / "cremona.gp").read_text().replace("default(parisizemax", "\\\\"))
    if len(lines) != CREMONA_CURVES:
        sys.exit(f"expected {CREMONA_CURVES} curves in Cremona's tables, but found {len(lines)}")
    rows = [line.split("\t") for line in lines]
    expected = [
        (json.loads(ainvs), int(conductor), json.loads(torsion), True) for _, ainvs, conductor, _, torsion in rows
    ]
    rng = random.Random(1)
    for what, inputs in [
        ("Cremona's curves", lines),
        ("after changes of variables", [moved(e[0], rng) for e in expected]),
    ]:
        records = batch(inputs, "minimal,conductor,torsion,torsion_generators")
        found = [
            (list(map(int, r["minimal"])), r["conductor"], r["torsion"], generators_are_on_the_curve(r))
            for r in records
        ]
        compare(what, inputs, found, expected)
    default = batch(lines, "torsion_points,torsion_generators")
    for method in ("division", "nagell-lutz"):
        compare(
            f"--method {method}", lines, batch(lines, "torsion_points,torsion_generators", "--method", method), default
        )


def check_reductions() -> None:
    rows = [line.split("\t") for line in gp(REDUCTIONS)]
    curves = [curve for curve, _ in rows]
    found = [
        [
            str(record["conductor"]),
            [str(a) for a in record["minimal"]],
            record["tamagawa"],
            [[str(local.pop("prime")), *local.values()] for local in record["reduction"]],
            record["torsion"],
        ]
        for record in batch(curves, "conductor,minimal,tamagawa,reduction,torsion")
    ]
    compare("Tate's algorithm beside PARI", curves, found, [json.loads(answer) for _, answer in rows])


def pari_misses_a_point(name: str) -> bool:
    """Whether PARI's own group law confirms a point of ours whose order its `elltors` rules out.

    Version 2.15.2 misses the points of order 3 on two curves of conductor 50 over Q(sqrt(-15)).
    """
    curve, field = name.split(" over ")
    command = [ELLPROOF, "eval", f"[torsion({curve}, {field}), torsion_generators({curve}, {field})]"]
    ours = subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    script = f"""[orders, points] = {ours}; E = ellinit({curve} * Mod(1, {field}));
        order(P) = [n | n <- [1..64], ellisoncurve(E, P) && ellmul(E, P, n) == [0]][1];
        theirs = elltors(ellinit({curve}, nfinit({field})))[1];
        print([order(P * Mod(1, {field})) | P <- points] == orders && theirs % vecmax(concat(orders, 1)) != 0)
    """
    return gp(script) == ["1"]


def check_number_fields() -> None:
    claims = gp(NUMBER_FIELDS)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "fields.ell"
        path.write_text("\n".join(["param t", *claims]))
        run = subprocess.run([ELLPROOF, "verify", path, "--format", "json"], stdout=subprocess.PIPE, text=True)
    records = [json.loads(line) for line in run.stdout.splitlines()]
    agreed = [r["ok"] or (r["verdict"] == "refuted" and pari_misses_a_point(r["name"])) for r in records]
    compare("torsion over quadratic and cubic fields", claims, agreed, [True] * len(claims))


if __name__ == "__main__":
    check_cremona()
    check_reductions()
    check_number_fields()
