"""The order and the names of a job's operations, from rows that may come in any order."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise

from paretoshop.formats.draft import Draft
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.headings import key_of, keys
from paretoshop.formats.tables.table import Row, text_of
from paretoshop.formats.wording import quoted

_DIGITS = re.compile(r"\d{1,30}")
_DECIMAL = re.compile(r"-?\d{1,15}(?:[.,]\d{1,15})?(?:[eE]\+\d\d)?")
_COUNTING_WORDS = keys("o op oper operation s step t task ag j jo jop job_op stage seq") | {""}


@dataclass(slots=True)
class Step:
    """The rows of one operation. `label` tells it from the others of its job."""

    label: str
    rows: list[Row] = field(default_factory=list)


def ordering_role(columns: Columns) -> str:
    """The column that tells operations apart: the one that numbers them, if any does."""
    roles = [role for role in ("step", "operation") if role in columns]
    for role in roles:
        labels = columns.distinct(columns.roles[role])
        if labels and all(map(_DIGITS.search, labels)):
            return role
    steps = {columns.text(row, "step"): row for row in columns.body if columns.text(row, "step")}
    if len(roles) > 1 and any(map(str.isdecimal, steps)):
        text, row = next((text, row) for text, row in steps.items() if not _DIGITS.search(text))
        raise columns.error(row, "step", f"{quoted(text)} is not a step number; correct the cell")
    return roles[-1] if roles else ""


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


def names_of(job: str, steps: list[Step], columns: Columns, role: str) -> list[str]:
    """A step takes its name from the other of the two columns, if there are two."""
    other = "operation" if role == "step" else "step"
    if other not in columns:
        return [step.label for step in steps]
    names, index = [], columns.roles[other]
    for step in steps:
        cell = step.rows[0].cells[index]
        for row in step.rows:
            if row.cells[index] is not cell:
                break
        else:
            names.append(text_of(cell) or step.label)
            continue
        given = {text: row for row in step.rows if (text := text_of(row.cells[index]))}
        if len(given) > 1:
            first, second = list(given)[:2]
            raise columns.error(
                given[second],
                other,
                f"{role} {quoted(step.label)} of job {quoted(job)} is both {quoted(first)} and"
                f" {quoted(second)}; give each operation its own number, or go by the other column"
                f" with --ignore-column {quoted(columns.titles[columns.roles[role]])}",
            )
        names.append(next(iter(given), step.label))
    if len(set(names)) == len(names):
        return names
    uses = Counter(names)
    for name, step in zip(names, steps, strict=True):
        if uses[name] > 1 and re.fullmatch(r"(op?)?\d+", name, re.IGNORECASE):
            raise columns.error(
                step.rows[0],
                other,
                f"job {quoted(job)} has {quoted(name)} at several steps, so it is unclear which"
                " column numbers the operations; leave one out with --ignore-column NAME",
            )
    labelled = zip(names, steps, strict=True)
    return [name if uses[name] == 1 else f"{name} ({step.label})" for name, step in labelled]
