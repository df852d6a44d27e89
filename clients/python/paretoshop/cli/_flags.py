"""Groups of flags that several commands share."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

Command = Callable[..., None]
Decorator = Callable[[Command], Command]
Values = dict[str, Any]

FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


def stacked(*options: Decorator) -> Decorator:
    """One decorator that adds the options, in this order."""
    return lambda command: functools.reduce(lambda c, add: add(c), reversed(options), command)


def gathered(argument: str, gather: Callable[[Values], object], *options: Decorator) -> Decorator:
    """Add the options. `gather` pops their values, and makes the `argument` that replaces them."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_argument(*args: Any, **values: Any) -> None:
            values[argument] = gather(values)
            command(*args, **values)

        return stacked(*options)(with_argument)

    return decorate
