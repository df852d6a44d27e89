"""The times in a table of routings: which columns hold them, and whether pieces multiply them."""

from fractions import Fraction

from paretoshop.formats.draft import Draft
from paretoshop.formats.norms import Norm
from paretoshop.formats.plant.vocabulary import ROUTINGS
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.headings import heading, keys
from paretoshop.formats.tables.roles import candidates
from paretoshop.formats.tables.run_times import (
    FIXED,
    RunTimes,
    basis_of,
    has_time,
    is_for_lot,
    is_manual,
    says_per_piece,
)
from paretoshop.formats.tables.table import Row
from paretoshop.formats.tables.values import Values, is_nothing
from paretoshop.formats.tables.vocabulary import TIMES
from paretoshop.formats.wording import quoted

_RUNS = ("duration", "rate", "labour_time")
_WHOLE = keys("duration dauer durée duración duração durata")


class StepTimes(RunTimes):
    def __init__(self, columns: Columns, draft: Draft, *, has_quantities: bool) -> None:
        _settle_roles(columns)
        values = Values.of_roles(
            columns, draft, *TIMES, *_RUNS, *FIXED, "alternative_time", "alternative_setup"
        )
        runs = [columns.roles[role] for role in _RUNS if role in columns]
        if not (runs or "fixed_time" in columns):
            raise columns.missing("time column", "Name it with --column duration=NAME")
        _adopt_unit(values)
        if len(values.marks_shown) == 1:
            [draft.decimal_mark] = values.marks_shown
        has_quantities = has_quantities or "quantity" in columns
        super().__init__(values, per_piece=has_quantities and "job" not in columns)
        chosen = draft.options.get("run_time")
        is_stated = says_per_piece(columns, runs) or "base_quantity" in columns
        is_implied = any(basis_of(columns.titles[index]).pieces for index in runs)
        if chosen == "piece" or "rate" in columns or (not chosen and (is_stated or is_implied)):
            if not has_quantities:
                raise columns.header_error(
                    "the times are for each piece, but the orders have no quantity column. Name it"
                    " with --column orders.quantity=NAME, or add --run-time lot"
                )
        elif runs and not chosen:
            self._say_what_was_assumed(columns.titles[runs[0]], has_quantities)

    def _say_what_was_assumed(self, title: str, has_quantities: bool) -> None:
        is_by_order = "job" in self.columns
        if basis_of(title).is_lot or (is_by_order and _WHOLE.intersection(heading(title).words)):
            return
        if not has_quantities:
            how = "a whole order, as none has a quantity; if they do, add --column quantity=NAME"
        elif is_by_order:
            how = "a whole order; if it is for each piece, add --run-time piece"
        else:
            how = "each piece; if it is for a whole order, add --run-time lot"
        self.values.draft.warn(
            f"{self.columns.table.name}: {quoted(title)} was read as the time for {how}"
        )

    def has_run(self, row: Row) -> bool:
        """Whether the row gives any time but 0 for the pieces."""
        return any(has_time(self.columns, row, role) for role in _RUNS if role in self.columns)

    def is_blank(self, row: Row) -> bool:
        return all(is_nothing(self.columns.cell(row, role)) for role in _RUNS)

    def run_column(self, row: Row) -> int | None:
        """The column that has the row's time, its rate, or else the time of a person."""
        columns, roles = self.columns, self.columns.roles
        if "labour_time" in roles and is_manual(columns, row):
            return roles["labour_time"]
        by_rate = "duration" not in columns or (
            columns.cell(row, "duration") in ("", "-", "0", 0) and columns.cell(row, "rate") != ""
        )
        return roles.get("rate" if by_rate else "duration")

    def run(self, row: Row) -> Norm:
        index = self.run_column(row)
        return Norm() if index is None else self.norm_in(row, index, row.cells[index])

    def run_on_alternative(self, row: Row) -> Norm | None:
        """None, unless the alternative work centre has a time of its own."""
        if not has_time(self.columns, row, "alternative_time"):
            return None
        index = self.columns.roles["alternative_time"]
        return self.norm_in(row, index, row.cells[index])

    def setup_on_alternative(self, row: Row) -> Fraction | None:
        if is_nothing(self.columns.cell(row, "alternative_setup")):
            return None
        return self.values.span(row, self.columns.roles["alternative_setup"])


def _settle_roles(columns: Columns) -> None:
    roles, titles = columns.roles, columns.titles
    spare = [index for index in columns.spare() if index not in columns.reserved]
    others = [i for _, i in candidates(titles, ROUTINGS, "duration") if i in spare]
    if "duration" in roles and "duration" not in columns.chosen:
        own = roles["duration"]
        pair = sorted([own, *others], key=lambda index: not basis_of(titles[index]).pieces)
        # A time for each piece says most. One for the lot adds to it, and a total repeats it.
        if basis_of(titles[pair[0]]).pieces:
            roles["duration"] = pair[0]
            if lots := [index for index in pair if is_for_lot(titles[index])]:
                roles.setdefault("fixed_time", lots[0])
    if "quantity" in roles and "job" not in roles:
        _settle_lot_size(columns)


def _settle_lot_size(columns: Columns) -> None:
    """In a part's routing, a quantity is not that of any order."""
    roles = columns.roles
    index = roles.pop("quantity")
    title = columns.titles[roles["duration"]] if "duration" in roles else ""
    if (
        "base_quantity" in roles
        or not title
        or basis_of(title).pieces
        or columns.distinct(index) <= {"1"}
    ):
        return
    if not is_for_lot(title):
        name = quoted(columns.titles[index])
        raise columns.header_error(
            f"{quoted(title)} may be for one piece, or for as many as {name} says. Add"
            f" --column base_quantity={name}, or --ignore-column {name}"
        )
    roles["base_quantity"] = index


def _adopt_unit(values: Values) -> None:
    """Minutes, unless all times are in hours: a plan in seconds or in days is hard to read."""
    columns, draft = values.columns, values.draft
    if draft.unit:
        return
    values.adopt_unit(
        [columns.roles[role] for role in (*_RUNS, "setup", *FIXED) if role in columns]
    )
    if draft.unit:
        stated = draft.unit
        for index in (columns.roles[role] for role in (*_RUNS, "setup", *FIXED) if role in columns):
            cells = columns.distinct(index)
            if not (values.units[index] or values.unit_texts(index)) and any(
                t[-1].isdecimal() and ":" not in t for t in cells - {"0"}
            ):
                values.units[index] = stated
                draft.warn(
                    f"{columns.table.name}: {quoted(columns.titles[index])} has no unit, and was"
                    f" read in {stated} like the other times. If it is not, add its unit to the"
                    " header"
                )
        draft.unit = "hours" if stated in ("hours", "days") else "minutes"
