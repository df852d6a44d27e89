"""In a table of operations, letting the name of a work centre stand for its machines."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from paretoshop.errors import InputError
from paretoshop.formats.plant.centres import Centres
from paretoshop.formats.tables.problems import Problems
from paretoshop.shop.ticks import exact, rounded_up


def spread_over_machines(centres: Centres) -> None:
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
                    options = _spread(
                        centres, operation.options, draft.places[index, step], strangers
                    )
                    operations[step] = replace(operation, options=options)
            draft.jobs[index] = replace(job, operations=operations)
    for name in strangers:
        del draft.machines[name]


def _spread(
    centres: Centres, given: Mapping[str, float], place: str, strangers: list[str]
) -> dict[str, float]:
    options = {}
    for name, time in given.items():
        if name not in strangers and (
            name not in centres.members or centres.draft.machines[name].unlimited
        ):
            options[name] = time
            continue
        if not (machines := centres.find(name)):
            raise InputError(f"{place}: {centres.unknown(name)}")
        for machine, speed in machines.items():
            options[machine] = rounded_up((exact(time) or Fraction(0)) / speed, centres.draft.unit)
    return options
