"""The canonical tables: the roles that the columns of each can have, and what their cells hold.

A new table needs an entry here, its headers in words.toml, and a reader in `building`.
"""

from enum import Enum, auto
from typing import NamedTuple

LABEL, IGNORE = "label", "ignore"
"""What a column without a role can be."""

KEYS = ("job", "routing", "part")
"""What an order's routing is found by. Its own comes before that of its part."""

WORK = ("routings", "operations")
"""The kinds of table that have the operations."""

ROSTERS = ("shifts", "crews", "people")
"""The kinds of table that may have a column for each day."""

MATRICES = ("setups", "transports")
"""The kinds of table that may be a matrix."""

FLOW_TABLES = ("bom", "stock", "purchase_orders", "items", "recipes", "transports")
"""The kinds of table that say how parts flow."""

PEOPLE_TABLES = ("people", "skills", "absences")
"""The kinds of table that say who can do what, and when."""

MONEY_TABLES = ("overtime", "subcontracts")
"""The kinds of table that say what a plan may buy."""

OPERATOR, SETTER, BOTH, NOBODY = "operator", "setter", "both", "nobody"
WORKER_ROLES, SETUP_BY = (OPERATOR, SETTER, BOTH), (OPERATOR, SETTER, NOBODY)
RESOURCE_TYPES = ("machine", "labour", "tool", "cost")
RUNS = ("duration", "rate", "labour_time")
FIXED = ("fixed_time", "teardown")
DELAYS = ("lead_time", "wait", "move")


class Holds(Enum):
    NAME = auto()
    NUMBER = auto()
    TIME = auto()
    """A length of time, or pieces in one."""
    MOMENT = auto()
    SHARE = auto()
    TICK = auto()
    LOAD = auto()
    """A weight, or another amount of what goes into an oven."""
    RATE = auto()
    """Money for a length of time."""
    PRICE = auto()
    """Money for a piece, or for a lot."""


class Role(NamedTuple):
    """`words` names its headers in words.toml, if that is not the role's own name."""

    holds: Holds = Holds.NAME
    words: str = ""
    is_repeatable: bool = False


class Kind(NamedTuple):
    """A table has at least one role of each of its `needs`. `form` says so in words.

    If it keeps `labels`, its other columns become labels, and so do the roles listed there.
    """

    roles: dict[str, Role]
    needs: tuple[tuple[str, ...], ...] = ()
    form: str = ""
    labels: tuple[str, ...] | None = None


def _all(holds: Holds, *roles: str, is_repeatable: bool = False) -> dict[str, Role]:
    return dict.fromkeys(roles, Role(holds, is_repeatable=is_repeatable))


def _names(*roles: str, **by_words: str) -> dict[str, Role]:
    return _all(Holds.NAME, *roles) | {role: Role(words=words) for role, words in by_words.items()}


FACTS = {
    **_all(Holds.MOMENT, "release", "due", "promised"),
    **_all(Holds.NUMBER, "weight"),
    **_names("family"),
}
ORDER_COSTS = {
    **_all(Holds.RATE, "late_rate", "early_rate"),
    "late_penalty": Role(Holds.NUMBER),
    "deliver_from": Role(Holds.MOMENT),
}
SIDE_FACTS = ("job", "part", "quantity", "customer", *FACTS, *ORDER_COSTS)
"""All that a table of orders can say beside a table of operations."""

