"""The pieces of a table."""

from collections.abc import Iterable, Sequence

NO_FIGURE = "-"


def table(header: Sequence[str], rows: Iterable[Sequence[object]], *notes: str) -> str:
    lines = [header, ["---"] * len(header), *rows]
    body = "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)
    return f"{body}\n\n{' '.join(filter(None, notes))}".rstrip()


def table_rows(text: str) -> list[list[str]]:
    """The cells of a table that `table` wrote."""
    return [line[2:-2].split(" | ") for line in text.splitlines() if line.startswith("| ")][2:]


def figure(value: float | None, form: str) -> str:
    return NO_FIGURE if value is None else format(value, form)


def number(value: float | None) -> str:
    """A value of an objective, or a mean of several."""
    return figure(value, ",.1f" if value and value < 10_000 else ",.0f").removesuffix(".0")


def percent(share: float | None) -> str:
    return figure(share, "+.2%")


def gap(value: float | None, target: float | None) -> float | None:
    """The share by which a value is above its target. Above a target of 0 there is none."""
    if value is None or target is None:
        return None
    return 0 if value == target else value / target - 1 if target else None


def mean(values: Iterable[float | None]) -> float | None:
    """Of those values that exist."""
    found = [value for value in values if value is not None]
    return sum(found) / len(found) if found else None


def listing(lead: str, items: Iterable[str]) -> str:
    """A sentence, or nothing if there is nothing to list."""
    text = ", ".join(items)
    return f"{lead}: {text}." if text else ""


def points(front: Iterable[Sequence[float]]) -> str:
    return " ".join(f"({', '.join(f'{value:g}' for value in point)})" for point in front)
