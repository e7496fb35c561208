"""Holds the Mordell-Weil part of ellproof against its peers, on seeded samples. Arguments name the checks to run."""

from __future__ import annotations

import json
import math
import os
import random
import subprocess
import sys
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Any

ELLPROOF = os.environ["ELLPROOF"]
SHARED = Path(os.environ["SHARED"])

PRELUDE = """
setrand(1); default(realprecision, 60);
smooth(draw) = my(e = []); while (#e == 0, e = ellinit(draw())); e;
signed(n) = random(2*n + 1) - n;
rough(n) = signed(n) * 2^random(9) * 3^random(6) * 5^random(2);
fraction() = signed(30) / (1 + random(30));
\\\\ Whether x is y rounded to 30 digits.
agrees(x, y) = abs(x - y) <= if (x, 10^(floor(log(abs(x)) / log(10)) - 29) / 2, 1e-45);
"""


def gp(script: str) -> list[str]:
    command = ["gp", "-q", "-f", "-s", "512M"]
    done = subprocess.run(command, input=script + "\n", capture_output=True, text=True, check=True)
    if done.stderr:
        sys.exit(f"gp: {done.stderr}")
    return done.stdout.splitlines()


def ellproof(*arguments: str, stdin: str = "") -> str:
    return subprocess.run([ELLPROOF, *arguments], input=stdin, stdout=subprocess.PIPE, text=True, check=False).stdout


def records(*arguments: str, stdin: str = "") -> list[dict[str, Any]]:
    return [json.loads(line) for line in ellproof(*arguments, "--format", "json", stdin=stdin).splitlines()]


def compare(what: str, cases: str, agree: str = "a == b") -> None:
    """`cases` prints lines `expression;value`. ellproof must give each expression a value that agrees."""
    expressions, values = zip(*(line.split(";") for line in gp(PRELUDE + cases)), strict=True)
    ours = records("eval", "-", stdin=f"[{', '.join(expressions)}]")[0]["value"]
    test = f"for (i = 1, #B, a = A[i]; b = B[i]; if (!({agree}), print(i - 1)))"
    wrong = [expressions[int(i)] for i in gp(f"{PRELUDE}A = {ours};\nB = [{', '.join(values)}];\n{test}")]
    if wrong:
        sys.exit(f"{what}: {len(wrong)} differ from PARI, such as {wrong[0]}")
    print(f"{what}: {len(values)} agree with PARI")


def cremona() -> None:
    rows = [line.split("\t") for line in gp((SHARED / "cremona.gp").read_text())]
    generator = random.Random(1)
    sample = generator.sample(rows, 3000) + generator.sample([row for row in rows if int(row[3]) > 1], 300)
    fields = "rank_bounds,independent_points"
    found = records("curve", "--batch", "--only", fields, stdin="".join(f"{row[0]}\t{row[1]}\n" for row in sample))
    met, tests = 0, []
    for row, record in zip(sample, found, strict=True):
        (lower, upper), points = record["rank_bounds"], json.dumps(record["independent_points"]).replace('"', "")
        if not lower <= int(row[3]) <= upper:
            sys.exit(f"{row[0]} has rank {row[3]}, outside {lower}..{upper}")
        met += lower == upper
        independent = "vecmin(concat(1, ellisoncurve(e, P))) && matdet(ellheightmatrix(e, P)) > 1e-9"
        tests.append(f'e = ellinit({row[1]}); P = {points}; if (#P && !({independent}), print("{row[0]}"))')
    if wrong := gp("\n".join(tests)):
        sys.exit(f"the points on {wrong[0]} are not independent points of it")
    if met < 0.95 * len(sample):
        sys.exit(f"the bounds meet on only {met} of {len(sample)} curves")
    print(f"Cremona's tables: the bounds hold on {len(sample)} curves, and meet on {met}")


def heights() -> None:
    # Every curve with a6 = 0 has the point (0, 0).
    cases = """{for (i = 1, 1500,
        e = smooth(() -> concat(vector(4, j, rough(10^(1 + i % 7))), 0));
        w = [(1 + random(36)) / (1 + random(36)), fraction(), fraction(), fraction()];
        P = ellmul(e, [0, 0], 1 + random(4));
        if (P != [0], print("height(", ellchangecurve(e, w)[1..5], ",", ellchangepoint(P, w), ");",
            if (ellorder(e, P), 0, ellheight(e, P)))))}"""
    compare("heights", cases, "agrees(a, b)")


