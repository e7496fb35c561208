"""Rechecks the certificates of the suite, replays them in PARI/GP, Singular and Coq, and shows each a damaged one."""

from __future__ import annotations

import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
ELLPROOF = Path(os.environ.get("ELLPROOF", ROOT / "target/release/ellproof")).resolve()
SHARED = Path(os.environ.get("SHARED", ROOT.parent / "shared")).resolve()
SAMPLES = ROOT / "fixtures/certificates"
TIMEOUT = 300

#: A statement may lack a certificate only because of what its verdict rests on.
GOOD_REASON = re.compile(r"it rests on |a `test` is no proof|it draws random input|no values of the variables show")
#: This one expands to so many terms that a slow machine reaches the time limit, and Singular takes over five minutes.
HEAVY_TITLE, HEAVY_FILE = "so does a tangent", "cubic-chords-so-does-a-tangent.cert"
DATABASE_PARTS = ["g1p/data", "g1p/auto-code/montgom", "g12o/data/shortw", "g12o/data/hessian"]
#: Longer certificates would take most of the time.
MAX_REPLAYED_BYTES = 12_000
IN_COQ = [
    "associative",  # Edwards
    "huff-associative",
    "binary-doubling-needs-only-x",
    "binary-p-is-not-x-y",
    "components",
    "cases",
    "names",
    "witness",
    "disproof",
    "special-point",
]
COMMANDS = {"gp": ["gp", "-q", "-f"], "singular": ["Singular", "-q"], "coq": ["coqc"]}


@dataclass(frozen=True)
class Damage:
    what: str
    sample: str
    pattern: str
    replacement: str
    systems: Sequence[str] = tuple(COMMANDS)


DAMAGES = [
    Damage("another statement", "proof", r"t5 = 1 \+", "t5 = 2 +"),
    Damage("another curve", "associative", r"y_Q\^2 == 1", "y_Q^2 == 4"),
    Damage("a wrong cofactor", "proof", r"by h2: \(d\^5", "by h2: (d^6"),
    Damage("a missing case", "components", r"(?s)  derive p2.*holds branch 1\n", ""),
    Damage("a real case called special", "components", r"(?s)    sample.*?holds branch 1", "let p2 = y + x\nspecial",
           ["gp", "singular"]),
    Damage("no solution", "components", r"  let t1", "  assume k: x^2 != y^2\n  let t1"),
    Damage("a point off the curve", "witness", r"y = -1\)", "y = -2)"),
    Damage("a point where it holds", "witness", r"t2\) == 1", "t2) == -1"),
    Damage("another constant", "row", r"5\^11", "5^12", ["gp", "singular"]),
]  # fmt: skip


def ellproof(*arguments: str | Path, statuses: Sequence[int] = (0,)) -> str:
    run = subprocess.run([ELLPROOF, *arguments], capture_output=True, text=True, check=False)
    if run.returncode not in statuses:
        sys.exit(f"ellproof {arguments} ended with status {run.returncode}:\n{run.stdout[-2000:]}{run.stderr}")
    return run.stdout


def records(*arguments: str | Path, statuses: Sequence[int] = (0,)) -> list[dict[str, str]]:
    return [json.loads(line) for line in ellproof(*arguments, "--format", "json", statuses=statuses).splitlines()]


def certify(folder: Path, *command: str | Path, may_lack: bool) -> list[str]:
    """The faults of a run with `--certificates`: verdicts that the kernel does not confirm, and poor excuses."""
    verdicts = records(*command, "--certificates", folder, statuses=(0, 1))
    confirmed = {record["file"]: record["verdict"] for record in records("recheck", folder)}
    faults = []
    for record in verdicts:
        reason = record.get("no_certificate")
        if reason is None and confirmed.get(record["certificate"]) != record["verdict"]:
            faults.append(f"the kernel does not confirm {record['certificate']}")
        elif reason is not None and record["name"] == HEAVY_TITLE and "time limit" in reason:
            print(f"{record['name']}: no certificate: {reason}")
        elif reason is not None and not (may_lack and GOOD_REASON.match(reason)):
            faults.append(f"{record['file']}: {record['name']}: no certificate: {reason}")
    print(f"{folder.name}: the kernel accepts certificates for {len(confirmed)} of {len(verdicts)} verdicts")
    return faults


def run_script(system: str, script: str) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "script.v" if system == "coq" else "script")
        path.write_text(script)
        command = [*COMMANDS[system], str(path)]
        try:
            run = subprocess.run(command, input="", capture_output=True, text=True, timeout=TIMEOUT, check=False)
        except subprocess.TimeoutExpired:
            return f"no answer after {TIMEOUT} s"
    return run.stdout + run.stderr


def replay(system: str, path: Path) -> list[str]:
    """Nothing but the one line may be printed, and in Coq the word that a theorem has no axiom."""
    output = run_script(system, ellproof("export", "--to", system, path))
    closed = r"(Closed under the global context\n)+" if system == "coq" else ""
    return [] if re.fullmatch(closed + r"OK: .*\n", output) else [f"{system} on {path.name}: {output[-500:]}"]


def turn_down(system: str, damage: Damage, folder: Path) -> list[str]:
    """`export` ends the script of a rejected certificate in failure. That is cut off, so that the system must judge."""
    path = folder / f"{system} {damage.what}.cert"
    text = (SAMPLES / f"{damage.sample}.cert").read_text()
    path.write_text(re.sub(damage.pattern, damage.replacement, text, count=1))
    ellproof("recheck", path, statuses=(1,))
    script, cuts = re.subn(r".*FAILED: the kernel rejects.*\n(quit.*\n)?", "", ellproof("export", "--to", system, path))
    output = run_script(system, script)
    has_failed = cuts == 1 and "OK: " not in output and ("Error" if system == "coq" else "FAILED: ") in output
    return [] if has_failed else [f"{system} does not turn down {damage.what}: {output[-500:]}"]


def replay_all(title: str, work: Callable[..., list[str]], jobs: Sequence[Sequence[object]]) -> list[str]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        faults = [fault for found in pool.map(lambda job: work(*job), jobs) for fault in found]
    print(f"{title}: {len(jobs) - len(faults)} of {len(jobs)}", flush=True)
    return faults


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        suite, examples, database, rows = (Path(scratch, name) for name in ["suite", "examples", "database", "rows"])
        faults = certify(suite, "verify", ROOT / "verify", may_lack=True)
        faults += certify(examples, "verify", SHARED / "examples", may_lack=False)
        faults += certify(database, "efd", *(SHARED / "efd" / part for part in DATABASE_PARTS), may_lack=False)
        ellproof("table", "3..24", "--certificates", rows)
        if [record["verdict"] for record in records("recheck", rows)] != ["proved"] * 22:
            faults.append("a row up to 24 has no certificate")

        made = [*suite.iterdir(), *examples.iterdir(), *sorted(database.iterdir())[::12], rows / "row-12.cert"]
        light = [path for path in made if path.stat().st_size <= MAX_REPLAYED_BYTES and path.name != HEAVY_FILE]
        paths = [*SAMPLES.glob("*.cert"), *light]
        for system in ["gp", "singular"]:
            faults += replay_all(f"replayed in {system}", replay, [(system, path) for path in paths])
        named = {path.stem: path for path in [*examples.iterdir(), *SAMPLES.iterdir()]}
        faults += replay_all("replayed in coq", replay, [("coq", named[name]) for name in IN_COQ])
        damaged = [(system, damage, Path(scratch)) for damage in DAMAGES for system in damage.systems]
        faults += replay_all("damaged and turned down", turn_down, damaged)
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
