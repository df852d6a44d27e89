"""Waiting for a deployment."""

import time

from tests.support import DEADLINE


def wait_until(condition, *arguments):
    """Asks seldom, since a look into a container starts a process there."""
    deadline = time.monotonic() + DEADLINE
    while not condition(*arguments):
        assert time.monotonic() < deadline, f"never true: {condition.__name__}{arguments}"
        time.sleep(1)
