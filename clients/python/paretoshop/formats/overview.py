"""Some of a shop's operations in words, as they were understood."""

import re
from collections.abc import Iterator, Mapping, Sequence

from paretoshop.formats.draft import Working
from paretoshop.formats.loads import capacities_of
from paretoshop.formats.wording import amount_of_time
from paretoshop.shop.history import with_options
from paretoshop.shop.model import Job, Need, Operation, Option, Shop
from paretoshop.shop.parts import detailed_options
from paretoshop.shop.words import length, listed

_SAMPLES = 8
_FIRST = 3
_MOST_MACHINES = 4
_NUMBERED = re.compile(r"(.*?)(\d{1,9})")


def sample_operations(shop: Shop, workings: Mapping[tuple[str, str], Working]) -> list[str]:
    """The first few, and then one of each kind that they do not show."""
    outside = {machine.name for machine in shop.machines if machine.unlimited}
    steps = [(job, step) for job in shop.jobs for step in job.operations]
    kinds: dict[object, int] = {}
    for number, (_, step) in enumerate(steps):
        traits: tuple[object, ...] = step.wait, step.after, step.needs, _progress(step)
        traits += detailed_options(step), step.max_wait is not None, step.transfer_share
        traits += step.consumes, step.produces, step.size != 1, step.setup_needs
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
    sent = [o for o in detailed_options(step) if o.machine in outside and o.cost]
    if sent and len(sent) < len(detailed_options(step)):
        inside = with_options(step, lambda option: None if option in sent else option)
        words = (f"or {length(shop, o.duration)} at {o.machine}{_price(shop, o)}" for o in sent)
        return ", ".join([_worded(shop, job, inside, working, outside), *words])
    if options := detailed_options(step):
        work = _options_in_words(shop, options)
    else:
        work = _durations_in_words(shop, step, working, outside)
    setup = f"{amount_of_time(step.setup, '')} + " if step.setup else ""
    clauses = [f"{job.name} {step.name}: {setup}{work}", *map(_need_in_words, step.needs)]
    clauses += (f"set up {_need_in_words(need)}" for need in step.setup_needs)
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
        ways.append(" ".join([work, *map(_need_in_words, option.needs)]) + _price(shop, option))
    if (more := len(options) - _MOST_MACHINES) > 0:
        ways.append(f"{more:,} more")
    return f"({', or '.join(ways)})"


def _price(shop: Shop, option: Option) -> str:
    return f" for {option.cost:,.12g} {shop.currency}".rstrip() if option.cost else ""


def _need_in_words(need: Need) -> str:
    if need.skill:
        return f"with {need.amount:g} skilled in {need.skill}"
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
