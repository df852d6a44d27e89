"""Installs paretoshop as a user would: outside the checkout, and without our pins."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT, require
from tests.support.shops import WORKSHOP

BUILT_ON_PROTOBUF = ("grpcio-health-checking", "grpcio-reflection", "googleapis-common-protos")
BESIDE_ORTOOLS = """
import sys, paretoshop
from ortools.sat.python import cp_model

assert paretoshop.solve(paretoshop.read(sys.argv[1]), generations=2).solutions
assert cp_model.CpSolver().solve(cp_model.CpModel()) == cp_model.OPTIMAL
"""
PACKAGE_DATA = """
import pathlib, paretoshop
from paretoshop.formats.examples import EXAMPLES

package = pathlib.Path(paretoshop.__file__).parent
assert "site-packages" in package.parts
assert (package / "py.typed").is_file()
assert (package / "dashboard" / "static" / "index.html").is_file()
assert (package / "charts" / "static" / "report.html").is_file()
assert all(example.read().shop.jobs for example in EXAMPLES.values())
"""


class Environment:
    """A new virtual environment."""

    def __init__(self, folder):
        self.folder = folder
        self._variables = os.environ | {"PYTHONPATH": "", "PYTHONDONTWRITEBYTECODE": ""}
        subprocess.run([sys.executable, "-m", "venv", folder / "venv"], check=True)

    def run(self, program, *arguments):
        done = subprocess.run(
            [self.folder / "venv" / "bin" / program, *arguments],
            cwd=self.folder,
            env=self._variables,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stdout + done.stderr

    def install(self, *requirements):
        self.run("pip", "install", "--no-compile", *requirements)
        self.run("pip", "check")

    def solves(self):
        self.run("paretoshop", "solve", WORKSHOP, "--generations", "2", "--output", "front.json")
        return json.loads((self.folder / "front.json").read_text())["solutions"]


@pytest.fixture
def environment(tmp_path):
    yield Environment(tmp_path)
    shutil.rmtree(tmp_path)


@pytest.mark.slow
def test_a_wheel_and_a_git_url_work_whether_ortools_comes_after_or_before(environment):
    """One environment serves both, as a second would install everything again."""
    environment.run("pip", "wheel", "--no-deps", ROOT)
    environment.install(*environment.folder.glob("paretoshop-*.whl"))
    assert environment.solves()
    environment.run("python", "-c", PACKAGE_DATA)
    environment.run("paretoshop", "--help")

    environment.install("ortools==9.15.*")
    environment.run("python", "-c", BESIDE_ORTOOLS, WORKSHOP)

    require(shutil.which("git") and (ROOT / ".git").exists(), "needs git and a clone")
    environment.run("pip", "uninstall", "--yes", "paretoshop", *BUILT_ON_PROTOBUF)
    environment.install(f"git+{ROOT.as_uri()}")
    assert environment.solves()
    environment.run("python", "-c", BESIDE_ORTOOLS, WORKSHOP)
