"""Writing files so that a failure leaves the old content, and never half of the new."""

import os
import secrets
import shutil
from collections.abc import Iterable
from pathlib import Path

from paretoshop.errors import InputError, ParetoshopError

StrPath = str | os.PathLike[str]


def check_writable(path: StrPath) -> None:
    """Raise InputError unless `write_atomically` could write there. Nothing is changed."""
    _create_draft(path).unlink()


def write_atomically(path: StrPath, content: str | bytes | Iterable[bytes]) -> None:
    """Replace a file's content in one step. Text is written as UTF-8."""
    if isinstance(content, str):
        content = content.encode()
    draft, target = _create_draft(path), _target(path)
    try:
        with draft.open("wb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            file.writelines([content] if isinstance(content, bytes) else content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise ParetoshopError(f"cannot write {path}: {error.strerror}") from error
    finally:
        draft.unlink(missing_ok=True)


def _target(path: StrPath) -> Path:
    # A symbolic link stays a link: the file behind it is the one replaced.
    return Path(os.path.realpath(path))


def _create_draft(path: StrPath) -> Path:
    """An empty file beside the target, since a rename is atomic only within one file system."""
    target = _target(path)
    draft = target.parent / f".paretoshop-{secrets.token_hex(8)}.tmp"
    try:
        if obstacle := _obstacle(target):
            raise InputError(f"cannot write {path}: {obstacle}")
        draft.touch(exist_ok=False)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}; choose another path") from error
    return draft


def _obstacle(target: Path) -> str:
    if not target.parent.is_dir():
        return f"there is no folder {target.parent}; create it or choose another path"
    if target.is_dir():
        return "it is a folder; add a file name"
    if target.exists() and not target.is_file():
        return "it is not an ordinary file; choose another path"
    if target.exists() and not os.access(target, os.W_OK):
        return "it is read-only; choose another path"
    return ""
