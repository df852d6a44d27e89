"""The columns of orders and routings in a table that joins them, if their cells bear them out."""

from paretoshop.formats.draft import Draft
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.flat.evidence import (
    determines,
    is_mostly_numbers,
    jobs_of,
    named_like,
    spare_columns,
)
from paretoshop.formats.tables.headings import heading
from paretoshop.formats.tables.order_vocabulary import CURRENT_STEPS, LOT_SIZE, ROUTING_EXTRAS
from paretoshop.formats.tables.progress import is_ticked
from paretoshop.formats.tables.roles import named_so
from paretoshop.formats.tables.run_times import FIXED, has_time, is_for_lot, is_manual
from paretoshop.formats.tables.statuses import tick_of
from paretoshop.formats.tables.table import Row
from paretoshop.formats.tables.values import is_nothing
from paretoshop.formats.tables.vocabulary import Vocabulary

JOINED: Vocabulary = CURRENT_STEPS | ROUTING_EXTRAS
_TIMES = (*FIXED, "labour_time", "alternative_time", "alternative_setup")


def prefer_own_machines(columns: Columns) -> None:
    """ "Alternative machines" lists all of them, unless another column has the first choice."""
    roles = columns.roles
    if "machine" not in roles or "machine" in columns.chosen:
        return
    others = named_like(columns, "machine", spare_columns(columns))
    if others and named_so(columns, JOINED["alternative"], [roles["machine"]], exactly=True):
        roles["machine"] = others[0]


def claim_routing_columns(columns: Columns, draft: Draft) -> list[int]:
    """For a table in long form. Returns the columns of alternative machines."""
    roles = columns.roles

    def spare(role: str) -> list[int]:
        return named_so(columns, JOINED[role], spare_columns(columns), exactly=True)

    alternatives = [i for i in spare("alternative") if _names_machines(columns, i, draft)]
    if alternatives:
        roles.setdefault("alternative", alternatives[0])
    for role in JOINED:
        if role not in roles and role != "alternative":
            fitting = [index for index in spare(role) if _fits(columns, role, index)]
            roles.update((role, index) for index in fitting[:1])
    if "labour_time" in roles.keys() - columns.chosen and not any(
        is_manual(columns, row) for row in columns.body
    ):
        del roles["labour_time"]
    if roles.keys() >= {"duration", "quantity"}:
        _claim_lot_size(columns)
    for row in columns.body if "duration" in roles and "fixed_time" in roles else ():
        is_blank = columns.cell(row, "duration") == columns.cell(row, "rate") == ""
        if is_blank and has_time(columns, row, "fixed_time"):
            columns.fill_in(row, "duration", "0")
    first = [roles["alternative"]] if "alternative" in roles else []
    return list(dict.fromkeys([*first, *sorted(alternatives)]))


def is_outside(columns: Columns, row: Row) -> bool:
    """Whether the row is marked as outside work, or has a lead time and no run time."""
    if "outside" in columns and is_ticked(columns, row, "outside"):
        return True
    runs = ("duration", "rate", "labour_time")
    return has_time(columns, row, "lead_time") and not any(has_time(columns, row, r) for r in runs)


def _fits(columns: Columns, role: str, index: int) -> bool:
    if role.startswith("alternative") and "alternative" not in columns:
        return False
    if role in _TIMES:
        return is_mostly_numbers(columns, index)
    if role == "outside":
        return all(tick_of(text) is not None for text in columns.distinct(index) - {"-"})
    if role in CURRENT_STEPS:
        return _is_of_orders(columns, index)
    return True


def _is_of_orders(columns: Columns, index: int) -> bool:
    """In a routing, "Next op" may name each operation's successor, and be blank for the last."""
    texts = columns.texts(index)
    if heading(columns.titles[index]).words[:1] == ("next",):
        texts = [text or "-" for text in texts]
    has_ticks = any(tick_of(text) is not None and not text.isdecimal() for text in set(texts))
    return not has_ticks and determines(jobs_of(columns), texts)


def _names_machines(columns: Columns, index: int, draft: Draft) -> bool:
    """Under "Alternative" there may also be a tick, or the number of each row's alternative."""
    known = {*columns.distinct(columns.roles["machine"]), *draft.machines, *draft.groups}
    texts = {text for text in columns.distinct(index) if not is_nothing(text)}
    if len(heading(columns.titles[index]).words) > 1:
        return not texts.isdisjoint(known) or None in map(tick_of, texts)
    if all(tick_of(text) is not None or len(text) == 1 or text.isdecimal() for text in texts):
        return False
    is_sparse = "" in columns.texts(index) and heading(columns.titles[index]).words != ("other",)
    return is_sparse or not texts.isdisjoint(known)


def _claim_lot_size(columns: Columns) -> None:
    """A time for each batch counts as often as the quantity fills one."""
    roles = columns.roles
    if is_for_lot(columns.titles[roles["duration"]]):
        sizes = named_so(columns, LOT_SIZE, spare_columns(columns), exactly=True)
        if sizes and is_mostly_numbers(columns, sizes[0]):
            roles.setdefault("base_quantity", sizes[0])
