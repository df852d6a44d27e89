"""A new order that is made like one the shop has."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from paretoshop.errors import InputError
from paretoshop.shop.history import UNPINNED, with_options
from paretoshop.shop.labels import is_of_promise, names_of_part_and_quantity, says_quantity
from paretoshop.shop.parts import RUNNING, Job, MaterialAmount, Operation, Option, ShopData
from paretoshop.shop.precedence import with_parts
from paretoshop.shop.standard_times import durations_for
from paretoshop.shop.ticks import plain

_QUANTITY_DECIMALS = 4
# Work with no cost at all would not count as sent out.
_CENT = 0.01


def copies(shop: ShopData, model: Job, name: str, quantity: float | None) -> list[Job]:
    """The new order, and copies of the parts that feed the model, in proportion to `quantity`.

    None has the model's dates, so the new order is stored until its own due date.
    """
    family, factor = with_parts(shop, model), 1.0 if quantity is None else _factor(model, quantity)
    names = {job.name: name if job is model else f"{name} {job.name}" for job in family}
    has_families = shop.setups or any(machine.batch_capacity for machine in shop.machines)
    jobs = []
    for job in family:
        if job.operations_done or not all(_is_whole(shop, job, step) for step in job.operations):
            cause = f"the shop holds only what is left of {job.name!r}"
            raise InputError(f"like: {cause}; copy an order that has not started", field="like")
        pieces = job.quantity and plain(round(job.quantity * factor, 9))
        jobs.append(
            Job(
                names[job.name],
                [_copy(shop, step, names, pieces, factor) for step in job.operations],
                weight=job.weight,
                family=job.family or (job.name if has_families else ""),
                labels=_relabelled(job, pieces),
                part=job.part,
                quantity=pieces,
                late_rate=job.late_rate,
                late_penalty=job.late_penalty,
                early_rate=job.early_rate,
            )
        )
    return jobs


def _factor(model: Job, quantity: float) -> float:
    if not model.quantity:
        message = f"quantity: order {model.name!r} has no quantity to count from; leave it out"
        raise InputError(message, field="quantity")
    if not 0 < quantity < math.inf:
        raise InputError(f"quantity: must be above 0, not {quantity}", field="quantity")
    return quantity / model.quantity


def _is_whole(shop: ShopData, job: Job, step: Operation) -> bool:
    """Standard times tell the whole of what is partly done, but not the materials that it has had.

    Running work has lost its setup.
    """
    return not step.progress or bool(
        step.progress != RUNNING and step.standard_times and job.quantity and not shop.materials
    )


def _copy(
    shop: ShopData, step: Operation, names: Mapping[str, str], pieces: float | None, factor: float
) -> Operation:
    # A subcontractor or an oven takes as long for many pieces as for few.
    fixed = {m.name for m in shop.machines if m.unlimited or m.batch_capacity}
    standards: dict[str, float] = {}
    if pieces and (factor != 1 or step.progress):
        standards = durations_for(step.standard_times, step.options, pieces, shop.unit)

    def resized(option: Option) -> Option:
        time, shortest = option.duration, step.options[option.machine]
        standard = standards.get(option.machine)
        if standard is not None and time == shortest:
            time = standard
        elif standard is not None and shortest:
            # A standard time is that of the machine's shortest option. The others keep their ratio.
            time = max(standard, plain(round(time * standard / shortest, 2)))
        elif factor != 1 and option.machine not in fixed:
            time = plain(round(time * factor, 2))
        if option.cost and factor != 1:
            option = replace(option, cost=max(_CENT, plain(round(option.cost * factor, 2))))
        return replace(option, duration=time)

    return replace(
        with_options(step if factor == 1 else _scaled(step, factor), resized),
        after=[link._replace(job=names[link.job]) for link in step.after],
        labels={name: text for name, text in step.labels.items() if text != step.progress},
        progress="",
        planned_machine="",
        planned_option=None,
        planned_start=None,
        planned_staff=(),
        **({} if step.pinned_start is None else UNPINNED),
    )


def _scaled(step: Operation, factor: float) -> Operation:
    """A transfer batch keeps its number of pieces. A size of 1 is none given: it counts orders."""

    def times(quantity: float) -> float:
        return plain(round(quantity * factor, _QUANTITY_DECIMALS))

    def amounts(given: Sequence[MaterialAmount]) -> list[MaterialAmount]:
        return [MaterialAmount(material, times(quantity)) for material, quantity in given]

    share = step.transfer_share
    return replace(
        step,
        size=1 if step.size == 1 else times(step.size),
        consumes=amounts(step.consumes),
        produces=amounts(step.produces),
        transfer_share=min(1, share / factor) if share and share < 1 else share,
    )


def _relabelled(job: Job, pieces: float | None) -> dict[str, str]:
    """No rule reads a label, but people do, so the one that shows the quantity must not lie."""
    labels = {name: text for name, text in job.labels.items() if not is_of_promise(job, name)}
    if pieces != job.quantity:
        showing = [name for name, text in labels.items() if says_quantity(job, text)]
        _, usual = names_of_part_and_quantity(tuple(showing))
        if shown := usual or (len(showing) == 1 and showing[0]):
            labels[shown] = f"{pieces:.10g}"
    return labels
