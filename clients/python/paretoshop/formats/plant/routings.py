"""The routings: for each part, or for each order, the rows of its operations in their order."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from paretoshop.errors import InputError
from paretoshop.formats.names import Names
from paretoshop.formats.plant.centres import Centres
from paretoshop.formats.plant.layout import KEYS
from paretoshop.formats.plant.steps import StepReader
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.headings import key_of
from paretoshop.formats.tables.routing import Step, in_order, names_of
from paretoshop.formats.tables.table import Row
from paretoshop.formats.wording import listed, quoted


@dataclass
class Route:
    reader: StepReader
    name: str
    rows: list[Row] = field(default_factory=list)

    @cached_property
    def steps(self) -> list[tuple[str, Step]]:
        """Each operation's name and rows. Rows of one number are alternatives."""
        columns, draft = self.reader.columns, self.reader.draft
        role = next((role for role in ("step", "operation") if role in columns), "")
        found: dict[str, Step] = {}
        for place, row in enumerate(self.rows, 1):
            if not (label := columns.text(row, role) if role else f"O{place}"):
                raise columns.error(row, role, "the row names no operation; fill it in")
            found.setdefault(label, Step(label)).rows.append(row)
        steps = list(found.values())
        if role and len(steps) > 1:
            steps = in_order(self.name, steps, columns, role, draft)
        named = [Step(step.label, self._naming_rows(step)) for step in steps]
        return list(zip(names_of(self.name, named, columns, role), steps, strict=True))

    def quantity(self) -> Fraction | None:
        """The first that its operations give, for an order that has none."""
        quantities = (self.reader.times.quantity(step.rows[0]) for _, step in self.steps)
        return next(filter(None, quantities), None)

    def _naming_rows(self, step: Step) -> list[Row]:
        """An alternative may be described as "Turn (old lathe)", or be marked as one."""
        columns = self.reader.columns
        first = key_of(columns.text(step.rows[0], "operation"))
        return step.rows[:1] + [
            row
            for row in step.rows[1:]
            if not key_of(columns.text(row, "operation")).startswith(first)
            and not columns.text(row, "is_alternative")
        ]


class Routings:
    def __init__(self, layouts: list[Columns], centres: Centres, usable: set[str]) -> None:
        """Rows are grouped by their first key that is `usable`: among the roles of the orders."""
        self.sources = " or ".join(columns.table.name for columns in layouts)
        self.routes: dict[str, dict[str, dict[str, Route]]] = {key: {} for key in KEYS}
        """By the role of the key, by the key, and by the version."""
        for columns in layouts:
            roles = [role for role in KEYS if role in columns and role in usable]
            reader = StepReader(columns, centres, has_quantities="quantity" in usable)
            role = name = version = ""
            for row in columns.body:
                own = next((role for role in roles if columns.text(row, role)), "")
                if own:
                    role, name = own, columns.name(row, own)
                version = columns.text(row, "version") or ("" if own else version)
                if not reader.has_work(row):
                    continue
                if not name:
                    raise columns.error(
                        row, roles[-1], "the row names no part or order; fill it in"
                    )
                versions = self.routes[role].setdefault(name, {})
                route = versions.setdefault(version, Route(reader, name))
                if route.reader is not reader:
                    other = route.reader.columns.table.name
                    raise columns.error(row, role, f"{other} has this routing too; keep one")
                route.rows.append(row)
        self.names = {role: Names(routes) for role, routes in self.routes.items()}

    def find(self, orders: Columns, row: Row) -> Route:
        roles = [role for role in KEYS if self.routes[role] and role in orders]
        for role in roles:
            if name := self.names[role].find(orders.text(row, role)):
                return _version(self.routes[role][name], orders, row)
        role = next((role for role in reversed(roles) if orders.text(row, role)), "")
        if not roles:
            raise InputError(f"{self.sources}: there are no rows under the header")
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
    wanted = orders.text(row, "version")
    if list(versions) == [""] or (len(versions) == 1 and not wanted):
        return next(iter(versions.values()))
    if version := Names(versions).find(wanted):
        return versions[version]
    route = next(iter(versions.values()))
    if "" in versions and not wanted:
        return versions[""]
    if wanted:
        message = f"{quoted(route.name)} has only the versions {listed(versions)}; correct the cell"
        raise orders.error(row, "version", message)
    raise route.reader.columns.error(
        route.rows[0],
        "version",
        f"{quoted(route.name)} has the versions {listed(versions)}; keep one, or give the orders a"
        " version column. If they are one routing, leave this column out with --ignore-column",
    )
