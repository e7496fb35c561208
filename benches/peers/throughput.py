"""How near the resultant comes to the processor's rate of vector multiplications.

The job is the resultant of two dense polynomials of degree n in x, with the coefficients +-1 +- t. Euclid's algorithm
updates n^2/2 coefficients for each point and each group of eight primes. Only those multiplications are counted, and
the time is that of the whole process, so the kernel's own share of the peak is a little higher.
"""

from __future__ import annotations

import math
import random
import tempfile
from dataclasses import dataclass
from pathlib import Path

import harness

DEGREE = 299
#: The least product of 2, 3, 5, 7 and 11 above the degree in t, which is 2*DEGREE.
POINTS = 600


@dataclass(frozen=True)
class Kernel:
    prime_bits: int
    #: Multiply instructions in one update: three products and a reduction, for eight primes.
    instructions: int


KERNELS = {"AVX2": Kernel(30, 10), "IFMA": Kernel(50, 8)}


def dense(rng: random.Random) -> str:
    return " + ".join(f"({rng.choice([-1, 1])} {rng.choice('+-')} t)*x^{i}" for i in range(DEGREE + 1))


def main() -> None:
    harness.options(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        name, peak = harness.measure([harness.flint_program("multiply_peak", Path(folder))]).stdout.split()
    kernel, rng = KERNELS[name], random.Random(1)
    # As ellproof bounds it: each of the 2n rows has 2 bits for a coefficient, and half of log2(n + 1).
    hadamard_bits = DEGREE * (4 + math.ceil(math.log2(DEGREE + 1)))
    groups = math.ceil(hadamard_bits / kernel.prime_bits / 8)
    timing = harness.ellproof("eval", f"degree(resultant({dense(rng)}, {dense(rng)}, x), t)")
    rate = POINTS * groups * DEGREE**2 / 2 * kernel.instructions / timing.cpu_seconds / 1e9
    table = harness.Table("Multiplications in a nanosecond, on one core")
    table.row(f"`resultant` on {name}", f"{rate:.2f}", f"peak: {peak}", f"{rate / float(peak):.0%}")


if __name__ == "__main__":
    main()
