"""The readers name a remedy by its flag. Where there is a plant file, it is one of its keys."""

import re

from paretoshop.formats.options import SIDE_TABLES
from paretoshop.formats.schema import IGNORE
from paretoshop.formats.wording import BY_QUERY

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_VALUE = rf"{_QUOTED}|[A-Z]+\b|[.,](?= |$)|piece|lot|split|whole|jobs|operations|alternatives|dmy|mdy|pause|fit|seconds|minutes|hours"
# A user's text stands in quotes, and is passed over whatever it says.
_FLAG = re.compile(
    rf"(?<!\w)(?:{_QUOTED})|--(?P<flag>[a-z][-a-z]+)(?: (?:(?:\w+\.)?(?P<role>\w+)=)?(?P<value>{_VALUE}))?"
)
_ROLES = {"ignore-column": IGNORE, "machine-column": "machine_column"}


def in_plant_file(message: str) -> str:
    return _FLAG.sub(_as_key, message.replace(BY_QUERY, "A query can join, filter or split tables"))


def _as_key(match: re.Match[str]) -> str:
    if not (flag := match["flag"]):
        return match[0]
    key, value = flag.replace("-", "_"), (match["value"] or "").strip("'\"")
    if role := match["role"] or _ROLES.get(flag):
        return f'"{value or "NAME"}" = "{role}"'
    if key in SIDE_TABLES:
        return f"[tables.{key}]"
    return f'{key} = "{value}"' if value else f"`{key}`"
