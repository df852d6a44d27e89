"""Tables with several columns of times: one for each machine, or pairs of machine and time."""

import re
from typing import NamedTuple

from paretoshop.formats.draft import Draft
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.flat.evidence import (
    is_mostly_numbers,
    jobs_of,
    spare_columns,
    values_by_job,
)
from paretoshop.formats.tables.headings import heading, key_of, keys, without_unit
from paretoshop.formats.tables.table import Row, text_of
from paretoshop.formats.tables.values import is_nothing
from paretoshop.formats.tables.vocabulary import OPERATIONS, OTHER_COLUMNS
from paretoshop.formats.wording import listed, quoted
from paretoshop.shop.limits import MAX_MACHINES

_NUMBERED_MACHINE = re.compile(r"(m|mc|mach|machine|maschine|maquina|wc|机器)\d+|machine.+")
_ZERO = re.compile(r"0[0.,:]*")
_STAGES = keys("o op operation step stage task process phase s t p")
_NAMING = {key for role in ("job", "step", "operation") for key in OPERATIONS[role]}
_TIMES = OPERATIONS["duration"].keys() & keys(
    "duration dur time times processing_time process_time proc_time run_time pt ptime dauer zeit"
    " hours minutes"
)


class Slot(NamedTuple):
    """A column of times. They are for the machines in another column, or for the one it names."""

    time: int
    machine: int | None
    name: str = ""
    unit: str = ""

    def is_used_in(self, row: Row) -> bool:
        """In a matrix, 0 says that the machine has no part in it."""
        cell = row.cells[self.time]
        if self.machine is not None:
            return not (is_nothing(cell) and is_nothing(row.cells[self.machine]))
        return not is_nothing(cell) and not _ZERO.fullmatch(text_of(cell))


def slots_of(columns: Columns, indexes: list[int]) -> list[Slot]:
    """The slots of these columns of a matrix."""
    if len(indexes) > MAX_MACHINES:
        raise columns.header_error(
            f"there are {len(indexes):,} columns of machines, and the limit is {MAX_MACHINES:,};"
            " split the shop"
        )
    slots: dict[str, Slot] = {}
    for index in indexes:
        name, unit = without_unit(columns.titles[index])
        if name in slots:
            raise columns.header_error(f"two columns are the machine {quoted(name)}; rename one")
        slots[name] = Slot(index, None, name, unit)
    return list(slots.values())


def paired_slots(columns: Columns) -> list[Slot]:
    """The slots of columns such as Machine 1, Time 1, Machine 2, Time 2."""
    if columns.chosen & {"machine", "duration"}:
        return []
    taken = {index for role, index in columns.roles.items() if role not in ("machine", "duration")}
    stems: dict[str, list[int]] = {}
    for index, title in enumerate(columns.titles):
        if index not in taken and index not in columns.reserved:
            stems.setdefault(_stem(title), []).append(index)
    series = {stem: indexes for stem, indexes in stems.items() if len(indexes) > 1}
    machines = next((series[s] for s in series if s in OPERATIONS["machine"] or s == "m"), [])
    times = next((series[s] for s in series if s in OPERATIONS["duration"] or s == "t"), [])
    if len(machines) != len(times):
        return []
    return [Slot(time, machine) for machine, time in zip(machines, times, strict=True)]


def _stem(title: str) -> str:
    """ "Op 1 machine" and "Machine 2" are both "machine"."""
    words = [word for each in heading(title).words if (word := each.strip("0123456789"))]
    return "".join(words[1:] if len(words) > 1 and words[0] in _STAGES else words)