def root_numbers() -> None:
    cases = """{for (i = 1, 20000,
        e = smooth(() -> if (i % 2, vector(5, j, rough(9)), [rough(999), rough(999)]));
        print("root_number(", e[1..5], ");", ellrootno(e)))}"""
    compare("root numbers", cases)


def l_values() -> None:
    cases = """{for (i = 1, 120,
        e = smooth(() -> vector(5, j, signed(3))); r = i % 4; value = lfun(e, 1, r);
        print("lvalue(", e[1..5], ",", r, ");", if (abs(value) < 1e-50, 0, value)))}"""
    compare("L-values", cases, "agrees(a, b)")
    cases = """{for (i = 1, 500,
        e = smooth(() -> vector(5, j, rough(9))); n = 1 + random(10^(1 + i % 9));
        print("an(", e[1..5], ",", n, ");", ellak(e, n)))}"""
    compare("coefficients", cases)


def descents() -> None:
    selmer = """{for (i = 1, 600,
        my(a = signed(500), b = signed(500), full = i % 2);
        e = ellinit(if (full, [0, a + b, 0, a*b, 0], [random(2), signed(1), random(2), a, 5*b + signed(2)]));
        if (#e && (full || elltors(e)[1] % 2), print("rank_bound_by(", e[1..5], ",\\"", if (full, "full", "general"),
            " 2-descent\\");", #ell2cover(e) - 2*full)))}"""
    compare("2-Selmer groups", selmer)
    # Sel_2 is the most that a second descent can leave; PARI's lower bound comes from points.
    second = """{for (i = 1, 400,
        e = smooth(() -> [0, signed(3000), 0, signed(3000), 0]);
        print("rank_bound_by(", e[1..5], ",\\"second descent\\");",
            [#ellrank(e)[4], #ell2cover(e) - #elltors(e)[2]]))}"""
    compare("second descents", second, "b[1] <= a && a <= b[2]")


def tunnell(n: int) -> int:
    """It vanishes for a congruent n. The converse follows from the Birch and Swinnerton-Dyer conjecture."""
    core = next(n // (k * k) for k in range(math.isqrt(n), 0, -1) if n % (k * k) == 0)
    m, weight = (core, 2) if core % 2 else (core // 2, 4)
    reach = range(-math.isqrt(m), math.isqrt(m) + 1)
    rests = [(m - weight * y * y - 8 * z * z, z) for y in reach for z in reach]
    return sum((-1 if z % 2 else 1) * 2 for rest, z in rests if rest > 0 and math.isqrt(rest) ** 2 == rest)


def congruent() -> None:
    last = 1000
    for n, record in zip(range(1, last + 1), records("congruent", f"1..{last}"), strict=True):
        if record["congruent"] != (tunnell(n) == 0):
            sys.exit(f"{n}: the answer {record['congruent']} differs from Tunnell's")
        if record["congruent"]:
            a, b, c = map(Fraction, record["triangle"] or [0, 0, 0])
            if a * b != 2 * n or a * a + b * b != c * c:
                sys.exit(f"{n}: {record['triangle']} is not a right triangle of that area")
    print(f"congruent numbers: all up to {last} are settled, and each congruent one has its triangle")


def generators() -> None:
    """From scratch. The heights of these published generators tell them from their multiples."""
    for curve, height in [("[877, 0]", "95.980372"), ("[-157^2, 0]", "54.600889"), ("[-1063^2, 0]", "239.63992")]:
        found = records("curve", curve, "--only", "height", "--digits", "8")[0]["height"]
        if found != [height]:
            sys.exit(f"{curve}: expected a point of height {height}, but the heights are {found}")
    print("generators: those for 877, 157 and 1063 are found")


CHECKS: list[Callable[[], None]] = [cremona, heights, root_numbers, l_values, descents, congruent, generators]

if __name__ == "__main__":
    for check in CHECKS:
        if len(sys.argv) == 1 or check.__name__ in sys.argv[1:]:
            check()
