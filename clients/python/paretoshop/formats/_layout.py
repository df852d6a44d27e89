"""The form of a table of operations: long, with a machine column, or a matrix of machines."""

import re

from paretoshop.errors import InputError
from paretoshop.formats._columns import Columns, candidates, find_columns
from paretoshop.formats._draft import Draft
from paretoshop.formats._numbers import is_quantity
from paretoshop.formats._options import chosen_columns, headers
from paretoshop.formats._table import Table, text_of
from paretoshop.formats._values import is_nothing
from paretoshop.formats._vocabulary import OPERATIONS, OTHER_COLUMNS, heading, key_of, without_unit
from paretoshop.formats._wording import listed, quoted

_NEEDED = (
    "A table needs the columns job, operation, machine and duration, or job, operation and one for"
    " each machine. Name them so, or map them, as in --column {role}=NAME"
)
_NUMBERED_MACHINE = re.compile(r"(m|mc|mach|machine|maschine|maquina|wc|机器)\d+|machine.+")


def find_layout(table: Table, draft: Draft) -> tuple[Columns, list[int]]:
    """The table's columns, and those of them that are machines: none in the long form."""
    chosen = chosen_columns(draft.options)
    if unknown := sorted(set(chosen) - set(OPERATIONS)):
        message = f"--column: {quoted(unknown[0])} is not a role; use {', '.join(OPERATIONS)}"
        raise InputError(message, field="columns")
    named = headers(draft.options.get("machine_columns"))
    unwanted = headers(draft.options.get("ignore_columns"))
    columns = find_columns(table, OPERATIONS, chosen, [*named, *unwanted])
    if "job" not in columns:
        raise columns.missing("job column", _NEEDED.format(role="job"))
    if not columns.body:
        raise columns.header_error("there are no rows under the header; the file may be cut off")
    ignored = set(map(columns.index_of, unwanted))
    spare = [index for index in columns.spare() if index not in ignored]
    if "job" not in chosen:
        _weigh_other_job_columns(columns, spare)
    spare = [index for index in spare if index not in columns.roles.values()]

    if named:
        machines = list(dict.fromkeys(map(columns.index_of, named)))
        for role in ("machine", "duration"):
            columns.roles.pop(role, None)
    elif "machine" in columns and "duration" in columns:
        machines = []
    elif "machine" in columns or "duration" in columns:
        role = "duration" if "machine" in columns else "machine"
        raise columns.missing(f"{role} column", _NEEDED.format(role=role))
    else:
        machines = _machine_columns(columns, spare, draft)
    if "step" not in columns and "operation" not in columns:
        _allow_rows_as_operations(columns, [i for i in spare if i not in machines], machines, draft)
    _check_distinct(columns, machines)
    columns.report(draft, used={*machines, *ignored})
    names = listed([columns.titles[index] for index in machines])
    draft.details.append(f"matrix form, with the machines {names}" if machines else "long form")
    return columns, machines


def _values_by_job(columns: Columns, index: int) -> dict[str, list[str]]:
    values: dict[str, list[str]] = {}
    job = ""
    for row in columns.body:
        job = columns.text(row, "job") or job
        if text := text_of(row.cells[index]):
            values.setdefault(job, []).append(text)
    return values


def _weigh_other_job_columns(columns: Columns, spare: list[int]) -> None:
    """A second column that could name jobs is harmless, unless it changes within a job."""
    for _, index in candidates(columns.titles, OPERATIONS, "job"):
        if index not in spare:
            continue
        values = _values_by_job(columns, index)
        job = next((job for job, texts in values.items() if len(set(texts)) > 1), None)
        if job is None:
            continue
        title = columns.titles[index]
        if heading(title).words == ("order",) and "step" not in columns:
            columns.roles["step"] = index
            continue
        raise columns.header_error(
            f"job {quoted(job)} has several values of {quoted(title)}, so it may be several jobs."
            " Say which column names the jobs, with --column job=NAME"
        )


def _is_something_else(columns: Columns, index: int) -> bool:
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
    return any(candidates([name], OPERATIONS, role) for role in ("job", "step", "operation"))


def _sounds_like_something_else(title: str) -> bool:
    return not OTHER_COLUMNS.isdisjoint(heading(title).words)


def _machine_columns(columns: Columns, spare: list[int], draft: Draft) -> list[int]:
    titles = columns.titles
    for index in spare:
        stem = "".join(word for word in heading(titles[index]).words if not word.isdecimal())
        if stem.rstrip("0123456789") in OPERATIONS["duration"].keys() - {"p"}:
            what = f"machine column for {quoted(titles[index])}"
            raise columns.missing(what, _NEEDED.format(role="machine"))
    numbered = [i for i in spare if _NUMBERED_MACHINE.fullmatch("".join(heading(titles[i]).words))]
    unknown = [index for index in spare if not _is_something_else(columns, index)]
    numbered = [index for index in numbered if index in unknown]
    # Mostly, not wholly: one mistyped duration must be an error, and not drop its machine.
    others = [i for i in unknown if i not in numbered and _is_mostly_numbers(columns, i)]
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
    if not numbered and len(others) < 2:
        raise columns.missing("machine column", _NEEDED.format(role="machine"))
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


def _is_mostly_numbers(columns: Columns, index: int) -> bool:
    cells = [row.cells[index] for row in columns.body if not is_nothing(row.cells[index])]
    numbers = sum(is_quantity(cell) or text_of(cell).startswith("=") for cell in cells)
    return 2 * numbers >= len(cells)


def _has_gaps(columns: Columns, index: int) -> bool:
    return any(is_nothing(row.cells[index]) or row.cells[index] in (0, "0") for row in columns.body)


def _describes_jobs(columns: Columns, index: int) -> bool:
    """Whether a column repeats one number for each job, as a lot size does."""
    values = _values_by_job(columns, index).values()
    repeats = sum(len(texts) - 1 for texts in values)
    return repeats > 1 and all(len(set(v)) == 1 for v in values) and not _has_gaps(columns, index)


def _allow_rows_as_operations(
    columns: Columns, spare: list[int], machines: list[int], draft: Draft
) -> None:
    """With no operation column, each row is an operation, unless it might be something else."""
    jobs = {columns.text(row, "job") for row in columns.body}
    one_row_each = len(jobs) == len(columns.body) and "" not in jobs
    if one_row_each and not machines:
        return
    if one_row_each or not all(_is_something_else(columns, index) for index in spare):
        raise columns.missing("operation column", _NEEDED.format(role="operation"))
    draft.warn(
        f"{columns.table.name}: there is no operation column, so each row was read as the next"
        " operation of its job"
    )


def _check_distinct(columns: Columns, machines: list[int]) -> None:
    seen = set()
    for index in machines:
        name = without_unit(columns.titles[index])[0]
        if name in seen:
            raise columns.header_error(f"two columns are the machine {quoted(name)}; rename one")
        seen.add(name)
