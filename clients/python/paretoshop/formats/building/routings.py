"""The routings: for each part, or for each order, the rows of its operations in their order."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import groupby, repeat
from operator import itemgetter

from paretoshop.errors import InputError
from paretoshop.formats.building.centres import Centres
from paretoshop.formats.building.operations import StepReader
from paretoshop.formats.building.recipes import Recipes
from paretoshop.formats.building.steps import Step, in_order, name_steps
from paretoshop.formats.cells.table import Row
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.mapping.values import Values
from paretoshop.formats.names import Names
from paretoshop.formats.notation.cell import damage_in, text_of
from paretoshop.formats.problems import Problems
from paretoshop.formats.schema import KEYS
from paretoshop.formats.wording import listed, quoted


@dataclass
class Route:
    """`headings` are its rows that are no operation, and `faults` what is wrong with its steps."""

    reader: StepReader
    name: str
    rows: list[Row] = field(default_factory=list)
    headings: list[Row] = field(default_factory=list)
    faults: list[InputError] = field(default_factory=list)
    is_used: bool = False

    @cached_property
    def steps(self) -> list[Step]:
        """Rows of one number are alternatives."""
        columns = self.reader.columns
        role = next((role for role in ("step", "operation") if role in columns), "")
        is_numbered = role and columns.rules.get("rows") != "in order"
        steps = self._numbered(role) if is_numbered else self._unnumbered()
        if not steps:
            message = f"{quoted(self.name)} has no operations; add them, or remove the row"
            raise columns.error(self.rows[0], None, message)
        if is_numbered and len(steps) > 1 and not self.faults:
            steps = in_order(self.name, steps, columns, role, self.reader.draft)
        if "operation" in columns and (role == "step" or not is_numbered):
            name_steps(self.name, steps, columns)
        for step in steps if "description" in columns else ():
            step.name = f"{step.name} {columns.text(step.rows[0], 'description')}".strip()
        return steps

    @cached_property
    def numbers(self) -> dict[str, str]:
        return {step.label: step.name for step in self.steps}

    def place_of(self, operation: str) -> str:
        """Only in a table of operations are the rows the job's own."""
        rows = [step.rows[0] for step in self.steps if step.name == operation]
        return self.reader.columns.place(rows[0]) if rows and self.reader.places.is_flat else ""

    def _numbered(self, role: str) -> list[Step]:
        columns, steps, label = self.reader.columns, dict[str, Step](), ""
        index = columns.roles[role]
        for row in self.rows:
            if (cell := row.cells[index]) != "":
                label = cell if isinstance(cell, str) else text_of(cell)
            elif not self.reader.has_work(row):
                self.headings.append(row)
                label = ""
                continue
            elif not (label and self._continues(row)):
                message = "the row names no operation; fill it in"
                self.faults.append(columns.error(row, role, message))
                label = f"row {row.number}"
            if step := steps.get(label):
                step.rows.append(row)
            else:
                steps[label] = Step(label, [row], label)
        for step in (step for step in steps.values() if not step.label.isdecimal()):
            columns.name(step.rows[0], role)
        return list(steps.values())

    def _continues(self, row: Row) -> bool:
        """Under merged cells, a row with no key or operation of its own is one more machine."""
        columns = self.reader.columns
        return all(
            row.cells[i] == "" or (row.number, i) in columns.table.merged
            for i in columns.indexes(*KEYS)
        )

    def _unnumbered(self) -> list[Step]:
        columns, steps = self.reader.columns, list[Step]()
        for row in self.rows:
            if not self.reader.has_work(row):
                self.headings.append(row)
            elif steps and self._belongs_to(steps[-1], row):
                steps[-1].rows.append(row)
            else:
                label = f"{'' if 'operation' in columns else 'O'}{len(steps) + 1}"
                steps.append(Step(label, [row], label))
        return steps

    def _belongs_to(self, last: Step, row: Row) -> bool:
        """Each row is the next operation, unless it has the name of the last, or is its labour."""
        columns, first = self.reader.columns, last.rows[0]
        if columns.rules.get("rows") == "alternatives" or self.reader.type_in(row) != "machine":
            return True
        if "operation" in columns:
            return columns.text(row, "operation") in ("", columns.text(first, "operation"))
        return row.number == first.number

    def pieces(self, good: Fraction | None) -> list[Fraction | None]:
        """What each step must start with, so that the last gives so many good pieces."""
        reader = self.reader
        if not (reader.has_losses or "quantity" in reader.columns):
            return [good] * len(self.steps)
        counts, ordered = [], good
        for step in reversed(self.steps):
            # Its own quantity has its scrap in it already, unless that repeats the order's.
            own = reader.quantity(step.rows)
            good = grossed_up(good, reader.values, step.rows[0]) if reader.has_losses else good
            counts.append(good if own is None or own is ordered or own == ordered else own)
        return counts[::-1]


