"""The machines that a table of setups, downtime or shifts refers to."""

from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Column, Columns
from paretoshop.formats.notation.cell import text_of
from paretoshop.formats.notation.lists import split_list
from paretoshop.formats.wording import listed, quoted, suggestion
from paretoshop.formats.words import key_of, known


def find_machine(name: str, draft: Draft) -> str | None:
    """The machine of this name, forgiving case, spaces, and the M that a .fjs file leaves out."""
    if name in draft.machines:
        return name
    spellings = {_squeezed(name), _squeezed(f"M{name}")}
    matches = [machine for machine in draft.machines if _squeezed(machine) in spellings]
    return matches[0] if len(matches) == 1 else None


def find_group(name: str, draft: Draft) -> list[str]:
    return next(
        (own for group, own in draft.groups.items() if _squeezed(group) == _squeezed(name)), []
    )


def _squeezed(name: str) -> str:
    return "".join(name.casefold().split())


def every_machine(draft: Draft) -> list[str]:
    """What "all" stands for. Outside work does not stop when the plant does."""
    return [name for name, machine in draft.machines.items() if not machine.unlimited]


def machines_in(columns: Columns, row: Row, draft: Draft) -> list[str]:
    """In a calendar, a blank could as well mean the machine of the row above as all of them."""
    if "machine" in columns and columns.cell(row, "machine") == "":
        raise columns.error(row, "machine", "the row names no machine; name one, or write 'all'")
    return machines_of(columns, row, draft)


def machines_of(columns: Columns, row: Row, draft: Draft, column: Column = "machine") -> list[str]:
    """The machines that a row applies to. An empty list is all of them."""
    text = columns.text(row, column) if isinstance(column, str) else text_of(row.cells[column])
    if text in draft.machines or text in draft.groups:
        return [text] if text in draft.machines else draft.groups[text]
    if text == "*" or key_of(text) in known("every_machine"):
        return []
    machines = []
    for name in split_list(text, draft.machines):
        machine = find_machine(name, draft)
        if not (found := [machine] if machine else find_group(name, draft)):
            raise columns.error(
                row,
                column,
                f"the shop has no machine {quoted(name)}{suggestion(name, draft.machines)}; correct"
                f" the name or remove the row. Its machines are {listed(draft.machines)}",
            )
        machines += found
    return machines
