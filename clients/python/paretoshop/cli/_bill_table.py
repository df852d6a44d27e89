"""Money in the terminal: the bills of some plans, and what one of them needs ordered."""

from collections.abc import Iterator, Sequence

from paretoshop.cli._terminal import aligned
from paretoshop.explaining.buying import outside_orders, overtime_orders
from paretoshop.runs.solutions import Solution
from paretoshop.schedule.bill import bill_of
from paretoshop.schedule.figures import bill_figures, money
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.parts import ShopData
from paretoshop.shop.prices import has_prices
from paretoshop.shop.words import listed, moment

_MOST_SHOWN = 10


def bills(shop: ShopData, plans: Sequence[Solution], noun: str = "plan") -> Iterator[str]:
    """A column for each. There is none in a shop without prices."""
    if not has_prices(shop):
        return
    columns = []
    for plan in plans:
        bill = bill_of(shop, plan)
        *extras, machine_time = bill_figures(shop, bill).items()
        extra = "Extra cost", money(shop, bill.extra)
        total = "Total cost", money(shop, bill.total)
        columns.append(dict([("Bill", f"{noun} {plan.id}"), *extras, extra, machine_time, total]))
    rows = [[heading, *(column[heading] for column in columns)] for heading in columns[0]]
    yield from ("", *aligned(rows, left=[0]))


def purchases(table: Timetable, show_all: bool = False) -> Iterator[str]:
    shop = table.shop
    if not has_prices(shop):
        return

    def span(start: float, end: float) -> str:
        return f"{moment(shop, start)} to {moment(shop, end)}"

    windows = [
        [
            "",
            o.machine,
            span(o.start, o.end),
            listed(o.jobs, 3) if o.jobs else "no work",
            money(shop, o.cost),
            "bought already" * o.is_committed,
        ]
        for o in overtime_orders(table)
    ]
    operations = [
        ["", o.subcontractor, span(o.start, o.end), f"{o.job}, {o.operation}", money(shop, o.cost)]
        for o in outside_orders(table)
    ]
    for title, rows in ("Overtime to order:", windows), ("Work to send out:", operations):
        if shown := rows if show_all else rows[:_MOST_SHOWN]:
            yield from ("", title, *aligned(shown, left=[1, 2, 3, 5]))
        if len(shown) < len(rows):
            yield f"  and {len(rows) - len(shown):,} more; `paretoshop explain --all` lists them"
