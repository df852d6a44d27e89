"""Setups from a table: a row for each pair, or a matrix with a row for what comes before."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from paretoshop.errors import InputError
from paretoshop.formats.building.machine_names import find_machine, machines_of
from paretoshop.formats.building.setup_labels import FIRST_WORDS, families_for, namings, spellings
from paretoshop.formats.cells.table import HEADER_ROWS, Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.mapping.prices import price_in
from paretoshop.formats.mapping.values import Values
from paretoshop.formats.notation.cell import is_nothing, text_of
from paretoshop.formats.notation.headings import Basis, heading
from paretoshop.formats.notation.numbers import is_quantity
from paretoshop.formats.problems import Problems
from paretoshop.formats.schema import KINDS
from paretoshop.formats.wording import listed, quoted
from paretoshop.formats.words import headers, key_of, known, meanings
from paretoshop.shop.limits import MAX_SETUPS

FIRST = "(start)"
MACHINE_SETUPS = re.compile(r"(?:setups?|changeovers?)[-_: ]+(.+)|(.+?)[-_: ]+setups?", re.I)
"""The title of a sheet of one machine's setups."""

_FORMS = KINDS["setups"].form


class _Entry(NamedTuple):
    before: str
    after: str
    machines: list[str]
    duration: float
    row: Row
    cost: float = 0


def read_setups(columns: Columns, draft: Draft, *, may_name_parts: bool) -> None:
    table = columns.table
    title = MACHINE_SETUPS.fullmatch(table.title)
    machine = find_machine(title[1] or title[2], draft) if title else None
    if title and not machine and key_of(table.title) not in meanings("titles"):
        draft.warn(f"{table.name}: its title names no machine, so it was read as for them all")
    # Orders for one part need the same tools, so a plant's changeovers may name parts.
    texts = {cell for row in table.rows for cell in row.cells}
    if may_name_parts and any(job.part and job.part in texts for job in draft.jobs):
        draft.jobs = [replace(job, family=job.family or job.part) for job in draft.jobs]
    with Problems() as problems:
        _read_setups(columns, draft, machine or "", problems)


def _read_setups(columns: Columns, draft: Draft, machine: str, problems: Problems) -> None:
    table = columns.table
    if columns.rules.get("form") == "matrix":
        columns = _matrix_columns(columns, draft)
        entries = list(_matrix_entries(columns, draft, problems))
    else:
        entries = list(_long_entries(columns, draft, problems))
    if not entries:
        draft.warn(f"{table.name}: there are no setups under the header")
        return
    labels = dict.fromkeys(label for entry in entries for label in (entry.before, entry.after))
    families = families_for(labels, columns, entries[0].row, draft)
    found: dict[tuple[str, str, str], _Entry] = {}
    for entry in entries:
        for name in entry.machines or [machine]:
            key = families[entry.before], families[entry.after], name
            if not key[1]:
                message = "the setup leads to no family; name one"
                problems.add(columns.error(entry.row, "to", message))
            elif (other := found.setdefault(key, entry)).duration != entry.duration:
                message = (
                    f"the setup from {quoted(key[0] or FIRST)} to {quoted(key[1])} takes"
                    f" {entry.duration} here, but {other.duration} in {table.counts}"
                    f" {other.row.number}; keep one, or name the machine of each"
                )
                problems.add(columns.error(entry.row, None, message))
            elif other.cost != entry.cost:
                message = f"this setup has another cost in {table.counts} {other.row.number}"
                problems.add(columns.error(entry.row, "cost", f"{message}; keep one"))
        if len(found) > MAX_SETUPS:
            message = f"this is over the limit of {MAX_SETUPS:,} setups; group them by family"
            raise columns.error(entry.row, None, message)
    draft.setups.update({key: entry.duration for key, entry in found.items()})
    if "cost" in columns:
        draft.setup_costs.update({key: entry.cost for key, entry in found.items()})


