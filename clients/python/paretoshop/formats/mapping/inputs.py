"""The tables of one shop, on their way from cells to the builder."""

from collections.abc import Iterable
from dataclasses import dataclass
from operator import itemgetter

from paretoshop.errors import InputError
from paretoshop.formats.cells.table import Table
from paretoshop.formats.ledger import TableRows
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.options import Upload
from paretoshop.formats.schema import IGNORE, KINDS
from paretoshop.formats.wording import BY_QUERY, listed


@dataclass(eq=False)
class Input:
    """A table, or a file that is a whole "shop" and has none. `file` is as the user named it.

    Its `kind` is empty while that is unknown, and its `columns` come with its mapping.
    """

    file: Upload
    table: Table | None
    kind: str = ""
    columns: Columns | None = None
    key: str = ""
    """Its name in the plant file, if it has one."""
    unsettled: str = ""
    """What kept its mapping from being guessed."""
    is_named: bool = False
    """Whether an option named it as a table of its kind."""

    @property
    def name(self) -> str:
        return self.table.name if self.table else self.file.name

    def rows(self) -> TableRows:
        rows, columns = self.table.rows if self.table else [], self.columns
        if columns and columns.header.cells:
            numbers = {*columns.unused, *map(itemgetter(0), columns.body)}
            return TableRows(self.name, self.kind, len(numbers), columns.unused)
        unused = {row.number: "the table is not read" for row in rows if self.kind not in KINDS}
        return TableRows(self.name, self.kind or IGNORE, len(rows), unused)


def mapped(inputs: Iterable[Input], *kinds: str) -> list[Columns]:
    settled = (each for each in inputs if each.kind in kinds and not each.unsettled)
    return [each.columns for each in settled if each.columns]


def main_input(inputs: list[Input]) -> Input:
    """The one that holds the jobs."""
    whole = [each for each in inputs if each.kind in ("shop", "operations")]
    orders = [each for each in inputs if each.kind == "orders"]
    rivals = [each.name for each in whole] + [e.name for e in inputs if e.kind == "routings"][:1]
    if len(rivals) > 1:
        raise InputError(f"each of these holds operations: {listed(rivals)}; keep one")
    if whole or (orders and rivals):
        return [*whole, *orders][0]
    lacking = "routings" if orders else "orders" if rivals else "orders and routings"
    raise InputError(
        f"no table holds the {lacking}; add that file, or say which one it is. {BY_QUERY}"
    )
