import subprocess

from tests.deploy.tools import tool
from tests.support import ROOT


def test_hadolint_finds_nothing():
    command = [tool("hadolint"), "--failure-threshold=style", ROOT / "deploy" / "Dockerfile"]
    linted = subprocess.run(command, capture_output=True, text=True)
    assert linted.returncode == 0, linted.stdout
