"""Text for the terminal. Nothing that a file or a server says can act on it."""

import click

from paretoshop.text import aligned, printable

__all__ = ["aligned", "note", "number", "printable", "say"]


def say(line: str, *, err: bool = False) -> None:
    """Print one line, whatever it holds."""
    click.echo(printable(line), err=err)


def note(message: str) -> None:
    click.echo("\n".join(map(printable, message.split("\n"))), err=True)


def number(value: float) -> str:
    return f"{value:.6f}".rstrip("0").rstrip(".")
