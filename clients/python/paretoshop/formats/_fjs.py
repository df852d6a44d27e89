"""The .fjs format of Brandimarte and others, with or without setup matrices after the jobs."""

from bisect import bisect_right

from paretoshop import _limits as limits
from paretoshop.errors import InputError
from paretoshop.formats._numbered import NumberedFile, Parsed, Route, family_of
from paretoshop.formats._wording import counted

NO_SETUP = 1_000_000
"""Fills the cells of a setup matrix that cannot occur."""


def parse_fjs(file: NumberedFile) -> Parsed:
    if len(file.header_words) > 3:
        raise file.error(
            file.header.number,
            f"the header has {len(file.header_words)} numbers; give it a line of its own, with"
            " the jobs, the machines and, if you like, the mean number of options",
        )
    return _Parser(file).parse()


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
            self._read_setups(parsed)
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

    def _read_setups(self, parsed: Parsed) -> None:
        """A matrix for each machine, with a row for the operation before."""
        file, size = self.file, self.operations
        row_ends = range(self.position, len(self.numbers) + 1, size)
        if size == 1 or self.line_ends[-len(row_ends) :] != list(row_ends):
            raise self._leftover(file.jobs, len(self.numbers))
        if len(row_ends) - 1 != file.machines * size:
            raise file.error(
                self._line_at(self.position),
                f"numbers are left over after the last job. As setups they would need {size} rows"
                f" for each of {file.machines} machines, not {len(row_ends) - 1} in all; add the"
                " rest, or correct the number of jobs in the header",
            )
        steps = [
            (job, step, options)
            for job, route in enumerate(parsed.routes, 1)
            for step, options in enumerate(route, 1)
        ]
        families = [family_of(job, step) for job, step, _ in steps]
        first = file.first_machine(parsed)
        for machine in range(first, first + file.machines):
            able = [index for index, (*_, options) in enumerate(steps) if machine in options]
            for before in able:
                row = row_ends[(machine - first) * size + before]
                for after in able:
                    if after <= before and steps[after][0] == steps[before][0]:
                        continue
                    key = families[before], families[after], f"M{machine}"
                    if self.numbers[row + after] == NO_SETUP:
                        raise file.error(
                            self._line_at(row),
                            f"{NO_SETUP} marks a setup that cannot occur, but {key[1]} can follow"
                            f" {key[0]} on {key[2]}; give its duration",
                        )
                    if self.numbers[row + after]:
                        parsed.setups[key] = self.numbers[row + after]

    def _leftover(self, job: int, end: int) -> InputError:
        return self.file.error(
            self._line_at(self.position),
            f"{counted(end - self.position, 'number')} left over after job {job} of"
            f" {self.file.jobs}; remove what is extra, or correct the count of jobs or operations",
        )

    def _line_at(self, position: int) -> int:
        index = min(bisect_right(self.line_ends, position), len(self.line_ends) - 1)
        return self.file.body[index].number
