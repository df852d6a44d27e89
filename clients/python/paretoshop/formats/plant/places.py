"""Where the operation in a row of routings can be done: on which machines, or outside."""

from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from paretoshop.formats.plant.centres import Centres
from paretoshop.formats.plant.vocabulary import ROUTINGS
from paretoshop.formats.tables.chosen import left_out
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.lists import split_list
from paretoshop.formats.tables.problems import Problems
from paretoshop.formats.tables.progress import is_ticked
from paretoshop.formats.tables.roles import candidates
from paretoshop.formats.tables.statuses import tick_of
from paretoshop.formats.tables.table import Row, text_of
from paretoshop.formats.wording import quoted
from paretoshop.shop.model import Machine

Speeds = dict[str, Fraction]
"""Machines, each with its speed."""


class Places:
    def __init__(self, columns: Columns, centres: Centres) -> None:
        self.columns, self.centres, self.draft = columns, centres, centres.draft
        self.alternatives = self._alternative_columns()

    def _alternative_columns(self) -> list[int]:
        if "alternative" not in self.columns:
            return []
        found = candidates(self.columns.titles, ROUTINGS, "alternative")
        others = set(self.columns.spare()) - left_out(self.columns, self.draft)
        return [self.columns.roles["alternative"], *sorted(i for _, i in found if i in others)]

    def of(self, row: Row, *, has_lead: bool, has_run: bool) -> tuple[Speeds, Speeds]:
        """The row's own machines, and those of its alternatives."""
        columns = self.columns
        role = "machine" if columns.text(row, "machine") not in ("", "-") else "work_centre"
        text = columns.name(row, role)
        outsider = text or columns.text(row, "supplier") or "Outside"
        if is_ticked(columns, row, "outside") or (has_lead and not has_run):
            return self._outside(outsider), {}
        if has_lead and self.centres.sources and self.centres.find(text) is None:
            self.draft.warn(
                f"{columns.place(row, role)}: {quoted(text)} is no work centre and has a lead time,"
                " so it was read as outside work",
                topic=f"outside {text}",
            )
            return self._outside(outsider), {}
        if text in ("", "-"):
            raise columns.error(row, "work_centre", "the row names no work centre; fill it in")
        own: Speeds = {}
        others: Speeds = {}
        with Problems() as problems:
            for speeds, index in (
                (own, columns.roles[role]),
                *((others, i) for i in self.alternatives),
            ):
                for name in self._names(text_of(row.cells[index])):
                    if (found := self.centres.find_or_add(name)) is None:
                        problems.add(columns.error(row, index, self.centres.unknown(name)))
                    speeds.update({m: speed for m, speed in (found or {}).items() if m not in own})
        if own or others:
            return (own, others) if own else (others, own)
        if self.centres.is_sound:
            message = f"no machine of {quoted(text)} is in service; name another work centre"
            raise columns.error(row, role, message)
        # The centre's own row has a problem, which is reported.
        return dict.fromkeys(self.draft.machines, Fraction(1)), {}

    def _names(self, text: str) -> list[str]:
        if text in ("", "-") or self.centres.find(text) is not None:
            return [text] * (text not in ("", "-"))
        return split_list(text, {*self.centres.members, *self.draft.machines})

    def _outside(self, name: str) -> dict[str, Fraction]:
        """A work centre to which work is only ever sent is a subcontractor, listed or not."""
        machines, listed = self.draft.machines, self.centres.find(name)
        if listed and all(machines[machine].unlimited for machine in listed):
            return listed
        if name in self._inside:
            listed, name = None, f"{name} (outside)"
        for machine in listed or [name]:
            plain = machines.get(machine) or Machine(machine, work_centre=name)
            machines[machine] = replace(plain, unlimited=True, needs=())
        return listed or {name: Fraction(1)}

    @cached_property
    def _inside(self) -> set[str]:
        """The work centres at which some operation takes time, and has no lead time."""
        columns = self.columns
        rows = [
            row
            for row in columns.body
            if columns.text(row, "lead_time") in ("", "-", "0")
            and not tick_of(columns.text(row, "outside"))
        ]
        return {columns.text(row, role) for row in rows for role in ("work_centre", "machine")}
