"""The lists that are handed to people: what each does on each day."""

from collections import defaultdict

from paretoshop.errors import InputError
from paretoshop.explaining.days import Days
from paretoshop.explaining.findings import PersonList, PersonRow
from paretoshop.runs.solutions import Solution
from paretoshop.schedule.timetable import Timetable, timetable_of
from paretoshop.shop.labels import goods_of, shown_labels
from paretoshop.shop.model import Shop
from paretoshop.shop.words import dates_text, suggestion


def person_lists(
    shop: Shop | None, solution: Solution, person: str | None = None
) -> list[PersonList]:
    """By person and day, from the shop's present on. A day with nothing to do has no list."""
    return person_lists_from(timetable_of(shop, solution), person)


def person_lists_from(table: Timetable, only: str | None = None) -> list[PersonList]:
    if only is not None and only not in table.stints:
        hint = suggestion(only, table.stints) if table.stints else ", since nobody has skills"
        raise InputError(f"the shop has no person {only!r:.60}{hint}", field="person")
    if not table.stints:
        return []
    days, units, lists = Days(table), table.calendar.units, []
    due_texts = {job.name: dates_text(table.shop, job.due, job.promised) for job in table.shop.jobs}
    shown = shown_labels(table.shop.jobs)
    for person in table.stints if only is None else [only]:
        rows = defaultdict(list)
        for stint in table.stints[person]:
            activity, job = stint.activity, stint.activity.job
            part, quantity = goods_of(job, {**shown[job.name], **activity.operation.labels})
            batch = table.batch_of.get(activity.number)
            row = PersonRow(
                start=units(stint.start),
                end=units(stint.end),
                machine=activity.machine.name,
                job=job.name,
                operation=activity.row.operation,
                phase=stint.phase,
                skill=stint.skill,
                part=part,
                quantity=quantity,
                due_text=due_texts[job.name],
                taken_over_from=stint.taken_over_from,
                handed_over_to=stint.handed_over_to,
                batch=batch.number if batch else None,
                in_overtime=activity.overtime(stint.start, stint.end) > 0,
            )
            for index, _, _ in days.split(stint.start, stint.end):
                rows[index].append(row)
        lists += [
            PersonList(person=person, day=days.days[n], rows=tuple(rows[n])) for n in sorted(rows)
        ]
    return lists


def work_in_words(row: PersonRow) -> str:
    """Such as "setup" or "run of batch 3, overtime"."""
    work = row.phase if row.batch is None else f"{row.phase} of batch {row.batch}"
    return work + ", overtime" * row.in_overtime
