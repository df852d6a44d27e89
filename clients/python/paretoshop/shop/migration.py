"""Shops of format version 2, which kept in labels what version 3 has fields for."""

import re
from dataclasses import replace

from paretoshop.shop.labels import names_of_part_and_quantity
from paretoshop.shop.limits import MAX_NAME_LENGTH
from paretoshop.shop.parts import (
    BEGUN,
    FROZEN,
    PROGRESS_STATES,
    RUNNING,
    AnyShop,
    Job,
    Operation,
    ShopData,
)

# As the reader of that version wrote it. Any other text was a user's own.
PROGRESS_LABEL = re.compile(r"not started|(\d{1,6}) of \d+ done")
# "1.500" is one and a half, or fifteen hundred.
_PLAIN_QUANTITY = re.compile(r"(?![1-9]\d{0,2}\.\d{3}$)\d{1,15}(\.\d+)?", re.ASCII)


def has_nouns_in_labels(shop: ShopData) -> bool:
    """Whether `migrated` would change the shop."""
    return not _has_nouns(shop) and any(_migrated(job, shop.now) is not job for job in shop.jobs)


def migrated(shop: AnyShop) -> AnyShop:
    """The shop with its parts, quantities, progress and kinds of pins in fields. Labels stay."""
    if not has_nouns_in_labels(shop):
        return shop
    return replace(shop, jobs=[_migrated(job, shop.now) for job in shop.jobs])


def _has_nouns(shop: ShopData) -> bool:
    """A message states the version of its rules, and may have later fields that only describe."""
    return any(
        job.part
        or (job.quantity, job.operations_done, job.planned_finish) != (None, None, None)
        or any(step.pin_kind for step in job.operations)
        for job in shop.jobs
    )


def _migrated(job: Job, now: float) -> Job:
    labels = job.labels
    part, quantity = (labels.get(name, "") for name in names_of_part_and_quantity(tuple(labels)))
    report = PROGRESS_LABEL.fullmatch(labels.get("progress", ""))
    operations = tuple(_migrated_step(step, now, bool(report)) for step in job.operations)
    is_counted = _PLAIN_QUANTITY.fullmatch(quantity) and float(quantity)
    if not (part or is_counted or report or operations != job.operations):
        return job
    return replace(
        job,
        operations=operations,
        part=part[:MAX_NAME_LENGTH],
        quantity=(float(quantity) if "." in quantity else int(quantity)) if is_counted else None,
        operations_done=int(report[1] or 0) if report else None,
    )


def _migrated_step(step: Operation, now: float, is_reported: bool) -> Operation:
    if is_reported and step.labels.get("progress") in PROGRESS_STATES:
        step = replace(step, progress=step.labels["progress"])
    if step.pinned_start is None:
        return step
    if step.progress == RUNNING:
        return replace(step, pin_kind=BEGUN)
    # A replan pinned work where it had been planned, and a planner's own pin had no such place.
    if (step.pinned_machine, step.pinned_start) == (step.planned_machine, step.planned_start):
        return replace(step, pin_kind=BEGUN if step.pinned_start < now else FROZEN)
    return step
