"""The word lists of words.toml, as keys: without case, accents, spaces or punctuation."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_WORD = re.compile(r"[^\W_]+")


class Rank(NamedTuple):
    """How well a header fits a role. The lowest is best."""

    tier: int
    tag: int
    is_weak: bool = False


def words_of(text: str) -> list[str]:
    letters = _HUMP.sub(" ", text).replace("#", " no ").replace("°", "o").casefold()
    if not letters.isascii():
        parts = unicodedata.normalize("NFKD", letters)
        letters = "".join(part for part in parts if not unicodedata.combining(part))
    return _WORD.findall(letters)


def key_of(text: str) -> str:
    return "".join(words_of(text))


@cache
def known(name: str) -> frozenset[str]:
    return frozenset(_list(name))


@cache
def meanings(name: str) -> dict[str, str]:
    """What each key stands for. Of two meanings, the first counts."""
    lists = reversed(_file()["meanings"][name].items())
    return {key: meaning for meaning, text in lists for key in _keys(text)}


@cache
def headers(name: str) -> dict[str, Rank]:
    """Each word with each of its tags before or after it, as in "Job ID"."""
    ranks: dict[str, Rank] = {}
    for tier, groups in enumerate(_file()["headers"].get(name, ())):
        for group in groups.split(";"):
            for key, tag in _tagged(group).items():
                earlier = ranks.get(key, Rank(tier, tag, is_weak=True))
                is_weak = earlier.is_weak and "?" in group
                ranks[key] = Rank(
                    earlier.tier, tag if earlier.tier == tier else earlier.tag, is_weak
                )
    return ranks


def _tagged(group: str) -> dict[str, int]:
    named = re.search(r"\+(\w+)", group)
    words = list(_keys(re.sub(r"\?|\+\w+", "", group)))
    tagged: dict[str, int] = {}
    for place, tag in enumerate(_keys(_file()["tags"][named[1]]) if named else [""]):
        for word in words:
            tagged.setdefault(word + tag, place)
            tagged.setdefault(tag + word if len(tag) > 1 else word + tag, place)
    return tagged


def _keys(text: str) -> Iterator[str]:
    for word in text.split():
        if word.startswith("@"):
            yield from _list(word[1:])
        else:
            yield key_of(word)


@cache
def _list(name: str) -> list[str]:
    words = _file()["words"]
    return list(_keys(words[name]) if name in words else headers(name))


@cache
def _file() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("words.toml").read_text("utf-8"))
