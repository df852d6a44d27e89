"""The crews, tools and skills that machines and operations need."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

from paretoshop.errors import InputError
from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.values import Values
from paretoshop.formats.names import Names
from paretoshop.formats.notation.lists import split_list
from paretoshop.formats.notation.numbers import is_quantity
from paretoshop.formats.problems import Problems
from paretoshop.formats.wording import listed, quoted
from paretoshop.shop.model import Machine, Need, Operation
from paretoshop.shop.ticks import plain

_User = TypeVar("_User", Machine, Operation)


class _Needs:
    """Those of one row, added up by their resource or their skill."""

    def __init__(self, values: Values, row: Row) -> None:
        self.values, self.row = values, row
        self._amounts: dict[tuple[str, str], float] = {}

    def add(self, name: str, amount: float, role: str) -> None:
        columns, draft, is_skill = self.values.columns, self.values.draft, role.endswith("skill")
        if amount:
            key = ("", name) if is_skill else (name, "")
            self._amounts[key] = self._amounts.get(key, 0) + amount
            places = draft.skills_needed_at if is_skill else draft.needed_at
            places.setdefault(name, columns.place(self.row, role))
        if is_skill and amount % 1:
            raise columns.error(self.row, role, part_of_a_person(amount))

    def add_list(self, role: str, each: float = 1) -> list[str]:
        """Returns the names."""
        values, text = self.values, self.values.columns.text(self.row, role)
        items = list(items_in(text)) if text != "-" else []
        for name, amount in items:
            index = values.columns.roles[role]
            self.add(name, _rounded(values, self.row, index, amount) if amount else each, role)
        return [name for name, _ in items]

    def all(self) -> list[Need]:
        return [Need(name, n, skill=skill) for (name, skill), n in self._amounts.items()]


def needs_in(values: Values, row: Row) -> list[Need]:
    """From a crew or a skill with its operators, a tool, and a list such as "Fitters: 2, Crane"."""
    columns, needs = values.columns, _Needs(values, row)
    crew, skill = (columns.text(row, role) not in ("", "-") for role in ("crew", "skill"))
    people = operators_in(values, row) if crew or skill else None
    if crew:
        needs.add(columns.text(row, "crew"), 1 if people is None else people, "crew")
    needs.add_list("skill", 1 if crew or people is None else people)
    if (tools := columns.text(row, "tool")) not in ("", "-"):
        for tool in split_list(tools):
            needs.add(tool, 1, "tool")
            values.draft.optional_needs.add(tool)
    needs.add_list("needs")
    return needs.all()


def setup_needs_in(values: Values, row: Row) -> list[Need]:
    needs = _Needs(values, row)
    needs.add_list("setup_skill")
    values.draft.optional_needs.update(needs.add_list("setup_crew"))
    return needs.all()


def operators_in(values: Values, row: Row) -> float | None:
    is_counted = values.has(row, "operators")
    return _rounded(values, row, values.columns.roles["operators"]) if is_counted else None


def part_of_a_person(amount: float) -> str:
    return (
        f"{amount:g} people with a skill is no whole number, and one person does one thing at a"
        " time; round it, or name a crew, which can be shared"
    )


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
    """Spell each need as its resource or its skill is spelled. What nobody lists limits nothing."""
    if not (draft.needed_at or draft.skills_needed_at):
        return
    resources = Names(draft.resources)
    skills = Names(skill for each in draft.resources.values() for skill in each.skills)
    spelled: dict[tuple[str, str], tuple[str, str]] = {}
    with Problems() as problems:
        for name, place in draft.needed_at.items():
            found = resources.find(name)
            spelled[name, ""] = found, "" if found else skills.find(name)
            if draft.resources and not any(spelled[name, ""]) and name not in draft.optional_needs:
                cause = f"the crews have no {quoted(name)}{resources.hint(name)}"
                problems.add(InputError(f"{place}: {cause}; correct the cell, or add a row for it"))
        for name, place in draft.skills_needed_at.items():
            spelled["", name] = "", skills.find(name)
            if not skills.find(name):
                cause = f"nobody has the skill {quoted(name)}{skills.hint(name)}"
                remedy = "correct the cell, or give it to somebody in --skills"
                problems.add(InputError(f"{place}: {cause}; {remedy}"))
    if unlisted := [name for (name, _), found in spelled.items() if not any(found)]:
        draft.warn(
            f"{draft.needed_at[unlisted[0]]}: nothing says how many there are of"
            f" {listed(unlisted)}, so they do not limit the plan. List them in a table of crews,"
            " with --crews FILE"
        )

    def matched(needs: Sequence[Need]) -> list[Need]:
        keys = ((need.resource, need.skill) for need in needs)
        pairs = zip((spelled.get(key, key) for key in keys), needs, strict=True)
        return [Need(key[0], need.amount, skill=key[1]) for key, need in pairs if any(key)]

    def respelled(user: _User) -> _User:
        return replace(user, needs=matched(user.needs), setup_needs=matched(user.setup_needs))

    if any(key != found for key, found in spelled.items()):
        draft.machines |= {name: respelled(machine) for name, machine in draft.machines.items()}
        for index, job in enumerate(draft.jobs):
            draft.jobs[index] = replace(job, operations=[respelled(o) for o in job.operations])
