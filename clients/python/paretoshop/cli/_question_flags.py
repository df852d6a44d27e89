"""The flags that `promise`, `expedite` and `risk` share: their effort, and what varies."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

import click

from paretoshop.advice.records import Variation
from paretoshop.cli._earlier import read_length
from paretoshop.cli._flags import Decorator, Values, gathered
from paretoshop.cli._settings import checked
from paretoshop.cli._starting import workers_option
from paretoshop.errors import InputError
from paretoshop.runs.arguments import SettingsKeywords

_FLAGS_BY_FIELD = {"run_times": "variation", "time_limit": "time-limit"} | {
    name: name for name in ("confidence", "freeze", "generations", "mtbf", "mttr", "now", "trials")
}


def _settings(values: Values) -> SettingsKeywords:
    settings = SettingsKeywords(
        time_limit=values.pop("time_limit"),
        generations=values.pop("generations"),
        seed=values.pop("seed"),
    )
    checked(settings)
    return settings


def effort_options(seconds: float) -> Decorator:
    """Add the flags, and pass the command `settings` and `workers` in their place."""
    return gathered(
        "settings",
        _settings,
        click.option(
            "--time-limit",
            type=float,
            metavar="SECONDS",
            help=f"Search this long. By default, {seconds}.",
        ),
        click.option(
            "--generations", type=int, metavar="N", help="Search for N generations instead."
        ),
        click.option("--seed", type=int, default=1, metavar="N", help="By default, 1."),
        workers_option,
    )


def _share(text: str) -> float:
    """Of "0.9" or "90%". It is not a number if the text is neither."""
    text = text.strip()
    try:
        return round(float(text[:-1]) / 100, 12) if text.endswith("%") else float(text)
    except ValueError:
        return math.nan


def _confidence(_: click.Context, __: click.Parameter, text: str | None) -> float | None:
    if text is not None and not 0 < _share(text) < 1:
        raise click.BadParameter(f"give a chance between 0 and 1, as 0.9 or 90%, not {text!r:.60}")
    return None if text is None else _share(text)


def _spread(_: click.Context, __: click.Parameter, text: str | None) -> float | None:
    if text is not None and not _share(text) >= 0:
        raise click.BadParameter(f"give a share of the run time, as 0.15 or 15%, not {text!r:.60}")
    return None if text is None else _share(text)


def _length(
    context: click.Context, flag: click.Parameter, text: str | None
) -> float | timedelta | None:
    return None if text is None else read_length(context, flag, text)


def _variation(values: Values) -> Variation | None:
    variation = Variation(*map(values.pop, ("variation", "mtbf", "mttr")))
    return None if variation == Variation() else variation


def confidence_option(text: str) -> Decorator:
    return click.option("--confidence", callback=_confidence, metavar="CHANCE", help=text)


variation_options = gathered(
    "variation",
    _variation,
    click.option(
        "--variation",
        callback=_spread,
        metavar="SHARE",
        help="The standard deviation of run times, over their mean. By default, 15%. A machine's"
        " own figure comes first, here and in the next two.",
    ),
    click.option(
        "--mtbf",
        callback=_length,
        metavar="LENGTH",
        help="The mean running time between failures, or 0 for none. By default, 200h.",
    ),
    click.option(
        "--mttr",
        callback=_length,
        metavar="LENGTH",
        help="The mean working time to repair. By default, 4h.",
    ),
)


@contextmanager
def naming_own_flags() -> Iterator[None]:
    """The server knows a value that it refuses only by its field in the request."""
    try:
        yield
    except InputError as error:
        place, _, cause = str(error).partition(": ")
        if flag := _FLAGS_BY_FIELD.get(place.rpartition(".")[-1]):
            raise InputError(f"--{flag}: {cause}", field=error.field) from None
        raise
