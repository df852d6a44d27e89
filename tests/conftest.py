import os
import signal
from pathlib import Path

import pytest

from paretoshop import Client
from tests.support import serving


def pytest_configure():
    # A developer's own defaults, such as a server, must not reach the commands under test.
    for name in list(os.environ):
        if name.startswith("PARETOSHOP_") and name not in ("PARETOSHOP_CACHE", "PARETOSHOP_DATA"):
            del os.environ[name]
    # A shell's background job ignores Ctrl-C, and so would every command that a test interrupts.
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """The address of a `paretoshop up` that all tests share."""
    with serving(tmp_path_factory.mktemp("server")) as address:
        yield address


@pytest.fixture(scope="session")
def client(server):
    """A client of that server."""
    with Client(server) as client:
        yield client


@pytest.fixture(scope="session")
def data():
    """The folder of public shops. They are not ours to commit, so without it a test skips."""
    folder = os.environ.get("PARETOSHOP_DATA")
    if not folder:
        pytest.skip("needs the public data: name its folder in PARETOSHOP_DATA")
    assert Path(folder).is_dir(), f"PARETOSHOP_DATA is {folder}, which is no folder"
    return Path(folder).resolve()
