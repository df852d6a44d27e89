"""The columns of orders and routings. Where their headers leave a doubt, their cells decide."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import product

from paretoshop.formats.draft import Draft
from paretoshop.formats.names import loose
from paretoshop.formats.plant.centres import Centres
from paretoshop.formats.plant.vocabulary import ORDERS, ROUTINGS
from paretoshop.formats.tables.chosen import columns_of
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.dates import has_date_form
from paretoshop.formats.tables.flat.evidence import is_mostly_numbers, spare_columns
from paretoshop.formats.tables.headings import heading, key_of, keys
from paretoshop.formats.tables.numbers import is_quantity
from paretoshop.formats.tables.problems import Problems
from paretoshop.formats.tables.roles import candidates
from paretoshop.formats.tables.statuses import tick_of
from paretoshop.formats.tables.table import Table, text_of
from paretoshop.formats.wording import listed, quoted

KEYS = ("job", "routing", "part")
"""What an order's routing is found by. Its own comes before that of its part."""

_FORM = (
    "Routings need the columns part, operation, work centre and a time. Name them so, or map them,"
    " as in --column {role}=NAME"
)
_NUMBERS = keys("no nr id number nummer num code op production")


def order_columns(table: Table, draft: Draft) -> Columns:
    columns = _with_rows(columns_of(table, "orders", ORDERS, draft))
    roles = columns.roles
    if "quantity" not in roles and "remaining" in roles:
        roles["quantity"] = roles.pop("remaining")
    for index in spare_columns(columns) if "job" not in roles else ():
        is_named_so = key_of(columns.titles[index]) in _NUMBERS
        is_first = index == 0 and "part" in roles
        if (is_named_so or is_first) and len(columns.distinct(index)) == len(columns.body):
            _infer(columns, "job", index, "as no two rows have the same", draft)
            break
    return columns


def routing_columns(table: Table, centres: Centres) -> Columns:
    draft = centres.draft
    columns = _with_rows(columns_of(table, "routings", ROUTINGS, draft))
    roles = columns.roles
    _settle_places(columns, centres)
    if "alternative" in roles:
        texts = columns.distinct(roles["alternative"])
        if all((tick_of(t) is not None or len(t) == 1) and not centres.find(t) for t in texts):
            roles["is_alternative"] = roles.pop("alternative")
    in_days = [
        i for i in spare_columns(columns) if heading(columns.titles[i]).unit in ("days", "weeks")
    ]
    if "lead_time" not in roles and "duration" in roles and len(in_days) == 1:
        rows = [row for row in columns.body if text_of(row.cells[in_days[0]]).strip("-0.,")]
        if rows and not any(columns.text(row, "duration").strip("-0.,") for row in rows):
            _infer(columns, "lead_time", in_days[0], "as its rows have no run time", draft)
    return columns


def join_columns(orders: list[Columns], routings: list[Columns], draft: Draft) -> None:
    """Make sure of the key by which each order finds its routing, and then of the steps."""
    for ordered, routed in product(orders, routings):
        if not any(key in ordered and key in routed for key in KEYS):
            _infer_keys(ordered, routed, draft)
    usable = {key for columns in orders for key in KEYS if key in columns}
    with Problems() as problems:
        for columns in orders:
            if "job" not in columns and "part" not in columns:
                remedy = "Name it with --column orders.job=NAME"
                problems.add(columns.missing("order column", remedy))
        for columns in routings:
            if key := next((key for key in KEYS if key in columns and key in usable), ""):
                _settle_steps(columns, key, draft)
            else:
                what = "column of parts or orders that the orders have too"
                remedy = "Name the two with --column orders.part=NAME --column routings.part=NAME"
                problems.add(columns.missing(what, remedy))
            if "work_centre" not in columns and "machine" not in columns:
                remedy = _FORM.format(role="routings.work_centre")
                problems.add(columns.missing("work centre column", remedy))


def warn_of_order_labels(columns: Columns, draft: Draft) -> list[int]:
    """Say which spare columns look as if they bore on the plan, and return them."""
    names = columns.distinct(columns.roles["job"]) if "job" in columns else set()
    lacking = [role for role in ("due", "release") if role not in columns]
    found = []
    for index in spare_columns(columns):
        texts, title = columns.distinct(index), quoted(columns.titles[index])
        others = (
            text_of(row.cells[index]) not in ("", columns.text(row, "job")) for row in columns.body
        )
        if texts <= names and any(others) and not all(len(text) < 3 for text in texts):
            holds, roles = "names other orders", ["feeds", "after"]
        elif lacking and all(map(has_date_form, texts)):
            holds, roles = "holds dates", lacking
        else:
            continue
        flags = " or ".join(f"--column {role}={title}" for role in roles)
        message = f"{title} {holds}, but is only a label. For it to bind the plan, add {flags}"
        draft.warn(f"{columns.table.name}: {message}")
        found.append(index)
    return found


