"""Who or what is away, where that and not the machine is why work has a break."""

from paretoshop.shop.bookings import Cause, Clash, Slot
from paretoshop.shop.calendar import ShopCalendar
from paretoshop.shop.phases import Phase
from paretoshop.shop.words import listed


def away_in(calendar: ShopCalendar, slot: Slot, clash: Clash) -> str:
    """In words, or nothing if the clash has another cause."""
    mode = slot.mode
    if clash.cause in (Cause.STARTS_IN_BREAK, Cause.RUNS_INTO_BREAK):
        stop = slot.start + mode.running.time.left_at(slot.start)
        return away_at(calendar, mode.machine, mode.running, stop) if stop < slot.end else ""
    if clash.cause is Cause.NO_TIME_FOR_SETUP:
        machine = calendar.working_time[mode.machine]
        for start, end in machine.windows_between(clash.since, slot.start):
            for stop, _ in mode.setting_up.time.breaks_between(start, end):
                return away_at(calendar, mode.machine, mode.setting_up, stop)
    return ""


def away_at(calendar: ShopCalendar, machine: str, phase: Phase, time: int) -> str:
    """A machine's own crew goes unnamed: without it, the machine is down."""
    if calendar.phases.running(machine).time.left_at(time):
        for name, amount in phase.needs.items():
            if calendar.capacity[name].at(time) < amount:
                return f"there is too little of {name!r}"
    if not phase.skills or calendar.workforce.presence(phase.skills, phase.needs).at(time):
        return ""
    skills = listed([*map(repr, phase.skills)])
    if sum(phase.skills.values()) == 1:
        return f"nobody with the skill {skills} is at work"
    return f"too few people with the skill{'s' * (len(phase.skills) > 1)} {skills} are at work"
