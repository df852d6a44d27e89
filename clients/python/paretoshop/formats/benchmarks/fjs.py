"""The .fjs format of Brandimarte and others, with or without setup matrices after the jobs."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import islice

from paretoshop.errors import InputError
from paretoshop.formats.benchmarks.numbered import NumberedFile, Parsed, Route, family_of
from paretoshop.formats.wording import counted
from paretoshop.shop import limits

NO_SETUP = 1_000_000
"""Fills the cells of a setup matrix that cannot occur."""

Meeting = tuple[int, int, str, str]
"""Two things that can follow each other on a machine: their row and column, and their families."""


def parse_fjs(file: NumberedFile) -> Parsed:
    if len(file.header_words) > 3:
        raise file.error(
            file.header.number,
            f"the header has {len(file.header_words)} numbers; give it a line of its own, with"
            " the jobs, the machines and, if you like, the mean number of options",
        )
    parser = _Parser(file)
    try:
        return parser.parse()
    except InputError:
        if _lists_workers(parser.numbers, file.jobs):
            message = (
                "the file lists workers under each machine, which is a format that is not read"
            )
            raise InputError(
                f"{file.name}: {message}. Write the shop as JSON, with each worker a need"
            ) from None
        raise


def _lists_workers(numbers: list[float], jobs: int) -> bool:
    """Whether they are jobs in which each machine has a count, and so many workers with a time."""
    stream = iter(numbers)
    try:
        for _ in range(jobs):
            for _ in range(int(next(stream))):
                for _ in range(int(next(stream))):
                    _machine, workers = next(stream), int(next(stream))
                    if not workers or len(list(islice(stream, 2 * workers))) < 2 * workers:
                        return False
    except (StopIteration, ValueError, OverflowError):
        return False
    return next(stream, None) is None


class _Parser:
    """Reads the numbers as one stream, since a job may be wrapped over lines."""

    def __init__(self, file: NumberedFile) -> None:
        self.file = file
        self.numbers: list[float] = []
        self.line_ends: list[int] = []
        for line in file.body:
            self.numbers += file.numbers(line)
            self.line_ends.append(len(self.numbers))
        self.position = 0
        self.operations = 0

    def parse(self) -> Parsed:
        file = self.file
        parsed = Parsed([], [], {})
        # Where each job has its own line, a fault shows there and not many lines later.
        line_each = len(file.body) == file.jobs
        for job in range(1, file.jobs + 1):
            if self.position == len(self.numbers):
                raise file.error(
                    file.body[-1].number if file.body else file.header.number,
                    f"the header promises {counted(file.jobs, 'job')}, but the file ends after"
                    f" {job - 1}; it may be cut off. Add the rest or correct the header",
                )
            parsed.lines.append(self._line_at(self.position))
            end = self.line_ends[job - 1] if line_each else len(self.numbers)
            parsed.routes.append(self._route(job, parsed.lines[-1], end))
            if line_each and self.position < end:
                raise self._leftover(job, end)
        if self.position < len(self.numbers):
            return self._with_setups(parsed)
        return parsed

    def _route(self, job: int, line: int, end: int) -> Route:
        def fault(position: int, cause: str) -> InputError:
            at = self._line_at(position)
            subject = "this" if at == line else f"what starts in line {line}"
            return self.file.error(at, f"{subject} is not a job, as job {job} {cause}")

        numbers, machines = self.numbers, self.file.machines
        count = numbers[self.position]
        if not isinstance(count, int) or not count:
            raise fault(self.position, f"has {count or 'no'} operations; correct or remove it")
        self.position += 1
        route = []
        for step in range(1, count + 1):
            at = self.position
            width = numbers[at] if at < end else 1
            if width == 0:
                raise fault(at, f"has no machine that can run operation {step}; give it one")
            if not isinstance(width, int) or width > machines:
                cause = f"lists {width} machines for operation {step}, of {machines} in the header"
                raise fault(at, f"{cause}; correct the count, or remove the line")
            self.position += 1 + 2 * width
            if self.position > end:
                cause = f"stops in operation {step} of {count}"
                raise fault(end - 1, f"{cause}; it may be cut off. Add the missing numbers")
            route.append(self._options(at + 1))
            self.operations += 1
            if self.operations > limits.MAX_OPERATIONS:
                message = f"the shop is over the limit of {limits.MAX_OPERATIONS:,} operations"
                raise self.file.error(line, f"{message}; split it")
        return route

    def _options(self, start: int) -> dict[int, float]:
        numbers, last = self.numbers, self.file.machines
        options: dict[int, float] = {}
        for at in range(start, self.position, 2):
            machine, duration = numbers[at], numbers[at + 1]
            if not isinstance(machine, int) or machine > last:
                machine = self.file.machine(machine, self._line_at(at))
            if options.setdefault(machine, duration) != duration:
                raise self.file.error(
                    self._line_at(at),
                    f"one operation has two durations on machine {machine}, {options[machine]}"
                    f" and {duration}; keep one",
                )
        return options

    def _with_setups(self, parsed: Parsed) -> Parsed:
        """A matrix for each machine, or one for all, with a row for the operation or job before."""
        file = self.file
        by = next(filter(self._rows_of, ("operation", "job")), "")
        if not by:
            raise self._leftover(file.jobs, len(self.numbers))
        rows = self._rows_of(by)
        size = rows.step
        if len(rows) != file.machines * size and (by, len(rows)) != ("job", size):
            raise file.error(
                self._line_at(self.position),
                f"numbers are left over after the last job. As setups by {by} they would need"
                f" {size} rows for each of {file.machines} machines, not {len(rows)} in all; add"
                " the rest, or correct the number of jobs in the header",
            )
        meetings = _operations_that_meet if by == "operation" else _jobs_that_meet
        lowest = file.first_machine(parsed)
        for index, machine in enumerate(range(lowest, lowest + file.machines)):
            for before, after, first, second in meetings(parsed.routes, machine):
                row = rows[(index * size + before) % len(rows)]
                duration = self.numbers[row + after]
                if duration == NO_SETUP and first != second:
                    raise file.error(
                        self._line_at(row),
                        f"{NO_SETUP} marks a setup that cannot occur, but {second} can follow"
                        f" {first} on M{machine}; give its duration",
                    )
                if duration not in (0, NO_SETUP):
                    parsed.setups[first, second, f"M{machine}"] = duration
        return parsed._replace(setups_by=by)

    def _rows_of(self, by: str) -> range:
        """Where each line that is left starts, if all have a number for each operation or job."""
        size = self.operations if by == "operation" else self.file.jobs
        ends = range(self.position, len(self.numbers) + 1, size)
        return ends[:-1] if size > 1 and self.line_ends[-len(ends) :] == list(ends) else range(0)

    def _leftover(self, job: int, end: int) -> InputError:
        return self.file.error(
            self._line_at(self.position),
            f"{counted(end - self.position, 'number')} left over after job {job} of"
            f" {self.file.jobs}; remove what is extra, or correct the count of jobs or operations",
        )

    def _line_at(self, position: int) -> int:
        index = min(bisect_right(self.line_ends, position), len(self.line_ends) - 1)
        return self.file.body[index].number


def _operations_that_meet(routes: list[Route], machine: int) -> Iterator[Meeting]:
    steps = [(job, *step) for job, route in enumerate(routes, 1) for step in enumerate(route, 1)]
    able = [
        (index, job, family_of(job, step))
        for index, (job, step, options) in enumerate(steps)
        if machine in options
    ]
    for before, job, first in able:
        for after, other_job, second in able:
            if after > before or job != other_job:
                yield before, after, first, second


def _jobs_that_meet(routes: list[Route], machine: int) -> Iterator[Meeting]:
    """A job follows itself only where it can come to the machine twice."""
    visits = [sum(machine in options for options in route) for route in routes]
    able = [job for job, count in enumerate(visits) if count]
    for before in able:
        for after in able:
            if before != after or visits[before] > 1:
                yield before, after, f"J{before + 1}", f"J{after + 1}"
