"""What has to be ordered for a plan to hold: overtime, and work at subcontractors."""

from collections.abc import Iterator

from paretoshop.explaining.findings import OutsideOrder, OvertimeOrder
from paretoshop.schedule.bill import sent_out
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.labels import goods_of
from paretoshop.shop.overtime import bought_already


def overtime_orders(table: Timetable) -> Iterator[OvertimeOrder]:
    committed = {purchase[:3] for purchase in bought_already(table.shop)}
    for machine, start, end, cost in sorted(table.purchases, key=lambda each: each.start):
        since, until = map(table.calendar.ticks, (start, end))
        jobs = (
            a.job.name for a in table.queues.get(machine, ()) if a.begin < until and since < a.end
        )
        yield OvertimeOrder(
            machine=machine,
            start=start,
            end=end,
            cost=cost,
            jobs=tuple(dict.fromkeys(jobs)),
            is_committed=(machine, start, end) in committed,
        )


def outside_orders(table: Timetable) -> Iterator[OutsideOrder]:
    for activity in sent_out(table):
        part, quantity = goods_of(
            activity.job, {**activity.job.labels, **activity.operation.labels}
        )
        yield OutsideOrder(
            job=activity.job.name,
            operation=activity.row.operation,
            part=part,
            quantity=quantity,
            subcontractor=activity.machine.name,
            start=activity.row.start,
            end=activity.row.end,
            cost=activity.cost,
        )


def purchases_in_words(table: Timetable) -> str:
    """A sentence that counts them, if there are any."""
    windows, operations = len(table.purchases), len(sent_out(table))
    clauses = [f"buys {windows:,} window{'s' * (windows > 1)} of overtime"] * bool(windows)
    clauses += [f"sends {operations:,} operation{'s' * (operations > 1)} out"] * bool(operations)
    return f"The plan {' and '.join(clauses)}." if clauses else ""
