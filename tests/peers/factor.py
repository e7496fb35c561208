"""Factors seeded random numbers. PARI/GP checks the primes and the group orders; GMP-ECM reruns the curves."""

from __future__ import annotations

import json
import os
import subprocess
import sys
from typing import Any

ELLPROOF = os.environ["ELLPROOF"]

NUMBERS = """
setrand(1);
small() = randomprime(2^(8 + random(44)))^(1 + random(2));
for (i = 1, 40, print(prod(j = 1, 1 + random(3), small()) * randomprime(2^(8*i))))
"""


def output(command: list[str], stdin: str = "") -> str:
    return subprocess.run(command, input=stdin, capture_output=True, text=True, timeout=120, check=False).stdout


def gp(script: str) -> list[str]:
    return output(["gp", "-q", "-f", "-s", "256M"], script + "\n").split()


def statements(record: dict[str, Any]) -> list[str]:
    """What the record asserts, as expressions that GP evaluates to 1."""
    product = " * ".join(f"{factor['factor']}^{factor['exponent']}" for factor in record["factors"])
    found = [f"{record['n']} == {product}", *(f"isprime({factor['factor']})" for factor in record["factors"])]
    for split in record["splits"]:
        for group in split["groups"]:
            p, order, curve = group["prime"], group["element_order"], group["curve"]
            if curve is None:
                found.append(f"znorder(Mod({split['base']}, {p})) == {order}")
                continue
            a, b, x = curve["a"], curve["b"], curve["x"]
            model = f"ellinit([0, {a} * {b}, 0, {b}^2, 0], {p})"
            found.append(f"ellcard({model}) == {group['order']}")
            found.append(f"ellorder({model}, [{b} * {x}, {b}^2]) == {order}")
    return found


def gmp_ecm_misses(split: dict[str, Any]) -> bool:
    """Whether GMP-ECM fails on a curve that found a prime, with a B2 that covers all of our last giant step."""
    command = ["ecm", "-sigma", f"0:{split['sigma']}", str(split["b1"]), str(2 * split["b2"])]
    return "Factor found" not in output(command, split["n"])


def main() -> None:
    claims: list[str] = []
    curves = 0
    for index, n in enumerate(gp(NUMBERS)):
        method = ["--method", "ecm"] if index % 2 else []
        record = json.loads(output([ELLPROOF, "factor", n, "--explain", "--format", "json", *method]))
        if not record["complete"]:
            sys.exit(f"{n} was not wholly factored")
        claims += statements(record)
        # Modulo a tiny prime the second stage also meets multiples of composite orders, which differ between programs.
        for split in (s for s in record["splits"] if s["method"] == "ecm" and int(s["divisor"]) > 2**32):
            curves += 1
            if gmp_ecm_misses(split):
                sys.exit(f"GMP-ECM does not confirm {split}")
    answers = gp("\n".join(f"print({claim})" for claim in claims))
    wrong = [claim for claim, answer in zip(claims, answers, strict=True) if answer != "1"]
    if wrong or not curves:
        sys.exit(f"PARI/GP denies {wrong}; {curves} curves were rerun")
    print(f"PARI/GP confirms {len(claims)} statements, and GMP-ECM {curves} curves")


if __name__ == "__main__":
    main()