def warn_of_routing_labels(columns: Columns, indexes: Iterable[int], draft: Draft) -> None:
    """Any number in a routing may be meant as a time."""
    numbers = [
        columns.titles[index]
        for index in indexes
        if index not in columns.reserved
        and is_mostly_numbers(columns, index)
        and any(text.strip("0.,-") for text in columns.distinct(index))
    ]
    if numbers:
        draft.warn(
            f"{columns.table.name}: these are only labels, and add no time: {listed(numbers)}. If"
            " one should, add --column ROLE=NAME with duration, setup, fixed_time, wait,"
            " lead_time or base_quantity. Work scrap and overlap into the times"
        )


def _with_rows(columns: Columns) -> Columns:
    if not columns.body:
        raise columns.header_error("there are no rows under the header; the file may be cut off")
    return columns


def _infer(columns: Columns, role: str, index: int, reason: str, draft: Draft) -> None:
    columns.roles[role] = index
    draft.warn(
        f"{columns.table.name}: {quoted(columns.titles[index])} was read as the {role} column,"
        f" {reason}. For another, add --column {role}=NAME"
    )


def _infer_keys(orders: Columns, routings: Columns, draft: Draft) -> None:
    def texts(columns: Columns) -> dict[int, set[str]]:
        keyed = [columns.roles[key] for key in KEYS if key in columns]
        # Small numbers agree by chance.
        spare = [
            i
            for i in spare_columns(columns)
            if not all(len(t) < 4 and is_quantity(t) for t in columns.distinct(i))
        ]
        return {index: set(map(loose, columns.distinct(index))) for index in (*keyed, *spare)}

    shares = [
        (len(ordered & routed) / len(ordered), -own, -other)
        for (own, ordered), (other, routed) in product(
            texts(orders).items(), texts(routings).items()
        )
        if ordered
    ]
    share, own, other = max(shares, default=(0, 0, 0))
    if share <= 0.5:
        return
    sides = (orders, -own), (routings, -other)
    role = next((key for side, at in sides for key in KEYS if side.roles.get(key) == at), "part")
    for side, index in sides:
        if side.roles.get(role) != index:
            _infer(side, role, index, "as the other table has the same values", draft)


def _settle_places(columns: Columns, centres: Centres) -> None:
    roles, draft = columns.roles, centres.draft

    def known_share(index: int) -> float:
        texts = columns.distinct(index)
        return sum(centres.find(text) is not None for text in texts) / max(1, len(texts))

    if {"machine", "work_centre"} <= roles.keys() and "machine" not in columns.chosen:
        index = roles["machine"]
        # Beside "Work center", SAP's "Machine" holds the machine's time.
        has_unit = heading(columns.titles[index]).unit or columns.unit_column_of(index) == index + 1
        is_time = has_unit or (
            not known_share(index) if centres.sources else "duration" not in roles
        )
        if columns.distinct(index) and is_mostly_numbers(columns, index) and is_time:
            roles.setdefault("duration", roles.pop("machine"))
    if "machine" not in roles and "work_centre" not in roles:
        index = max(spare_columns(columns), key=known_share, default=0)
        if known_share(index) > 0.5:
            _infer(columns, "work_centre", index, "as it names work centres", draft)


def _settle_steps(columns: Columns, key: str, draft: Draft) -> None:
    """Find the column that numbers the operations, and the one that names them."""
    roles = columns.roles

    def variety(index: int) -> int:
        """How many operations the column tells apart, beyond one in each routing."""
        seen: dict[str, set[str]] = defaultdict(set)
        name = ""
        for row in columns.body:
            name = columns.text(row, key) or name
            seen[name].add(text_of(row.cells[index]))
        return sum(max(0, len(texts - {""}) - 1) for texts in seen.values())

    kinds = [role for role in ("step", "operation", "description") if role not in columns.chosen]
    given = {role: roles.pop(role) for role in kinds if role in roles}
    spare = set(spare_columns(columns))
    named = [
        i for role in kinds for _, i in candidates(columns.titles, ROUTINGS, role) if i in spare
    ]
    numbers = [index for index in named if all(map(is_quantity, columns.distinct(index)))]
    if "step" in kinds and numbers:
        roles["step"] = max(numbers, key=variety)
    elif given.get("step") in spare:
        roles["step"] = given["step"]
    # One that never changes within a routing describes the part.
    is_varied = "step" in roles and variety(roles["step"])
    texts = [
        i
        for i in named
        if i not in numbers and i != roles.get("step") and (variety(i) or not is_varied)
    ]
    if "operation" in kinds and texts:
        roles["operation"] = given["operation"] if given.get("operation") in texts else texts[0]
    if "description" in roles:
        roles.setdefault("operation", roles.pop("description"))
    if "step" not in roles and "operation" not in roles:
        draft.warn(
            f"{columns.table.name}: there is no operation column, so each row was read as the next"
            " operation. If there is one, name it with --column step=NAME"
        )
