"""A shop at a glance: some operations as they were understood, and load against capacity."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from paretoshop.formats.draft import Working
from paretoshop.formats.wording import amount_of_time
from paretoshop.shop.calendar import calendar_of
from paretoshop.shop.capacity import Capacity
from paretoshop.shop.model import Job, Need, Operation, Option, Shop
from paretoshop.shop.parts import detailed_options
from paretoshop.shop.ticks import plain
from paretoshop.shop.words import length, listed

_SAMPLES = 8
_FIRST = 3
_MOST_MACHINES = 4
_NUMBERED = re.compile(r"(.*?)(\d{1,9})")
# A machine, a duration, a setup and needs.
_Way = tuple[str, float, float, Sequence[Need]]


def sample_operations(shop: Shop, workings: Mapping[tuple[str, str], Working]) -> list[str]:
    """The first few, and then one of each kind that they do not show."""
    outside = {machine.name for machine in shop.machines if machine.unlimited}
    steps = [(job, step) for job in shop.jobs for step in job.operations]
    kinds: dict[object, int] = {}
    for number, (_, step) in enumerate(steps):
        traits: tuple[object, ...] = step.wait, step.after, step.needs, _progress(step)
        traits += detailed_options(step), step.max_wait is not None, step.transfer_share
        traits += step.consumes, step.produces, step.size != 1
        varies = len(set(step.options.values())) > 1
        given = tuple(map(bool, traits)) if any(traits) else ()
        kinds.setdefault((outside.isdisjoint(step.options), varies, given), number)
    picked = sorted({*range(min(_FIRST, len(steps))), *kinds.values()})[:_SAMPLES]
    return [
        _worded(shop, job, step, _working(shop, workings.get((job.name, step.name))), outside)
        for job, step in map(steps.__getitem__, picked)
    ]


def _working(shop: Shop, working: Working | None) -> str:
    if working is None:
        return ""
    pieces, each, left = working
    share = "" if left == 1 else f"{float(left):.0%} of "
    return f"{share}{float(pieces):.12g} \N{MULTIPLICATION SIGN} {amount_of_time(each, shop.unit)}"


def _worded(shop: Shop, job: Job, step: Operation, working: str, outside: set[str]) -> str:
    if options := detailed_options(step):
        work = _options_in_words(shop, options)
    else:
        work = _durations_in_words(shop, step, working, outside)
    setup = f"{amount_of_time(step.setup, '')} + " if step.setup else ""
    clauses = [f"{job.name} {step.name}: {setup}{work}", *map(_need_in_words, step.needs)]
    clauses += [f"then waits {length(shop, step.wait)}"] * bool(step.wait)
    clauses += ["after " + " and ".join(link.job for link in step.after)] * bool(step.after)
    clauses += _flow_in_words(shop, job, step)
    if progress := _progress(step):
        clauses.append(f"{progress} on {step.pinned_machine}" if step.pinned_machine else progress)
    return ", ".join(clauses)


def _flow_in_words(shop: Shop, job: Job, step: Operation) -> Iterator[str]:
    if not capacities_of(shop).keys().isdisjoint(step.options):
        yield f"as {step.size:,.12g} in a load of {job.family_of(step)}"
    if step.max_wait is not None:
        yield f"starts within {length(shop, step.max_wait)}" if step.max_wait else "starts at once"
    if step.transfer_share:
        yield f"hands on {step.transfer_share:.0%} at a time"
    for verb, amounts in (("takes", step.consumes), ("adds", step.produces)):
        if amounts:
            yield f"{verb} {listed([f'{count:,.12g} {name}' for name, count in amounts])}"


def capacities_of(shop: Shop) -> dict[str, float]:
    return {each.name: each.batch_capacity for each in shop.machines if each.batch_capacity}


def own_time(step: Operation, time: float, capacity: float | None) -> float:
    """In an oven, its share of a load that is full."""
    return time * min(1, step.size / capacity) if capacity else time


def _durations_in_words(shop: Shop, step: Operation, working: str, outside: set[str]) -> str:
    least, most = min(step.options.values()), max(step.options.values())
    is_outside = outside.issuperset(step.options)
    time = length(shop, least) if is_outside else amount_of_time(least, shop.unit)
    if least != most:
        span = f"{amount_of_time(least, '')} to {amount_of_time(most, shop.unit)}"
        time = f"{working} ({span}, by machine)" if working else span
    elif working:
        time = working
    return (
        f"{time} {'outside, at' if is_outside else 'on'} {_machines_in_words(list(step.options))}"
    )


def _options_in_words(shop: Shop, options: Sequence[Option]) -> str:
    """Such as "(6 h on Mill, or 1 + 2 h on Mill with 1 of Jig)"."""
    ways = []
    for option in options[:_MOST_MACHINES]:
        setup = f"{amount_of_time(option.setup, '')} + " if option.setup else ""
        work = f"{setup}{amount_of_time(option.duration, shop.unit)} on {option.machine}"
        ways.append(" ".join([work, *map(_need_in_words, option.needs)]))
    if (more := len(options) - _MOST_MACHINES) > 0:
        ways.append(f"{more:,} more")
    return f"({', or '.join(ways)})"


def _need_in_words(need: Need) -> str:
    return f"with {need.amount:g} of {need.resource}"


def _progress(step: Operation) -> str:
    return step.progress or step.labels.get("progress", "")


def _machines_in_words(names: Sequence[str]) -> str:
    """Such as "LATHE-1 to 4 or MILL-2"."""
    runs: list[list[str]] = []
    for name in names:
        last = _NUMBERED.fullmatch(runs[-1][-1]) if runs else None
        if last and name == f"{last[1]}{int(last[2]) + 1:0{len(last[2])}}":
            runs[-1].append(name)
        else:
            runs.append([name])
    parts = []
    for run in runs:
        last = _NUMBERED.fullmatch(run[-1])
        parts += [f"{run[0]} to {last[2]}"] if len(run) > 2 and last else run
    more = len(parts) - _MOST_MACHINES
    return " or ".join([*parts[:_MOST_MACHINES], *[f"{more:,} more"] * (more > 0)])


def loads(shop: Shop) -> dict[str, Any]:
    """Each work centre's and crew's work, and its working time until the last due date.

    An operation counts for the centre that it names first, in equal shares for its options there.
    An oven's loads count as full.
    """
    machines = {machine.name: machine for machine in shop.machines if not machine.unlimited}
    centres: dict[str, list[str]] = defaultdict(list)
    for name, machine in machines.items():
        centres[machine.work_centre or name].append(name)
    until = max((job.due for job in shop.jobs if job.due is not None), default=shop.now)
    if until <= shop.now and not any(machine.work_centre for machine in machines.values()):
        return {"load_until": None, "loads": []}
    work: dict[tuple[str, str], float] = defaultdict(float)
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
            for resource, amount in needs:
                work["resource", resource] += share * amount
    for name, machine in machines.items():
        work["work_centre", machine.work_centre or name] += running[name] + setting_up[name]
        for resource, amount in machine.needs:
            work["resource", resource] += running[name] * amount
    calendar = calendar_of(shop)
    span = calendar.ticks(shop.now), calendar.ticks(until)
    capacities = {
        ("work_centre", centre): sum(
            calendar.working_time[name].work_between(*span) for name in names
        )
        for centre, names in centres.items()
    } | {
        ("resource", name): _total(capacity, *span) / calendar.amount_scale
        for name, capacity in calendar.capacity.items()
    }
    rows = [
        {
            "name": name,
            "kind": kind,
            "machines": len(centres[name]) if kind == "work_centre" else 0,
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
