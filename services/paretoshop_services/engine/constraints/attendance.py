"""Starts that must suit two calendars: that of the run, and that of those who see to its start.

An unattended run goes on outside its machine's shifts, but is started in them, or as they end. On
an unbroken machine, the setup lies right before the run, though each may have other breaks.
"""

from typing import Any

from paretoshop_services.engine.constraints.calendar import (
    fit_after,
    is_unbroken,
    may_pause,
    next_working_time,
)
from paretoshop_services.engine.constraints.setup import setup_phase
from paretoshop_services.engine.data import NEVER, ShopArrays
from paretoshop_services.engine.jit import inline, step

# A changeover may be too long ever to fit.
_MOST_TRIES = 2000


@inline
def has_two_calendars(shop: ShopArrays, entry: Any, mode: Any) -> bool:
    if not shop.has_own_calendars or entry.has_begun:
        return False
    if is_unbroken(shop, mode.machine) and setup_phase(shop, mode).calendar != mode.calendar:
        return True
    return bool(shop.stations[mode.machine].is_unattended)


@step
def first_attended_start(shop: ShopArrays, mode: Any, ready: int, setup: int) -> int:
    """From `ready` on, or NEVER."""
    pauses, setup = may_pause(shop, mode.machine), setup * is_unbroken(shop, mode.machine)
    for _ in range(_MOST_TRIES):
        start = ready = fit_after(shop, mode.calendar, ready, mode.duration, pauses)[0]
        if setup:
            calendar = setup_phase(shop, mode).calendar
            ready = fit_after(shop, calendar, max(0, start - setup), setup, False)[1]
        elif mode.duration and (
            not start or next_working_time(shop, mode.machine, start - 1) >= start
        ):
            ready = next_working_time(shop, mode.machine, start)
        if ready == start:
            return start
    return NEVER
