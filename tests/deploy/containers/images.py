"""Builds the image on a stand-in base, so that the tests need no container registry."""

import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from contextlib import contextmanager
from pathlib import Path

from docker.errors import BuildError

from tests.deploy.tools import CACHE, tool
from tests.support import ROOT, require

# It takes a minute to make and never changes, so it stays for the next run.
DEBIAN = "paretoshop-test-debian:bookworm"

_WHEELS = CACHE / "wheels"
_WITH_WHEELS = f"""\
FROM {DEBIAN}
COPY *.whl /wheels/
ENV PIP_NO_INDEX=1 PIP_FIND_LINKS=/wheels
"""


@contextmanager
def built_image(engine, name):
    """The image's tag. Each stage gets a tag of its own, by which it is removed afterwards."""
    if not engine.images.list(DEBIAN):
        _import_debian(engine)
    _gather_wheels()
    ours = {
        "path": str(ROOT),
        "dockerfile": "deploy/Dockerfile",
        "buildargs": {"BASE": f"{name}:base"},
    }
    try:
        _build(engine, f"{name}:base", path=str(_WHEELS))
        _build(engine, f"{name}:wheel", target="wheel", **ours)
        _build(engine, f"{name}:image", **ours)
        yield f"{name}:image"
    finally:
        for stage in ("image", "wheel", "base"):
            if engine.images.list(f"{name}:{stage}"):
                engine.images.remove(f"{name}:{stage}")


def _import_debian(engine):
    require(os.geteuid() == 0, "debootstrap needs root")
    with tempfile.TemporaryDirectory() as folder:
        root, archive = Path(folder, "root"), Path(folder, "root.tar")
        packages = "--include=python3,python3-venv,libstdc++6"
        debootstrap = [tool("debootstrap"), "--variant=minbase", packages, "bookworm", root]
        subprocess.run(debootstrap, check=True)
        tar = ["tar", "-C", root, "--exclude=./var/cache/apt/*", "-cf", archive, "."]
        subprocess.run(tar, check=True)
        engine.api.import_image_from_file(str(archive), *DEBIAN.split(":"))


def _gather_wheels():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    needed = project["project"]["dependencies"] + project["build-system"]["requires"]
    pins, receipt = ROOT / "constraints.txt", _WHEELS / "receipt.txt"
    order = "\n".join([*needed, pins.read_text()])
    if not receipt.exists() or receipt.read_text() != order:
        shutil.rmtree(_WHEELS, ignore_errors=True)
        download = [sys.executable, "-m", "pip", "download", "--quiet", "--dest", _WHEELS]
        for_debian = ["--only-binary=:all:", "--python-version=3.11"]
        subprocess.run([*download, *for_debian, "--constraint", pins, *needed], check=True)
        receipt.write_text(order)
    (_WHEELS / "Dockerfile").write_text(_WITH_WHEELS)


def _build(engine, tag, **options):
    try:
        engine.images.build(tag=tag, forcerm=True, rm=True, network_mode="none", **options)
    except BuildError as error:
        error.add_note("".join(line.get("stream", "") for line in error.build_log))
        raise
