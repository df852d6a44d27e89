"""Remedies and risks as a planner reads them."""

import textwrap
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, replace

from paretoshop.advice.records import Gain, Outlook, RemediesData, Remedy, RiskData
from paretoshop.formats.wording import counted
from paretoshop.result import Result
from paretoshop.runs.bill import Bill
from paretoshop.runs.lineage import OrderDifference
from paretoshop.schedule.bill import bill_of
from paretoshop.schedule.figures import figures, money
from paretoshop.shop.model import Shop
from paretoshop.shop.overtime import Purchase
from paretoshop.shop.words import due_text, length, listed, moment
from paretoshop.text import aligned, printable

_WIDTH = 100
_ROWS_SHOWN = 10
_INDENT = "   "

_Rows = Sequence[Sequence[str]]


def remedies_in_words(found: RemediesData) -> str:
    paragraphs = [_wrapped(_lateness(found), _cost(found.shop, found.bill))]
    for number, remedy in enumerate(found.remedies, 1):
        paragraphs.append(list(_remedy(found.shop, number, remedy)))
    return _joined([*paragraphs, _wrapped(*found.notes), _gains(found.gains)])


def risk_in_words(risk: RiskData) -> str:
    """The figures of the whole plan come last, where a long table leaves them on the screen."""
    sentences = [f"In {counted(risk.trials, 'trial')}, {_late_orders(risk.outlook)}."]
    if risk.robust:
        sentences.append(f"With the robust plan, {_late_orders(risk.robust)}.")
    comparison = _comparison(risk.robust.plan) if risk.robust and risk.robust.plan else []
    return _joined([_chances(risk), _wrapped(*sentences), comparison, _wrapped(*risk.assumptions)])


def percent(share: float) -> str:
    """Such as "90%" or "99.5%"."""
    return f"{100 * share:.10g}%"


def _lateness(found: RemediesData) -> str:
    if not found.orders:
        return "" if found.notes else "No order in question is late."
    first, *others = found.orders
    late = f"{len(found.orders):,} orders are late: {listed(found.orders, _ROWS_SHOWN)}."
    late = late if others else f"{first} is late."
    return late if found.remedies else f"{late} No remedy was found."


def _cost(shop: Shop, bill: Bill) -> str:
    parts = [
        f"{name.replace('_', ' ')} {money(shop, amount)}"
        for name, amount in asdict(bill).items()
        if amount and name != "machine_time"
    ]
    return f"As it stands, the plan pays for {listed(parts)}." if parts else ""


def _remedy(shop: Shop, number: int, remedy: Remedy) -> Iterator[str]:
    title = printable(f"{number}. {remedy.summary}")
    yield from textwrap.wrap(title, _WIDTH, subsequent_indent=_INDENT, break_on_hyphens=False)
    moves = counted(remedy.moved_operations, "operation") if remedy.moved_operations else "nothing"
    yield printable(f"{_INDENT}{_price(shop, remedy)} It moves {moves}.")
    outside = [
        [each.job, each.operation, f"to {each.machine}", money(shop, each.cost)]
        for each in remedy.outside_work
    ]
    deliveries = [
        [each.name, f"needed by {moment(shop, each.arrives)}", _expected(shop, each.expected)]
        for each in remedy.deliveries
    ]
    saved = [each for each in remedy.orders if not each.late_after]
    missed = [each for each in remedy.orders if each.late_after]
    slipping = [each for each in remedy.others if each.late_after > each.late_before]
    gaining = [each for each in remedy.others if each.late_after < each.late_before]
    yield from _section("Work overtime", _windows(shop, remedy.overtime))
    yield from _section("Send out", outside)
    yield from _section("Chase", deliveries)
    yield from _section("On time", _orders(shop, saved))
    yield from _section("Still late", _orders(shop, missed))
    yield from _section("Let slip", _orders(shop, slipping))
    if gaining:
        names = listed([each.job for each in gaining], most=4)
        yield printable(f"{_INDENT}Also less late: {names}.")


def _price(shop: Shop, remedy: Remedy) -> str:
    price = f"Price {money(shop, remedy.price)}" if remedy.price else "Nothing to buy"
    if not (remedy.price or remedy.added_cost):
        return f"{price}."
    net = "saving" if remedy.added_cost < 0 else "cost"
    return f"{price}; net {net} {money(shop, abs(remedy.added_cost))}."


