"""What the benchmark formats share: lines of numbers under a header of jobs and machines."""

import io
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from paretoshop.errors import InputError
from paretoshop.formats.draft import Draft
from paretoshop.formats.wording import quoted
from paretoshop.shop import limits
from paretoshop.shop.model import Job, Machine, Operation
from paretoshop.shop.ticks import plain

_COMMENT = re.compile(r"#|//|%")
_HEADER = re.compile(r"[-+]?\d+[\s,;]+[-+]?\d+(?:[\s,;]+\d[\d.]*)*[\s,;]*", re.ASCII)
_DECIMAL = re.compile(r"[-+]?(\d+[.,]?\d*|\.\d+)([eE][-+]?\d{1,2})?", re.ASCII)
_MAX_TITLE_LINES = 100
_SIZES = {
    "jobs": range(1, limits.MAX_JOBS + 1),
    "operations": range(1, limits.MAX_OPERATIONS + 1),
    "arcs": range(limits.MAX_OPTIONS + 1),
    "machines": range(1, limits.MAX_MACHINES + 1),
}

Route = list[dict[int, float]]
"""A job: for each operation, the duration on each machine number."""


class Line(NamedTuple):
    number: int
    text: str


class Parsed(NamedTuple):
    """One reading of a numbered file. `setups` are by (before, after, machine)."""

    routes: list[Route]
    lines: list[int]
    setups: dict[tuple[str, str, str], float]
    setups_by: str = ""


def lines_of(text: str) -> Iterator[Line]:
    """The lines that are neither blank nor comments."""
    for number, line in enumerate(io.StringIO(text), 1):
        if not line.isspace() and (content := _COMMENT.split(line, maxsplit=1)[0].strip()):
            yield Line(number, content)


def find_header(text: str) -> Line | None:
    """The first line of only numbers. OR-Library and Taillard put a title above it."""
    for line in lines_of(text[: 2**16]):
        if _HEADER.fullmatch(line.text):
            return line
        if line.number > _MAX_TITLE_LINES or re.match(r"\d+[\s,;]+\d+[\s,;]", line.text):
            break
    return None


class NumberedFile:
    """A file whose header is known to be within the limits. `counts` are what it gives."""

    def __init__(self, name: str, text: str, counts: Sequence[str] = ("jobs", "machines")) -> None:
        self.name = name
        header = find_header(text)
        if header is None:
            raise InputError(
                f"{name}, line {next(lines_of(text), Line(1, '')).number}: expected a header with"
                " the number of jobs and the number of machines, such as '10 6'"
            )
        self.header = header
        self._commas_separate = bool(re.match(r"\d+\s*[,;]", header.text))
        self.header_words = self.words(header)
        if len(self.header_words) < len(counts):
            raise self.error(header.number, f"the header must give the {', '.join(counts)}")
        words = zip(counts, self.header_words, strict=False)
        self.sizes = {what: self._size(word, what) for what, word in words}
        self.jobs, self.machines = self.sizes.get("jobs", 0), self.sizes["machines"]
        lines = list(lines_of(text))
        self.title = [line for line in lines if line.number < header.number]
        # OR-Library rules off each shop with a line of plus signs.
        self.body = [line for line in lines[len(self.title) + 1 :] if line.text[:3] != "+++"]

    def error(self, line: int, message: str) -> InputError:
        return InputError(f"{self.name}, line {line}: {message}")

    def words(self, line: Line) -> list[str]:
        return (re.sub("[,;]", " ", line.text) if self._commas_separate else line.text).split()

    def numbers(self, line: Line) -> list[float]:
        words = self.words(line)
        try:
            numbers: list[float] = list(map(int, words))
        except ValueError:
            numbers = [self._decimal(word, line) for word in words]
        if numbers and (lowest := min(numbers)) < 0:
            raise self.error(line.number, f"{quoted(lowest)} is negative; it must be 0 or more")
        if numbers and max(numbers) > limits.MAX_TICKS:
            message = f"a number is over the limit of {limits.MAX_TICKS:.0e}; use a larger unit"
            raise self.error(line.number, message)
        return numbers

    def machine(self, number: float, line: int) -> int:
        if not isinstance(number, int) or number > self.machines:
            raise self.error(
                line,
                f"machine {number} is out of range, as the header gives {self.machines} machines;"
                " correct the number or the header",
            )
        return number

    def first_machine(self, parsed: Parsed) -> int:
        """Whether the machines are numbered from 0 or from 1."""

        def first_use(machine: int) -> int | None:
            uses = zip(parsed.lines, parsed.routes, strict=True)
            return next((at for at, route in uses if any(machine in s for s in route)), None)

        zero, last = first_use(0), first_use(self.machines)
        if zero and last:
            raise self.error(
                max(zero, last),
                f"a machine is out of range: line {zero} uses machine 0 and line {last} machine"
                f" {self.machines}, but the header gives only {self.machines} machines; number"
                " them all from 0 or all from 1",
            )
        return 0 if zero else 1

    def fill(self, draft: Draft, parsed: Parsed) -> None:
        first = self.first_machine(parsed)
        names = {number: f"M{number}" for number in range(first, first + self.machines)}
        draft.machines = {name: Machine(name) for name in names.values()}
        has_families = parsed.setups and parsed.setups_by == "operation"
        for index, route in enumerate(parsed.routes):
            operations = [
                Operation(
                    {names[machine]: duration for machine, duration in options.items()},
                    f"O{step}",
                    family=family_of(index + 1, step) if has_families else "",
                )
                for step, options in enumerate(route, 1)
            ]
            draft.jobs.append(Job(f"J{index + 1}", operations))
            draft.places[draft.jobs[-1].name] = f"{self.name}, line {parsed.lines[index]}"
        draft.setups.update(parsed.setups)
        draft.details.append(f"machines are numbered from {first}")
        if self.title:
            draft.details.append(f"the text above line {self.header.number} is a title")
        if parsed.setups:
            draft.details.append(f"setups by {parsed.setups_by} follow the jobs")

    def _size(self, word: str, what: str) -> int:
        sizes = _SIZES[what]
        if not (re.fullmatch(r"\+?\d{1,18}", word) and int(word) in sizes):
            allowed = f"from {sizes[0]} to {sizes[-1]:,}"
            message = f"the header gives {quoted(word)} {what}; it must be {allowed}"
            raise self.error(self.header.number, message)
        return int(word)

    def _decimal(self, word: str, line: Line) -> float:
        if not _DECIMAL.fullmatch(word):
            message = f"{quoted(word)} is not a number; remove it, or start a comment with #"
            raise self.error(line.number, message)
        if re.fullmatch(r"[1-9]\d{0,2},\d{3}", word):
            message = f"the comma in {quoted(word)} is ambiguous; drop it or write a decimal point"
            raise self.error(line.number, message)
        return plain(float(word.replace(",", ".")))


def family_of(job: int, step: int) -> str:
    """The family of an operation that has setups of its own."""
    return f"J{job}/O{step}"
