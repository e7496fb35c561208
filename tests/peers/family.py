"""Compares `ellproof family` with PARI/GP on seeded random curves, and verifies the claims that it emits.

Usage: family.py [CURVES [SEED]]. The functions that judge a report are in family.gp.
"""

from __future__ import annotations

import json
import os
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ELLPROOF = os.environ["ELLPROOF"]
GRID = [(i, j) for i in range(5) for j in range(4)]
SUPPORTS = [
    [(i, j) for i, j in GRID if i + j <= 3],
    [(i, j) for i, j in GRID if i + 2 * j <= 4],
    [(i, j) for i, j in GRID if i <= 2 and j <= 2],
]
CONIC = [(i, j) for i, j in GRID if i + j <= 2]
#: The branches of the algorithm, all of which the curves must take.
METHODS = 6
#: One curve in this many has its claims written and verified.
EMIT_EVERY = 4


@dataclass(frozen=True)
class Curve:
    equation: str
    characteristic: int
    #: A point of the curve, for `--point`.
    point: str | None
    is_conic: bool = False

    def arguments(self) -> list[str]:
        field = f"GF({self.characteristic})" if self.characteristic else "Q"
        return [self.equation, "--field", field, *(["--point", self.point] if self.point else [])]


def random_curve(rng: random.Random) -> Curve:
    """A sparse curve of genus at most 1, made to pass through a small point."""
    characteristic, has_parameter = rng.choice([0, 0, 0, 0, 0, 2, 3, 5, 101]), rng.random() < 0.4
    density, x0, y0 = rng.uniform(0.5, 0.95), rng.randint(-2, 2), rng.randint(-2, 2)
    terms = []
    for i, j in rng.choice(SUPPORTS):
        coefficient = rng.choice([-3, -2, -1, 1, 1, 2, 3])
        slope = rng.choice([0, 0, 0, 1, -1]) if has_parameter else 0
        if rng.random() < density:
            terms.append(f"({coefficient} + ({slope})*k)*(x^{i}*y^{j} - ({x0})^{i}*({y0})^{j})")
    return Curve(" + ".join(terms) or "x", characteristic, f"{x0},{y0}" if rng.random() < 0.6 else None)


def random_conic(rng: random.Random) -> Curve:
    bound = 10 ** rng.choice([1, 2, 8])
    return Curve(
        " + ".join(f"({rng.randint(1, bound) * rng.choice([-1, 1])})*x^{i}*y^{j}" for i, j in CONIC), 0, None, True
    )


def kodaira_code(symbol: str) -> int:
    """As PARI's `elllocalred` numbers the types."""
    sign, name = (-1, symbol[:-1]) if symbol.endswith("*") else (1, symbol)
    return sign * ({"I0": 1, "II": 2, "III": 3, "IV": 4}.get(name) or 4 + int(name[1:]))


def vector(entries: list[str]) -> str:
    return f"[{', '.join(entries)}]"


def questions(curve: Curve, report: dict[str, Any]) -> Iterator[str]:
    """Expressions of GP that are all 1 if the report is right."""
    f, p, model = report["equation"], curve.characteristic, report["model"]
    yield f"poldegree(simplify(over({p}, {f}) / over({p}, {curve.equation})), y) == 0"
    if report["parametrisation"]:
        yield f"on_curve({f}, {p}, {vector(report['parametrisation']['point'])})"
    if curve.is_conic:
        yield f"{int(report['reducible'])} || soluble({f}) == {int(not report['obstructions'])}"
    if report["genus"] != 1:
        # PARI refuses an equation whose degree is too low.
        yield f"iferr(!smooth({f}, {p}), refusal, 1)"
        return
    ainvs = vector((model or report["jacobian"])["ainvs"])
    yield f"same_curve({f}, {p}, {ainvs})"
    invariants = vector([report["discriminant"], report["j"]])
    yield f"my(E = ellinit(over({p}, {ainvs}))); [E.disc, E.j] == over({p}, {invariants})"
    if model:
        yield f"inverse_maps({f}, {p}, {ainvs}, {vector(model['to'])}, {vector(model['back'])})"
    for fibre in report["fibres"] if p == 0 else []:
        yield f"kodaira({ainvs}, {fibre['place']}) == {kodaira_code(fibre['kodaira'])}"
    for point in report["points"]:
        image = vector(point["on_model"])
        if not report["parameters"]:
            yield f"ellorder(ellinit(over({p}, {ainvs})), over({p}, {image})) == {point['order']}"
        if point["torsion_parameters"] is not None:
            listed = vector([f"[{at['value']}, {at['order']}]" for at in point["torsion_parameters"]])
            yield f"torsion_values({f}, {ainvs}, {image}, {listed})"


def may_lose_genus(curve: Curve, report: dict[str, Any]) -> bool:
    """Over GF(2)(k) or GF(3)(k) a curve can be rational over the algebraic closure and yet be no conic."""
    return curve.characteristic in (2, 3) and bool(report["parameters"]) and report["genus"] == 0


def run(*command: str, stdin: str = "") -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, input=stdin, capture_output=True, text=True, timeout=600, check=False)


def disagreements(count: int, seed: int, folder: Path) -> Iterator[str]:
    rng = random.Random(seed)
    asked: list[tuple[Curve, str]] = []
    methods: Counter[str] = Counter()
    for index in range(count):
        curve = random_conic(rng) if index % 10 == 9 else random_curve(rng)
        emit = ["--emit", str(folder / f"{index}.ell")] if index % EMIT_EVERY == 0 else []
        done = run(ELLPROOF, "family", *curve.arguments(), "--format", "json", "--coordinates", "x,y", *emit)
        if done.returncode == 2 and re.search("singular point|does not occur", done.stderr):
            continue
        if done.returncode == 3 and done.stdout and may_lose_genus(curve, json.loads(done.stdout)):
            (folder / f"{index}.ell").unlink(missing_ok=True)
            continue
        if done.returncode != 0:
            yield f"status {done.returncode} for {curve}: {done.stderr}{done.stdout[-200:]}"
            continue
        report = json.loads(done.stdout)
        methods.update([report["model"]["method"]] if report["model"] else [])
        asked += [(curve, question) for question in questions(curve, report)]

    script = Path(__file__).with_suffix(".gp").read_text()
    script += "".join(f"print(iferr({question}, fault, errname(fault)))\n" for _, question in asked)
    answers = run("gp", "-q", "-f", "-s", "256M", stdin=script).stdout.splitlines()
    for (curve, question), answer in zip(asked, answers, strict=True):
        if answer != "1":
            yield f"GP answers {answer} to {question}, for {curve}"
    verified = run(ELLPROOF, "verify", "--quiet", str(folder))
    if verified.returncode != 0:
        yield f"the emitted claims do not pass:\n{verified.stdout}{verified.stderr}"
    if len(methods) != METHODS:
        yield f"some branch was never taken: {methods}"
    print(f"{methods.total()} models among {count} curves; {len(asked)} questions to PARI/GP")


if __name__ == "__main__":
    numbers = [int(argument) for argument in sys.argv[1:]]
    with tempfile.TemporaryDirectory() as scratch:
        failures = list(disagreements(numbers[0] if numbers else 500, numbers[1] if numbers[1:] else 1, Path(scratch)))
    sys.exit("\n".join(failures) or 0)
