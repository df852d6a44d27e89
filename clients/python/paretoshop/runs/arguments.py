"""The arguments that every way to start a run takes."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypedDict, TypeVar

from paretoshop.errors import InputError
from paretoshop.runs.settings import Settings
from paretoshop.shop.model import Shop

_Function = TypeVar("_Function", bound=Callable[..., Any])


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
    planning: bool


def naming_settings(function: _Function) -> _Function:
    """Have `help` and notebooks list the fields of `Settings` in place of `**settings`."""
    signature = inspect.signature(function)
    *own, _ = signature.parameters.values()
    fields = inspect.signature(Settings).parameters
    named = [
        field.replace(default={}) if name == "max" else field for name, field in fields.items()
    ]
    vars(function)["__signature__"] = signature.replace(parameters=[*own, *named])
    return function


def check_arguments(shop: Shop, settings: SettingsKeywords) -> Settings:
    if not isinstance(shop, Shop):
        message = f"shop: must be a Shop, not {shop!r:.60}; paretoshop.read(path) reads one"
        raise InputError(message, field="shop")
    return Settings(**settings)
