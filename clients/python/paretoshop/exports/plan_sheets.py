"""The workbook's sheets for a planner: the offered plans, and what a replan has changed."""

from collections.abc import Mapping, Sequence

from paretoshop.errors import InputError
from paretoshop.explaining.offers import offers_of
from paretoshop.exports.columns import Record, Table, title_of
from paretoshop.exports.money_sheets import bill_sheet
from paretoshop.formats.spreadsheets import Cell
from paretoshop.replanning import Change, OrderChange, changes_in, order_changes
from paretoshop.replanning.assessing import assess
from paretoshop.runs.lineage import Offer, PersonDifference
from paretoshop.runs.result_data import ResultData, sparing_plan
from paretoshop.runs.solutions import Solution
from paretoshop.schedule.differences import overtime_changes, person_changes
from paretoshop.schedule.figures import figures
from paretoshop.schedule.staffing import staff_in_words
from paretoshop.shop.labels import shown_labels
from paretoshop.shop.model import Shop
from paretoshop.shop.overtime import Purchase
from paretoshop.shop.ticks import SECONDS_PER_UNIT, plain


def plan_sheets(result: ResultData, solution: Solution) -> dict[str, Table]:
    shop, before, sheets = result.shop, result.previous, {}
    offers = [Offer("", solution, True)]
    if shop and result.planning:
        offers = [offer for offer in offers_of(result, solution) if offer.solution.schedule]
        sheets["Plans"] = _plans(result, shop, offers)
    if shop:
        sheets |= bill_sheet(shop, offers)
    if shop and before:
        labels = shown_labels(shop.jobs)
        found = changes_in(shop, before, solution)
        operations = [_operation(shop, change) for change in found]
        orders = [
            _order(shop, change, labels.get(change.job, {}))
            for change in order_changes(shop, before, solution)
        ]
        sheets["Changes"] = _table(operations, "No operation changed.")
        sheets["Orders moved"] = _table(orders, "No order's finish moved.")
        if people := person_changes(found, shop.now):
            sheets["People with other work"] = _table([_person(shop, each) for each in people], "")
        changed = overtime_changes(shop, before, solution)._asdict().items()
        if windows := [_window(shop, kind, each) for kind, own in changed for each in own]:
            sheets["Overtime changes"] = _table(windows, "")
    if result.standing_changes:
        entries: Table = [[entry.number, entry.summary] for entry in result.standing_changes]
        sheets["Standing changes"] = [["Number", "Change"], *entries]
    return sheets


def _plans(result: ResultData, shop: Shop, offers: Sequence[Offer]) -> Table:
    records: list[Record] = [
        {
            "Plan": offer.solution.id,
            "Good at": offer.name,
            "Chosen": "yes" if offer.is_chosen else None,
            **figures(shop, offer.solution),
            **_assessment(result, offer.solution),
        }
        for offer in offers
    ]
    return _table(records, "")


def _assessment(result: ResultData, plan: Solution) -> Record:
    try:
        sentences = assess(result, plan, sparing_plan(result, plan)).sentences
    except (InputError, KeyError):
        # A schedule that is not its shop's has no reasons, but its rows can still be listed.
        return {}
    return {"Effect on customers": " ".join(sentences)} if sentences else {}


def _operation(shop: Shop, change: Change) -> Record:
    was, now = change.before, change.after
    teams = ("Staff before", was), ("Staff", now)
    options = ("Option before", was), ("Option", now)
    return {
        "Change": change.kind,
        "Job": change.job,
        "Operation": change.operation,
        "Machine before": was.machine if was else None,
        "Start before": _instant(shop, was.start if was else None),
        "End before": _instant(shop, was.end if was else None),
        "Machine": now.machine if now else None,
        "Start": _instant(shop, now.start if now else None),
        "End": _instant(shop, now.end if now else None),
        **{heading: row.option for heading, row in options if row and row.option is not None},
        **{heading: staff_in_words(row) for heading, row in teams if row and row.staff},
        **_length(shop, "Starts later by", now.start - was.start if was and now else None),
    }


def _order(shop: Shop, change: OrderChange, labels: Mapping[str, str]) -> Record:
    def late_by(end: float | None) -> float | None:
        return None if end is None or change.due is None else max(0, end - change.due)

    record = {
        "Job": change.job,
        "Finish before": _instant(shop, change.before),
        "Finish": _instant(shop, change.after),
        **_length(shop, "Later by", change.delay),
        **_length(shop, "Late before", late_by(change.before)),
        **_length(shop, "Late now", late_by(change.after)),
    }
    return record | {name: text for name, text in labels.items() if name not in record}


def _person(shop: Shop, change: PersonDifference) -> Record:
    return {
        "Person": change.person,
        "Operations gained": change.gained,
        "Operations lost": change.lost,
        "From": _instant(shop, change.since),
    }


def _window(shop: Shop, kind: str, window: Purchase) -> Record:
    return {
        "Change": kind,
        "Machine": window.machine,
        "From": _instant(shop, window.start),
        "Until": _instant(shop, window.end),
        title_of("cost", shop.currency): window.cost,
    }


def _instant(shop: Shop, time: float | None) -> Cell:
    return shop.date_of(time) if shop.start and time is not None else time


def _length(shop: Shop, heading: str, time: float | None) -> Record:
    """In hours, where the shop has a unit."""
    factor = SECONDS_PER_UNIT[shop.unit] / SECONDS_PER_UNIT["hours"] if shop.unit else 1
    value = None if time is None else plain(round(time * factor, 2 if shop.unit else 6))
    return {f"{heading} (hours)" if shop.unit else heading: value}


def _table(records: list[Record], if_empty: str) -> Table:
    headings = list(dict.fromkeys(heading for record in records for heading in record))
    rows = ([record.get(heading) for heading in headings] for record in records)
    return [[*headings], *rows] if records else [[if_empty]]
