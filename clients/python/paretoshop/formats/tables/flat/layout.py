"""The form of a table of operations: long, with a machine column, or a matrix of machines."""

from typing import NamedTuple

from paretoshop.errors import InputError
from paretoshop.formats.draft import Draft
from paretoshop.formats.foreign import WHAT_IS_READ
from paretoshop.formats.options import chosen_columns, headers
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.flat.evidence import rank_of, spare_columns
from paretoshop.formats.tables.flat.extras import (
    EXTRAS,
    claim_extras,
    claim_plain_extras,
    marked_labels,
)
from paretoshop.formats.tables.flat.guesses import guess_column
from paretoshop.formats.tables.flat.job_columns import find_jobs
from paretoshop.formats.tables.flat.matrix import (
    Slot,
    is_staged,
    machine_columns,
    paired_slots,
    slots_of,
)
from paretoshop.formats.tables.flat.routing_columns import (
    JOINED,
    claim_routing_columns,
    prefer_own_machines,
)
from paretoshop.formats.tables.flat.side_resources import SideResources
from paretoshop.formats.tables.flat.step_columns import allow_rows_as_operations, find_steps
from paretoshop.formats.tables.flat.time_columns import find_machines, find_times
from paretoshop.formats.tables.flat.written_fields import FIELD_MARKS
from paretoshop.formats.tables.headings import key_of, keys
from paretoshop.formats.tables.labels import Labels
from paretoshop.formats.tables.roles import find_columns
from paretoshop.formats.tables.table import Row, Table, text_of
from paretoshop.formats.tables.vocabulary import OPERATIONS, SURE_TIERS, TIMES, Vocabulary, names
from paretoshop.formats.wording import listed, quoted
from paretoshop.shop.limits import MAX_MACHINES

# The extras are looked for later, among the columns that are left.
_ROLES: Vocabulary = OPERATIONS | {role: {} for role in (*EXTRAS, *JOINED)}
_ROLES["teardown"] = names("teardown tear_down post_processing abrüstzeit", tags=("", "time"))
_MOST_OTHER_COLUMNS = 1000
_TOTALS = keys("total totals sum grand_total subtotal summe gesamt 合计")
_NEEDED = (
    "A table needs the columns job, operation, machine and duration, or job, operation and one for"
    " each machine. Name them so, or map them, as in"
)


class Layout(NamedTuple):
    """In a table that `is_staged` each slot is an operation. Otherwise it is an alternative."""

    columns: Columns
    slots: list[Slot]
    is_staged: bool
    resources: SideResources
    labels: Labels
    alternatives: list[int]

    @property
    def is_matrix(self) -> bool:
        return self.slots[0].machine is None


def find_layout(table: Table, draft: Draft) -> Layout:
    columns = _columns(table, draft)
    _check_width(columns, draft)
    if columns.body:
        _drop_totals(columns, draft)
    if columns.body:
        find_jobs(columns, draft)
    elif "job" in columns:
        raise columns.header_error("there are no rows under the header; the file may be cut off")
    claim_plain_extras(columns)
    slots = _slots(columns, draft)
    used = {index for slot in slots for index in slot[:2] if index is not None}
    resources = SideResources(columns, draft)

    def spare() -> list[int]:
        return [index for index in spare_columns(columns) if index not in used]

    unclaimed = spare()
    alternatives = claim_routing_columns(columns, draft) if "machine" in columns else []
    # What these say is also kept in the words of the table.
    shown = set(unclaimed).difference(spare()).union(alternatives)
    used.update(alternatives)
    claim_extras(columns, spare(), draft)
    find_steps(columns, spare(), draft)
    staged = len(used) > 1 and "machine" not in columns and is_staged(columns, slots, draft)
    if not (staged or "step" in columns or "operation" in columns):
        allow_rows_as_operations(columns, spare(), draft)
    # A table that `convert` wrote lists its labels itself.
    is_converted = any(title.startswith(FIELD_MARKS) for title in columns.titles)
    kept = ["quantity", "status"] if is_converted else ["quantity", "status", "promised"]
    shown.update(columns.roles[role] for role in kept if role in columns)
    labels = Labels(columns, sorted({*spare(), *shown}))
    columns.report(draft, used={*used, *labels.names, *columns.reserved})
    Labels(columns, [i for i in labels.names if i not in alternatives]).report(draft, doubt=True)
    named = listed([slot.name for slot in slots if slot.name])
    draft.details.append(f"matrix form, with the machines {named}" if named else "long form")
    return Layout(columns, slots, staged, resources, labels, alternatives)


