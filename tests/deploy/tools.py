"""Where the tests find other programs, and where they keep what those build."""

import os
import shutil
import sysconfig
from pathlib import Path

from tests.support import ROOT, require

# What is slow to make again. It is outside the checkout, so that a fresh clone finds it.
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "paretoshop-tests")


def tool(name):
    path = shutil.which(name, path=sysconfig.get_path("scripts")) or shutil.which(name)
    require(path, f"{name} is not installed")
    return path


def compose_command():
    program = ["docker-compose"] if shutil.which("docker-compose") else [tool("docker"), "compose"]
    return [*program, "-f", ROOT / "deploy" / "compose.yaml"]
