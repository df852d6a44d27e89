"""The machines that a table of setups, downtime or shifts refers to."""

from paretoshop.formats.draft import Draft
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.headings import key_of, keys
from paretoshop.formats.tables.lists import split_list
from paretoshop.formats.tables.table import Row
from paretoshop.formats.wording import listed, quoted, suggestion

_EVERY_MACHINE = keys("all any every all_machines default alle tous toutes todos todas tutti tutte")


def find_machine(name: str, draft: Draft) -> str | None:
    """The machine of this name, forgiving case, spaces, and the M that a .fjs file leaves out."""
    if name in draft.machines:
        return name
    spellings = {_loose(name), _loose(f"M{name}")}
    matches = [machine for machine in draft.machines if _loose(machine) in spellings]
    return matches[0] if len(matches) == 1 else None


def _loose(name: str) -> str:
    return "".join(name.casefold().split())


def machines_of(columns: Columns, row: Row, draft: Draft) -> list[str]:
    """The machines that a row applies to. An empty list is all of them."""
    text = columns.text(row, "machine")
    if text in draft.machines:
        return [text]
    if text in draft.groups:
        return draft.groups[text]
    if text == "*" or key_of(text) in _EVERY_MACHINE:
        return []
    machines = []
    for name in split_list(text, draft.machines):
        if (machine := find_machine(name, draft)) is None:
            if group := next((m for g, m in draft.groups.items() if _loose(g) == _loose(name)), []):
                machines += group
                continue
            raise columns.error(
                row,
                "machine",
                f"the shop has no machine {quoted(name)}{suggestion(name, draft.machines)}; correct"
                f" the name or remove the row. Its machines are {listed(draft.machines)}",
            )
        machines.append(machine)
    return machines
