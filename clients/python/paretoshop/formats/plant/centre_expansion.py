"""Expanding work centres: in a table of operations, the name of one stands for its machines."""

from dataclasses import replace

from paretoshop.errors import InputError
from paretoshop.formats.norms import Timing
from paretoshop.formats.plant.centres import Centres
from paretoshop.formats.tables.problems import Problems


def expand_work_centres(centres: Centres) -> None:
    draft = centres.draft
    strangers = [
        name
        for name, machine in draft.machines.items()
        if name not in centres.listed and not machine.unlimited
    ]
    # A workbook's sheet of machines need not be complete.
    if not draft.options.get("work_centres"):
        strangers = [name for name in strangers if centres.find(name)]
    has_speeds = any(
        speed != 1 for (centre, name), speed in centres.speeds.items() if centre == name
    )
    if not (strangers or has_speeds):
        if set(centres.speeds.values()) - {1}:
            draft.warn(
                f"{centres.sources}: the speeds were not used, as the operations give each"
                " machine's own time"
            )
        return
    centres.count_options()
    with Problems() as problems:
        for index, job in enumerate(draft.jobs):
            operations = list(job.operations)
            for step, operation in enumerate(operations):
                with problems.noted():
                    given = draft.timing_of(job.name, operation)
                    timing = _expanded(centres, given, draft.places[index, step], strangers)
                    if timing.options != operation.options or timing.norms != given.norms:
                        operations[step] = timing.applied_to(operation)
            draft.jobs[index] = replace(job, operations=operations)
    for name in strangers:
        del draft.machines[name]


def _expanded(centres: Centres, given: Timing, place: str, strangers: list[str]) -> Timing:
    timing = Timing(given.unit, given.pieces, given.ordered)
    for name, time in given.options.items():
        # A row gives its machine's own time, but an alternative only borrows that.
        is_scaled = name in centres.members or (name in given.alternatives and centres.find(name))
        if name not in strangers and (not is_scaled or centres.draft.machines[name].unlimited):
            timing.options[name] = time
            if name in given.norms:
                timing.norms[name] = given.norms[name]
            continue
        if not (machines := centres.find(name)):
            raise InputError(f"{place}: {centres.unknown(name)}")
        norm = given.norm_on(name)
        for machine, speed in machines.items():
            # A machine of both the operation's own centre and another keeps its own time.
            if machine not in timing.options or name not in given.alternatives:
                timing.put(machine, norm.at_speed(speed))
    return timing
