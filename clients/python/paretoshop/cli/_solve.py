"""`paretoshop solve`: a shop's front."""

import click

from paretoshop.cli._search import Search, search_options


@click.command("solve")
@click.argument("file")
@search_options
def command(file: str, search: Search) -> None:
    """Search for a shop's front.

    The first stop rule that is met ends the search. So does Ctrl-C, after which the best so far is
    printed and saved.
    """
    search.run(file)