def _windows(shop: Shop, purchases: Iterable[Purchase]) -> _Rows:
    by_time = defaultdict[tuple[float, float], list[Purchase]](list)
    for purchase in purchases:
        by_time[purchase.start, purchase.end].append(purchase)
    return [
        [
            f"{moment(shop, start)} to {moment(shop, end)}",
            money(shop, sum(each.cost for each in bought)),
            ", ".join(each.machine for each in bought),
        ]
        for (start, end), bought in sorted(by_time.items())
    ]


def _expected(shop: Shop, time: float | None) -> str:
    return "" if time is None else f"expected {moment(shop, time)}"


def _orders(shop: Shop, orders: Iterable[OrderDifference]) -> _Rows:
    def lateness(delay: float) -> str:
        return f"{length(shop, delay)} late" if delay else "on time"

    return [
        [
            order.job,
            "" if order.finish_after is None else f"complete {moment(shop, order.finish_after)}",
            lateness(order.late_after) if order.late_after else "",
            f"was {lateness(order.late_before)}",
        ]
        for order in orders
    ]


def _section(title: str, rows: _Rows) -> Iterator[str]:
    if rows:
        yield f"{_INDENT}{title}:"
        shown = zip(*filter(any, zip(*rows[:_ROWS_SHOWN], strict=True)), strict=True)
        yield from aligned([[_INDENT, *row] for row in shown], left=range(5))
    if len(rows) > _ROWS_SHOWN:
        yield f"{_INDENT}  and {len(rows) - _ROWS_SHOWN:,} more"


def _gains(gains: Sequence[Gain]) -> list[str]:
    if not gains:
        return []
    lines = ["What more capacity would gain, planned with it and without it:"]
    lines += (f"{_INDENT}{gain}" for gain in gains)
    if any(gain.is_within_noise and gain.noise for gain in gains):
        lines.append("A gain within the noise may be no more than the luck of the search.")
    return lines


def _chances(risk: RiskData) -> list[str]:
    shop, safe = risk.shop, f"{percent(risk.confidence)} sure by"
    robust = {order.job: order.chance for order in risk.robust.orders} if risk.robust else {}
    rows = [["Order", "Due", "Planned", safe, "Chance on time", "In the robust plan"]]
    rows += [
        [
            order.job,
            due_text(shop, order.due),
            moment(shop, order.planned_finish),
            moment(shop, order.safe_finish),
            _chance(order.chance),
            _chance(robust.get(order.job)),
        ]
        for order in risk.outlook.orders
    ]
    columns = [column for column in zip(*rows, strict=True) if any(column[1:])]
    return aligned(list(zip(*columns, strict=True)), left=range(4))


def _comparison(robust: Result) -> list[str]:
    """What the robust plan gives up, beside the plan that it came from if the result has that."""
    assert robust.shop
    shop, plans = robust.shop, {"As it stands": robust.previous, "Robust plan": robust.pick()}
    rows = {
        name: figures(shop, replace(plan, objectives={}))
        | {"Extra cost": money(shop, bill_of(shop, plan).extra)}
        for name, plan in plans.items()
        if plan
    }
    headings = list(rows["Robust plan"])
    if all(row["Extra cost"] == money(shop, 0) for row in rows.values()):
        headings.remove("Extra cost")
    body = [[name, *(row[heading] for heading in headings)] for name, row in rows.items()]
    return aligned([["If nothing varies", *headings], *body], left=[0])


def _chance(share: float | None) -> str:
    """Rounding must not make a certainty."""
    if share is None:
        return ""
    if 0.99 < share < 1:
        return ">99%"
    return "<1%" if 0 < share < 0.01 else f"{share:.0%}"


def _late_orders(outlook: Outlook) -> str:
    mean, planned = outlook.mean_late_orders, outlook.planned_late_orders
    return f"{mean:,.1f} orders are late on average, and {planned:,} if nothing varies"


def _wrapped(*sentences: str) -> list[str]:
    lines = (textwrap.wrap(printable(each), _WIDTH, break_on_hyphens=False) for each in sentences)
    return [line for each in lines for line in each]


def _joined(paragraphs: Iterable[Sequence[str]]) -> str:
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines)
