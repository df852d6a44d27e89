"""The lists that are handed out: what each machine does on each day."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from paretoshop.errors import InputError
from paretoshop.explaining.days import Days
from paretoshop.explaining.findings import Day, DispatchBatch, DispatchList, DispatchRow
from paretoshop.runs.solutions import Solution
from paretoshop.schedule.activity import RUN, SETUP, Activity
from paretoshop.schedule.staffing import staff_of
from paretoshop.schedule.timetable import Timetable, timetable_of
from paretoshop.shop.labels import goods_of, shown_labels
from paretoshop.shop.model import Shop
from paretoshop.shop.parts import detailed_options
from paretoshop.shop.ticks import plain
from paretoshop.shop.words import dates_text


def dispatch_lists(
    shop: Shop | None, solution: Solution, machine: str | None = None
) -> list[DispatchList]:
    """By machine and day, from the shop's present on. A day with nothing to do has no list."""
    table = timetable_of(shop, solution)
    if machine is not None and machine not in table.network.machines:
        raise InputError(f"the shop has no machine {machine!r:.60}", field="machine")
    return dispatch_lists_from(table, machine)


def dispatch_lists_from(table: Timetable, only: str | None = None) -> list[DispatchList]:
    days, lists = Days(table), []
    due_texts = {job.name: dates_text(table.shop, job.due, job.promised) for job in table.shop.jobs}
    shown = shown_labels(table.shop.jobs)
    for machine in table.shop.machines if only is None else [table.network.machines[only]]:
        rows = defaultdict(list)
        for activity in table.queues[machine.name]:
            job, operation, _, start, end, setup, setup_start = activity.row
            batch = table.batch_of.get(activity.number)
            if activity.rides:
                setup, setup_start = 0, None
            labels = {**shown[job], **activity.operation.labels}
            part, quantity = goods_of(activity.job, labels)
            for index in _days_of(table, activity, days):
                row = DispatchRow(
                    job=job,
                    operation=operation,
                    part=part,
                    quantity=quantity,
                    labels=labels,
                    setup=setup,
                    setup_start=setup_start,
                    start=start,
                    end=end,
                    due_text=due_texts[job],
                    continued=activity.begin < days.edges[index],
                    option=activity.row.option,
                    option_text=_option_text(activity),
                    batch=batch.number if batch else None,
                    size=plain(activity.operation.size) if batch else None,
                    setup_staff=_staff(activity, SETUP, days.days[index]),
                    run_staff=_staff(activity, RUN, days.days[index]),
                    in_overtime=activity.overtime(*days.edges[index : index + 2]) > 0,
                )
                rows[index].append(row)
        lists += [
            DispatchList(
                machine=machine.name,
                work_centre=machine.work_centre,
                day=days.days[n],
                rows=tuple(rows[n]),
                batches=_batches(table, rows[n]) if machine.batch_capacity else (),
            )
            for n in sorted(rows)
        ]
    return lists


def notes_on(row: DispatchRow) -> str:
    return ", ".join(["continued"] * row.continued + ["overtime"] * row.in_overtime)


def _batches(table: Timetable, rows: Sequence[DispatchRow]) -> tuple[DispatchBatch, ...]:
    batches = dict.fromkeys(table.batches[row.batch - 1] for row in rows if row.batch)
    return tuple(
        DispatchBatch(
            number=batch.number,
            recipe=batch.recipe,
            jobs=tuple(table.network.jobs[number].name for number in batch.members),
            size=batch.size,
            capacity=batch.capacity,
            text=batch.text,
        )
        for batch in batches
    )


def _staff(activity: Activity, phase: str, day: Day) -> tuple[str, ...]:
    return tuple(staff_of(activity.row, phase, day.start, day.end)) if activity.row.staff else ()


def _option_text(activity: Activity) -> str:
    """Such as "option 2 with Jig". It is empty where the machine alone says how the work runs."""
    words = [] if activity.row.option is None else [f"option {activity.row.option}"]
    if options := detailed_options(activity.operation):
        option = options[activity.mode.option]
        if option.needs and option.machine == activity.row.machine:
            names = (need.resource or f"the skill {need.skill}" for need in option.needs)
            words.append("with " + " and ".join(names))
    return " ".join(words)


def _days_of(table: Timetable, activity: Activity, days: Days) -> Iterator[int]:
    first = days.index_of(activity.begin)
    is_one_day = activity.machine.unlimited or activity.end <= days.edges[first + 1]
    if is_one_day and activity.begin >= table.network.now:
        yield first
    elif not activity.machine.unlimited:
        mode, start = activity.mode, activity.start
        for index, since, until in days.split(activity.begin, activity.end):
            sets_up = since < start and mode.setting_up.time.work_between(since, min(until, start))
            if sets_up or (
                start < until and mode.running.time.work_between(max(since, start), until)
            ):
                yield index
