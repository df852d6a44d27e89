"""Where compiled kernels are kept, and how they are kept whole.

numba's own cache misses an edit to a function that a kernel calls in another file, and ignores
the bounds-checking flag. So each version of the engine gets a folder of its own. numba also runs
whatever it finds there, so each kernel's files are sealed with a checksum.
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
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from paretoshop.runs.objectives import OBJECTIVE_TABLE

_ENGINE = Path(__file__).parents[1]


class Shelf:
    """The files of one kernel. A disk that fails here costs a compilation, and nothing more."""

    def __init__(self, kernel: str) -> None:
        self.path = folder() / kernel
        self._seal, self._lock = folder() / f"{kernel}.seal", folder() / f"{kernel}.lock"

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Let one process compile the kernel while the others wait, and then load it."""
        with ExitStack() as stack:
            with suppress(OSError):
                fcntl.flock(stack.enter_context(self._lock.open("w")), fcntl.LOCK_EX)
            yield

    def is_locked(self) -> bool:
        try:
            with self._lock.open("w") as file:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            return True
        return False

    def is_whole(self) -> bool:
        try:
            return self._seal.read_bytes() == self._checksum()
        except OSError:
            return False

    def seal(self) -> None:
        with suppress(OSError):
            if not self.is_whole():
                self._seal.write_bytes(self._checksum())

    def clear(self) -> None:
        for file in self._files():
            with suppress(OSError):
                file.unlink()

    def _files(self) -> list[Path]:
        return sorted(self.path.rglob("*.nb?"))

    def _checksum(self) -> bytes:
        digest = hashlib.sha256()
        for file in self._files():
            digest.update(file.read_bytes())
        return digest.digest()


@cache
def folder() -> Path:
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    path = Path(os.environ.get("PARETOSHOP_CACHE") or Path(user_cache, "paretoshop"), _key())
    with suppress(OSError):
        path.mkdir(0o755, parents=True, exist_ok=True)
    trusted = _is_trusted(path)
    if trusted and os.access(path, os.W_OK):
        return path
    # numba cannot even read a cache that it cannot write, as in a read-only container.
    private = Path(tempfile.mkdtemp(prefix="paretoshop-kernels-"), path.name)
    private.mkdir(0o700)
    atexit.register(shutil.rmtree, private.parent, ignore_errors=True)
    for file in path.rglob("*") if trusted else ():
        with suppress(OSError):
            copy = private / file.relative_to(path)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, copy)
    return private


def _is_trusted(path: Path) -> bool:
    """numba stores pickles, so we read none that another user could have written."""
    try:
        status = path.stat()
    except OSError:
        return False
    return path.is_dir() and status.st_uid in (0, os.getuid()) and not status.st_mode & 0o022


def _key() -> str:
    context = (
        sys.version,
        platform.machine(),
        _processor_features(),
        os.environ.get("NUMBA_BOUNDSCHECK"),
        os.environ.get("NUMBA_CPU_NAME"),
        _numba_release(),
        # Kernels are compiled for the number of scores.
        tuple(OBJECTIVE_TABLE),
    )
    digest = hashlib.sha256(repr(context).encode())
    for source in sorted(_ENGINE.rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def _processor_features() -> str:
    """Kernels are compiled for one model of processor, and machines may share a folder."""
    with suppress(OSError), Path("/proc/cpuinfo").open() as lines:
        return next((line for line in lines if line.startswith(("flags", "Features"))), "")
    return ""


def _numba_release() -> bytes:
    """Read without importing numba. Without it, numba itself ignores another release's files."""
    numba = find_spec("numba")
    with suppress(OSError):
        if numba and numba.origin:
            return Path(numba.origin).with_name("_version.py").read_bytes()
    return b""
