"""Checks the verdicts on the Explicit-Formulas Database against the faults that docs/efd.md lists."""

from __future__ import annotations

import json
import os
import re
import subprocess
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
DATABASE = Path(os.environ["SHARED"]) / "efd"


def counted(program: Path) -> tuple[int, int, int]:
    """Inversions, squarings and additions of a three-operand program, by the look of its lines."""
    text = program.read_text()
    return text.count("/"), len(re.findall(r"\^2$", text, re.M)), len(re.findall(r"[-+]", text))


def main() -> None:
    command = [os.environ["ELLPROOF"], "efd", ".", "--format", "json"]
    run = subprocess.run(command, cwd=DATABASE, capture_output=True, text=True, check=False)
    assert run.returncode == 1, run.stderr
    records: dict[str, Any] = {os.path.normpath(r["file"]): r for r in map(json.loads, run.stdout.splitlines())}
    assert len(records) == 13 + 589 + 589, len(records)

    listed = re.findall(r"^\| `(g1\S+)` \| (refuted|undecided) \|", (ROOT / "docs/efd.md").read_text(), re.M)
    found = {(file, record["verdict"]) for file, record in records.items() if record["verdict"] != "proved"}
    assert found == set(listed), found ^ set(listed)

    for file, record in records.items():
        assert ("unified" in record) == ("/addition/" in file), file
        if file.endswith(".op3") and record["verdict"] == "proved":
            source = records[file.replace("auto-code", "data").removesuffix(".op3")]
            assert record.get("unified") == source.get("unified"), file
            operations = record["operations"]
            ours = operations["inversions"], operations["squarings"], operations["additions"]
            assert ours == counted(DATABASE / file), file

    jacobian = records["g1p/data/shortw/jacobian/addition/add-2007-bl"]
    assert (jacobian["cost"], jacobian["unified"]) == ("11M + 5S + 9add + 4*2", False)
    assert records["g1p/data/edwards/projective/addition/add-2007-bl"]["unified"]
    print(f"{len(records)} files of the database have their known verdicts")


if __name__ == "__main__":
    main()
