"""A mapping in the making, and the evidence that a table's headers and cells give for it."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from paretoshop.errors import InputError
from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Column, Columns
from paretoshop.formats.notation.cell import is_broken, is_nothing, text_of, tick_of
from paretoshop.formats.notation.dates import has_date_form, is_no_date
from paretoshop.formats.notation.headings import heading
from paretoshop.formats.notation.measures import name_in
from paretoshop.formats.notation.numbers import is_quantity, rough_number
from paretoshop.formats.schema import FACTS, KINDS, PROGRESS
from paretoshop.formats.words import Rank, headers, key_of, known

LOOSE = 100
"""Added to the tier of a header that matches only without its qualifiers."""

# "Machine hours" is not the machine in hours.
_OF_ROUTINGS = ("routing_order", "routing_step", "routing_operation", "listed_machine")
_OF_PEOPLE = ("worker", "listed_skill", "role", "level", "head_count")
_NAMES = ("job", "order", "step", "operation", "place", "machine", "family", *_OF_ROUTINGS)
# Only the exact headers count for these: a "standard weight" is not what lateness costs.
_OF_CALENDARS = ("from", "to", "date", "day", "days", "shifts", "centre_shifts", "reason")
_EXACT = (
    *FACTS,
    *_OF_CALENDARS,
    "before",
    "following",
    "scrap",
    "valid_from",
    "valid_to",
    *_OF_PEOPLE,
)
_MEASURED = (
    *("batch_capacity", "piece_weight", "size_in_batch"),
    *("machine_rate", "setup_rate", "setup_cost", "late_rate", "late_penalty"),
    *("early_rate", "overtime_rate", "overtime_cost"),
)


def words_for(kind: str, role: str) -> str:
    return KINDS[kind].roles[role].words or role


def rank_of(title: str, words: str) -> Rank | None:
    if words in _MEASURED:
        return headers(words).get(name_in(title))
    names, found, end = headers(words), heading(title), 1 if words in _NAMES else None
    if ranks := [names[key] for key in found.keys[:end] if key in names]:
        return min(ranks)
    # A "planned yield" is not what was made.
    is_intent = words in PROGRESS and not known("intended").isdisjoint(found.words)
    if words in _EXACT or is_intent:
        return None
    rank = min((names[key] for key in found.loose[:end] if key in names), default=None)
    return rank and rank._replace(tier=LOOSE + rank.tier)


def counts_up(texts: Iterable[str]) -> bool:
    """Whether these are 0, 1, 2 or 1, 2, 3 or 10, 20, 30, in any order and with any repeats."""
    distinct = set(texts)
    if not all(text.isdecimal() and len(text) < 9 for text in distinct):
        return False
    numbers, count = sorted(map(int, distinct)), len(distinct)
    return numbers in map(list, (range(count), range(1, count + 1), range(10, 10 * count + 1, 10)))


def agree(first: Iterable[float], second: Iterable[float]) -> bool:
    """Whether two columns of numbers are equal, but for an ERP's rounding."""
    pairs = zip(first, second, strict=True)
    return all(math.isclose(a, b, rel_tol=0.002, abs_tol=0.011) for a, b in pairs)


