"""Tests run in several processes at once, and their servers must not meet on a port."""

import subprocess
import sys

from tests.support import DEADLINE, ROOT
from tests.support.ports import free_port

COUNT = 400
DRAW = f"from tests.support.ports import free_port; print(*(free_port() for _ in range({COUNT})))"


def test_two_processes_are_never_given_the_same_port():
    ours = {free_port() for _ in range(COUNT)}
    theirs = subprocess.check_output([sys.executable, "-c", DRAW], cwd=ROOT, timeout=DEADLINE)
    assert len(ours | set(map(int, theirs.split()))) == 2 * COUNT
