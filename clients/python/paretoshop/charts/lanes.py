"""Spans as a chart draws them, side by side where they overlap."""

from collections.abc import Iterable, Sequence
from heapq import heappop, heappush
from typing import Protocol

from paretoshop.shop.calendar import ShopCalendar
from paretoshop.shop.spans import Span

# More repeats than this are narrower than a pixel at any zoom that people use.
MAX_REPEATS = 20_000
# The rows of a chart share those, but each may have years of shifts.
REPEATS_EACH = 2_000
# A start and an end.
Part = tuple[float, float]


class _Timed(Protocol):
    start: float
    end: float


def parts_of(calendar: ShopCalendar, spans: Iterable[Span]) -> Sequence[Part]:
    units = calendar.units
    return list(spans) if calendar.scale == 1 else [(units(a), units(b)) for a, b in spans]


def give_lanes(bars: Sequence[_Timed], field: str) -> int:
    """Each bar, by its start, gets the first lane that is free. Returns how many are needed."""
    busy: list[tuple[float, int]] = []
    free: list[int] = []
    for bar in bars:
        while busy and busy[0][0] <= bar.start:
            heappush(free, heappop(busy)[1])
        setattr(bar, field, lane := heappop(free) if free else len(busy))
        heappush(busy, (bar.end, lane))
    return max(1, len(busy) + len(free))