def _columns(table: Table, draft: Draft) -> Columns:
    chosen = chosen_columns(draft.options)
    if unknown := sorted(set(chosen) - set(_ROLES)):
        message = f"--column: {quoted(unknown[0])} is not a role; use {', '.join(_ROLES)}"
        raise InputError(message, field="columns")
    options = draft.options
    reserved = [*headers(options.get("machine_columns")), *headers(options.get("ignore_columns"))]
    reserved += marked_labels(table)
    # The cells may yet show which of two columns has one of these roles.
    return find_columns(table, _ROLES, chosen, reserved, lenient={"job", "step", "machine", *TIMES})


def _check_width(columns: Columns, draft: Draft) -> None:
    """Refuse a matrix that is far too wide before weighing each of its columns."""
    count = len(set(columns.titles))
    is_matrix = "machine" not in columns and not draft.options.get("machine_columns")
    if is_matrix and count - len(columns.reserved) > MAX_MACHINES + _MOST_OTHER_COLUMNS:
        raise columns.header_error(
            f"there are {count:,} columns, and the limit is {MAX_MACHINES:,} machines; split it"
        )


def _drop_totals(columns: Columns, draft: Draft) -> None:
    role = "step" if "step" in columns else "operation"

    def is_total(row: Row) -> bool:
        if columns.text(row, role) and row is not last:
            return False
        return key_of(next((text_of(cell) for cell in row.cells if cell != ""), "")) in _TOTALS

    last = columns.body[-1]
    machine = columns.roles.get("machine")
    rows = [row for row in columns.body if machine is None or not row.cells[machine]]
    if totals := {row.number: row for row in rows if is_total(row)}:
        place = columns.place(next(iter(totals.values())))
        draft.warn(f"{place}: ignored a row of totals", topic="totals")
        columns.drop(totals)


def _slots(columns: Columns, draft: Draft) -> list[Slot]:
    roles = columns.roles
    named = map(columns.index_of, headers(draft.options.get("machine_columns")))
    slots = slots_of(columns, list(dict.fromkeys(named))) or paired_slots(columns)
    if slots:
        for role in ("machine", "duration", "rate"):
            roles.pop(role, None)
    prefer_own_machines(columns)
    find_machines(columns, draft)
    find_times(columns, draft)
    if not slots and "job" in roles and _lacking(columns):
        slots = _matrix_slots(columns, draft)
    for role in _lacking(columns) if columns.body and not slots else ():
        guess_column(columns, role, draft)
    if lacking := [role for role in _lacking(columns) if role == "job" or not slots]:
        raise _refusal(columns, lacking)
    return slots or [Slot(roles["duration" if "duration" in roles else "rate"], roles["machine"])]


def _lacking(columns: Columns) -> list[str]:
    """What the long form needs, and the table does not have."""
    given = columns.roles.keys() | ({"duration"} if "rate" in columns else set())
    return [role for role in ("job", "machine", "duration") if role not in given]


def _matrix_slots(columns: Columns, draft: Draft) -> list[Slot]:
    roles = dict(columns.roles)
    slots = slots_of(columns, machine_columns(columns, draft)) if _free_for_matrix(columns) else []
    if not slots:
        columns.roles.update(roles)
    return slots


def _free_for_matrix(columns: Columns) -> bool:
    """Whether the table can be a matrix. A machine there may be named "Work" or "TR"."""
    roles = columns.roles
    for role in roles.keys() & {"machine", "duration", "rate"}:
        if role in columns.chosen or rank_of(columns, roles[role], role)[0] < SURE_TIERS[role]:
            return False
    for role in roles.keys() & {"machine", *TIMES} - columns.chosen:
        if role in SURE_TIERS or len(key_of(columns.titles[roles[role]])) < 3:
            del roles[role]
    return True


def _refusal(columns: Columns, lacking: list[str]) -> InputError:
    what = " and no ".join(f"{role} column" for role in lacking)
    remedy = f"{_NEEDED} {' '.join(f'--column {role}=NAME' for role in lacking)}"
    if not columns.titles[0] and "job" in lacking:
        remedy += (
            ". A column without a header is 'column 1'; if it holds job and operation in one label,"
            " split it in two"
        )
    if lacking == ["machine", "duration"] and "quantity" in columns:
        remedy += ". If these are orders, give their operations with --routings FILE"
    elif "job" in columns and not columns.roles.keys() & {"step", "operation"}:
        remedy += ". If a row holds a job's whole route, give each operation a row of its own"
    if not columns.roles and not columns.table.title:
        remedy += f". If this is no table, it is not a format that paretoshop reads. {WHAT_IS_READ}"
    return columns.missing(what, remedy)
