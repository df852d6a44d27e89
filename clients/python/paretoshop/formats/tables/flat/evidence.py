"""What a column's cells say of its meaning, where its header leaves that open."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress

from paretoshop.errors import InputError
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.numbers import is_quantity, parse_number
from paretoshop.formats.tables.roles import LOOSE, candidates, tie
from paretoshop.formats.tables.table import Cell, is_broken, text_of
from paretoshop.formats.tables.values import is_nothing
from paretoshop.formats.tables.vocabulary import OPERATIONS, Vocabulary


def jobs_of(columns: Columns) -> list[str]:
    """Each row's job. A row that names none continues the one above."""
    texts, job = columns.texts(columns.roles["job"]), ""
    return [job := text or job for text in texts] if "" in texts else texts


def values_by_job(columns: Columns, index: int) -> dict[str, list[str]]:
    values: dict[str, list[str]] = {}
    for job, text in zip(jobs_of(columns), columns.texts(index), strict=True):
        if text:
            values.setdefault(job, []).append(text)
    return values


def determines(keys: Iterable[object], values: Iterable[str]) -> bool:
    """Whether rows with one key have one value, if they have any."""
    given = [key for key, value in set(zip(keys, values, strict=True)) if value]
    return len(given) == len(set(given))


def counts_up(texts: Iterable[str]) -> bool:
    """Whether these are 0, 1, 2 or 1, 2, 3 or 10, 20, 30, in any order and with any repeats."""
    distinct = set(texts)
    if not all(text.isdecimal() and len(text) < 9 for text in distinct):
        return False
    numbers, count = sorted(map(int, distinct)), len(distinct)
    runs = (range(count), range(1, count + 1), range(10, 10 * count + 1, 10))
    return numbers in map(list, runs)


def is_mostly_numbers(columns: Columns, index: int) -> bool:
    """Mostly, not wholly: one mistyped number must be an error, and not drop its column."""
    verdicts = {t: _is_numeric(t) for t in columns.distinct(index) if not is_nothing(t)}
    if all(verdicts.values()):
        return True
    votes = [
        verdicts[text_of(cell)] or is_quantity(cell)
        for row in columns.body
        if not is_nothing(cell := row.cells[index])
    ]
    return 2 * sum(votes) >= len(votes)


def _is_numeric(text: str) -> bool:
    return is_quantity(text) or text.startswith("=") or is_broken(text)


def numbers_of(columns: Columns, index: int | None, blank: float = 0) -> list[float]:
    """A column's plain numbers, roughly, with NaN for anything else."""
    if index is None:
        return [blank] * len(columns.body)
    cells = [row.cells[index] for row in columns.body]
    numbers = {cell: blank if is_nothing(cell) else _rough(cell) for cell in set(cells)}
    return [numbers[cell] for cell in cells]


def _rough(cell: Cell) -> float:
    with suppress(InputError):
        if (number := parse_number(cell, lambda text: text[-4])) is not None:
            return float(number)
    return math.nan


def agree(first: Iterable[float], second: Iterable[float]) -> bool:
    """Whether two columns of numbers are equal, but for an ERP's rounding."""
    pairs = zip(first, second, strict=True)
    return all(math.isclose(a, b, rel_tol=0.002, abs_tol=0.011) for a, b in pairs)


def spare_columns(columns: Columns) -> list[int]:
    return [index for index in columns.spare() if index not in columns.reserved]


def named_like(
    columns: Columns, role: str, among: Sequence[int], vocabulary: Vocabulary = OPERATIONS
) -> list[int]:
    """Those of these columns whose header could have the role, best first."""
    titles = [columns.titles[index] for index in among]
    return [among[at] for _, at in candidates(titles, vocabulary, role)]


def rank_of(columns: Columns, index: int, role: str) -> tuple[int, int]:
    ranked = candidates([columns.titles[index]], OPERATIONS, role)
    return ranked[0][0] if ranked else (2 * LOOSE, 0)


def rival_of(columns: Columns, role: str) -> int | None:
    """A spare column whose header fits the role as well as that of the one which has it."""
    if role not in columns or role in columns.chosen:
        return None
    rank = rank_of(columns, columns.roles[role], role)
    others = named_like(columns, role, spare_columns(columns))
    return next((index for index in others if rank_of(columns, index, role) == rank), None)


def refuse_rival(columns: Columns, role: str) -> None:
    """Two columns may have one role only if they say the same."""
    rival = rival_of(columns, role)
    if rival is not None and columns.texts(rival) != columns.texts(columns.roles[role]):
        raise tie(columns, role, columns.roles[role], rival)
