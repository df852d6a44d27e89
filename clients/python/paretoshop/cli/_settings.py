"""The flags that make a run's `Settings`."""

import click

from paretoshop.cli._flags import Values, gathered
from paretoshop.errors import InputError
from paretoshop.runs.arguments import SettingsKeywords
from paretoshop.runs.objectives import OBJECTIVE_TABLE
from paretoshop.runs.settings import ALGORITHMS, Settings

_DEFAULTS = Settings()
_GLOSSARY = "\n\n".join(f"{row.name}: {row.meaning}" for row in OBJECTIVE_TABLE.values())


def _names(_: click.Context, __: click.Parameter, text: str | None) -> list[str] | None:
    return None if text is None else text.replace(",", " ").split()


def _caps(_: click.Context, __: click.Parameter, pairs: tuple[str, ...]) -> dict[str, float] | None:
    caps = {}
    for pair in pairs:
        name, _equals, value = pair.partition("=")
        try:
            caps[name.strip()] = float(value)
        except ValueError:
            message = f"write {pair!r} as OBJECTIVE=NUMBER, such as makespan=250"
            raise click.BadParameter(message) from None
    return caps or None


def _given(values: Values) -> dict[str, object]:
    settings = {name: values.pop(name, None) for name in SettingsKeywords.__annotations__}
    return {name: value for name, value in settings.items() if value is not None}


settings_options = gathered(
    "settings",
    _given,
    click.option(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="Stop after this long. With no stop rule given, the rules are"
        f" --time-limit {_DEFAULTS.time_limit} --stall {_DEFAULTS.stall}.",
    ),
    click.option("--generations", type=int, metavar="N", help="Stop after N generations."),
    click.option(
        "--stall", type=int, metavar="N", help="Stop when N generations leave the front unchanged."
    ),
    click.option(
        "--objectives",
        callback=_names,
        metavar="NAME,...",
        help=f"What to minimise: one to four of these. By default, the first three.\n\n{_GLOSSARY}",
    ),
    click.option("--focus", metavar="OBJECTIVE", help="Spend the effort on this end of the front."),
    click.option(
        "--max",
        multiple=True,
        callback=_caps,
        metavar="OBJECTIVE=NUMBER",
        help="Accept no solution above this value. Repeat it for other objectives.",
    ),
    click.option(
        "--algorithm",
        type=click.Choice(ALGORITHMS),
        help=f"The search method. By default, {_DEFAULTS.algorithm}.",
    ),
    click.option(
        "--seed",
        type=int,
        metavar="N",
        help=f"With --generations, it fixes the result. By default, {_DEFAULTS.seed}.",
    ),
    click.option(
        "--width",
        type=int,
        metavar="N",
        help="Tabu tasks in a generation. Four for each core keep them all busy."
        f" By default, {_DEFAULTS.width}.",
    ),
)


def checked(settings: SettingsKeywords) -> Settings:
    """The settings, or an error that names the flag at fault."""
    try:
        return Settings(**settings)
    except InputError as error:
        flag = "--" + error.field.replace("_", "-")
        raise InputError(flag + str(error).removeprefix(error.field), field=error.field) from None
