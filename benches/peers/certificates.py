"""Times the kernel against the prover, and the replay of associativity in other systems."""

from __future__ import annotations

import json
import tempfile
from pathlib import Path

from harness import ROOT, Table, Timing, ellproof, measure, options, require

CHORD = """
let chord((x1, y1), (x2, y2)) = {
    let l = (y2 - y1)/(x2 - x1)
    let x3 = l^2 + a1*l - a2 - x1 - x2
    (x3, l*(x1 - x3) - y1 - a1*x3 - a3)
}
let E = weierstrass(a1, a2, a3, a4, a6)
claim "associative": for P, Q, R in E: chord(chord(P, Q), R) == chord(P, chord(Q, R))
"""
PARAMETERS = {"general": "param a1, a2, a3, a4, a6", "short": "param a4, a6\nlet (a1, a2, a3) = (0, 0, 0)"}
SYSTEMS = {"gp": ["gp", "-q", "-f"], "singular": ["Singular", "-q"], "coq": ["coqc"]}
MAX_RATIO, MAX_BYTES, MAX_SECONDS = 10, 10**6, 5


def suite(table: Table, folder: Path) -> None:
    """Both sides get one core, and proving is timed on the certified statements alone."""
    lines = ellproof("verify", ROOT / "verify", "--certificates", folder, "--format", "json", runs=1).stdout
    certified = {(r["file"], r["line"]) for r in map(json.loads, lines.splitlines()) if "certificate" in r}
    for source in (ROOT / "verify").rglob("*.ell"):
        copy = folder / source.relative_to(ROOT)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_text(keep_statements(source, {line for file, line in certified if file == str(source)}))
    proving = ellproof("verify", folder, "--jobs", "1")
    checking = ellproof("recheck", folder, "--brief", "--jobs", "1")
    ratio = checking.seconds / proving.seconds
    job = f"recheck the {len(certified)} certificates of the suite"
    table.row(job, str(checking), f"proving: {proving}", f"{ratio:.2f}x the time", f"{MAX_RATIO}x", ratio <= MAX_RATIO)


def keep_statements(source: Path, first_lines: set[int]) -> str:
    """The declarations of a claim file, and the statements that start on these lines."""
    kept, is_kept = [], True
    for number, line in enumerate(source.read_text().splitlines(keepends=True), 1):
        if line[0].isalpha():
            is_kept = number in first_lines or not line.startswith(("claim", "refute", "test"))
        if is_kept:
            kept.append(line)
    return "".join(kept)


def associativity(curve: str, folder: Path) -> Path:
    source = folder / f"{curve}.ell"
    source.write_text(PARAMETERS[curve] + CHORD)
    ellproof("verify", source, "--certificates", folder, runs=1)
    return folder / f"{curve}-associative.cert"


def replay(system: str, certificate: Path) -> Timing:
    script = certificate.with_name(f"{system}.v")
    script.write_text(ellproof("export", "--to", system, certificate, runs=1).stdout)
    timing = measure([*SYSTEMS[system], script], runs=1)
    if not timing.timed_out and "OK: proved" not in timing.stdout:
        raise SystemExit(f"{system} does not accept {certificate.name}: {timing.stdout}")
    return timing


def main() -> None:
    is_long = options(__doc__).long
    require(*(command[0] for command in SYSTEMS.values()))
    table = Table("Certificates")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        suite(table, folder / "suite")
        general, short = associativity("general", folder), associativity("short", folder)
        size = general.stat().st_size
        table.row("general Weierstrass associativity: size", f"{size / 1000:.0f} kB", "", "", "1 MB", size < MAX_BYTES)
        table.within("general Weierstrass associativity: recheck", ellproof("recheck", general), MAX_SECONDS)
        for m in [24, 30] if is_long else [24]:
            ellproof("table", str(m), "--certificates", folder, runs=1)
            table.within(f"recheck row {m}", ellproof("recheck", folder / f"row-{m}.cert"))
        ours = ellproof("recheck", short)
        for system in SYSTEMS:
            table.ratio("short Weierstrass associativity: recheck", ours, f"replay in {system}", replay(system, short))


if __name__ == "__main__":
    main()
