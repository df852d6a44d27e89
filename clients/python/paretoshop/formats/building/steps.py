"""The order and the names of a job's operations, from rows that may come in any order."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.notation.cell import text_of
from paretoshop.formats.wording import quoted
from paretoshop.formats.words import key_of, known

_DIGITS = re.compile(r"\d{1,30}")
_DECIMAL = re.compile(r"-?\d{1,15}(?:[.,]\d{1,15})?(?:[eE]\+\d\d)?")
_COUNTING_WORDS = known("counting") | {""}


@dataclass(slots=True)
class Step:
    """The rows of one operation. `label` tells it from the others of its job."""

    label: str
    rows: list[Row]
    name: str = ""


def in_order(job: str, steps: list[Step], columns: Columns, role: str, draft: Draft) -> list[Step]:
    """By number if the labels are numbered, and otherwise as they first appear."""
    ranks = _ranks(tuple(step.label for step in steps))
    if ranks is None:
        _check_row_order(job, steps, columns, role, draft)
        return steps
    if all(a < b for a, b in pairwise(ranks)):
        return steps
    ranked = sorted(zip(ranks, steps, strict=True), key=lambda pair: pair[0])
    for (rank, step), (next_rank, other) in pairwise(ranked):
        if rank == next_rank:
            raise columns.error(
                other.rows[0],
                role,
                f"job {quoted(job)} has both {quoted(step.label)} and {quoted(other.label)}, so"
                " their order is unclear; number its steps 1, 2, 3",
            )
    ordered = [step for _, step in ranked]
    if key_of(_DIGITS.sub("", steps[0].label)) not in _COUNTING_WORDS:
        draft.warn(
            f"{columns.place(ordered[0].rows[0], role)}: the operations of job {quoted(job)} were"
            " put in the order of the numbers in their names; for another order, add a step column",
            topic="sorted by name",
        )
    return ordered


@lru_cache(maxsize=2**10)
def _ranks(labels: tuple[str, ...]) -> list[tuple[float, ...]] | None:
    counted: list[tuple[float, ...]] = [tuple(map(int, _DIGITS.findall(text))) for text in labels]
    if all(map(_DECIMAL.fullmatch, labels)):
        # 1.9, 1.10 count on, but 1.25, 1.5 are decimals. Rows that are in order show which.
        if all(a < b for a, b in pairwise(counted)) and not set("".join(labels)) & set("-+"):
            return counted
        return [(float(label.replace(",", ".")),) for label in labels]
    if all(counted) and len({key_of(_DIGITS.sub("", label)) for label in labels}) == 1:
        return counted
    # "10 Saw" and "Op 20: Mill" lead with their number.
    leads = {key_of(_DIGITS.split(label)[0]) for label in labels}
    if all(counted) and len(leads) == 1 and leads <= _COUNTING_WORDS:
        return counted
    return None


def _check_row_order(
    job: str, steps: list[Step], columns: Columns, role: str, draft: Draft
) -> None:
    for step, following in pairwise(steps):
        if step.rows[-1].number > following.rows[0].number:
            raise columns.error(
                step.rows[-1],
                role,
                f"job {quoted(job)} comes back to {quoted(step.label)}, which may be a second visit"
                " or another machine for the first. Add a step column that numbers the operations",
            )
    draft.warn(
        f"{columns.table.name}: the operations are not numbered, so they run in the order of their"
        " rows; for another order, add a step column",
        topic="row order",
    )


def name_steps(job: str, steps: list[Step], columns: Columns) -> None:
    """A step takes its name from the column of operations, if that does not number it."""
    index = columns.roles["operation"]
    for step in steps:
        cell = step.rows[0].cells[index]
        for row in step.rows:
            if row.cells[index] is not cell:
                cell = _name(job, step, columns)
                break
        step.name = (cell if isinstance(cell, str) else text_of(cell)) or step.label
    if len({step.name for step in steps}) == len(steps):
        return
    uses = Counter(step.name for step in steps)
    for step in (step for step in steps if uses[step.name] > 1):
        if re.fullmatch(r"(op?)?\d+", step.name, re.IGNORECASE):
            raise columns.error(
                step.rows[0],
                "operation",
                f"job {quoted(job)} has {quoted(step.name)} at several steps, so it is unclear"
                " which column numbers the operations; leave one out with --ignore-column NAME",
            )
        step.name = f"{step.name} ({step.label})"


def _name(job: str, step: Step, columns: Columns) -> str:
    """An alternative may be described as "Turn (old lathe)", or be marked as one."""
    name, index = "", columns.roles["operation"]
    for row in step.rows:
        text = text_of(row.cells[index])
        is_like = text == name or re.match(rf"{re.escape(name)}(?![\d.,])", text, re.IGNORECASE)
        if name and text and not (is_like or columns.text(row, "is_alternative")):
            raise columns.error(
                row,
                "operation",
                f"step {quoted(step.label)} of job {quoted(job)} is both {quoted(name)} and"
                f" {quoted(text)}; give each operation its own number, or go by the other column"
                f" with --ignore-column {columns.title('step')}",
            )
        name = name or text
    return name
