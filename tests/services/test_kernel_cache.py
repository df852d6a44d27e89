"""A cache that is damaged or out of reach costs only time."""

import os
import stat
import subprocess
import sys

import pytest

from paretoshop_services.engine.jit import cache

KERNELS = """
import numpy as np
from paretoshop_services.engine.jit import compiler
from paretoshop_services.engine.jit import inline, kernel, step

compiler.listeners.append(print)

@inline
def double(x):
    return 2 * x

@step
def total(values):
    return double(values[0] + values[1])
{kernels}

def main():
    for name in {names}:
        assert globals()[name](np.array([1, 2])) == 6
"""


def run_kernels(folder, names=("only",), prelude=""):
    """Call small kernels in a new process, and return the names of those that it compiled."""
    kernels = "".join(
        f"\n@kernel\ndef {name}(values):\n    return total(values)\n" for name in names
    )
    source = folder / "kernels.py"
    if not source.exists():
        source.write_text(KERNELS.format(kernels=kernels, names=list(names)))
    done = subprocess.run(
        [sys.executable, "-c", f"{prelude}\nimport kernels; kernels.main()"],
        cwd=folder,
        env=os.environ | {"PARETOSHOP_CACHE": str(folder / "cache")},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def _zero_the_middle(content):
    """It is still a pickle, but the machine code in it is gone."""
    start = content.index(b"\x7fELF") + 64 if b"\x7fELF" in content else len(content) // 2
    return content[:start] + bytes(64) + content[start + 64 :]


HARMS = {
    "truncated": lambda file: file.write_bytes(file.read_bytes()[: file.stat().st_size // 2]),
    "emptied": lambda file: file.write_bytes(b""),
    "zeroed": lambda file: file.write_bytes(_zero_the_middle(file.read_bytes())),
    "deleted": lambda file: file.unlink(),
}


@pytest.mark.slow
def test_each_damaged_kernel_is_compiled_again_and_no_other(tmp_path):
    harmed = {f"{harm}_{kind}": (harm, kind) for harm in HARMS for kind in ("nbc", "nbi", "seal")}
    names = [*harmed, "spared"]
    assert run_kernels(tmp_path, names) == names

    for name, (harm, kind) in harmed.items():
        (file,) = (each for each in tmp_path.rglob(f"*.{kind}") if name in each.name)
        HARMS[harm](file)

    assert run_kernels(tmp_path) == list(harmed)
    assert run_kernels(tmp_path) == []


@pytest.mark.slow
def test_a_kernel_that_must_wait_its_turn_is_compiled_by_another_process(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    # The main thread keeps the turn, as if it were compiling, until the kernel is on its shelf.
    prelude = """
import kernels, threading, time, numpy
from paretoshop_services.engine.jit import cache, compiler
with compiler._turn:
    call = threading.Thread(target=kernels.only, args=[numpy.array([1, 2])])
    call.start()
    while not cache.Shelf("only").is_whole():
        time.sleep(0.1)
call.join()
"""

    assert run_kernels(tmp_path, prelude=prelude) == []


# Each is run before our own modules are imported.
FAULTS = {
    "it cannot cache at all": """
from numba.core import dispatcher
dispatcher.Dispatcher.enable_caching = None
""",
    "the disk is full": """
from numba.core import caching
def save(*_):
    raise OSError(28, "No space left on device")
caching.IndexDataCacheFile.save = save
""",
}


@pytest.mark.slow
@pytest.mark.parametrize("prelude", FAULTS.values(), ids=FAULTS)
def test_kernels_run_where_they_cannot_be_cached(prelude, tmp_path):
    run_kernels(tmp_path, prelude=prelude)


@pytest.fixture
def as_nobody():
    """Calls a function with the rights of a user who owns nothing, which root's would hide."""

    def call(function):
        user = os.geteuid()
        os.seteuid(user or 65534)
        try:
            return function()
        finally:
            os.seteuid(user)

    return call


@pytest.mark.parametrize("home", ["closed", "a file", "open to all"])
def test_a_home_that_cannot_be_used_gives_way_to_a_temporary_folder(
    home, as_nobody, tmp_path, monkeypatch
):
    path = tmp_path / "home"
    monkeypatch.setenv("HOME", str(path))
    for name in ("PARETOSHOP_CACHE", "XDG_CACHE_HOME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(cache, "_key", lambda: "key")
    find = cache.folder.__wrapped__
    if home == "closed":
        path.mkdir(0)
        folder = as_nobody(find)
        path.chmod(0o700)
    else:
        path.touch() if home == "a file" else find().chmod(0o777)
        folder = find()

    assert not folder.is_relative_to(path)
    assert stat.S_IMODE(folder.stat().st_mode) == 0o700
