"""What `paretoshop solve` takes beyond its search: with an empty cache, and with a warm one.

    python -m benchmarks.start_up [--repeats 5] [--warm-only] [-- FLAGS OF SOLVE]

It exits with 1 if a limit is missed. Processor time is that of all five processes.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from benchmarks.cluster import PARETOSHOP
from benchmarks.processor_time import children_seconds

MAX_FIRST_SECONDS = 45
MAX_WARM_SECONDS = 1.5

_EXAMPLE = Path(__file__).parents[1] / "examples" / "workshop.csv"
_SEARCH_SECONDS = 0.01


class Cost(NamedTuple):
    seconds: float
    processor_seconds: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, and {self.processor_seconds:.2f} s of processor time"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=5, help="warm runs, for their median")
    parser.add_argument("--warm-only", action="store_true", help="use the usual cache")
    parser.add_argument("solve", nargs="*", default=[str(_EXAMPLE)], help="a shop and its flags")
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory() as cache:
        if not arguments.warm_only:
            os.environ["PARETOSHOP_CACHE"] = cache
        first = solve(arguments.solve)
        print(f"first run: {first}")
        costs = [solve(arguments.solve) for _ in range(arguments.repeats)]
    warm = Cost(*map(statistics.median, zip(*costs, strict=True)))
    print(f"warm run: {warm}")
    sys.exit(first.seconds > MAX_FIRST_SECONDS or warm.seconds > MAX_WARM_SECONDS)


def solve(words: list[str]) -> Cost:
    """A whole command, whose search ends with its first generation."""
    command = [*PARETOSHOP, "solve", *words, f"--time-limit={_SEARCH_SECONDS}"]
    # An installed package has its bytecode.
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    started, used = time.perf_counter(), children_seconds()
    subprocess.run(command, env=environment, check=True, capture_output=True)
    return Cost(time.perf_counter() - started, children_seconds() - used)


if __name__ == "__main__":
    main()
