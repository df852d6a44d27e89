"""People and the needs of setups, packed into the engine's arrays."""

from typing import NamedTuple

import numpy as np

from paretoshop.errors import InputError
from paretoshop.shop.calendar import ShopCalendar
from paretoshop.shop.working_time import common_cycle
from paretoshop_services.codec.phases import PhaseTable, Seating
from paretoshop_services.engine.data import (
    LONGEST_SETUP,
    NEED,
    PHASE,
    POSTS,
    RUNNING,
    SETTING_UP,
    SKILL,
    Array,
    spread,
)

_MOST_POSTS = 5_000_000
# Work is rounded up by at most this factor, so that few lengths of it need their stretches counted.
_ROUNDING = 1.1


class Crews(NamedTuple):
    """These fields of `ShopArrays`."""

    phases: Array
    phase_needs: Array
    seats: Array
    skills: Array
    able: Array
    has_skill: Array
    posts: Array
    planned_staff: Array
    longest_setups: Array
    has_crews: bool


def pack_crews(
    calendar: ShopCalendar, table: PhaseTable, operations: Array, modes: Array, work: Array
) -> tuple[Crews, Array]:
    """With nobody planned. And for each resource, how often crews can change its use.

    `work` has a row for each phase of a mode, with the longest that it can be.
    """
    phases, seats = np.array(table.rows, PHASE), np.array(table.seats, np.uint32)
    needs, resources = np.array(table.needs.rows, NEED), len(calendar.working_time)
    resources += len(calendar.capacity)
    has_skill = np.zeros((len(table.skills), resources), bool)
    for skill, number in table.skills.items():
        has_skill[number, [table.needs.numbers[n] for n in calendar.workforce.able[skill]]] = True
    if not modes["has_crew"].any():
        kinds = SKILL, np.uint32, POSTS, np.uint16, LONGEST_SETUP
        skills, able, posts, staff, setups = (np.zeros(0, kind) for kind in kinds)
        crews = Crews(phases, needs, seats, skills, able, has_skill, posts, staff, setups, False)
        return crews, np.zeros(resources, np.int64)

    own = modes["phases"] + np.array([[SETTING_UP], [RUNNING]])
    seat_counts = (phases["seat_stop"] - phases["first_seat"]).astype(np.int64)
    holds = seat_counts > 0
    holds[SETTING_UP::2] |= (phases["need_stop"] > phases["first_need"])[SETTING_UP::2]
    stretches = np.zeros(own.shape, np.int64)
    for seating, numbers in _alike(table.seatings, holds):
        users = np.isin(own, numbers) & (work > 0)
        stretches[users] = _most_stretches(seating, work[users])
    posts = _pack_posts(operations, stretches * seat_counts[own])

    # An operation takes only one of its modes, so those of a phase overstate it.
    load = np.bincount(own.ravel(), stretches.ravel(), len(phases))
    steps = np.zeros(resources)
    users, rows = spread(phases["first_need"], phases["need_stop"])
    np.add.at(steps, needs["resource"][rows], load[users] * (users % 2 == SETTING_UP))
    users, rows = spread(phases["first_seat"], phases["seat_stop"])
    steps += np.bincount(seats[rows], load[users], len(has_skill)) @ has_skill
    firsts = operations["first_mode"].astype(np.intp)
    steps = 2 * steps.clip(max=np.maximum.reduceat(stretches.sum(axis=0), firsts).sum())

    # A setup's named needs are also held in overtime, which cuts it into more stretches.
    setups = phases[SETTING_UP::2]
    in_setups = needs["resource"][spread(setups["first_need"], setups["need_stop"])[1]]
    if windows := sum(
        len(s.gains) + len(s.time.windows) * (s.time is not s.staffed) for s in table.seatings
    ):
        steps[in_setups] += 2 * (windows + 2 * len(operations))
    shares = work / np.diff(firsts, append=len(modes)).repeat(np.diff(firsts, append=len(modes)))
    load = np.bincount(own.ravel(), shares.ravel(), len(phases))
    skills, able = _pack_skills(has_skill, np.bincount(seats[rows], load[users], len(has_skill)))
    staff = np.zeros(posts["stop"][-1], np.uint16)
    setups = _longest_setups(phases[own[SETTING_UP]], work[SETTING_UP] * holds[own[SETTING_UP]])
    crews = Crews(
        phases, needs, seats, skills, able, has_skill, posts, staff, setups, has_crews=True
    )
    return crews, steps.astype(np.int64)


