"""The batches of a schedule: the rows with one start on a machine that has a batch capacity."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.shop.network import Network
from paretoshop.shop.ticks import from_ticks, plain


@dataclass(frozen=True, slots=True, eq=False)
class Batch:
    """Batches have a `number` from 1, machine by machine. `members` are numbers in the network.

    The first member stands for the batch in whatever its machine has once, such as the setup. The
    `recipe` is the members' family, and is empty if they have none.
    """

    number: int
    machine: str
    members: Sequence[int]
    recipe: str
    size: float
    capacity: float

    @property
    def fill(self) -> float:
        """Work that has begun is a fact, so this may be above 1."""
        return self.size / self.capacity

    @property
    def text(self) -> str:
        """Such as "Batch 3, recipe Carburise: 75% full (450 of 600)"."""
        name = f"Batch {self.number}" + f", recipe {self.recipe}" * bool(self.recipe)
        return f"{name}: {self.fill:.0%} full ({self.size:,} of {self.capacity:,})"


def batches_in(network: Network, rows: Iterable[ScheduledOperation]) -> list[Batch]:
    """Rows that the shop does not know are in none."""
    calendar = network.calendar
    ovens = {name: place for place, name in enumerate(calendar.batch_capacity)}
    groups: dict[tuple[int, float, int, str], list[tuple[float, int]]] = defaultdict(list)
    for row in rows:
        if row.machine in ovens and (number := network.numbers.get(row[:2])) is not None:
            # What takes no time has a batch to itself, ahead of one that starts then.
            turn = number if row.start == row.end else len(network.operations)
            # Any of the rows may be the one that states the setup.
            groups[ovens[row.machine], row.start, turn, row.machine].append((-row.setup, number))
    batches = []
    for count, ((*_, machine), entries) in enumerate(sorted(groups.items()), 1):
        members = [number for _, number in sorted(entries)]
        recipe = network.operations[members[0]].family or network.jobs[members[0]].family
        parts = sum(calendar.parts(network.operations[number].size) for number in members)
        size = from_ticks(parts, calendar.quantity_scale)
        capacity = plain(network.machines[machine].batch_capacity or 0)
        batches.append(Batch(count, machine, members, recipe, size, capacity))
    return batches
