"""The dates of a plan for the ERP: a row for each order, under the keys that it came with."""

from paretoshop.explaining.alerts import left_out_of
from paretoshop.exports.columns import Table, hours_in, instant
from paretoshop.formats.ledger import Ledger
from paretoshop.runs.solutions import Solution
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.model import Shop
from paretoshop.shop.parts import ShopData


def order_dates(shop: Shop | None, solution: Solution, ledger: Ledger) -> Table:
    """The columns are always the same. An order that is not planned has the reason as status."""
    table = Timetable(shop or ShopData(()), solution)
    jobs, starts = {job.name: job for job in table.shop.jobs}, dict(table.starts)
    for branch in ledger.branches.keys() & starts:
        start = starts.pop(branch)
        starts[ledger.branches[branch]] = min(start, starts.get(ledger.branches[branch], start))
    headers = (title for keys in ledger.keys.values() for title in keys)
    titles = list(dict.fromkeys(headers)) or ["job"]
    late_by = "late_by_hours" if table.shop.unit else "late_by"
    rows: Table = [[*titles, "plan_status", "planned_start", "planned_finish", "due", late_by]]
    reasons = ledger.reasons_by_order()
    left_out = {ledger.branches.get(o.job, o.job): o.reason for o in left_out_of(table.shop)}
    # One that is left out may still have its begun work in the plan, as a job with no due date.
    jobs |= {entry.job.name: entry.job for entry in table.shop.left_out}
    planned = (name for name in jobs if name in starts)
    for name in dict.fromkeys([*ledger.keys, *planned, *starts, *left_out]):
        keys = ledger.keys.get(name, {titles[0]: name})
        lateness, finish = table.lateness.get(name), table.completions.get(name)
        status = "planned" if lateness is None else "late" if lateness else "on time"
        if name in left_out:
            status, finish, lateness = f"not planned: {left_out[name]}", None, None
        elif finish is None:
            status = f"not planned: {reasons.get(name, 'not in this plan')}"
        due = jobs[name].due if name in jobs else None
        rows.append(
            [
                *map(keys.get, titles),
                status,
                instant(table.shop, starts.get(name)),
                instant(table.shop, finish),
                instant(table.shop, due, due=True),
                None if lateness is None else hours_in(table.shop, lateness),
            ]
        )
    return rows
