"""Times `ellproof curve` beside PARI/GP: a batch of Cremona's curves, and torsion with very long coefficients."""

from __future__ import annotations

import json
import math
import random
import sys
import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from harness import SHARED, Table, Timing, ellproof, gp, measure, options, require

Curve = list[int]

#: A group, a family over Z that has it, and the degree in the parameters of its longest coefficient.
FAMILIES: list[tuple[list[int], Callable[[int, int], Curve], int]] = [
    ([], lambda m, n: [0, 0, 0, m, n], 1),
    ([2], lambda m, n: [0, 0, 0, n, -(m**3) - m * n], 3),
    ([3], lambda m, n: [m, 0, n, 0, 0], 1),
    ([5], lambda m, n: [n - m, -m * n, -m * n**2, 0, 0], 3),
    ([7], lambda m, n: [n * n + m * n - m * m, m * m * n * (n - m), m * m * n**3 * (n - m), 0, 0], 6),
    ([2, 8], lambda m, n: full_eight(m * m - n * n, 2 * m * n), 16),
]
#: Each timed file holds this many curves, so that starting the process does not count.
LONG_CURVES = 10


def full_eight(a: int, b: int) -> Curve:
    """y^2 = x*(x + a^4)*(x + b^4) has the largest group when a^2 + b^2 is a square."""
    return [0, a**4 + b**4, 0, (a * b) ** 4, 0]


def in_gp(path: Path, work: str) -> Timing:
    """PARI's own time for `work` on each curve E of a file, with `ellinit` but without reading the file."""
    script = f'v = readvec("{path}"); start = getabstime(); foreach(v, a, E = ellinit(a); {work});'
    timing = gp(script + "print(getabstime() - start)", runs=2)
    return replace(timing, seconds=max(1, int(timing.stdout)) / 1000)


def batch(path: Path, fields: str, *more: str) -> Timing:
    return ellproof("curve", "--batch", path, "--only", fields, "--format", "json", *more)


def time_cremona(table: Table, folder: Path) -> None:
    rows = measure(["gp", "-q", "-f", SHARED / "cremona.gp"], runs=1).stdout.splitlines()
    once, ten_times = folder / "once", folder / "ten_times"
    once.write_text("".join(row.split("\t")[1] + "\n" for row in rows))
    ten_times.write_text(once.read_text() * 10)
    peer, ours = in_gp(once, "elltors(E); ellglobalred(E)"), batch(once, "torsion,conductor")
    table.ratio(f"torsion and conductor of {len(rows):,} curves", ours, "PARI", peer, at_least=2)
    table.ratio("the same, on one core", batch(once, "torsion,conductor", "--jobs", "1"), "PARI", peer)
    larger = batch(ten_times, "torsion,conductor")
    growth = larger.seconds / ours.seconds
    table.row("ten times the curves", str(larger), "", f"{growth:.1f} times the time", "about 10", growth < 12)
    for method in ("l-adic", "division", "nagell-lutz"):
        table.row(f"their torsion by {method}", str(batch(once, "torsion", "--method", method)))


def time_long_curves(path: Path, family: int, digits: int, count: int) -> Timing:
    group, curve, degree = FAMILIES[family]
    rng, size = random.Random(digits), 10 ** (digits // degree)
    curves = [curve(rng.randrange(size // 2, size), rng.randrange(size // 10, size // 2)) for _ in range(count)]
    path.write_text("".join(f"{ainvs}\n" for ainvs in curves))
    timing = batch(path, "torsion", "--jobs", "1")
    if [json.loads(line)["torsion"] for line in timing.stdout.splitlines()] != [group] * count:
        sys.exit(f"a curve of {digits} digits does not have the group {group}")
    return timing


def main() -> None:
    long = options(__doc__).long
    require("gp")
    sys.set_int_max_str_digits(0)
    table = Table("Torsion and conductors")
    with tempfile.TemporaryDirectory() as name:
        time_cremona(table, Path(name))
        path = Path(name) / "long"
        for family, (group, _, _) in enumerate(FAMILIES):
            ours = time_long_curves(path, family, 10_000, LONG_CURVES)
            job = f"{LONG_CURVES} curves of 10,000 digits with torsion {group}, one core"
            table.ratio(job, ours, "PARI", in_gp(path, "elltors(E)"), at_least=1)
        previous = None
        for digits in [1_000, 10_000, 100_000] + [990_000] * long:
            ours = time_long_curves(path, 4, digits, LONG_CURVES)
            slope = previous and math.log(ours.seconds / previous[1]) / math.log(digits / previous[0])
            result = "" if slope is None else f"time grows as digits^{slope:.2f}"
            table.row(f"{LONG_CURVES} curves of {digits:,} digits with torsion [7]", str(ours), "", result)
            previous = (digits, ours.seconds)


if __name__ == "__main__":
    main()
