"""Sets of time, as lists of spans in ticks. A span includes its start and excludes its end."""

from collections.abc import Iterable, Sequence

FOREVER = 2**60
Span = tuple[int, int]


def merged(spans: Iterable[Span]) -> list[Span]:
    """The same time in sorted spans that do not touch."""
    union: list[Span] = []
    for start, end in sorted(spans):
        if union and start <= union[-1][1]:
            union[-1] = (union[-1][0], max(end, union[-1][1]))
        else:
            union.append((start, end))
    return union


def without(spans: Iterable[Span], holes: Sequence[Span]) -> list[Span]:
    """Both are sorted, and neither overlaps itself."""
    kept = []
    hole = 0
    for start, end in spans:
        while hole < len(holes) and holes[hole][0] < end:
            if holes[hole][0] > start:
                kept.append((start, holes[hole][0]))
            start = max(start, holes[hole][1])
            if start >= end:
                break
            hole += 1
        if start < end:
            kept.append((start, end))
    return kept


def length(spans: Iterable[Span]) -> int:
    return sum(end - start for start, end in spans)
