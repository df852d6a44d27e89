"""The time axis of a chart."""

import math
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from functools import cache

from paretoshop.charts.chart import Chart
from paretoshop.charts.words import figure
from paretoshop.shop.ticks import SECONDS_PER_UNIT

_MOST_TICKS = 10
_DAY = SECONDS_PER_UNIT["days"]
_DATE_STEPS = (1, 5, 15, 60, 300, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200, _DAY, 2 * _DAY)


def clock(chart: Chart, pattern: str = "%a %d %b %Y %H:%M") -> Callable[[float], str]:
    if chart.start is None:
        return figure
    zero, seconds = datetime.fromisoformat(chart.start), SECONDS_PER_UNIT[chart.unit]
    return cache(lambda time: (zero + timedelta(seconds=round(time * seconds))).strftime(pattern))


def ticks(chart: Chart, letters: float) -> Iterator[tuple[float, str]]:
    """Round times with their labels, for an axis that has room for so many letters."""
    start, end = chart.span
    least = (end - start) / _MOST_TICKS
    if chart.start is None:
        # The last label may be moved in from the edge, by up to half its width.
        least = max(least, (end - start) * (1.5 * len(figure(math.ceil(end))) + 2) / letters)
        power = 10 ** math.floor(math.log10(least))
        step, origin = next(n * power for n in (1, 2, 5, 10) if n * power >= least), 0.0
        text = clock(chart)
    else:
        unit, zero = SECONDS_PER_UNIT[chart.unit], datetime.fromisoformat(chart.start)
        weeks = math.ceil(least * unit / (7 * _DAY)) * 7 * _DAY
        seconds = next((step for step in _DATE_STEPS if step >= least * unit), weeks)
        midnight = zero.replace(hour=0, minute=0, second=0, microsecond=0)
        step, origin = seconds / unit, (midnight - zero).total_seconds() / unit
        pattern = "%a %d %b" if seconds >= _DAY else "%d %b %H:%M" if seconds >= 60 else "%H:%M:%S"
        text = clock(chart, pattern)
    for count in range(math.ceil((start - origin) / step), math.floor((end - origin) / step) + 1):
        yield origin + count * step, text(origin + count * step)
