"""The readers name a remedy by its flag. Where there is a plant file, it is one of its keys."""

import re

from paretoshop.formats.mapping.columns import RULES
from paretoshop.formats.options import SIDE_TABLES
from paretoshop.formats.schema import IGNORE
from paretoshop.formats.wording import BY_QUERY
from paretoshop.shop.ticks import SECONDS_PER_UNIT

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_WORDS = (*(word for words in RULES.values() for word in words if word.isalpha()), "pause", "fit")
_VALUE = "|".join([_QUOTED, r"[A-Z]+\b", "[.,](?= |$)", *_WORDS, *SECONDS_PER_UNIT])
_ARGUMENT = rf"(?:(?:\w+\.)?(?P<role>\w+)=)?(?P<value>{_VALUE})"
# A user's text stands in quotes, and is passed over whatever it says.
_FLAG = re.compile(
    rf"(?<!\w)(?:{_QUOTED})|(?P<verb>\b[Aa]dd )?--(?P<flag>[a-z][-a-z]+)(?: {_ARGUMENT})?"
)
_VERBS = {"add ": "set ", "Add ": "Set "}
_ROLES = {"ignore-column": IGNORE, "machine-column": "machine_column"}


def in_plant_file(message: str) -> str:
    return _FLAG.sub(_as_key, message.replace(BY_QUERY, "A query can join, filter or split tables"))


def _as_key(match: re.Match[str]) -> str:
    if not match["flag"]:
        return match[0]
    return _VERBS.get(match["verb"], "") + _key_for(match)


def _key_for(match: re.Match[str]) -> str:
    flag = match["flag"]
    key, value = flag.replace("-", "_"), (match["value"] or "").strip("'\"")
    if role := match["role"] or _ROLES.get(flag):
        return f'"{value or "NAME"}" = "{role}"'
    if key in SIDE_TABLES:
        return f"[tables.{key}]"
    if key == "skip_bad_orders":
        return f"{key} = true"
    return f'{key} = "{value}"' if value else f"`{key}`"
