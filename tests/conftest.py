import os

import pytest

from tests.support import ROOT, require, serving


def pytest_configure():
    # A developer's own defaults, such as a server, must not reach the commands under test.
    for name in list(os.environ):
        if name.startswith("PARETOSHOP_") and name != "PARETOSHOP_CACHE":
            del os.environ[name]


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """The address of a `paretoshop up` that all tests share."""
    with serving(tmp_path_factory.mktemp("server")) as address:
        yield address


@pytest.fixture(scope="session")
def shared():
    """The folder of benchmark data and independent checkers, which lies beside the repository."""
    folder = ROOT.parent / "shared"
    require((folder / "data").is_dir(), "needs the data in ../shared")
    return folder
