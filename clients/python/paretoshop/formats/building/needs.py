"""The crews and tools that machines and operations need."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import starmap

from paretoshop.errors import InputError
from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.values import Values
from paretoshop.formats.names import Names
from paretoshop.formats.notation.lists import split_list
from paretoshop.formats.notation.numbers import is_quantity
from paretoshop.formats.problems import Problems
from paretoshop.formats.wording import listed, quoted
from paretoshop.shop.model import Need, Operation
from paretoshop.shop.ticks import plain


def needs_in(values: Values, row: Row) -> list[Need]:
    """From a crew with its operators, from a tool, and from a list such as "Fitters: 2, Crane"."""
    columns, draft = values.columns, values.draft
    needs: dict[str, float] = {}

    def add(name: str, amount: float, role: str) -> None:
        if amount:
            needs[name] = needs.get(name, 0) + amount
            draft.needed_at.setdefault(name, columns.place(row, role))

    if (crew := columns.text(row, "crew")) not in ("", "-"):
        is_counted = values.has(row, "operators")
        add(crew, _rounded(values, row, columns.roles["operators"]) if is_counted else 1, "crew")
    if (tools := columns.text(row, "tool")) not in ("", "-"):
        for tool in split_list(tools):
            add(tool, 1, "tool")
            draft.optional_needs.add(tool)
    if (text := columns.text(row, "needs")) not in ("", "-"):
        index = columns.roles["needs"]
        for name, amount in items_in(text):
            add(name, _rounded(values, row, index, amount) if amount else 1, "needs")
    return [Need(*need) for need in needs.items()]


def items_in(text: str) -> Iterator[tuple[str, str]]:
    """Each name in a list such as "Fitters: 2, Crane", with its amount if it has one."""
    for item in split_list(text):
        name, colon, amount = (part.strip() for part in item.rpartition(":"))
        yield (name, amount) if colon and is_quantity(amount) else (item, "")


def _rounded(values: Values, row: Row, index: int, part: str | None = None) -> float:
    """Downward, so that one person can tend three machines that each need a third."""
    cell = row.cells[index] if part is None else part
    if isinstance(cell, str) and (share := re.fullmatch(r"(\d{1,3})/([1-9]\d?)", cell)):
        amount = Fraction(int(share[1]), int(share[2]))
    elif isinstance(cell, str) and cell.endswith("%"):
        amount = values.amount(row, index, cell[:-1].strip()) / 100
    else:
        amount = values.amount(row, index, cell)
    return plain(math.floor(amount * 10**6) / 10**6)


def match_needs(draft: Draft) -> None:
    """Spell each need as its resource is spelled. With no table of crews, none limits the plan."""
    if not draft.needed_at:
        return
    known, spelled = Names(draft.resources), {}
    with Problems() as problems:
        for name, place in draft.needed_at.items():
            spelled[name] = known.find(name)
            if draft.resources and not spelled[name] and name not in draft.optional_needs:
                with problems.noted():
                    raise InputError(
                        f"{place}: the crews have no {quoted(name)}{known.hint(name)}; correct the"
                        " cell, or add a row for it"
                    )
    if unlisted := [name for name in spelled if not spelled[name]]:
        draft.warn(
            f"{draft.needed_at[unlisted[0]]}: nothing says how many there are of"
            f" {listed(unlisted)}, so they do not limit the plan. List them in a table of crews,"
            " with --crews FILE"
        )

    def matched(needs: Sequence[Need]) -> list[Need]:
        named = ((spelled.get(need.resource, need.resource), need.amount) for need in needs)
        return [Need(name, amount) for name, amount in named if name]

    if any(name != found for name, found in spelled.items()):
        for name, machine in draft.machines.items():
            draft.machines[name] = replace(machine, needs=matched(machine.needs))
        for index, job in enumerate(draft.jobs):
            steps = [replace(step, needs=matched(step.needs)) for step in job.operations]
            draft.jobs[index] = replace(job, operations=steps)


def move_needs_to_machines(draft: Draft) -> bool:
    """Work pauses while its machine's crew is away, but not while its own is.

    So a crew that keeps hours, and that all of a machine's work needs, can become the machine's.
    Returns whether there was any.
    """
    steps = [step for job in draft.jobs for step in job.operations]
    timed = {name for name, crew in draft.resources.items() if crew.shifts or crew.overrides}
    common: dict[str, dict[str, float]] = {}
    for step in steps:
        own = {name: amount for name, amount in step.needs if name in timed}
        for machine in step.options:
            so_far = common.get(machine, own)
            common[machine] = {name: min(so_far[name], own[name]) for name in so_far.keys() & own}
    # An operation must keep the same rest of its need on each machine that can run it.
    while odd := [step for step in steps if _differ([common[m] for m in step.options])]:
        common |= {machine: {} for step in odd for machine in step.options}
    for name, moved in common.items():
        if moved:
            needs = Counter(dict(draft.machines[name].needs)) + Counter(moved)
            whole = list(starmap(Need, sorted(needs.items())))
            draft.machines[name] = replace(draft.machines[name], needs=whole)
            draft.details.append(f"{quoted(name)} works only while {listed(sorted(moved))} do")

    def relieved(step: Operation) -> Operation:
        rest = Counter(dict(step.needs)) - Counter(common[next(iter(step.options))])
        return replace(step, needs=[Need(name, round(amount, 6)) for name, amount in rest.items()])

    draft.jobs = [
        replace(job, operations=list(map(relieved, job.operations))) for job in draft.jobs
    ]
    return any(common.values())


def _differ(needs: list[dict[str, float]]) -> bool:
    return any(each != needs[0] for each in needs)