def _alike(seatings: list[Seating], wanted: Array) -> list[tuple[Seating, list[int]]]:
    """The numbers of the wanted phases, grouped by their calendars."""
    groups: dict[tuple[int, int], tuple[Seating, list[int]]] = {}
    for number in np.flatnonzero(wanted).tolist():
        seating = seatings[number]
        groups.setdefault((id(seating.staffed), id(seating.shifts)), (seating, []))[1].append(
            number
        )
    return list(groups.values())


def _most_stretches(seating: Seating, work: Array) -> Array:
    """Into how many parts breaks and changes of shift can cut each of these amounts of work."""
    time, shifts = seating.staffed, seating.shifts
    settled, period = common_cycle(time, [(shifts, 1)] if shifts else [])
    horizon = settled + 2 * period + 1
    cuts = [0, horizon] if shifts is None else [since for since, *_ in shifts.between(0, horizon)]
    cuts += (opening for opening, _ in time.windows_between(0, horizon))
    # On the phase's own clock, the times at which a part begins.
    begins = np.unique([time.worked(cut) for cut in cuts if cut < horizon])
    if not (time.period or (shifts and shifts.period)):
        cycles, rest, in_a_cycle = np.zeros_like(work), work, 0
    else:
        first, stop = time.worked(settled + 1), time.worked(settled + 1 + period)
        in_a_cycle = int(((first <= begins) & (begins < stop)).sum())
        cycles, rest = np.divmod(work, stop - first)
        # What begins among the dated windows may lie wholly there.
        rest = np.minimum(work, rest + first)
        begins = np.concatenate([begins, begins[begins >= stop] + stop - first])
    rounded = np.ceil(_ROUNDING ** np.ceil(np.log(rest.clip(1)) / np.log(_ROUNDING))) + 1
    lengths, which = np.unique(rounded.astype(np.int64), return_inverse=True)
    places = np.arange(1, len(begins))
    met = [(np.searchsorted(begins, begins[1:] + n) - places).max(initial=0) for n in lengths]
    stretches: Array = 1 + np.array(met, np.int64)[which] + cycles * in_a_cycle
    return stretches


def _pack_posts(operations: Array, counts: Array) -> Array:
    """`counts` has a row for each phase, with the most posts of each mode."""
    setting_up, running = np.maximum.reduceat(counts, operations["first_mode"].astype(np.intp), 1)
    stops = (setting_up + running).cumsum()
    if stops[-1] > _MOST_POSTS:
        raise InputError(
            f"the work could pass from one person to another over {_MOST_POSTS:,} times:"
            " check the unit of its durations, and of the shifts",
            field="jobs",
        )
    posts = np.zeros(len(operations), POSTS)
    posts["first"], posts["first_running"] = stops - running - setting_up, stops - running
    posts["stop"] = stops
    return posts


def _pack_skills(has_skill: Array, demand: Array) -> tuple[Array, Array]:
    """A person is needed by an even share of the `demand` for each of their skills."""
    heads = has_skill.sum(axis=1)
    by_need = np.argsort((demand / heads) @ has_skill, kind="stable")
    skills = np.zeros(len(heads), SKILL)
    skills["first"], skills["stop"] = heads.cumsum() - heads, heads.cumsum()
    return skills, by_need[np.nonzero(has_skill[:, by_need])[1]].astype(np.uint32)


def _longest_setups(phases: Array, work: Array) -> Array:
    calendars, which = np.unique(phases["calendar"], return_inverse=True)
    setups = np.zeros(len(calendars), LONGEST_SETUP)
    setups["calendar"] = calendars
    np.maximum.at(setups["work"], which, work)
    found: Array = setups[setups["work"] > 0]
    return found
