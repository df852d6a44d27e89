"""Who is calling, by their token, and what that token allows."""

import hmac
import tomllib
from collections.abc import Callable
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

from paretoshop.errors import InputError
from paretoshop.rpc.config import Listener
from paretoshop.rpc.secrets import Reread, check_token, read_text
from paretoshop.v1 import server_pb2

PERMISSIONS = {
    "read": server_pb2.PERMISSION_READ,
    "plan": server_pb2.PERMISSION_PLAN,
    "administer": server_pb2.PERMISSION_ADMINISTER,
}
_KEYS = ("secrets", "may", "plants")


class Caller(NamedTuple):
    """With no `plants`, it is for all. The default is the holder of a server's one token."""

    name: str = ""
    may: server_pb2.Permission.ValueType = server_pb2.PERMISSION_ADMINISTER
    plants: tuple[str, ...] = ()
    is_authenticated: bool = True


ANYONE = Caller(is_authenticated=False)
# That of the request that is being answered.
caller: ContextVar[Caller] = ContextVar("caller", default=ANYONE)


class Tokens:
    """All that a listener accepts, as its files have them at each call."""

    def __init__(self, listener: Listener) -> None:
        self._listener = listener
        self._named: Callable[[], dict[str, Caller]] = dict
        if file := listener.named_tokens:
            self._named = Reread(Path(file), _named_tokens, read_text(Path(file)))

    def holder_of(self, authorization: str) -> Caller | None:
        if not (self._listener.token or self._listener.named_tokens):
            return ANYONE
        scheme, _, token = authorization.partition(" ")
        given = token.encode(errors="replace")
        # A secret that is in both files has the rights of its name.
        known = dict.fromkeys(self._listener.secrets(), Caller()) | self._named()
        found = [
            who for secret, who in known.items() if hmac.compare_digest(given, secret.encode())
        ]
        return found[0] if found and scheme.lower() == "bearer" else None


def _named_tokens(text: str, file: str) -> dict[str, Caller]:
    """By secret. No error repeats a value, since it may be one."""
    # So it is for a moment while it is being rewritten.
    if not text:
        raise InputError(f"{file}: it is empty. To have no tokens in it, leave a comment there")
    try:
        tables = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{file}: this is not valid TOML: {error}") from None
    holders: dict[str, Caller] = {}
    for name, table in tables.items():
        place = f"{file}, token {name!r:.60}"
        if not (isinstance(table, dict) and name.strip() and name.isprintable()):
            raise InputError(f"{place}: write a table for each name, such as [erp]")
        for key in table.keys() - _KEYS:
            raise InputError(f"{place}: there is no key {key!r:.30}; use {', '.join(_KEYS)}")
        if (may := PERMISSIONS.get(str(table.get("may")))) is None:
            raise InputError(f"{place}: set `may` to one of {', '.join(PERMISSIONS)}")
        plants = _texts(table, "plants", place) if "plants" in table else ()
        if plants and may == server_pb2.PERMISSION_ADMINISTER:
            raise InputError(f"{place}: to administer is for the whole server; leave out `plants`")
        for secret in _texts(table, "secrets", place):
            holder = Caller(name, may, plants)
            if (other := holders.setdefault(check_token(secret, place), holder)) != holder:
                raise InputError(f"{place}: it shares a secret with {other.name!r:.60}")
    return holders


def _texts(table: dict[str, object], key: str, place: str) -> tuple[str, ...]:
    values = table.get(key)
    if not (isinstance(values, list) and values and all(isinstance(v, str) and v for v in values)):
        raise InputError(f'{place}: `{key}` must be a list of one or more, as in ["..."]')
    return tuple(values)