LINKS = _names("feeds", "feeds_step", "after")
CURRENT_STEPS = _names("next_step", "last_step")
PROGRESS = {
    **_names("status"),
    **_all(Holds.NUMBER, "done", "remaining"),
    "remaining_time": Role(Holds.TIME),
    "percent_done": Role(Holds.SHARE),
    **_all(Holds.MOMENT, "started", "ended"),
    **_names("actual_machine"),
    **_all(Holds.TICK, "is_done", "is_started"),
}
_TIMES = {
    **_all(Holds.TIME, "duration", is_repeatable=True),
    **_all(Holds.TIME, "rate", "setup"),
    **_all(Holds.NUMBER, "quantity", "base_quantity", "lot_size"),
    **_all(Holds.NAME, "unit", is_repeatable=True),
}
_NEEDS = {**_names("crew"), "operators": Role(Holds.NUMBER), **_names("tool", "needs")}
STAFFING = _names("skill", "setup_skill", "setup_crew", "setup_by")
_LOSSES = _all(Holds.SHARE, "scrap", "yield")
_IN_SERVICE = _all(Holds.TICK, "active", "blocked")
VALIDITY = _all(Holds.MOMENT, "valid_from", "valid_to") | _IN_SERVICE
_ALTERNATIVES = _all(Holds.NAME, "alternative", is_repeatable=True)
_WAYS = {
    **_ALTERNATIVES,
    **_all(Holds.TIME, "alternative_time", "alternative_setup", "labour_time", *FIXED),
    **_names("supplier"),
    "outside": Role(Holds.TICK),
}
_ROUTE = {
    **_WAYS,
    **_all(Holds.TIME, *DELAYS),
    **_NEEDS,
    **STAFFING,
    **_names("resource_type", "successors", "predecessors"),
    **_LOSSES,
    **VALIDITY,
}
_SHOWN_OF_ROUTE = ("successors", "predecessors", "recipe", "piece_weight", *_LOSSES, *VALIDITY)
_GOODS = ("part", "quantity", "order_quantity", "lot_size")
_HOURS = {
    "date": Role(Holds.MOMENT),
    "days": Role(),
    **_all(Holds.MOMENT, "from", "to"),
    "shifts": Role(),
    "period": Role(Holds.TIME),
}
_PLACE = _names(machine="place")
_WINDOW = {
    **_all(Holds.MOMENT, "from", "to"),
    "date": Role(Holds.MOMENT, "day"),
    "duration": Role(Holds.TIME, "length"),
}
_SKILLS = _names("worker", "role", skill="listed_skill") | {"level": Role(Holds.TICK)}
_ANY_TIME = (*RUNS, "fixed_time")

HANDOVERS = {
    "max_wait": Role(Holds.TIME),
    "transfer_quantity": Role(Holds.NUMBER),
    "transfer_share": Role(Holds.SHARE),
}
_SIZES = _all(Holds.LOAD, "piece_weight", "size_in_batch")
BATCHING = {**_names("recipe"), **_SIZES, "max_duration": Role(Holds.TIME)}
MOVEMENTS = _names("consumes", "produces")
MACHINE_SWITCHES = _all(Holds.TICK, "unbroken", "setup_waits_for_job")
_MACHINE_RULES = {
    "batch_capacity": Role(Holds.LOAD),
    **MACHINE_SWITCHES,
    "unattended": Role(Holds.TICK),
    **_all(Holds.RATE, "machine_rate", "setup_rate"),
    "variation": Role(Holds.SHARE),
    **_all(Holds.TIME, "mtbf", "mttr"),
}
_OPTION_COST = {"option_cost": Role(Holds.PRICE)}
FLOW_ROLES = (
    *(*HANDOVERS, *BATCHING, *MOVEMENTS, *_MACHINE_RULES, *ORDER_COSTS, *_OPTION_COST),
    *("customer", "cost", "cost_rate"),
)
"""Outside FLOW_TABLES, these take an exact header, and say nothing of what the table is."""

