"""The kernels' look-ups in a packed calendar, against the calendar that it was packed from."""

import numpy as np
import pytest

from paretoshop import Job, Machine, Operation, Shifts, Shop
from paretoshop.shop.calendar import ShopCalendar
from paretoshop_services.codec.packing import pack_shop
from paretoshop_services.engine.constraints.calendar import clock_at, earliest_work, latest_work


def drawn_shop(rng):
    period = int(rng.integers(6, 30))
    edges = np.sort(rng.choice(period, 4, replace=False)).tolist()
    shifts = Shifts(period, [edges[:2], edges[2:]]) if rng.random() < 0.8 else None
    downtime = [
        (start, start + int(rng.integers(1, 15))) for start in rng.integers(60, size=2).tolist()
    ]
    return Shop([Job("j", [Operation({"m": 1})])], [Machine("m", shifts=shifts, downtime=downtime)])


@pytest.mark.parametrize("pauses", [True, False])
def test_clocks_and_earliest_and_latest_starts_also_far_past_what_is_written_out(pauses):
    for seed in range(40):
        rng = np.random.default_rng(seed)
        shop = drawn_shop(rng)
        time, arrays = ShopCalendar(shop).working_time["m"], pack_shop(shop).arrays
        # As records with attributes, the compiled functions run as plain Python.
        packed = (
            arrays.windows.view(np.recarray),
            arrays.buckets,
            arrays.machines.view(np.recarray)[0],
        )
        for ready in [*rng.integers(120, size=12).tolist(), *rng.integers(10**6, size=4).tolist()]:
            work = int(rng.integers(1, 90 if pauses else min(time.longest, 90) + 1))
            start = time.earliest_start(ready, work, pauses)
            end = time.end_of_work(start, work)
            assert clock_at(*packed, ready) == time.worked(ready), seed
            assert earliest_work(*packed, ready, work, pauses) == (
                start,
                end,
                time.worked(start),
            ), seed
            latest, worked = latest_work(*packed, end + 5, work, pauses)
            ends = [
                time.end_of_work(time.earliest_start(t, work, pauses), work)
                for t in (latest, latest + 1)
            ]
            assert (ends[0] <= end + 5 < ends[1], worked) == (True, time.worked(latest)), seed
