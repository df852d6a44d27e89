"""Where a schedule takes more of a material than there is."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from operator import itemgetter

from paretoshop.checking.calendars import Ticks
from paretoshop.checking.exact import ExactShop, fraction_of
from paretoshop.checking.queues import Task

# At one time, things happen in this order. Work that has begun has had its materials, so at the
# present the books are put right if they show less than nothing.
_PAST, _COUNT, _ADDED, _TAKEN = range(4)
_Event = tuple[Ticks, int, Fraction, Task | None]


def stock_faults(exact: ExactShop, tasks: Iterable[Task]) -> Iterator[tuple[Task, str]]:
    now, events = exact.now, dict[str, list[_Event]]()
    for material in exact.shop.materials:
        own = events[material.name] = [(now, _PAST, fraction_of(material.stock), None)]
        own.append((now, _COUNT, Fraction(), None))
        own += [
            (max(now, exact.ticks(r.time)), _PAST, fraction_of(r.quantity), None)
            for r in material.receipts
        ]
    for task in tasks:
        step = task.step
        taken = (now, _PAST) if step.has_begun else (task.start, _TAKEN)
        added = max(now, task.end + step.wait), _PAST if step.has_begun else _ADDED
        for name, quantity in step.operation.consumes:
            events[name].append((*taken, -fraction_of(quantity), task))
        for name, quantity in step.operation.produces:
            events[name].append((*added, fraction_of(quantity), task))
    for name, own in events.items():
        level = Fraction()
        for _, turn, change, mover in sorted(own, key=itemgetter(0, 1)):
            level = max(level, Fraction()) if turn == _COUNT else level + change
            if mover and turn == _TAKEN and change and level < 0:
                there = max(0, float(level - change))
                taking = f"at {mover.row.start} it takes {float(-change):g} of {name!r}"
                yield mover, f"{taking}, but there is {there:g}"