def grossed_up(good: Fraction | None, values: Values, row: Row) -> Fraction | None:
    if "scrap" not in values.columns and "yield" not in values.columns:
        return good
    scrap, gain = values.share(row, "scrap") or 0, values.share(row, "yield")
    share = (1 - scrap) * (Fraction(1) if gain is None else gain)
    if not 0 < share <= 1 or scrap >= 1:
        message = "the good pieces must be more than none, and no more than all; correct the cell"
        raise values.columns.error(row, "scrap" if scrap >= 1 else "yield", message)
    if good is None or share == 1:
        return good
    # What is weighed or measured is not rounded to whole pieces.
    return Fraction(math.ceil(good / share)) if good.denominator == 1 else good / share


class Routings:
    def __init__(
        self, tables: list[Columns], centres: Centres, recipes: Recipes, usable: Collection[str]
    ) -> None:
        """Rows are grouped by their first key that is `usable`: among the roles of the orders."""
        self.sources = " or ".join(columns.table.name for columns in tables)
        self.readers = [StepReader(columns, centres, recipes) for columns in tables]
        self.routes: dict[str, dict[str, dict[str, Route]]] = {key: {} for key in KEYS}
        """By the role of the key, by the key, and by the version."""
        with Problems() as problems:
            for reader in self.readers:
                roles = [key for key in KEYS if key in reader.columns and key in usable]
                self._add(reader, roles, problems)

    @cached_property
    def names(self) -> dict[str, Names]:
        return {role: Names(routes) for role, routes in self.routes.items()}

    def __iter__(self) -> Iterator[Route]:
        for by_key in self.routes.values():
            for by_version in by_key.values():
                yield from by_version.values()

    def _add(self, reader: StepReader, roles: list[str], problems: Problems) -> None:
        """A key need stand only in the first of its rows."""
        columns = reader.columns
        if not roles:
            what = "column of parts or orders that the orders have too"
            raise columns.missing(what, "Give both tables one")
        versions = columns.texts("version") if "version" in columns else repeat("")
        texts = zip(versions, *map(columns.texts, roles), strict=False)
        keyed = zip(texts, columns.body, strict=True)
        role = name = version = ""
        for (own_version, *keys), group in groupby(keyed, itemgetter(0)):
            rows = [row for _, row in group]
            own = next((pair for pair in zip(roles, keys, strict=True) if pair[1]), None)
            role, name = own or (role, name)
            version = own_version or ("" if own else version)
            if damage := damage_in(name):
                problems.add(columns.error(rows[0], role, damage))
            if not name:
                for row in filter(reader.has_work, rows):
                    message = "the row names no job or part; fill it in"
                    problems.add(columns.error(row, roles[-1], message))
                continue
            route = self.routes[role].setdefault(name, {}).setdefault(version, Route(reader, name))
            if route.reader is not reader:
                message = f"{route.reader.columns.table.name} has this routing too; keep one"
                raise columns.error(rows[0], role, message)
            route.rows += rows

    def find(self, orders: Columns, row: Row, job: str) -> Route:
        if orders.kind == "operations":
            return self.routes["job"][job][""]
        if not (roles := [role for role in KEYS if self.routes[role] and role in orders]):
            raise InputError(f"{self.sources}: there are no rows to plan under the header")
        for role in roles:
            if name := self.names[role].find(orders.text(row, role)):
                return _version(self.routes[role][name], orders, row)
        role = next((role for role in reversed(roles) if orders.text(row, role)), "")
        if not role or (role == "job" and len(roles) > 1):
            raise orders.error(row, roles[-1], "the order names no part; fill it in")
        name = orders.text(row, role)
        raise orders.error(
            row,
            role,
            f"there is no routing for {quoted(name)}{self.names[role].hint(name)} in"
            f" {self.sources}; add one, or correct the cell",
        )


def _version(versions: dict[str, Route], orders: Columns, row: Row) -> Route:
    wanted, route = orders.text(row, "version"), next(iter(versions.values()))
    if list(versions) == [""] or (len(versions) == 1 and not wanted):
        return route
    if (version := Names(versions).find(wanted)) or ("" in versions and not wanted):
        return versions[version]
    if wanted:
        message = f"{quoted(route.name)} has only the versions {listed(versions)}; correct the cell"
        raise orders.error(row, "version", message)
    columns = route.reader.columns
    raise columns.error(
        route.rows[0],
        "version",
        f"{quoted(route.name)} has the versions {listed(versions)}; keep one, or give the orders a"
        f" version column. If they are one routing, add --ignore-column {columns.title('version')}",
    )
