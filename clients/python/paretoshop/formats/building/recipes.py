"""Recipes: how long a load of each takes, however full it is."""

from fractions import Fraction

from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.mapping.values import Values
from paretoshop.formats.names import Names, loose
from paretoshop.formats.notation.lists import split_list
from paretoshop.formats.wording import quoted

Cycles = dict[str, Fraction]
"""A recipe's times, by the loose name of a machine or a work centre. The empty name is any."""


class Recipes:
    """Those that no order uses are not checked."""

    def __init__(self, tables: list[Columns], draft: Draft) -> None:
        self.draft, self.sources = draft, " or ".join(each.table.name for each in tables)
        self._rows: dict[str, list[tuple[Values, Row]]] = {}
        self._spelled: dict[str, str] = {}
        for columns in tables:
            columns.check_needs()
            values = Values(columns, draft)
            for row, name in zip(columns.body, columns.filled_down("recipe"), strict=True):
                self._rows.setdefault(name, []).append((values, row))
                columns.unused[row.number] = "no open order has it"
        self._names = Names(self._rows)

    def name_in(self, values: Values, row: Row) -> str:
        """In one spelling, since only operations of one family share a load."""
        if not values.has(row, "recipe"):
            return ""
        text = values.columns.name(row, "recipe")
        return self._names.find(text) or self._spelled.setdefault(loose(text), text)

    def cycles(self, recipe: str) -> Cycles:
        cycles: Cycles = {}
        for values, row in self._rows.get(recipe, ()) if recipe else ():
            columns, time = values.columns, values.span(row, "duration")
            columns.unused.pop(row.number, None)
            text = columns.name(row, "machine") if values.has(row, "machine") else ""
            for place in {text, *split_list(text)}:
                if cycles.setdefault(loose(place), time) != time:
                    message = f"recipe {quoted(recipe)} has two times; keep one"
                    raise columns.error(row, "duration", f"{message}, or name the machine of each")
        return cycles

    def cycle_on(self, machine: str, cycles: Cycles) -> Fraction | None:
        """None if the recipe is only for other machines."""
        centres = (name for name, members in self.draft.groups.items() if machine in members)
        places = map(loose, (machine, *centres, "all", ""))
        return next((cycles[place] for place in places if place in cycles), None)

    def longest(self, recipe: str) -> float | None:
        """The time for which its parts may stay in a load."""
        rows = (each for each in self._rows.get(recipe, ()) if each[0].has(each[1], "max_duration"))
        return min((values.duration(row, "max_duration") for values, row in rows), default=None)

    def unknown(self, recipe: str) -> str:
        cause = f"there is no recipe {quoted(recipe)}{self._names.hint(recipe)} in {self.sources}"
        return f"{cause}; add it there, or give the row a time of its own"
