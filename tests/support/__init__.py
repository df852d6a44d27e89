"""What tests of every kind share."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PARETOSHOP = (sys.executable, "-m", "paretoshop")
# Long enough for a busy machine to compile the kernels. Only a failing test waits this long.
DEADLINE = 600


def require(present, reason):
    """Skip the test unless `present`. CI must have everything, so there it fails."""
    if present:
        return
    if os.environ.get("CI") == "true":
        pytest.fail(reason)
    pytest.skip(reason)


def seeds(count, *, quick, ci=None):
    """Parameters for a property test. `make test` runs the first `quick`, and CI the first `ci`.

    `make test-all` runs them all, and so does CI if there is no `ci`.
    """
    ci = count if ci is None else ci
    assert quick <= ci <= count
    return [
        pytest.param(n, marks=[pytest.mark.slow] * (n >= quick) + [pytest.mark.sweep] * (n >= ci))
        for n in range(count)
    ]


def run_cli(*args, env=None, cwd=None):
    """Run `paretoshop`, and return its `returncode`, `stdout` and `stderr`. `env` adds to ours."""
    return subprocess.run(
        [*PARETOSHOP, *map(str, args)],
        env={**os.environ, **(env or {})},
        cwd=cwd,
        capture_output=True,
        text=True,
        timeout=DEADLINE,
    )


def wait_until(condition, seconds=DEADLINE):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still waiting after {seconds} s"
        time.sleep(0.05)
    return value


@contextmanager
def serving(folder, *flags, port=0):
    """Run `paretoshop up` with its state and its log in `folder`, and give its address."""
    log = folder / "up.log"
    command = [*PARETOSHOP, "up", "--port", port, "--state", folder / "state", *flags]
    with (
        log.open("a") as stderr,
        subprocess.Popen(map(str, command), stdout=subprocess.PIPE, stderr=stderr, text=True) as up,
    ):
        try:
            announcement = up.stdout.readline()
            assert announcement, log.read_text()
            yield announcement.split()[-1]
        finally:
            up.terminate()
