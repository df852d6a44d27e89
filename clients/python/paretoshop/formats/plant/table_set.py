"""All the tables of one shop, by what they are for, and the order in which they are read."""

from collections import defaultdict
from dataclasses import replace

from paretoshop.errors import InputError
from paretoshop.formats.draft import Draft
from paretoshop.formats.options import chosen_columns, headers
from paretoshop.formats.plant.centre_expansion import expand_work_centres
from paretoshop.formats.plant.centres import Centres
from paretoshop.formats.plant.crews import match_needs, read_crews
from paretoshop.formats.plant.kinds import MACHINE_SETUPS, VOCABULARIES, has_quantities
from paretoshop.formats.plant.layout import join_columns, order_columns, routing_columns
from paretoshop.formats.plant.orders import Orders
from paretoshop.formats.plant.progress_table import read_progress
from paretoshop.formats.plant.remaining_work import apply_progress
from paretoshop.formats.plant.routings import Routings
from paretoshop.formats.tables.breaks import read_downtime
from paretoshop.formats.tables.flat.operations import read_operations
from paretoshop.formats.tables.headings import key_of
from paretoshop.formats.tables.job_facts import read_job_facts
from paretoshop.formats.tables.machine_names import find_machine
from paretoshop.formats.tables.problems import Problems
from paretoshop.formats.tables.roles import has_column
from paretoshop.formats.tables.settings import read_settings
from paretoshop.formats.tables.setups import read_setups
from paretoshop.formats.tables.shifts import read_shifts
from paretoshop.formats.tables.table import Table
from paretoshop.formats.tables.vocabulary import SHEETS
from paretoshop.formats.wording import quoted, suggestion


class TableSet(defaultdict[str, list[Table]]):
    """The tables of each kind, such as "orders" or "shifts"."""

    def __init__(self) -> None:
        super().__init__(list)


def read_table_set(tables: TableSet, draft: Draft) -> None:
    """Add the tables to the draft, which may hold a shop already. Report all problems at once."""
    if tables["routings"]:
        # A batch may well take longer than a shift.
        draft.has_routings = draft.pause_over_breaks = True
    draft.lists_crews, draft.lists_progress = bool(tables["crews"]), bool(tables["progress"])
    for table in tables["settings"]:
        read_settings(table, draft)
    named = [*chosen_columns(draft.options).values(), *headers(draft.options.get("ignore_columns"))]
    for table in tables["operations"]:
        draft.spoken_for.update(title for title in named if has_column(table, title))
    with Problems() as problems:
        centres = None
        with problems.noted():
            centres = Centres(tables["work_centres"], draft, problems)
        if centres is None or not _read_work(tables, centres, problems):
            return
        is_whole = not problems
        with problems.noted():
            centres.add_shifts()
        for kind, read in (("downtime", read_downtime), ("shifts", read_shifts)):
            for table in tables[kind]:
                with problems.noted():
                    read(table, draft)
        with problems.noted():
            read_crews(tables["crews"], draft)
            match_needs(draft)
        # These name jobs, and would only repeat that some could not be read.
        for kind, read in (("setups", _read_setups), ("progress", read_progress)):
            for table in tables[kind] if is_whole else ():
                with problems.noted():
                    read(table, draft)
    centres.check_calendars()
    if draft.has_routings:
        _check_heeded(draft)
    apply_progress(draft)


def _read_work(tables: TableSet, centres: Centres, problems: Problems) -> bool:
    """Whether the machines are known afterwards, so that the other tables can be checked."""
    draft = centres.draft
    if not draft.has_routings:
        for table in tables["operations"]:
            with problems.noted():
                _read_operations(table, draft)
        if problems and not draft.jobs:
            return False
        if tables["operations"] and not problems:
            expand_work_centres(centres)
        for table in tables["orders"]:
            with problems.noted():
                read_job_facts(table, draft)
            if has_quantities(table) and not draft.options.get("run_time"):
                draft.warn(
                    f"{table.name}: its quantities multiply nothing, as the times were read as for"
                    " a whole job. If they are for each piece, add --run-time piece"
                )
        return True
    layouts, routed, before = [], [], len(problems)
    for table in tables["orders"]:
        with problems.noted():
            layouts.append(order_columns(table, draft))
    for table in tables["routings"]:
        with problems.noted():
            routed.append(routing_columns(table, centres))
    if len(problems) > before:
        return False
    join_columns(layouts, routed, draft)
    routings = Routings(routed, centres, {role for columns in layouts for role in columns.roles})
    orders = Orders(routings, draft)
    for columns in layouts:
        with problems.noted():
            orders.read(columns)
    with problems.noted():
        orders.join()
    if not (problems or draft.jobs):
        raise InputError(
            f"{draft.source}: all the orders are done or cancelled, so none is to plan"
        )
    if not centres.sources:
        draft.warn(
            f"{routings.sources}: each work centre was read as one machine. If some have more, list"
            " them with --work-centres FILE"
        )
    return centres.is_sound


def _read_operations(table: Table, draft: Draft) -> None:
    """It refuses options about columns that it lacks, so it must not see those for other tables."""
    options = draft.options

    def is_own(flag: str) -> bool:
        kind, dot, _ = flag.partition(".")
        return flag not in draft.heeded and not (dot and kind in VOCABULARIES)

    draft.options = {
        **options,
        "columns": {key: title for key, title in chosen_columns(options).items() if is_own(key)},
        "ignore_columns": list(filter(is_own, headers(options.get("ignore_columns")))),
    }
    try:
        read_operations(table, draft)
    finally:
        draft.options = options


def _read_setups(table: Table, draft: Draft) -> None:
    title = MACHINE_SETUPS.fullmatch(table.title)
    machine = find_machine(title[1] or title[2], draft) if title else None
    if title and not machine and key_of(table.title) not in SHEETS:
        draft.warn(f"{table.name}: its title names no machine, so it was read as for them all")
    # Orders for one part need the same tools, so a plant's changeovers may name parts.
    texts = {cell for row in table.rows for cell in row.cells}
    if draft.has_routings and any(job.part and job.part in texts for job in draft.jobs):
        for index, job in enumerate(draft.jobs):
            draft.jobs[index] = replace(job, family=job.family or job.part)
    read_setups(table, draft, machine or "")


def _check_heeded(draft: Draft) -> None:
    for key, title in chosen_columns(draft.options).items():
        if key in draft.heeded:
            continue
        roles = {role for vocabulary in VOCABULARIES.values() for role in vocabulary}
        if (role := key.rpartition(".")[2]) not in roles:
            message = f"{quoted(role)} is not a role{suggestion(role, roles)}; see docs/plants.md"
        else:
            message = f"no table that can have a {key} has a column {quoted(title)}; correct it"
        raise InputError(f"--column: {message}", field="columns")
    for title in headers(draft.options.get("ignore_columns")):
        if title not in draft.heeded:
            message = f"--ignore-column: no table has a column {quoted(title)}; correct it"
            raise InputError(message, field="ignore_columns")
