"""Prices, and rates for a length of time."""

from fractions import Fraction

from paretoshop.errors import InputError
from paretoshop.formats.cells.table import Row
from paretoshop.formats.mapping.numbers import Numbers
from paretoshop.formats.notation.headings import SECONDS
from paretoshop.formats.notation.measures import PERIODS, period_in, without_currency
from paretoshop.formats.wording import quoted
from paretoshop.shop.ticks import SECONDS_PER_UNIT, exact_money, plain

# A cent a day, in a shop that counts in seconds.
_FINEST_PRICE = Fraction(1, 100 * SECONDS_PER_UNIT["days"])


def price_in(values: Numbers, row: Row, role: str, share: Fraction | int = 1) -> float | None:
    """So much of the price in a cell."""
    if not values.has(row, role):
        return None
    columns, cell = values.columns, values.columns.cell(row, role)
    price = values.amount(row, role, without_currency(cell)) * share
    if exact_money(float(price)) is None:
        message = f"{quoted(cell)} is finer than can be counted, and was rounded"
        topic = f"{columns.table.name} price"
        values.draft.warn(f"{columns.place(row, role)}: {message}", topic=topic)
    return nearest_price(price)


def nearest_price(price: Fraction) -> float:
    if (nearest := exact_money(float(price))) is None:
        nearest = round(price / _FINEST_PRICE) * _FINEST_PRICE
    return plain(float(nearest))


def rate_in(values: Numbers, row: Row, role: str, length: Fraction | int = 1) -> float | None:
    """The price of so many of the shop's units of time."""
    if not values.has(row, role):
        return None
    columns, unit = values.columns, values.draft.unit
    if bool(period := columns.measure(role, period_in)) != bool(unit):
        cause = f"{columns.table.name}: {columns.title(role)} is a cost"
        if period:
            raise InputError(f"{cause} {period}, but the shop has no unit; add --unit")
        raise InputError(f'{cause} for no length of time; give it unit = "per hour" or so')
    share = Fraction(SECONDS[unit]) / SECONDS[PERIODS[period]] if unit else 1
    return price_in(values, row, role, share * length)