@dataclass(kw_only=True, eq=False)
class Guess(Columns):
    """`chosen` has the roles and rules that the user gave, and `reserved` the labels.

    `kinds` are those of all the shop's tables.
    """

    draft: Draft
    kinds: Collection[str] = ()
    chosen: set[str] = field(default_factory=set)
    reserved: set[int] = field(default_factory=set)

    def doubt(self, about: Column, message: str, row: Row | None = None) -> None:
        """Warn of a guess about a column or a rule, and mark it for the plant file."""
        subject = self.roles.get(about, about) if isinstance(about, str) else about
        self.doubts.setdefault(subject, message)
        self.draft.warn(f"{self.place(row, about) if row else self.table.name}: {message}")

    def infer(self, role: str, index: int, reason: str) -> None:
        self.roles[role] = index
        message = f"{self.title(index)} was read as the {role} column, {reason}"
        self.doubt(index, f"{message}. For another, add --column {role}=NAME")

    def demote(self, role: str, reason: str) -> None:
        """A guess that would drop or change work is only proposed."""
        self.reserved.add(index := self.roles.pop(role))
        title = self.title(index)
        self.doubt(index, f"{title} is not used, as {reason}, add --column {role}={title}")

    def is_guessed(self, role: str) -> bool:
        return role in self.roles and role not in self.chosen

    def is_written(self) -> bool:
        """Whether `convert` wrote it, so that its cells mean just what they say."""
        return self.titles[:4] == ["job", "step", "operation", "machine"]

    def has_workers(self) -> bool:
        return "people" in self.kinds or "skills" in self.kinds

    def spare(self) -> list[int]:
        """The columns with content that could still get a role."""
        return [index for index in self.labels() if index not in self.reserved]

    def named(
        self,
        words: str,
        among: Iterable[int] | None = None,
        *,
        exactly: bool = False,
        weakly: bool = False,
    ) -> list[int]:
        """Those of the spare columns, or of these, that have one of the headers, best first."""
        ranked = [
            (rank, index)
            for index in (self.spare() if among is None else among)
            if (rank := rank_of(self.titles[index], words))
            and not (exactly and rank.tier >= LOOSE)
            and (weakly or not rank.is_weak)
        ]
        return [index for _, index in sorted(ranked)]

    def tier(self, column: Column, role: str) -> int:
        return self._rank(column, role).tier

    def _rank(self, column: Column, role: str) -> Rank:
        title = self.titles[self.index(column)]
        return rank_of(title, words_for(self.kind, role)) or Rank(2 * LOOSE, 0)

    def header_words(self, column: Column) -> tuple[str, ...]:
        return heading(self.titles[self.index(column)]).words

    def says(self, column: Column, words: str) -> bool:
        """Whether the header has any word of a list."""
        return not known(words).isdisjoint(self.header_words(column))

    def key(self, column: Column) -> str:
        return key_of(self.titles[self.index(column)])

    def rival(self, role: str) -> int | None:
        """A spare column whose header fits the role as well as that of the one which has it."""
        others = self.named(words_for(self.kind, role)) if self.is_guessed(role) else []
        return next((i for i in others if self._rank(i, role) == self._rank(role, role)), None)

    def refuse_rival(self, role: str) -> None:
        """Two columns may have one role only if they say the same."""
        if (rival := self.rival(role)) is not None and self.texts(rival) != self.texts(role):
            raise self.tie(role, self.roles[role], rival)

    def tie(self, role: str, first: int, second: int) -> InputError:
        name = f"'column {second + 1}'" if self.titles[first] == self.titles[second] else "NAME"
        return self.header_error(
            f"both {self.title(first)} and {self.title(second)} could be the {role} column; rename"
            f" one, or choose with --column {role}={name}"
        )

    def given(self, column: Column) -> set[str]:
        """The texts of a column that say something."""
        return {text for text in self.distinct(column) if not is_nothing(text)}

    def dates(self, column: Column) -> set[str]:
        return {t for t in self.distinct(column) if has_date_form(t) and not is_no_date(t)}

    def is_mostly_numbers(self, column: Column) -> bool:
        """Mostly, not wholly: one mistyped number must be an error, and not drop its column."""
        texts = self.given(column)
        odd = {t for t in texts if not (is_quantity(t) or t.startswith("=") or is_broken(t))}
        cells = (row.cells[self.index(column)] for row in self.body if odd)
        votes = [text_of(c) not in odd or is_quantity(c) for c in cells if not is_nothing(c)]
        return 2 * sum(votes) >= len(votes)

    def is_ticks(self, column: Column) -> bool:
        return all(tick_of(text) is not None for text in self.distinct(column) - {"-"})

    def numbers(self, column: Column | None, blank: float = 0) -> list[float]:
        """A column's plain numbers, roughly, with NaN for anything else."""
        if column is None or (isinstance(column, str) and column not in self):
            return [blank] * len(self.body)
        cells = self.cells(column)
        numbers = {cell: blank if is_nothing(cell) else rough_number(cell) for cell in set(cells)}
        return [numbers[cell] for cell in cells]

    def by_job(self, column: Column) -> dict[str, list[str]]:
        values: dict[str, list[str]] = {}
        for job, text in zip(self.jobs(), self.texts(column), strict=True):
            if text:
                values.setdefault(job, []).append(text)
        return values

    def has_steps(self) -> bool:
        return "step" in self or "operation" in self

    def step_role(self) -> str:
        return "step" if "step" in self else "operation"