# The roles of a table are looked for in this order.
KINDS = {
    "orders": Kind(
        _names(job="order")
        | _names("line", "part", "routing", "version")
        | {"quantity": Role(Holds.NUMBER, "order_quantity"), "due": FACTS["due"]}
        | FACTS
        | LINKS
        | CURRENT_STEPS
        | PROGRESS
        | _LOSSES
        | ORDER_COSTS
        | _names("customer")
        | _SIZES,
        (("job", "part"),),
        "Name it with --column orders.job=NAME",
        labels=(
            *("part", "quantity", "promised", "routing", "version", "status", "customer"),
            *_LOSSES,
            *_SIZES,
        ),
    ),
    "routings": Kind(
        _names(job="routing_order")
        | _names("part", "routing", "version", step="routing_step", operation="routing_operation")
        | _names("description", "work_centre", "machine")
        | _ALTERNATIVES
        | _TIMES
        | _ROUTE
        | _names("is_alternative", "operation_family", "family")
        | PROGRESS
        | HANDOVERS
        | BATCHING
        | _OPTION_COST,
        (KEYS, ("work_centre", "machine"), _ANY_TIME),
        "Routings need the columns part, operation, work centre and a time. Name them so, or map"
        " them, as in {flags}",
        labels=_SHOWN_OF_ROUTE,
    ),
    "work_centres": Kind(
        _names("work_centre")
        | {"count": Role(Holds.NUMBER), "machine": Role(words="listed_machine")}
        | _all(Holds.SHARE, "speed", "time_factor")
        | {role: _NEEDS[role] for role in ("crew", "operators", "needs")}
        | STAFFING
        | {"unlimited": Role(Holds.TICK, "outside"), "type": Role()}
        | _IN_SERVICE
        | _names(shifts="centre_shifts")
        | _ALTERNATIVES
        | _all(Holds.TIME, "setup", "teardown")
        | _MACHINE_RULES,
        (("work_centre", "machine"),),
        "Name it with --column work_centre=NAME",
    ),
    "crews": Kind(
        {"crew": Role(words="listed_crew"), "people": Role(Holds.NUMBER), "person": Role()}
        | _HOURS
        | _names(skill="crew_skills"),
        (("crew",),),
        "Crews need the columns crew, shift and people, or a row for each person",
    ),
    "people": Kind(
        _SKILLS
        | {"people": Role(Holds.NUMBER, "head_count")}
        | _HOURS
        | {"active": _IN_SERVICE["active"]},
        (("worker",),),
        "Name it with {flags}",
    ),
    "skills": Kind(
        _SKILLS,
        (("worker", "skill"),),
        "Skills need the columns worker and skill, or one of the two and a column for each of the"
        " other. Name them so, or map them, as in {flags}",
    ),
    "absences": Kind(
        _names(person="absentee") | _WINDOW | _names("reason"),
        (("person",), ("from", "date")),
        "Absences need the columns worker, from and to",
    ),
    "progress": Kind(
        _names(job="order", step="routing_step", operation="routing_operation")
        | PROGRESS
        | _names(actual_machine="reported_machine")
        | {"started": Role(Holds.MOMENT, "reported_start")}
        | {"ended": Role(Holds.MOMENT, "reported_end")},
        (
            ("job",),
            ("operation", "step"),
            tuple(role for role in PROGRESS if "machine" not in role),
        ),
        "Progress needs the columns order, operation, and a status or a quantity done",
    ),
    "shifts": Kind(
        _PLACE | _HOURS | _names("calendar"),
        form="Shifts need the columns machine and shifts, or machine, days, from and to",
    ),
    "downtime": Kind(
        _PLACE | _WINDOW | _names("reason", person="absent_person"),
        (("from", "date"),),
        "Downtime needs the columns machine, from and to",
    ),
    "setups": Kind(
        _names(**{"from": "before", "to": "following"})
        | _names("from_job", "to_job")
        | _PLACE
        | {"duration": Role(Holds.TIME, "changeover"), "cost": Role(Holds.NUMBER, "setup_cost")},
        form="Setups need the columns from, to and duration, or a matrix with the families along"
        " its top and down its left side",
    ),
    "bom": Kind(
        _names("parent", "component", step="needed_at")
        | {"quantity": Role(Holds.NUMBER, "quantity_per")}
        | {"base_quantity": Role(Holds.NUMBER, "bill_quantity")},
        (("parent",), ("component",), ("quantity",)),
        "A bill of materials needs the columns parent, component and quantity. Name them so, or"
        " map them, as in {flags}",
    ),
    "stock": Kind(
        _names("part") | {"on_hand": Role(Holds.NUMBER, "stock_quantity")},
        (("part",), ("on_hand",)),
        "Stock needs the columns part and on hand. Name them so, or map them, as in {flags}",
    ),
    "purchase_orders": Kind(
        _names("purchase_order", "part", "status")
        | {"quantity": Role(Holds.NUMBER, "order_quantity")}
        | _all(Holds.NUMBER, "received", "remaining")
        | {"arrival": Role(Holds.MOMENT)},
        (("part",), ("quantity", "remaining"), ("arrival",)),
        "Purchase orders need the columns part, quantity and arrival. Name them so, or map them,"
        " as in {flags}",
    ),
    "items": Kind(
        _names("part") | {"piece_weight": Role(Holds.LOAD), "on_hand": Role(Holds.NUMBER)},
        (("part",), ("piece_weight",)),
        "Items need the columns part and weight. Name them so, or map them, as in {flags}",
    ),
    "recipes": Kind(
        _names(recipe="listed_recipe")
        | _PLACE
        | {"duration": Role(Holds.TIME, "cycle"), "max_duration": Role(Holds.TIME)},
        (("recipe",), ("duration",)),
        "Recipes need the columns recipe and cycle time. Name them so, or map them, as in {flags}",
    ),
    "transports": Kind(
        _names(**{"from": "origin", "to": "destination"}) | {"duration": Role(Holds.TIME, "trip")},
        (("from",), ("to",), ("duration",)),
        "Transport times need the columns from, to and duration, or a matrix with the machines"
        " along its top and down its left side",
    ),
    "overtime": Kind(
        _PLACE
        | {role: _HOURS[role] for role in ("date", "days", "from", "to", "shifts")}
        | {"cost_rate": Role(Holds.RATE, "overtime_rate")}
        | {"cost": Role(Holds.NUMBER, "overtime_cost"), "bought": Role(Holds.TICK)},
        (("machine",), ("from", "shifts"), ("to", "shifts"), ("cost", "cost_rate")),
        "Overtime needs the columns machine, days or date, from, to and a cost. Name them so, or"
        " map them, as in {flags}",
    ),
    "subcontracts": Kind(
        _names("part", job="routing_order", step="routing_step", operation="routing_operation")
        | _names("supplier")
        | {"lead_time": Role(Holds.TIME, "vendor_time"), "price": Role(Holds.PRICE)},
        (("part", "job"), ("step", "operation"), ("lead_time",), ("price",)),
        "Subcontracts need the columns part, step, vendor, lead time and price. Name them so, or"
        " map them, as in {flags}",
    ),
    "settings": Kind({}),
    # Orders and routings in one table, which `mapping.shapes` takes apart.
    "operations": Kind(
        _names("job")
        | FACTS
        | _names("step", "operation")
        | {"machine": Role(words="place", is_repeatable=True)}
        | _TIMES
        | _names("operation_family", "pinned_machine", "planned_machine", "part", "work_centre")
        | _all(Holds.MOMENT, "pinned_start", "planned_start")
        | {"order_quantity": Role(Holds.NUMBER)}
        | CURRENT_STEPS
        | _ROUTE
        | LINKS
        | PROGRESS
        | HANDOVERS
        | BATCHING
        | MOVEMENTS
        | ORDER_COSTS
        | _OPTION_COST
        | _names("customer", "job_and_step")
        | _all(Holds.MOMENT, "start", "end", is_repeatable=True)
        | _all(Holds.TIME, "machine_column", is_repeatable=True)
        | _all(Holds.NAME, "job_label", "operation_label", "field", is_repeatable=True),
        (
            ("job", "job_and_step"),
            ("machine", "machine_column"),
            ("duration", "rate", "machine_column", "end"),
        ),
        "A table needs the columns job, operation, machine and duration, or job, operation and one"
        " for each machine. Name them so, or map them, as in {flags}",
        labels=(
            *_GOODS,
            *("status", "promised", "work_centre", "customer"),
            *(role for role in (*CURRENT_STEPS, *_WAYS) if role != "teardown"),
            *_SHOWN_OF_ROUTE,
        ),
    ),
}
