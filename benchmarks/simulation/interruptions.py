"""Work that goes on whenever people are free for it, and stands still while they are not."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from benchmarks.simulation.plant import Phase
from benchmarks.simulation.timelines import NOISE, Level, Span


class Booking(NamedTuple):
    level: Level
    start: float
    end: float
    amount: float


def interrupted(
    phase: Phase,
    time: float,
    work: float,
    free: Mapping[str, Level],
    asked: Callable[[str, float], Sequence[str]],
) -> tuple[Span, list[Booking]]:
    """Its span from `time` on, and what it takes. `asked` lists who has a skill, best first."""
    bookings, start = list[Booking](), None
    while work > NOISE:
        time, until = next(phase.time.after(time))
        opens, closes = next(phase.staffed.after(time))
        is_overtime = opens > time + NOISE
        until, moment = min(until, time + work, opens if is_overtime else closes), time + NOISE
        taken, is_met = dict(phase.named), True
        watched = list(taken)
        for skill, amount in () if is_overtime else phase.skilled:
            watched += (able := asked(skill, moment))
            team = [each for each in able if free[each].at(moment) >= 1 + taken.get(each, 0)]
            is_met &= len(team) >= amount
            taken |= {each: 1 + taken.get(each, 0) for each in team[: int(amount)]}
        until = min([until, *(free[name].next_change(moment) for name in watched)])
        if is_met and all(free[name].at(moment) >= each - NOISE for name, each in taken.items()):
            bookings += (Booking(free[name], time, until, each) for name, each in taken.items())
            start, work = time if start is None else start, work - (until - time)
        time = until
    return (time if start is None else start, time), bookings


def book(bookings: Iterable[Booking], sign: int) -> None:
    for level, start, end, amount in bookings:
        level.add(start, end, sign * amount)
