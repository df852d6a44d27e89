"""Load against capacity, before there is a plan: for each work centre, crew and skill."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from paretoshop.shop.calendar import calendar_of
from paretoshop.shop.capacity import Capacity
from paretoshop.shop.model import Need, Operation, Shop
from paretoshop.shop.parts import detailed_options
from paretoshop.shop.ticks import plain

# A machine, a duration, a setup and needs.
_Way = tuple[str, float, float, Sequence[Need]]


def capacities_of(shop: Shop) -> dict[str, float]:
    return {each.name: each.batch_capacity for each in shop.machines if each.batch_capacity}


def own_time(step: Operation, time: float, capacity: float | None) -> float:
    """In an oven, its share of a load that is full."""
    return time * min(1, step.size / capacity) if capacity else time


def loads(shop: Shop) -> dict[str, Any]:
    """Each work centre's, crew's and skill's work, and its working time until the last due date.

    An operation counts for the centre that it names first, in equal shares for its options there.
    An oven's loads count as full. A person's time counts in full for each of their skills.
    """
    machines = {machine.name: machine for machine in shop.machines if not machine.unlimited}
    centres: dict[str, list[str]] = defaultdict(list)
    for name, machine in machines.items():
        centres[machine.work_centre or name].append(name)
    until = max((job.due for job in shop.jobs if job.due is not None), default=shop.now)
    if until <= shop.now and not any(machine.work_centre for machine in machines.values()):
        return {"load_until": None, "loads": []}
    work: dict[tuple[str, str], float] = defaultdict(float)

    def add(needs: Iterable[Need], time: float) -> None:
        for need in needs:
            work["skill" if need.skill else "resource", need.skill or need.resource] += (
                time * need.amount
            )

    running, setting_up = dict.fromkeys(machines, 0.0), dict.fromkeys(machines, 0.0)
    centre_of = {name: machine.work_centre for name, machine in machines.items()}
    ovens = capacities_of(shop)
    is_uniform = len(machines) == len(shop.machines) and len(set(centre_of.values())) == 1
    for step in (step for job in shop.jobs for step in job.operations):
        is_any = is_uniform and not step.pinned_machine
        options = step.options if is_any else _likely(step, centre_of)
        ways = _ways(step, options)
        count = len(ways)
        for name, duration, setup, needs in ways:
            running[name] += own_time(step, share := duration / count, ovens.get(name))
            if setup:
                setting_up[name] += setup / count
                add(step.setup_needs, setup / count)
            if needs:
                add(needs, share)
    for name, machine in machines.items():
        work["work_centre", machine.work_centre or name] += running[name] + setting_up[name]
        add(() if machine.unattended else machine.needs, running[name])
        add(machine.setup_needs, setting_up[name])
    calendar = calendar_of(shop)
    span = calendar.ticks(shop.now), calendar.ticks(until)
    present = {
        name: _total(capacity, *span) / calendar.amount_scale
        for name, capacity in calendar.capacity.items()
    }
    capacities: dict[tuple[str, str], float] = {
        ("work_centre", centre): sum(
            calendar.working_time[name].work_between(*span) for name in names
        )
        for centre, names in centres.items()
    }
    for resource in shop.resources:
        if not resource.skills or ("resource", resource.name) in work:
            capacities["resource", resource.name] = present[resource.name]
    for skill, people in calendar.workforce.able.items():
        capacities["skill", skill] = sum(present[name] for name in people)
    rows = [
        {
            "name": name,
            "kind": kind,
            "machines": len(centres[name]) if kind == "work_centre" else 0,
            **({"people": len(calendar.workforce.able[name])} if kind == "skill" else {}),
            "load": plain(round(work[kind, name], 6)),
            "capacity": plain(round(ticks / calendar.scale, 6)) if until > shop.now else None,
        }
        for (kind, name), ticks in capacities.items()
    ]
    return {"load_until": until if until > shop.now else None, "loads": rows}


def _likely(step: Operation, centre_of: Mapping[str, str]) -> list[str]:
    names = [step.pinned_machine] if step.pinned_machine else list(step.options)
    if (centre := centre_of.get(names[0])) is None:
        return []
    return [name for name in names if centre_of.get(name) == centre]


def _ways(step: Operation, machines: Collection[str]) -> list[_Way]:
    """Its options on these machines, each with the operation's own setup and needs added."""
    if not (options := detailed_options(step)):
        return [(name, step.options[name], step.setup, step.needs) for name in machines]
    return [
        (option.machine, option.duration, step.setup + option.setup, (*step.needs, *option.needs))
        for index, option in enumerate(options)
        if option.machine in machines and step.pinned_option in (None, index)
    ]


def _total(capacity: Capacity, start: int, end: int) -> int:
    """Whole periods are counted at once, as a due date may lie centuries ahead."""

    def within(since: int, until: int) -> int:
        return sum((b - a) * amount for a, b, amount in capacity.between(since, until))

    settled, period = max(start, capacity.cycle_start), capacity.period
    cycles = max(0, end - settled) // period if period else 0
    return within(start, end - cycles * period) + cycles * within(settled, settled + period)
