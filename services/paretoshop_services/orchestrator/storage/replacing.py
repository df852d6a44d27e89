"""Puts one file in the place of another at one stroke, and keeps the other beside it."""

import os
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

_KEPT = "replaced-{}.sqlite"


@contextmanager
def replacing(path: Path, new: Path) -> Iterator[Path]:
    """Gives the file that is kept, and puts that back after an error. `path` is never missing."""
    _sync(new)
    kept = _unused_name(path.parent)
    try:
        # A second name takes no room.
        os.link(path, kept)
    except OSError:
        copy = new.with_name(kept.name)
        shutil.copyfile(path, copy)
        _sync(copy)
        copy.replace(kept)
    try:
        _sync(path.parent)
        new.replace(path)
        _sync(path.parent)
        yield kept
    except BaseException:
        kept.replace(path)
        # Between two names of one file, that does nothing.
        kept.unlink(missing_ok=True)
        raise


def forget_interrupted(path: Path) -> None:
    """A kill before the stroke leaves a second name of the file in use, which is no copy of it."""
    for kept in path.parent.glob(_KEPT.format("*")):
        if path.exists() and kept.exists() and kept.samefile(path):
            kept.unlink()


def _unused_name(folder: Path) -> Path:
    now = time.strftime("%Y%m%dT%H%M%SZ", time.gmtime())
    names = (folder / _KEPT.format(f"{now}-{n}" if n > 1 else now) for n in count(1))
    return next(name for name in names if not name.exists())


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
