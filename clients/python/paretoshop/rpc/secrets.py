"""Tokens, from the environment or from a file that may change while a server runs."""

import logging
import os
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Generic, TypeVar

from paretoshop.errors import InputError

TOKEN_VARIABLE, WORKER_TOKEN_VARIABLE = "PARETOSHOP_TOKEN", "PARETOSHOP_WORKER_TOKEN"

_TOKEN = re.compile(r"[!-~]{1,4096}")
# The old one and the new one, while it is being changed.
_MOST_SECRETS = 2
_MOST_BYTES = 2**22

T = TypeVar("T")

_log = logging.getLogger(__name__)


class Reread(Generic[T]):
    """What a file says now. While it cannot be read, or is wrong, what it said last stands."""

    def __init__(self, file: Path, parse: Callable[[str, str], T], text: str) -> None:
        self._file, self._parse = file, parse
        self._text, self._value = text, parse(text, str(file))
        self._complaint = ""

    def __call__(self) -> T:
        try:
            if (text := read_text(self._file)) != self._text:
                self._text, self._value = text, self._parse(text, str(self._file))
                _log.info("tokens changed", extra={"file": str(self._file)})
            self._complaint = ""
        except InputError as error:
            if str(error) != self._complaint:
                _log.error("the earlier tokens stay valid", extra={"cause": str(error)})
            self._complaint = str(error)
        return self._value


def given_secrets(file: Path | None, variable: str = TOKEN_VARIABLE) -> str | None:
    """Those in `file`, or else in the variable, one to a line."""
    text = os.environ.get(variable) if file is None else read_text(file)
    if file is None and not text:
        return None
    return "\n".join(_secrets_in(text or "", str(file or variable)))


def read_token(file: Path | None) -> str | None:
    """The one to send."""
    return next(iter(present_secrets(given_secrets(file), None)), None)


def to_reread(file: Path | None) -> str | None:
    """A pipe can be read only once. Links are kept, since that is how Kubernetes swaps a file."""
    if not (file and file.is_file()) or str(file).startswith(("/dev/fd/", "/dev/stdin")):
        return None
    return str(file.absolute())


def present_secrets(given: str | None, file: str | None) -> tuple[str, ...]:
    """Those that were `given` at the start, or that their file has now. The first is to be sent."""
    if given and file:
        return _rereading(file, given)()
    return tuple(given.split("\n")) if given else ()


def check_token(token: str, source: str = "token") -> str:
    if not _TOKEN.fullmatch(token):
        raise InputError(f"{source}: a token is 1 to 4096 ASCII characters, with no spaces")
    return token


def read_text(file: Path) -> str:
    try:
        with file.open("rb") as stream:
            return stream.read(_MOST_BYTES).decode(errors="replace").strip()
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}") from None


@cache
def _rereading(file: str, given: str) -> Reread[tuple[str, ...]]:
    return Reread(Path(file), _secrets_in, given)


def _secrets_in(text: str, source: str) -> tuple[str, ...]:
    lines = [line.strip() for line in text.splitlines() if line.strip()] or [""]
    if len(lines) > _MOST_SECRETS:
        raise InputError(f"{source}: give one token, or two on a line each while it is changed")
    return tuple(check_token(line, source) for line in lines)
