"""What the benchmark scripts share: timing whole processes, and a table of results against targets.

A script calls `options`, times ellproof and its peer with `measure`, and adds rows to a `Table`.
The binary is $ELLPROOF, or else the release build of this checkout.
"""

from __future__ import annotations

import argparse
import os
import platform
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
ELLPROOF = os.environ.get("ELLPROOF", str(ROOT / "target" / "release" / "ellproof"))
SHARED = Path(os.environ.get("SHARED", ROOT.parent / "shared"))

#: A run is repeated only while the runs so far have taken less than this many seconds.
REPEAT_BUDGET = 3.0


@dataclass(frozen=True)
class Timing:
    """One run of a process. After a timeout `seconds` is a lower bound."""

    seconds: float
    cpu_seconds: float
    megabytes: float
    stdout: str
    timed_out: bool

    def __str__(self) -> str:
        return ("> " if self.timed_out else "") + duration(self.seconds)


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def options(description: str | None) -> argparse.Namespace:
    """Reads the command line: `--long` asks for the jobs that take minutes."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--long", action="store_true", help="also run the jobs that take minutes")
    return parser.parse_args()


def require(*programs: str) -> None:
    missing = [program for program in programs if shutil.which(program) is None]
    if missing:
        sys.exit(f"this benchmark needs {', '.join(missing)}")


def measure(
    command: Sequence[str | Path],
    *,
    stdin: str = "",
    runs: int = 5,
    timeout: float = 600,
    statuses: Collection[int] = (0,),
) -> Timing:
    """The fastest of up to `runs` runs. A run that ends with another status stops the benchmark."""
    timings = [_run_once(command, stdin, timeout, statuses)]
    while len(timings) < runs and sum(timing.seconds for timing in timings) < REPEAT_BUDGET:
        timings.append(_run_once(command, stdin, timeout, statuses))
    return min(timings, key=lambda timing: timing.seconds)


def ellproof(*arguments: str | Path, runs: int = 5, timeout: float = 600, statuses: Collection[int] = (0,)) -> Timing:
    return measure([ELLPROOF, *arguments], runs=runs, timeout=timeout, statuses=statuses)


def gp(script: str, *, runs: int = 5, timeout: float = 600) -> Timing:
    """Times PARI/GP on a script. It exits with status 0 after an error, so check what it printed."""
    require("gp")
    command = ["gp", "-q", "-f", "-s", "256M", "-D", "parisizemax=4G", "-D", "debugmem=0"]
    return measure(command, stdin=script + "\n", runs=runs, timeout=timeout)


def flint_program(name: str, folder: Path) -> Path:
    """Compiles the C file of this name against the FLINT that ellproof was built with."""
    require("cc")
    builds = [Path(ELLPROOF).parent, ROOT / "target" / "release"]
    libraries = [path for build in builds for path in build.glob("build/flint3-sys-*/out/lib/libflint.a")]
    if not libraries:
        sys.exit("this benchmark needs the FLINT of a release build")
    library, program = max(libraries, key=lambda path: path.stat().st_mtime), folder / name
    source, headers = Path(__file__).with_name(f"{name}.c"), library.parents[1] / "include"
    links = ["-lmpfr", "-lgmp", "-lm", "-lpthread"]
    subprocess.run(["cc", "-O2", f"-I{headers}", str(source), str(library), *links, "-o", str(program)], check=True)
    return program


def _run_once(command: Sequence[str | Path], stdin: str, timeout: float, statuses: Collection[int]) -> Timing:
    with tempfile.TemporaryFile() as source, tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        source.write(stdin.encode())
        source.seek(0)
        start = time.perf_counter()
        process = subprocess.Popen(command, stdin=source, stdout=out, stderr=err)
        alarm = threading.Timer(timeout, os.kill, (process.pid, signal.SIGKILL))
        alarm.daemon = True
        alarm.start()
        _, wait_status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        alarm.cancel()
        process.returncode = os.waitstatus_to_exitcode(wait_status)
        timed_out = seconds >= timeout
        out.seek(0)
        err.seek(0)
        if not timed_out and process.returncode not in statuses:
            sys.exit(f"{command} ended with status {process.returncode}:\n{err.read().decode(errors='replace')}")
        megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return Timing(seconds, usage.ru_utime + usage.ru_stime, megabytes, out.read().decode(), timed_out)


class Table:
    """Prints a Markdown table a row at a time."""

    def __init__(self, title: str) -> None:
        print(f"\n## {title}\n\n{_machine()}\n")
        print("| job | ellproof | peer | result | target | met |\n|---|---|---|---|---|---|", flush=True)

    def row(
        self, job: str, ours: str, peer: str = "", result: str = "", target: str = "", met: bool | None = None
    ) -> None:
        verdict = "" if met is None else "yes" if met else "NO"
        print(f"| {job} | {ours} | {peer} | {result} | {target} | {verdict} |", flush=True)

    def ratio(self, job: str, ours: Timing, peer_name: str, peer: Timing, at_least: float | None = None) -> None:
        """A row for "so many times faster than the peer"."""
        ratio = peer.seconds / ours.seconds
        result = "no answer" if ours.timed_out else f"{'> ' if peer.timed_out else ''}{ratio:,.2f}x"
        target = "" if at_least is None else f"{at_least:g}x"
        met = None if at_least is None else not ours.timed_out and ratio >= at_least
        self.row(job, str(ours), f"{peer_name}: {peer}", result, target, met)

    def within(self, job: str, ours: Timing, seconds: float | None = None, megabytes: float | None = None) -> None:
        """A row for "in under so many seconds and megabytes"."""
        bounds = [] if seconds is None else [(duration(seconds), ours.seconds < seconds)]
        bounds += [] if megabytes is None else [(f"{megabytes:g} MB", ours.megabytes < megabytes)]
        met = not ours.timed_out and all(held for _, held in bounds) if bounds else None
        self.row(job, str(ours), "", f"{ours.megabytes:.0f} MB", ", ".join(text for text, _ in bounds), met)


def _machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return f"{names[0] if names else platform.machine()}, {os.cpu_count()} cores"
