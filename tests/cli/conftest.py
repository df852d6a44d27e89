import subprocess
from contextlib import ExitStack

import pytest

from paretoshop import write
from tests.support import PARETOSHOP
from tests.support.shops import TWO_JOBS


@pytest.fixture
def two_jobs(tmp_path):
    path = tmp_path / "shop.json"
    write(TWO_JOBS, path)
    return path


@pytest.fixture
def searching():
    """Starts a command in a process group of its own, and waits for its first generation."""
    with ExitStack() as stack:

        def start(*args):
            process = subprocess.Popen(
                [*PARETOSHOP, *map(str, args)],
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                text=True,
                process_group=0,
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            assert any("generation" in line for line in process.stderr)
            return process

        yield start