def is_staged(columns: Columns, slots: list[Slot], draft: Draft) -> bool:
    """Whether each row is a whole job, which goes through the columns from left to right."""
    chosen, jobs = draft.options.get("rows"), jobs_of(columns)
    if "step" in columns or "operation" in columns or chosen == "operations":
        return False
    if chosen or len(set(jobs)) < len(jobs):
        return chosen == "jobs"
    stems = {_stem(slot.name) for slot in slots}
    # Lathe 1 and Lathe 2 may well do the same work. Cutting and Sewing do not.
    if slots[0].machine is None and len(stems) == 1 and not stems & {*_STAGES, *_TIMES}:
        raise columns.missing(
            "operation column",
            "If each job goes through these machines from left to right, add --rows jobs; if it"
            " needs only one of them, add --rows operations",
        )
    draft.warn(
        f"{columns.table.name}: each row was read as a job that goes through the columns from left"
        " to right. If it needs only one of the machines, add --rows operations"
    )
    return True


def is_something_else(columns: Columns, index: int) -> bool:
    """Whether a column is of a known kind, which a machine's is not."""
    name = without_unit(columns.titles[index])[0]
    words = [word for word in heading(name).words if not word.isdecimal()]
    if re.fullmatch(r"machine(no|nr|id)\d+", key_of(name)):
        return False
    if not name or not OTHER_COLUMNS.isdisjoint(words[-1:]):
        return True
    # "Cost per hour" and "Setup time" are no machines, but "End mill" is.
    if _sounds_like_something_else(name) and ("time" in words or not _has_gaps(columns, index)):
        return True
    return not _NAMING.isdisjoint(heading(name).keys[:1])


def _sounds_like_something_else(title: str) -> bool:
    return not OTHER_COLUMNS.isdisjoint(heading(title).words)


def machine_columns(columns: Columns, draft: Draft) -> list[int]:
    """The spare columns that are machines: none, if the table is no matrix."""
    titles, spare = columns.titles, spare_columns(columns)
    has_steps = "step" in columns or "operation" in columns
    for index in spare if has_steps else ():
        if _stem(titles[index]) in _TIMES:
            remedy = "Name it with --column machine=NAME, and the times with --column duration=NAME"
            raise columns.missing(f"machine column for {quoted(titles[index])}", remedy)
    numbered = [i for i in spare if _NUMBERED_MACHINE.fullmatch("".join(heading(titles[i]).words))]
    unknown = [index for index in spare if not is_something_else(columns, index)]
    numbered = sorted(set(numbered).intersection(unknown))
    others = [i for i in sorted(set(unknown).difference(numbered)) if is_mostly_numbers(columns, i)]
    if len(numbered or others) > MAX_MACHINES:
        return numbered or others
    if numbered:
        doubtful = [index for index in others if _has_gaps(columns, index)]
    else:
        doubtful = [index for index in others if _describes_jobs(columns, index)]
        doubtful = doubtful if len(doubtful) < len(others) else []
    if doubtful:
        raise columns.header_error(
            f"column {quoted(titles[doubtful[0]])} may or may not be a machine. Leave it out with"
            " --ignore-column NAME, or name each machine with --machine-column NAME"
        )
    is_lone_text = len(numbered) == 1 and not is_mostly_numbers(columns, numbered[0])
    if is_lone_text or (not numbered and len(others) < 2):
        return []
    unsure = [
        titles[index]
        for index in others
        if not _has_gaps(columns, index) or _sounds_like_something_else(titles[index])
    ]
    if unsure and not numbered:
        draft.warn(
            f"{columns.table.name}: these columns were read as machines: {listed(unsure)}."
            " If one is not, add --ignore-column NAME"
        )
    return numbered or others


def _has_gaps(columns: Columns, index: int) -> bool:
    return any(is_nothing(row.cells[index]) or row.cells[index] in (0, "0") for row in columns.body)


def _describes_jobs(columns: Columns, index: int) -> bool:
    """Whether a column repeats one number for each job, as a lot size does."""
    if _has_gaps(columns, index):
        return False
    values = values_by_job(columns, index).values()
    return sum(len(texts) - 1 for texts in values) > 1 and all(len(set(v)) == 1 for v in values)
