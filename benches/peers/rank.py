"""Ranks on Cremona's tables, congruent numbers, and heights, root numbers and L-values to 30 digits beside PARI/GP."""

from __future__ import annotations

import json
import random
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from harness import ELLPROOF, SHARED, Table, Timing, ellproof, gp, measure, options, require

#: Without --long, this many of Cremona's curves stand for all.
SAMPLE = 10_000

PRELUDE = """
setrand(1); default(realprecision, 38);
smooth(draw) = my(e = []); while (#e == 0, e = ellinit(draw())); e;
signed(n) = random(2*n + 1) - n;
"""


def in_gp(cases: list[str], work: str) -> Timing:
    """PARI's own time for `work` on each case c, whose curve E it must set up, without reading the cases."""
    script = f"v = [{', '.join(cases)}]; start = getabstime(); foreach(v, c, E = ellinit(c[1]); {work});"
    timing = gp(PRELUDE + script + "print(getabstime() - start)", runs=1)
    return replace(timing, seconds=max(1, int(timing.stdout)) / 1000)


def beside_pari(table: Table, job: str, draw: str, function: str, work: str) -> None:
    """`draw` prints the arguments of the built-in `function`, a list a line. Our time includes reading them."""
    cases = gp(PRELUDE + draw, runs=1).stdout.splitlines()
    calls = ", ".join(f"{function}({case[1:-1]})" for case in cases)
    ours = measure([ELLPROOF, "eval", "-"], stdin=f"[{calls}]")
    table.ratio(f"{len(cases):,} {job}", ours, "PARI", in_gp(cases, work), at_least=0.5)


def time_values(table: Table) -> None:
    for digits in (2, 6):
        draw = f"""{{for (i = 1, 2000,
            e = smooth(() -> concat(vector(4, j, signed(10^{digits})), 0)); P = ellmul(e, [0, 0], 1 + random(4));
            if (P != [0], print([e[1..5], P])))}}"""
        beside_pari(table, f"heights, coefficients of {digits} digits", draw, "height", "ellheight(E, c[2])")
    draw = "for (i = 1, 10000, print([smooth(() -> vector(5, j, signed(1000)))[1..5]]))"
    beside_pari(table, "root numbers", draw, "root_number", "ellrootno(E)")
    # ellL1 is PARI's fastest, and gives only the first derivative that is not 0.
    for least, count in ((10**3, 1000), (10**6, 100), (10**9, 5)):
        draw = f"""{{for (i = 1, {count},
            until (N >= {least} && N < 10*{least} && r < 2,
                e = smooth(() -> vector(5, j, signed(if (j < 4, 1, sqrtnint({least}, 3)))));
                N = ellglobalred(e)[1]; r = if (N >= {least} && N < 10*{least}, ellrank(e)[2]));
            print([e[1..5], r]))}}"""
        beside_pari(table, f"L-values, conductors from {least:,}", draw, "lvalue", "ellL1(E, c[2])")


def time_cremona(table: Table, long: bool) -> None:
    rows = [row.split("\t") for row in measure(["gp", "-q", "-f", SHARED / "cremona.gp"], runs=1).stdout.splitlines()]
    chosen = rows if long else random.Random(1).sample(rows, SAMPLE)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "curves"
        path.write_text("".join(row[1] + "\n" for row in chosen))
        timing = ellproof("curve", "--batch", path, "--only", "rank_bounds", "--format", "json", "--jobs", "2", runs=1)
    bounds = [json.loads(line)["rank_bounds"] for line in timing.stdout.splitlines()]
    if not all(lower <= int(row[3]) <= upper for row, (lower, upper) in zip(chosen, bounds, strict=True)):
        sys.exit("the bounds exclude a rank in Cremona's tables")
    share, seconds = sum(lower == upper for lower, upper in bounds) / len(chosen), 600 * len(chosen) / len(rows)
    job, target = f"rank bounds of {len(chosen):,} of Cremona's curves, two cores", f"95% in {seconds:.0f} s"
    table.row(job, str(timing), "", f"{share:.2%} meet", target, share >= 0.95 and timing.seconds < seconds)


def time_generators(table: Table) -> None:
    for job, curve in [("877", "[877, 0]"), ("157", "[-157^2, 0]"), ("1063", "[-1063^2, 0]")]:
        table.within(f"the generator for {job}", ellproof("curve", curve, "--only", "independent_points"))
    timing = ellproof("congruent", "1..1000", "--format", "json", runs=1, statuses=(0, 3))
    answers = [json.loads(line) for line in timing.stdout.splitlines()]
    settled = sum(answer["congruent"] is not None for answer in answers)
    result = f"{settled} settled, {sum(answer['triangle'] is not None for answer in answers)} triangles"
    table.row("congruent numbers up to 1,000", str(timing), "", result, "all settled", settled == 1000)


def main() -> None:
    long = options(__doc__).long
    require("gp")
    table = Table("Ranks, heights and L-values")
    time_cremona(table, long)
    time_values(table)
    time_generators(table)


if __name__ == "__main__":
    main()
