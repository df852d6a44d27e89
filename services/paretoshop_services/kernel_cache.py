"""Where compiled kernels are kept.

numba's own cache misses an edit to a function that a kernel calls in another file, and ignores
the bounds-checking flag. So each version of the engine gets a folder of its own.
"""

import atexit
import fcntl
import hashlib
import os
import platform
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path

_ENGINE = Path(__file__).parent / "engine"
_WORKERS = ("Decoder", "Evolution", "LocalSearch")


def is_warm() -> bool:
    return all(_marker(worker).exists() for worker in _WORKERS)


@contextmanager
def warming(worker: str) -> Iterator[None]:
    """Let one process compile a worker's kernels while its replicas wait, and then load them."""
    marker = _marker(worker)
    if marker.exists():
        yield
        return
    with (folder() / f"{worker}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield
        marker.touch()


@cache
def folder() -> Path:
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    path = Path(os.environ.get("PARETOSHOP_CACHE") or Path(user_cache, "paretoshop"), _key())
    with suppress(OSError):
        path.mkdir(0o755, parents=True, exist_ok=True)
    owner = path.stat().st_uid if path.is_dir() else None
    # numba stores pickles, so we read none that another user could have written.
    trusted = owner in (0, os.getuid()) and not path.stat().st_mode & 0o022
    if trusted and os.access(path, os.W_OK):
        return path
    # numba cannot even read a cache that it cannot write, as in a read-only container.
    private = Path(tempfile.mkdtemp(prefix="paretoshop-kernels-"))
    atexit.register(shutil.rmtree, private, ignore_errors=True)
    if trusted:
        shutil.copytree(path, private / "copy")
        return private / "copy"
    return private


def _marker(worker: str) -> Path:
    """numba keeps each processor's code apart, and a folder may be shared between machines."""
    features = ""
    with suppress(OSError), Path("/proc/cpuinfo").open() as lines:
        features = next((line for line in lines if line.startswith(("flags", "Features"))), "")
    return folder() / f"{worker}-{hashlib.sha256(features.encode()).hexdigest()[:8]}.warm"


def _key() -> str:
    numba = find_spec("numba")
    context = (
        _ENGINE,
        sys.version,
        platform.machine(),
        os.environ.get("NUMBA_BOUNDSCHECK"),
        os.environ.get("NUMBA_CPU_NAME"),
        Path(numba.origin).with_name("_version.py").read_bytes() if numba and numba.origin else "",
    )
    digest = hashlib.sha256(repr(context).encode())
    for source in sorted(_ENGINE.rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]
