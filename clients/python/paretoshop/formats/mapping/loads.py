"""The loads of ovens: weights, or other amounts of what goes in."""

from fractions import Fraction
from typing import NamedTuple

from paretoshop.formats.cells.table import Row
from paretoshop.formats.mapping.numbers import Numbers
from paretoshop.formats.notation.measures import measure_in, with_measure


class Load(NamedTuple):
    """`measure` is empty if neither the cell nor its column gives one."""

    amount: Fraction
    measure: str


def load_in(values: Numbers, row: Row, role: str) -> Load | None:
    if not values.has(row, role):
        return None
    number, measure = with_measure(values.columns.cell(row, role))
    amount = values.amount(row, role, number)
    return Load(amount, measure or values.columns.measure(role, measure_in))
