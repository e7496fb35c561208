"""Runs the examples in Markdown pages, each page in a scratch copy of verify/, fixtures/ and docs/.

- A `console` block is a transcript. Each `$ command` is run by bash, and must print what follows it, standard error
  included. A line `...` stands for any lines, and `...` inside a line for any text.
- A block of any language is saved as a file if a file name follows the language, as in "```ell huff.ell". An `ell`
  block may instead open with the comment `# huff.ell`.
- An `ell` block must pass `ellproof verify`, unless a command on the page names its file and so shows the outcome.
"""

from __future__ import annotations

import argparse
import difflib
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
ELLPROOF = Path(os.environ.get("ELLPROOF", ROOT / "target/release/ellproof")).resolve()
SHARED = Path(os.environ.get("SHARED", ROOT.parent / "shared")).resolve()
COMMAND_TIMEOUT = 120

BLOCK = re.compile(r"^```(?P<language>\w*) *(?P<name>\S*)[^\n]*\n(?P<body>.*?)^```$", re.M | re.S)
EXCHANGE = re.compile(r"^\$ (?P<command>(?:.*\\\n)*.*)\n(?P<output>(?:(?!\$ ).*\n)*)", re.M)
NAMING_COMMENT = re.compile(r"# *(\S+\.ell)\b")


@dataclass(frozen=True)
class Failure:
    """An example that went wrong. `span` is where the page has the output that `actual` should replace, if any."""

    offset: int
    message: str
    span: tuple[int, int] | None = None
    actual: str = ""


class Session:
    """A folder and the status of the last command run there."""

    def __init__(self, scratch: Path) -> None:
        self.folder = scratch / "ellproof"
        for name in ("verify", "fixtures", "docs"):
            if (ROOT / name).is_dir():
                shutil.copytree(ROOT / name, self.folder / name)
        (scratch / "shared").symlink_to(SHARED)
        (scratch / "bin").mkdir()
        (scratch / "bin/ellproof").symlink_to(ELLPROOF)
        self.environment = {**os.environ, "PATH": f"{scratch / 'bin'}{os.pathsep}{os.environ['PATH']}"}
        self.status = 0

    def save(self, name: str, text: str) -> None:
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text)

    def run(self, command: str) -> str:
        done = subprocess.run(
            ["bash", "-c", f"(exit {self.status}); {command}"],
            cwd=self.folder,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=COMMAND_TIMEOUT,
        )
        self.status = done.returncode
        return done.stdout.decode()


def tidy(text: str) -> list[str]:
    return [line.rstrip() for line in text.rstrip().splitlines()]


def matches(expected: str, actual: str) -> bool:
    def pattern(line: str) -> str:
        return r"(?:.*\n)*?" if line.strip() == "..." else ".*?".join(map(re.escape, line.split("..."))) + r"\n"

    return (
        re.fullmatch("".join(map(pattern, tidy(expected))), "".join(f"{line}\n" for line in tidy(actual))) is not None
    )


def check_transcript(session: Session, page: str, block: re.Match[str]) -> Iterator[Failure]:
    if not block["body"].startswith("$ "):
        yield Failure(block.start(), "a console block opens with `$ command`")
    for exchange in EXCHANGE.finditer(page, *block.span("body")):
        expected, actual = exchange["output"], session.run(exchange["command"])
        if not matches(expected, actual):
            diff = difflib.unified_diff(tidy(expected), tidy(actual), "the page", "the command", lineterm="")
            span = None if "..." in expected else exchange.span("output")
            yield Failure(exchange.start(), "\n".join([exchange["command"], *diff]), span, actual)


def check_page(page: str) -> Iterator[Failure]:
    commands = " ".join(exchange["command"] for exchange in EXCHANGE.finditer(page))
    with tempfile.TemporaryDirectory() as scratch:
        session = Session(Path(scratch))
        for block in BLOCK.finditer(page):
            comment = NAMING_COMMENT.match(block["body"]) if block["language"] == "ell" else None
            name = block["name"] or (comment[1] if comment else "")
            if name:
                session.save(name, block["body"])
            if block["language"] == "console":
                yield from check_transcript(session, page, block)
            elif block["language"] == "ell" and not (name and name in commands):
                # One more claim makes the declarations run, even in a block that has no claim of its own.
                copy = Path(name).with_name("example.ell") if name else Path("example.ell")
                session.save(str(copy), block["body"] + '\nclaim "the example is read": 0 == 0\n')
                output = session.run(f"ellproof verify {copy}")
                if session.status != 0:
                    yield Failure(block.start(), f"this example does not pass:\n{output}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("pages", nargs="*", type=Path, default=sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")]))
    parser.add_argument("--update", action="store_true", help="write the real output into transcripts without `...`")
    arguments = parser.parse_args()

    failed = 0
    for path in arguments.pages:
        page = updated = path.read_text()
        failures = list(check_page(page))
        for failure in failures:
            line = page.count("\n", 0, failure.offset) + 1
            print(f"{path}:{line}: {failure.message}\n")
        for failure in reversed(failures):
            if failure.span is not None:
                start, end = failure.span
                updated = updated[:start] + "".join(f"{line}\n" for line in tidy(failure.actual)) + updated[end:]
        if arguments.update and updated != page:
            path.write_text(updated)
        failed += bool(failures)
    print(f"pages: {len(arguments.pages) - failed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
