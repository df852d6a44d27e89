"""The arguments that every way to start a run takes."""

from collections.abc import Mapping, Sequence
from typing import TypedDict

from paretoshop.errors import InputError
from paretoshop.model import Shop
from paretoshop.settings import Settings


class SettingsKeywords(TypedDict, total=False):
    """The fields of `Settings`, as keyword arguments."""

    algorithm: str
    objectives: Sequence[str]
    seed: int
    time_limit: float | None
    generations: int | None
    stall: int | None
    focus: str | None
    max: Mapping[str, float]
    width: int


def check_arguments(shop: Shop, settings: SettingsKeywords) -> Settings:
    if not isinstance(shop, Shop):
        message = f"shop: must be a Shop, not {shop!r:.60}; paretoshop.read(path) reads one"
        raise InputError(message, field="shop")
    return Settings(**settings)
