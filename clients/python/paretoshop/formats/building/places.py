"""Where the operation in a row of routings can be done: on which machines, or outside."""

import re
from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from paretoshop.formats.building.centres import Centres, Speeds
from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Column, Columns
from paretoshop.formats.names import loose
from paretoshop.formats.norms import Time
from paretoshop.formats.notation.cell import damage_in, is_zero, tick_of
from paretoshop.formats.notation.lists import split_list
from paretoshop.formats.schema import RUNS
from paretoshop.formats.wording import listed, quoted
from paretoshop.shop.model import CapacityWindow, Machine, Need, Resource, Shifts

OUTSIDE_MARK = " (outside)"
_JOINT = re.compile(r" (?:and|with|und|mit|et|y) |[+&]", re.IGNORECASE)


class Spot(NamedTuple):
    """Machines with one setup and teardown of their own, for the row's `name`th name.

    The row's alternatives have no `name`.
    """

    speeds: Speeds
    name: int | None
    setup: Time
    teardown: Time


class Where(NamedTuple):
    """`held` are the other machines that the operation occupies."""

    names: list[str]
    spots: list[Spot]
    is_outside: bool
    held: list[str]


class Places:
    """A routing's times are for a machine of standard speed, and each of its names is a centre.

    A table of operations `is_flat`: it names machines, and gives each its own time.
    """

    def __init__(self, columns: Columns, centres: Centres) -> None:
        self.columns, self.centres, self.draft = columns, centres, centres.draft
        self.is_flat = columns.kind == "operations"
        self.held: dict[str, None] = {}
        """The machines and people that an operation on another machine needs."""
        indexes = columns.indexes("machine", "work_centre", "alternative")
        texts = [text for index in indexes for text in sorted(columns.distinct(index))]
        alone = {*texts, *centres.members, *self.draft.machines}
        self._names = {text: self._split(text, alone) for text in texts}
        self._spelled: dict[str, str] = {}
        # A name that is both a machine and its centre is the centre, if the table names centres.
        speeds = {name for (centre, name), s in centres.speeds.items() if centre == name and s != 1}
        unlisted = set(chain(*self._names.values())) - centres.listed.keys()
        self._names_centres = bool(speeds) or any(map(centres.find, unlisted))
        if self.is_flat and not self._names_centres and set(centres.speeds.values()) - {1}:
            message = "the speeds were not used, as the operations give each machine's own time"
            self.draft.warn(f"{centres.sources}: {message}")

    def role_in(self, row: Row) -> str:
        is_named = self.columns.text(row, "machine") not in ("", "-")
        return "machine" if is_named or "work_centre" not in self.columns else "work_centre"

    def is_sent_out(self, row: Row) -> bool:
        """Whether the row is marked as outside work, or has a lead time and no run time."""
        lead, *runs = (is_zero(self.columns.cell(row, role)) for role in ("lead_time", *RUNS))
        return tick_of(self.columns.text(row, "outside")) or (all(runs) and not lead)

    def of(self, row: Row) -> Where:
        columns, centres, role = self.columns, self.centres, self.role_in(row)
        names = self._names.get(text := columns.name(row, role), [])
        is_sent = self.is_sent_out(row)
        is_stranger = centres.is_complete and centres.find(text) is None and not self.is_flat
        if is_stranger and not (is_sent or is_zero(columns.cell(row, "lead_time"))):
            is_sent, cause = True, f"{quoted(text)} is no work centre and has a lead time"
            message = f"{columns.place(row, role)}: {cause}, so it was read as outside work"
            self.draft.warn(message, topic=f"outside {text}")
        if is_sent:
            given = names if self.is_flat else [text] * bool(text)
            names = given or [columns.text(row, "supplier") or "Outside"]
            return Where(names, self._spots(list(map(self._outside, names)), {}), True, [])
        if not names:
            message = "no machine can run the operation, as the row names none; fill it in"
            raise columns.error(row, role, message)
        first, *others = self._joint(names[0]) if len(names) == 1 else names[:1]
        own = [self._find(row, role, name) for name in (first, *names[1:])]
        held = [machine for name in others for machine in self._find(row, role, name)]
        self.held |= dict.fromkeys(held)
        machines = list(chain(*own))
        # What a routing sends to a subcontractor is outside work, whatever else the row says.
        are_unlimited = machines and all(self.draft.machines[m].unlimited for m in machines)
        if are_unlimited and not self.is_flat:
            return Where(
                names,
                self._spots([dict.fromkeys(each, Fraction(1)) for each in own], {}),
                True,
                held,
            )
        if not (spots := self._spots(own, self._alternatives(row, machines))):
            message = f"no machine of {quoted(text)} is in service; name another work centre"
            # Its machine may be one that could not be read, which is then told only once.
            raise centres.faults[0] if centres.faults else columns.error(row, role, message)
        return Where(names, spots, False, held)

    def add_unused(self) -> None:
        """The machines of orders that were not read, which other tables may name all the same."""
        for name in chain(*self._names.values()) if not self.centres.is_complete else ():
            if self.centres.find(name) is None and len(self._joint(name)) == 1:
                self._add(name)

    def _spots(self, own: list[Speeds], others: Speeds) -> list[Spot]:
        alike: dict[tuple[int | None, Time, Time], Speeds] = defaultdict(dict)
        for name, speeds in [*enumerate(own), (None, others)]:
            for machine, speed in speeds.items():
                alike[name, *self.centres.own_times(machine)][machine] = speed
        return [Spot(speeds, *key) for key, speeds in alike.items()]

    def _alternatives(self, row: Row, own: list[str]) -> Speeds:
        others = self.centres.alternatives_to(own)
        for index in self.columns.indexes("alternative"):
            for name in self._names.get(self.columns.name(row, index), ()):
                others |= self._find(row, index, name, is_own=False)
        return {machine: speed for machine, speed in others.items() if machine not in own}

    def _split(self, text: str, alone: set[str]) -> list[str]:
        if text == "-" or damage_in(text):
            return []
        is_whole = self.columns.rules.get("lists") == "whole" or text in self.columns.whole_names
        is_one = is_whole or self.centres.find(text) is not None
        return [text] if is_one else split_list(text, alone)

    def _joint(self, name: str) -> list[str]:
        """The machines of "Crane 1 and Crane 2", if each is known on its own. The first runs it."""
        parts, find = [part.strip() for part in _JOINT.split(name)], self.centres.find
        is_whole = find(name) is not None or self.columns.rules.get("lists") == "whole"
        are_known = all(len(find(part) or [part] * (part in self._names)) == 1 for part in parts)
        return parts if are_known and not is_whole else [name]

    def _find(self, row: Row, column: Column, name: str, *, is_own: bool = True) -> Speeds:
        is_centre = self._names_centres and name in self.centres.members
        if self.is_flat and is_own and name in self.draft.machines and not is_centre:
            return {name: Fraction(1)}
        if (found := self.centres.find(name)) is None and self.centres.is_complete:
            raise self.columns.error(row, column, self.centres.unknown(name))
        return {self._add(name): Fraction(1)} if found is None else found

    def _add(self, name: str) -> str:
        """With no table of them, each work centre is one machine."""
        name = name if self.is_flat else self._spelled.setdefault(loose(name), name)
        self.draft.machines.setdefault(name, Machine(name, work_centre=name * (not self.is_flat)))
        return name

    def _outside(self, name: str) -> Speeds:
        """A work centre to which work is only ever sent is a subcontractor, listed or not."""
        machines, found = self.draft.machines, list(self.centres.find(name) or ())
        if not (found and all(machines[machine].unlimited for machine in found)):
            if name in self._inside:
                found = [self._add(name + OUTSIDE_MARK)]
            found = found or [self._add(name)]
            machines |= {
                m: replace(machines[m], unlimited=True, needs=(), setup_needs=()) for m in found
            }
        return dict.fromkeys(found, Fraction(1))

    @cached_property
    def _inside(self) -> set[str]:
        """The work centres at which some operation takes time."""
        columns = self.columns
        rows = [row for row in columns.body if not self.is_sent_out(row)]
        rows = [row for row in rows if self.is_flat or is_zero(columns.cell(row, "lead_time"))]
        texts = {columns.text(row, role) for row in rows for role in ("work_centre", "machine")}
        return {name for text in texts for name in self._names.get(text, ())}


def share_held_machines(places: Places, draft: Draft) -> None:
    """Each is a resource too, there when the machine is, and needed by the machine's own work."""
    if places.held:
        cause = "these are needed beside a machine, and there was taken to be one of each"
        remedy = "If there are more, give them in --crews"
        draft.warn(f"{places.columns.table.name}: {cause}: {listed(places.held)}. {remedy}")
    for name in places.held:
        machine = draft.machines.get(name, Machine(name))
        shifts = machine.shifts or Shifts(0, ())
        hours = [CapacityWindow(*window, 1) for window in shifts.windows]
        down = [CapacityWindow(*window, 0) for window in machine.downtime]
        resource = Resource(
            name, int(not hours), period=shifts.period, shifts=hours, overrides=down
        )
        draft.resources.setdefault(name, resource)
        if name in draft.machines:
            draft.machines[name] = replace(machine, needs=[*machine.needs, Need(name)])
