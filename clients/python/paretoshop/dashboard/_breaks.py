"""When a machine rests, within the span of time that a chart shows."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator

from paretoshop.model import Machine, Shifts, Window

# More repeats than this are narrower than a pixel at any zoom that people use.
_MAX_SHIFT_WINDOWS = 20_000
# Sums of decimal times carry rounding noise, far below the finest time that a shop can have.
NOISE = 1e-7


def breaks_within(machine: Machine, span: Window) -> list[Window]:
    """The machine's downtime and its time off shift: sorted, merged and cut to the span."""
    off_shift = _gaps(_on_shift(machine.shifts, span), span) if machine.shifts else []
    working = _gaps(sorted([*machine.downtime, *off_shift]), span)
    return _gaps(working, span)


def working_parts(breaks: list[Window], span: Window) -> list[Window]:
    """What is left of a span once the sorted, merged breaks are taken out."""
    if not breaks:
        return [span] if span.end > span.start + NOISE else []
    first = bisect_right(breaks, span.start, key=lambda window: window.end)
    return _gaps((breaks[index] for index in range(first, len(breaks))), span)


def _on_shift(shifts: Shifts, span: Window) -> Iterator[Window]:
    # A window may run over into the next period, so start early enough to catch it.
    first = math.floor((span.start - max(end for _, end in shifts.windows)) / shifts.period)
    last = math.ceil((span.end - min(start for start, _ in shifts.windows)) / shifts.period)
    if (last - first) * len(shifts.windows) > _MAX_SHIFT_WINDOWS:
        return iter([span])
    offsets = (repeat * shifts.period for repeat in range(first, last + 1))
    windows = (Window(at + start, at + end) for at in offsets for start, end in shifts.windows)
    return iter(sorted(windows))


def _gaps(windows: Iterable[Window], span: Window) -> list[Window]:
    """The parts of a span that no window covers. The windows are sorted by their start."""
    gaps, time = [], span.start
    for start, end in windows:
        if start >= span.end:
            break
        if start > time + NOISE:
            gaps.append(Window(time, start))
        time = max(time, end)
    if span.end > time + NOISE:
        gaps.append(Window(time, span.end))
    return gaps
