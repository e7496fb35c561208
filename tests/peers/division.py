"""Compares the table, `divpol`, `disc` and `resultant` with PARI/GP on seeded random input."""

from __future__ import annotations

import json
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

ELLPROOF = os.environ["ELLPROOF"]

#: f_m in GP, whose `elldivpol` keeps a factor psi_2^2 for even m. The variable x must come first there.
PRELUDE = "x; f(v, m) = my(E = ellinit(v)); elldivpol(E, m) / elldivpol(E, 2 - m % 2);"


def output(command: list[str], stdin: str = "") -> str:
    return subprocess.run(command, input=stdin, capture_output=True, text=True, timeout=120, check=True).stdout


def gp(expressions: list[str]) -> list[str]:
    script = "\n".join([PRELUDE, *(f"print({expression})" for expression in expressions), ""])
    answers = output(["gp", "-q", "-f", "-s", "1G"], script).splitlines()
    if len(answers) != len(expressions):
        sys.exit(f"GP gave {len(answers)} answers to {len(expressions)} questions")
    return answers


def polynomial(rng: random.Random, degree: int, parameters: str) -> str:
    def coefficient() -> str:
        monomials = ("*".join(["1", *(f"{p}^{rng.randrange(3)}" for p in parameters)]) for _ in range(3))
        return " + ".join(f"({rng.randrange(-(10 ** rng.choice([1, 1, 30])), 9) or 1})*{m}" for m in monomials)

    powers = [j for j in range(degree) if rng.random() < 0.7]
    return " + ".join([f"({coefficient()} + 1/2)*x^{degree}", *(f"({coefficient()})*x^{j}" for j in powers)])


def twins(rng: random.Random) -> Iterator[tuple[str, str]]:
    """The same value in the claim language and in GP."""
    for parameters, degree in [("", 40), ("s", 9), ("s", 5), ("st", 5), ("stu", 3)] * 4:
        f, g = (polynomial(rng, rng.randint(2, degree), parameters) for _ in range(2))
        yield f"disc({f}, x)", f"poldisc({f}, x)"
        yield f"resultant({f}, {g}, x)", f"polresultant({f}, {g}, x)"
    curves = [
        ("a, b", 13),
        ("a, b", 14),
        ("-3, b", 16),
        ("2*k, -k^2", 15),
        ("0, b", 14),
        ("a + 1, a", 13),
        ("a, b, c, d, e", 5),
    ]
    curves += [(", ".join(str(rng.randint(-50, 50)) for _ in range(5)), m) for m in [12, 13, 28, 29, 30, 61]]
    curves += [("1/2, -3/4, 5, 7/9, 1/11", 31), ("1/16, -5/64", 32), (f"{10**40 + 1}, -{3**70}", 29)]
    for curve, m in curves:
        yield f"divpol(weierstrass({curve}), {m}, x)", f"f([{curve}], {m})"


def disagreements() -> Iterator[str]:
    rng = random.Random(1)
    pairs = list(twins(rng))
    tests = [f"({output([ELLPROOF, 'eval', ours]).strip()}) == {theirs}" for ours, theirs in pairs]
    yield from (ours for (ours, _), answer in zip(pairs, gp(tests), strict=True) if answer != "1")

    rows = [json.loads(line) for line in output([ELLPROOF, "table", "3..24", "--format", "json"]).splitlines()]
    tests = [f"poldisc(f([2, -3], {r['m']})) == {r['constant']} * ellinit([2, -3]).disc^{r['exponent']}" for r in rows]
    yield from (f"row {row['m']}" for row, answer in zip(rows, gp(tests), strict=True) if answer != "1")

    for p in [2, 3, 5, 7]:
        cases = [(curve, m) for curve in ["1, -1, 1, 4, 6", "a, 0, 1, 0, 1"] for m in [p, 2 * p, 12]] + [("a, b", 14)]
        expected = gp([f"lift(f([{curve}], {m}) * Mod(1, {p}))" for curve, m in cases])
        claims = [
            f'claim "{c}, {m}": divpol(weierstrass({c}), {m}, x) == {e}'
            for (c, m), e in zip(cases, expected, strict=True)
        ]
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "claims.ell")
            path.write_text("\n".join([f"field GF({p})", "param a, b, x", *claims, ""]))
            if subprocess.run([ELLPROOF, "verify", str(path)], capture_output=True, check=False).returncode != 0:
                yield f"divpol over GF({p})"


if __name__ == "__main__":
    failures = list(disagreements())
    sys.exit("\n".join(f"differs from PARI/GP: {failure}" for failure in failures) or 0)
