import os
import subprocess
import sys

import pytest

from tests.support import ROOT

KERNEL_TESTS = [
    "tests/engine/test_decoding.py",
    "tests/engine/test_money.py",
    "tests/engine/test_people.py",
    "tests/engine/test_searches.py",
    "tests/engine/test_starts.py",
    "tests/engine/test_tabu.py",
    "tests/paper/test_local_searches.py",
    "tests/paper/test_rules.py",
    "tests/paper/test_selection.py",
    "tests/paper/test_variation.py",
]


@pytest.mark.slow
def test_the_kernels_pass_with_bounds_checking_on():
    # The flag is part of our cache's key, so this compiles into a folder of its own.
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", *KERNEL_TESTS],
        cwd=ROOT,
        env=os.environ | {"NUMBA_BOUNDSCHECK": "1"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout[-4000:]
