"""Working times and capacities, laid out so that a kernel finds a time's window at one look."""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.data import NEVER, RESOURCE, WINDOW, Array, Kind

# Periods are written out about as far as a schedule reaches, which spares a look-up its division.
_MOST_WRITTEN_OUT = 1024
_BUCKETS_PER_WINDOW = 8
_GUARD = 2**62


class Cycle(NamedTuple):
    """Windows as (open, close, capacity). Those from `first` on repeat, if there is a `period`.

    Equal cycles share their windows, unless each has an `owner`.
    """

    windows: tuple[tuple[int, int, int], ...]
    first: int
    period: int
    owner: int | None = None


def lay_out(cycles: list[Cycle], reach: int) -> tuple[Array, Array, Array]:
    """A cumulative resource for each cycle, and the windows and buckets that they share."""
    packed: dict[Cycle, tuple[int, ...]] = {}
    windows, buckets = [], []
    window_count = bucket_count = 0
    for cycle in dict.fromkeys(cycles):
        own, repeating = _written_out(cycle, reach)
        last = int(own["close" if cycle.period else "open"][-1])
        shift = (last // (_BUCKETS_PER_WINDOW * len(own))).bit_length()
        edges = np.arange((last >> shift) + 1) << shift
        found = np.minimum(np.searchsorted(own["close"], edges, "right"), len(own) - 1)
        stop, cycle_work = window_count + len(own), (own["close"] - own["open"])[-repeating:].sum()
        packed[cycle] = (
            *(window_count, stop - repeating, stop, bucket_count, len(edges) - 1, shift),
            *(last if cycle.period else 4 * NEVER, cycle.period, cycle_work),
        )
        windows.append(own)
        buckets.append((found + window_count).astype(np.uint32))
        window_count, bucket_count = stop, bucket_count + len(edges)
    rows = [(*packed[cycle], _GUARD, 0, Kind.CUMULATIVE, False) for cycle in cycles]
    return np.array(rows, RESOURCE), np.concatenate(windows), np.concatenate(buckets)


def repeated(given: Array, repeating: int, period: int, times: int) -> Array:
    """Rows of (open, close, capacity), and then the last `repeating` so many times more."""
    shifts = period * np.arange(1, times + 1)[:, None, None] * np.array([1, 1, 0])
    return np.concatenate([given, (given[-repeating:] + shifts).reshape(-1, 3)])


def _written_out(cycle: Cycle, reach: int) -> tuple[Array, int]:
    """The windows up to about `reach`, and how many of them, at the end, repeat."""
    given, repeating = np.array(cycle.windows, np.int64), len(cycle.windows) - cycle.first
    periods = min(reach // cycle.period + 1, _MOST_WRITTEN_OUT // repeating) if cycle.period else 0
    rows = repeated(given, repeating, cycle.period, periods)
    windows = np.zeros(len(rows), WINDOW)
    windows["open"], windows["close"], windows["capacity"] = rows.T
    windows["worked"][1:] = (rows[:-1, 1] - rows[:-1, 0]).cumsum()
    if not cycle.period:
        windows["close"][-1] = 4 * NEVER
    return windows, repeating
