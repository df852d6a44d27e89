"""What a replan changed."""

from collections import Counter
from typing import NamedTuple

from paretoshop._replanning.preparing import Replan
from paretoshop.model import Shop
from paretoshop.result import ScheduledOperation, Solution

_LINES_SHOWN = 200


class Change(NamedTuple):
    """One operation in two schedules. `kind` says how they differ.

    It is "moved" (to another machine or start), "extended" or "shortened" (only its end differs),
    "new" or "cancelled".
    """

    kind: str
    job: str
    operation: str
    before: ScheduledOperation | None
    after: ScheduledOperation | None


def changes(before: Solution, after: Solution) -> list[Change]:
    """The operations that differ, job by job, and then those that are gone."""
    old = {(row.job, row.operation): row for row in before.schedule}
    new = {(row.job, row.operation): row for row in after.schedule}
    pairs = ((key, old.get(key), new.get(key)) for key in new | old)
    return [Change(kind, *key, a, b) for key, a, b in pairs if (kind := _kind(a, b))]


def describe(plan: Replan, solution: Solution) -> str:
    """The changes as text for a terminal."""
    found = changes(plan.before, solution)
    counts = Counter(change.kind for change in found)
    unchanged = len(solution.schedule) - len(found) + counts["cancelled"]
    tally = [f"{unchanged:,} unchanged", *(f"{n:,} {kind}" for kind, n in sorted(counts.items()))]
    lines = [f"Operations in solution {solution.id}: {', '.join(tally)}."]
    lines += [
        f"  {name}: {plan.before.objectives[name]} -> {value}"
        for name, value in solution.objectives.items()
        if name in plan.before.objectives
    ]
    if found:
        rows = [
            (c.kind, c.job, c.operation, _slot(plan.shop, c.before), _slot(plan.shop, c.after))
            for c in found[:_LINES_SHOWN]
        ]
        lines += ["", *_aligned([("change", "job", "operation", "was", "is"), *rows])]
    if len(found) > _LINES_SHOWN:
        lines.append(f"and {len(found) - _LINES_SHOWN:,} more")
    return "\n".join(lines)


def _kind(before: ScheduledOperation | None, after: ScheduledOperation | None) -> str:
    if before is None or after is None:
        return "new" if after else "cancelled"
    if (before.machine, before.start) != (after.machine, after.start):
        return "moved"
    if before.end != after.end:
        return "extended" if after.end > before.end else "shortened"
    return ""


def _slot(shop: Shop, row: ScheduledOperation | None) -> str:
    if row is None:
        return ""
    if shop.start is None:
        return f"{row.machine}, {row.start} to {row.end}"
    start, end = shop.date_of(row.start), shop.date_of(row.end)
    clock = "%H:%M:%S" if start.second or end.second else "%H:%M"
    dated = f"%Y-%m-%d {clock}"
    return (
        f"{row.machine}, {start:{dated}} to {end:{clock if end.date() == start.date() else dated}}"
    )


def _aligned(rows: list[tuple[str, ...]]) -> list[str]:
    # Names are the user's, and must not reach a terminal as control codes.
    cells = [[text if text.isprintable() else repr(text) for text in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
