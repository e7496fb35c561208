"""Ten times the statements, files or curves should cost about ten times the time."""

from __future__ import annotations

import tempfile
from collections.abc import Callable
from pathlib import Path

import harness

#: The most that a tenfold input may multiply the time by.
TARGET = 13.0

Job = Callable[[Path, int], list[str | Path]]


def claim(n: int) -> str:
    return f'claim "{n}": (x + {n})^2 == x^2 + {2 * n}*x + {n * n}\n'


def statements(folder: Path, count: int) -> list[str | Path]:
    (folder / "claims.ell").write_text("param x\n" + "".join(map(claim, range(count))))
    return ["verify", folder]


def definitions(folder: Path, count: int) -> list[str | Path]:
    pairs = (f'let f{n} = x + {n}\nrefute "{n}": f{n}^2 == x^2 + 2*{n}*x - 1\n' for n in range(count))
    (folder / "claims.ell").write_text("param x\n" + "".join(pairs))
    return ["verify", folder]


def files(folder: Path, count: int) -> list[str | Path]:
    for n in range(count):
        (folder / f"{n}.ell").write_text("param x\n" + claim(n))
    return ["verify", folder]


def curves(folder: Path, count: int) -> list[str | Path]:
    # The coefficients stay the same size, however long the list.
    lines = (f"[1, 0, 1, {1000 + n % 997}, {1000 + n % 1009}]\n" for n in range(count))
    (folder / "curves.txt").write_text("".join(lines))
    return ["curve", "--batch", folder / "curves.txt", "--only", "torsion,conductor"]


def time(job: Job, count: int) -> harness.Timing:
    with tempfile.TemporaryDirectory() as folder:
        timing = harness.ellproof(*job(Path(folder), count), "--format", "json", runs=3)
    assert timing.stdout.count("\n") == count
    return timing


def main() -> None:
    scale = 10 if harness.options(__doc__).long else 1
    table = harness.Table("Ten times the input")
    jobs: list[tuple[str, Job, int]] = [
        ("claims in one file", statements, 5_000),
        ("definitions, each with a refutation", definitions, 2_000),
        ("files", files, 1_000),
        ("curves", curves, 20_000),
    ]
    for name, job, usual in jobs:
        count = usual * scale
        small, large = time(job, count), time(job, 10 * count)
        growth = large.seconds / small.seconds
        ours = f"{large}, {large.megabytes:.0f} MB"
        table.row(
            f"{10 * count:,} {name}", ours, f"{count:,}: {small}", f"{growth:.1f}x", f"{TARGET:g}x", growth <= TARGET
        )


if __name__ == "__main__":
    main()
