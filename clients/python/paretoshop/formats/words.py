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
_KEY = re.compile(r"[a-z0-9]+")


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
            tagged = _tagged(group, tier)
            for key in tagged.keys() & ranks.keys():
                old, new = ranks[key], tagged[key]
                tag = new.tag if old.tier == tier else old.tag
                tagged[key] = Rank(old.tier, tag, old.is_weak and new.is_weak)
            ranks |= tagged
    return ranks


def _tagged(group: str, tier: int) -> dict[str, Rank]:
    named = re.search(r"\+(\w+)", group)
    words = list(_keys(re.sub(r"\?|\+\w+", "", group)))
    tags = list(_keys(_file()["tags"][named[1]])) if named else [""]
    tagged: dict[str, Rank] = {}
    for place, tag in reversed(list(enumerate(tags))):
        keys = [word + tag for word in words] + [tag + word for word in words if len(tag) > 1]
        tagged |= dict.fromkeys(keys, Rank(tier, place, is_weak="?" in group))
    return tagged


def _keys(text: str) -> Iterator[str]:
    for word in text.split():
        if word.startswith("@"):
            yield from _list(word[1:])
        else:
            yield word if _KEY.fullmatch(word) else key_of(word)


@cache
def _list(name: str) -> list[str]:
    words = _file()["words"]
    return list(_keys(words[name]) if name in words else headers(name))


@cache
def _file() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("words.toml").read_text("utf-8"))
