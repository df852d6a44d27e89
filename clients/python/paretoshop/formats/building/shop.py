"""The one builder: all the tables of a shop, in the order in which they are read."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from unicodedata import normalize

from paretoshop.errors import InputError
from paretoshop.formats.building.batches import Batches, set_recipe_families
from paretoshop.formats.building.bills import read_bills, read_movements
from paretoshop.formats.building.branches import split_branches
from paretoshop.formats.building.centres import Centres
from paretoshop.formats.building.crews import read_crews
from paretoshop.formats.building.downtime import read_absences, read_downtime
from paretoshop.formats.building.handovers import read_handovers
from paretoshop.formats.building.late_costs import warn_of_free_storage, weigh_by_late_costs
from paretoshop.formats.building.machine_rules import set_machine_rules
from paretoshop.formats.building.needs import match_needs
from paretoshop.formats.building.option_costs import read_option_costs
from paretoshop.formats.building.order_facts import add_facts
from paretoshop.formats.building.orders import Orders
from paretoshop.formats.building.overtime import read_overtime, warn_of_idle_overtime
from paretoshop.formats.building.places import OUTSIDE_MARK, share_held_machines
from paretoshop.formats.building.progress import read_progress
from paretoshop.formats.building.recipes import Recipes
from paretoshop.formats.building.remaining_work import apply_progress
from paretoshop.formats.building.routings import Routings
from paretoshop.formats.building.setups import read_setups
from paretoshop.formats.building.shifts import WorkingHours
from paretoshop.formats.building.staffing import Staffing
from paretoshop.formats.building.subcontracts import Subcontracts
from paretoshop.formats.building.supplies import Supplies
from paretoshop.formats.building.transports import read_transports
from paretoshop.formats.building.unread import leave_out_unread, warn_of_unread
from paretoshop.formats.building.workers import Workers
from paretoshop.formats.draft import Draft, Reading
from paretoshop.formats.mapping.inputs import Input, mapped
from paretoshop.formats.mapping.shapes import canonical, machine_of, orders_and_routings
from paretoshop.formats.mapping.validity import drop_invalid_rows
from paretoshop.formats.names import loose
from paretoshop.formats.problems import Problems
from paretoshop.formats.wording import listed, quoted
from paretoshop.shop.migration import migrated
from paretoshop.shop.model import Machine, Shop
from paretoshop.shop.parts import ShopData

# Each try checks the whole shop again.
_MOST_TRIES = 100


def build(inputs: list[Input], draft: Draft, problems: Problems) -> Reading:
    """Add the tables to the draft, which may hold a shop already. Report all problems at once."""
    is_joined, supplies = bool(mapped(inputs, "routings")), Supplies(inputs, draft)
    with problems:
        centres = Centres(mapped(inputs, "work_centres"), draft, problems)
        recipes = Recipes(mapped(inputs, "recipes"), draft)
        orders = (_add_orders if is_joined else _add_operations)(inputs, centres, recipes, problems)
        for reader in orders.routings.readers if draft.unread or problems else ():
            reader.places.add_unused()
        batches = Batches(orders, recipes, mapped(inputs, "items"))
        steps = _later_steps(inputs, centres, batches, supplies, problems)
        for step in () if centres.faults else steps:
            with problems.noted():
                step()
    draft.ledger.built = list(draft.jobs)
    leave_out_unread(draft)
    apply_progress(draft, is_listed=bool(mapped(inputs, "progress")), is_joined=is_joined)
    shop = _checked(draft)
    supplies.warn_of_doubts()
    warn_of_idle_overtime(shop, draft)
    warn_of_free_storage(draft)
    draft.ledger.tables = [each.rows() for each in inputs if each.table]
    warn_of_unread(draft)
    return draft.reading(shop)


def _add_orders(
    inputs: list[Input], centres: Centres, recipes: Recipes, problems: Problems
) -> Orders:
    draft, tables = centres.draft, mapped(inputs, "orders")
    for columns in mapped(inputs, "orders", "routings"):
        columns.check_needs()
        drop_invalid_rows(columns, draft)
    usable = {role for columns in tables for role in columns.roles}
    routings = Routings(mapped(inputs, "routings"), centres, recipes, usable)
    orders = Orders(routings, draft)
    for columns in tables:
        with problems.noted():
            orders.read(columns)
    for route in (route for route in routings if not route.is_used):
        route.reader.columns.unused |= {row.number: "no open order has it" for row in route.rows}
    if not (problems or draft.jobs or draft.unread):
        message = "all the orders are done or cancelled, so none is to plan"
        if not any(columns.body for columns in tables):
            message = "the orders have no rows under their header; the file may be cut off"
        raise InputError(f"{draft.source}: {message}")
    for names in routings.routes.values():
        _warn_of_alike(routings.sources, "routings", names, loose, draft)
    if not centres.sources:
        message = "each work centre was read as one machine. If some have more, list them with"
        draft.warn(f"{routings.sources}: {message} --work-centres FILE")
    return orders


def _add_operations(
    inputs: list[Input], centres: Centres, recipes: Recipes, problems: Problems
) -> Orders:
    """From a table that is orders and routings in one, unless the draft has a whole shop."""
    draft, orders = centres.draft, Orders(Routings([], centres, recipes, ()), centres.draft)
    for flat in mapped(inputs, "operations"):
        flat.check_needs()
        names = (machine_of(flat, index)[0] for index in flat.indexes("machine_column"))
        if not centres.is_complete:
            draft.machines |= {name: Machine(name) for name in names if centres.find(name) is None}
        ordered, routed = orders_and_routings(canonical(flat, draft))
        orders = Orders(Routings([routed], centres, recipes, ["job"]), draft)
        with problems.noted():
            orders.read(ordered)
        for name in [name for name in draft.machines if name.endswith(OUTSIDE_MARK)]:
            if name not in centres.listed:
                draft.machines[name] = draft.machines.pop(name)
        # A table from before there were columns for fields has their content in labels.
        if flat.indexes("job_label", "operation_label", "planned_start") and "field" not in flat:
            draft.jobs = list(migrated(ShopData(draft.jobs, now=draft.now)).jobs)
        _warn_of_names(flat.table.name, draft)
    for columns in mapped(inputs, "orders"):
        with problems.noted():
            add_facts(columns, draft)
    return orders


def _later_steps(
    inputs: list[Input], centres: Centres, batches: Batches, supplies: Supplies, problems: Problems
) -> Iterator[Callable[[], None]]:
    draft, orders = centres.draft, batches.orders
    workers = Workers(mapped(inputs, "people"), mapped(inputs, "skills"), centres)
    hours = WorkingHours(draft, workers.calendars())
    subcontracts = Subcontracts(mapped(inputs, "subcontracts"), orders)
    yield from (orders.links.join, subcontracts.add_vendors)
    # Setups and progress name jobs, and would only repeat that some could not be read.
    of_jobs = [] if problems else inputs
    yield from (partial(hours.add_centre, *each) for each in centres.calendars)
    yield from (partial(hours.add_table, each) for each in mapped(inputs, "shifts"))
    yield hours.warn_of_unknown_calendars
    yield partial(set_machine_rules, centres)
    yield partial(workers.read, hours)
    known = len(problems)
    yield partial(read_crews, mapped(inputs, "crews"), draft, hours.named)
    # What names crews or people would only repeat that some could not be read.
    has_resources = workers.are_read and len(problems) == known
    of_people = inputs if workers.are_read else []
    yield from (partial(read_downtime, each, draft) for each in mapped(of_people, "downtime"))
    yield from (partial(read_absences, each, draft) for each in mapped(of_people, "absences"))
    for reader in orders.routings.readers:
        yield partial(share_held_machines, reader.places, draft)
    if has_resources:
        yield partial(match_needs, draft)
    yield from (partial(read_transports, each, draft) for each in mapped(inputs, "transports"))
    if of_jobs:
        yield from (batches.read, partial(read_handovers, orders), partial(read_movements, orders))
        yield from (partial(read_bills, mapped(inputs, "bom"), draft), supplies.read)
        yield partial(weigh_by_late_costs, mapped(inputs, "orders", "operations"), draft)
    for columns in mapped(of_jobs, "setups"):
        yield partial(read_setups, columns, draft, may_name_parts=bool(mapped(inputs, "routings")))
    yield partial(set_recipe_families, draft)
    yield from (partial(read_progress, each, draft) for each in mapped(of_jobs, "progress"))
    yield partial(read_overtime, mapped(inputs, "overtime"), draft, hours.named)
    if not problems:
        yield Staffing(workers, orders).assign
        yield from (partial(read_option_costs, orders), subcontracts.add_options)
    yield partial(split_branches, orders.forks, draft)


def _warn_of_names(table: str, draft: Draft) -> None:
    jobs, families = [job.name for job in draft.jobs], [job.family for job in draft.jobs]
    for what, names in {"machines": draft.machines, "jobs": jobs, "families": families}.items():
        _warn_of_alike(table, what, names, _look_of, draft)
    if joined := [name for name in draft.machines if re.search(r"[/+&]| and ", name)]:
        message = f"each of these was read as one machine: {listed(joined)}"
        draft.warn(f"{table}: {message}. Separate alternatives with commas")


def _look_of(name: str) -> str:
    return "".join(normalize("NFKC", name).casefold().split()).rstrip(".")


def _warn_of_alike(
    table: str, what: str, names: Iterable[str], look_of: Callable[[str], str], draft: Draft
) -> None:
    seen: dict[str, str] = {}
    for name in dict.fromkeys(names):
        if (other := seen.setdefault(look_of(name), name)) != name:
            message = f"{table}: {quoted(other)} and {quoted(name)} were read as two {what}"
            draft.warn(f"{message}; if they are one, spell them alike", topic=f"alike {what}")


def _checked(draft: Draft) -> Shop:
    if draft.start and not draft.unit:
        cause = f"{draft.source}: --start needs the unit of the durations"
        raise InputError(f"{cause}; add --unit seconds, minutes, hours or days", field="unit")
    for _ in range(_MOST_TRIES):
        leave_out_unread(draft)
        try:
            return draft.shop()
        except InputError as error:
            if not (culprit := draft.culprit(error)):
                raise
            with draft.about(culprit[0]):
                raise
    return draft.shop()
