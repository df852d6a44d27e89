"""Why a row of the earlier plan cannot go as planned. Each gives the reason in words, or none."""

from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.shop.absentees import away_in
from paretoshop.shop.bookings import Bookings, Cause, Clash, Slot
from paretoshop.shop.network import Network
from paretoshop.shop.parts import Operation

_CAUSES = {
    Cause.STARTS_IN_BREAK: "{machine!r} is down at its planned start",
    Cause.RUNS_INTO_BREAK: "{machine!r} goes down under it",
    Cause.MACHINE_TAKEN: "{machine!r} is not ready at its planned start",
    Cause.NO_TIME_FOR_SETUP: "{machine!r} is not ready at its planned start",
    Cause.RESOURCE_SHORT: "there is too little of {resource!r} while it runs",
    Cause.SKILL_SHORT: "nobody with the skill {resource!r} is free to take it over",
}


def in_job(bookings: Bookings, slot: Slot, row: ScheduledOperation) -> str:
    network = bookings.network
    if (awaited := bookings.awaited(slot)) is not None:
        job = network.jobs[awaited]
        is_own = job is network.jobs[slot.number]
        if awaited not in bookings.slots:
            own = "an earlier operation of its job is not done"
            return own if is_own else f"it waits for job {job.name!r}"
        own = "the operation before it in its job ends too late"
        return own if is_own else f"job {job.name!r}, which it follows, is too late"
    if slot.start < network.releases[slot.number]:
        return "its job is released after its planned start"
    if network.shop.transports and slot.start < bookings.arrival(slot):
        return f"its job cannot get to {row.machine!r} by its planned start"
    if not bookings.has_time_for_bound_setup(slot, network.calendar.ticks(row.setup)):
        since = bookings.arrival(slot)
        return _in_words(bookings, slot, Clash(Cause.NO_TIME_FOR_SETUP, slot.start, since=since))
    if slot.start >= network.now and bookings.delays_successor(slot):
        return "an operation that follows it is pinned too early"
    return ""


def in_routing(step: Operation, slot: Slot, network: Network) -> str:
    """`step` is as the export has it. Work that is at a subcontractor stays there."""
    is_out = slot.start < network.now and network.calendar.is_sent_out(slot.mode)
    if slot.end > network.now and not is_out and slot.mode.machine not in step.options:
        return f"{slot.mode.machine!r} can no longer run it"
    if step.pinned_machine not in ("", slot.mode.machine):
        return f"it is pinned to {step.pinned_machine!r}"
    if step.pinned_option not in (None, slot.mode.option):
        return f"it is pinned to option {step.pinned_option}"
    return ""


def in_shop(bookings: Bookings, slot: Slot, row: ScheduledOperation, setup_from: int) -> str:
    clash = _clash(bookings, slot, row, setup_from)
    return _in_words(bookings, slot, clash) if clash else ""


def _in_words(bookings: Bookings, slot: Slot, clash: Clash) -> str:
    words = _CAUSES[clash.cause].format(machine=slot.mode.machine, resource=clash.resource)
    if missing := away_in(bookings.network.calendar, slot, clash):
        is_early = clash.cause is Cause.NO_TIME_FOR_SETUP
        words = f"{missing} {'for its setup' if is_early else 'while it runs'}"
    elif clash.cause is Cause.RESOURCE_SHORT and clash.since < slot.start:
        words = f"there is too little of {clash.resource!r} for its setup"
    was_under_way = slot.start < bookings.network.now
    if was_under_way and clash.cause is Cause.SKILL_SHORT and clash.since > slot.start:
        return f"{words}, so it starts again; report its progress to plan only the rest"
    is_lost = was_under_way and clash.cause is Cause.RUNS_INTO_BREAK
    return f"{words}, so it starts again" if is_lost else words


def _clash(
    bookings: Bookings, slot: Slot, row: ScheduledOperation, setup_from: int
) -> Clash | None:
    clash = bookings.clash(slot, setup_from, surely=False)
    if clash and clash.cause is Cause.NO_TIME_FOR_SETUP:
        setup = bookings.network.calendar.ticks(row.setup)
        if bookings.is_set_up_in_some_order(slot, setup_from, setup):
            return bookings.shortage(slot, surely=False)
    return clash