def _long_entries(columns: Columns, draft: Draft, problems: Problems) -> Iterator[_Entry]:
    def label(row: Row, side: str) -> str:
        return "/".join(filter(None, (columns.name(row, f"{side}_job"), columns.name(row, side))))

    if "duration" not in columns:
        raise columns.missing("duration column", _FORMS)
    values, index = Values(columns, draft), columns.roles["duration"]
    for row in columns.body:
        if not (columns.text(row, "from") or columns.text(row, "from_job")):
            message = "an empty 'from' was read as the setup before a machine's first operation"
            draft.warn(f"{columns.place(row)}: {message}", topic="first setup")
        takes_time = row.cells[index] == "" or not is_nothing(row.cells[index])
        if takes_time or values.has(row, "cost"):
            with problems.noted():
                machines, cost = (
                    machines_of(columns, row, draft),
                    price_in(values, row, "cost") or 0,
                )
                duration = values.duration(row, index) if takes_time else 0
                yield _Entry(label(row, "from"), label(row, "to"), machines, duration, row, cost)


def _matrix_columns(given: Columns, draft: Draft) -> Columns:
    """Its header is the row that names families."""
    table = given.table
    labels = {
        label.casefold() for naming in namings(draft).values() for label in spellings(draft, naming)
    }
    for row in table.rows[:HEADER_ROWS]:
        titles = [text_of(cell).casefold() for cell in row.cells]
        if labels.intersection(titles[1:]):
            columns = Columns(
                table,
                row,
                "setups",
                rules=given.rules,
                doubts=given.doubts,
                is_stated=given.is_stated,
            )
            # A sheet's matrix need not start in column A.
            used = (i for i in range(len(titles)) if any(r.cells[i] != "" for r in columns.body))
            first = next(used, 0)
            for index in range(first, min(first + 2, len(titles))):
                if titles[index] not in labels and key_of(titles[index]) in headers("place"):
                    columns.roles["machine"] = index
            columns.roles["from"] = first + (columns.roles.get("machine") == first)
            if labels.isdisjoint(columns.text(each, "from").casefold() for each in columns.body):
                firsts = (key_of(columns.text(each, "from")) for each in columns.body)
                if not FIRST_WORDS.issuperset(firsts):
                    raise columns.header_error(f"no row starts with a family. {_FORMS}")
            return columns
    families = listed(spellings(draft, namings(draft)["family"]))
    raise InputError(f"{table.name}: found no header. {_FORMS}. The families are {families}")


def _matrix_entries(columns: Columns, draft: Draft, problems: Problems) -> Iterator[_Entry]:
    side = columns.roles["from"]
    indexes = [
        index
        for index in range(max(columns.roles.values()) + 1, len(columns.titles))
        if columns.titles[index] and not _holds_remarks(columns, index)
    ]
    corner = heading(columns.titles[side])
    transposed = corner.words[:1] == ("to",)
    names = columns.names()
    if unread := [names[index] for index in columns.labels() if index not in indexes]:
        draft.warn(f"{columns.table.name}: ignored columns: {listed(unread)}")
    draft.details.append(
        f"{columns.table.name}: a matrix of setups, from its"
        f" {'column to its row' if transposed else 'row to its column'}"
    )
    values = Values(columns, draft)
    owner = find_machine(columns.titles[side], draft) or _machine_above(columns, draft)
    columns.units = dict.fromkeys(indexes, Basis("" if owner else corner.unit))
    machines = [owner] if owner else []
    for row in columns.body:
        label = columns.text(row, "from")
        cells = [row.cells[index] for index in indexes]
        # Matrices may be stacked, each under its machine's name.
        is_heading = list(map(text_of, cells)) == [columns.titles[index] for index in indexes]
        if (is_heading or cells.count("") == len(cells)) and (name := find_machine(label, draft)):
            machines = [name]
            continue
        if columns.text(row, "machine"):
            with problems.noted():
                machines = machines_of(columns, row, draft)
        for index, cell in zip(indexes, cells, strict=True):
            if not is_nothing(cell):
                with problems.noted():
                    pair = columns.name(row, "from"), columns.name(columns.header, index)
                    before, after = pair[::-1] if transposed else pair
                    yield _Entry(before, after, machines, values.duration(row, index), row)


def _holds_remarks(columns: Columns, index: int) -> bool:
    cells = [row.cells[index] for row in columns.body]
    is_named_so = not known("no_durations").isdisjoint(heading(columns.titles[index]).words)
    return is_named_so and not any(map(is_quantity, cells))


def _machine_above(columns: Columns, draft: Draft) -> str | None:
    above = [row for row in columns.table.rows[:HEADER_ROWS] if row.number < columns.header.number]
    titles = [text_of(cell) for row in above[-1:] for cell in row.cells if cell != ""]
    return find_machine(titles[0], draft) if len(titles) == 1 else None
