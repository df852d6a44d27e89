"""Puts the service through faults, a crowd and many runs, all on loopback.

    python -m benchmarks.soak [--faults 1000] [--watchers 200] [--at-once 20] [--runs 2000]

A size of 0 leaves its part out. It exits with 1 if a result differs from that of an undisturbed
run, a planner's day from an undisturbed day, or memory grows.
"""

import argparse
import asyncio
import logging
import os
import sys

from benchmarks.soak.crowd import holds_crowd
from benchmarks.soak.faults import withstands_faults
from benchmarks.soak.memory import stays_flat
from benchmarks.soak.stack import running_stack
from benchmarks.soak.work import calm_cases
from paretoshop import Client


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--faults", type=int, default=1000, help="kills, freezes and cuts")
    parser.add_argument("--watchers", type=int, default=200, help="watchers in the crowd")
    parser.add_argument("--at-once", type=int, default=20, help="runs in the crowd")
    parser.add_argument("--runs", type=int, default=2000, help="runs for the memory figure")
    parser.add_argument("--seed", type=int, default=1, help="of the faults")
    sizes = parser.parse_args()
    # Every lost connection is meant.
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")
    logging.getLogger("paretoshop.client").setLevel(logging.ERROR)

    passed = []
    if sizes.faults or (sizes.watchers and sizes.at_once):
        with running_stack(max_runs=max(sizes.at_once, 8)) as stack:
            with Client(stack.address) as client:
                cases = calm_cases(client)
            if sizes.watchers and sizes.at_once:
                passed.append(asyncio.run(holds_crowd(stack, cases, sizes.at_once, sizes.watchers)))
            if sizes.faults:
                passed.append(withstands_faults(stack, cases, sizes.faults, sizes.seed))
    if sizes.runs:
        passed.append(stays_flat(sizes.runs))
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
