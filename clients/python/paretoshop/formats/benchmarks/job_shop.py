"""The classic job shop, where each operation has one machine: OR-Library and Taillard."""

import re

from paretoshop.formats.benchmarks.numbered import Line, NumberedFile, Parsed, Route
from paretoshop.formats.wording import counted
from paretoshop.shop import limits

_TAILLARD_LABEL = re.compile(r"(processing )?(times|machines)\s*:?", re.IGNORECASE)
_NEXT_SHOP = re.compile(r"instance\b|nb of jobs", re.IGNORECASE)


def parse_orlib(file: NumberedFile) -> Parsed:
    """A line for each job, of pairs: machine, duration."""
    if len(file.header_words) > 2:
        message = "an OR-Library header has only two numbers, jobs and machines; remove the rest"
        raise file.error(file.header.number, message)
    lines = _exactly(file, file.body, file.jobs, "one line for each job")
    routes = []
    for line in lines:
        numbers = file.numbers(line)
        if len(numbers) % 2 or not numbers:
            message = "a job is pairs of machine and duration, but the last pair is incomplete"
            raise file.error(line.number, f"{message}; the line may be cut off")
        routes.append(_route(file, line, numbers[::2], numbers[1::2]))
    return Parsed(routes, [line.number for line in lines], {})


def parse_taillard(file: NumberedFile) -> Parsed:
    """A matrix of durations and then one of machines, each with a line for each job."""
    unlabelled = [line for line in file.body if not _TAILLARD_LABEL.fullmatch(line.text)]
    lines = _exactly(file, unlabelled, 2 * file.jobs, "two lines for each job")
    rows = [file.numbers(line) for line in lines]
    for line, row in zip(lines, rows, strict=True):
        if len(row) != file.machines:
            raise file.error(
                line.number,
                f"the line has {counted(len(row), 'number')}, and needs one for each of"
                f" {file.machines} machines; it may be cut off",
            )
    times, machines = slice(file.jobs), slice(file.jobs, None)
    if file.body[0].text.lower().startswith("machines"):
        times, machines = machines, times
    jobs = zip(lines[machines], rows[machines], rows[times], strict=True)
    return Parsed([_route(file, *job) for job in jobs], [line.number for line in lines[times]], {})


def looks_like_orlib(file: NumberedFile) -> bool:
    return bool(file.body) and _visits_each_machine(file, file.words(file.body[0])[::2])


def looks_like_taillard(file: NumberedFile) -> bool:
    if any(_TAILLARD_LABEL.fullmatch(line.text) for line in file.body[:1]):
        return True
    return len(file.body) == 2 * file.jobs and all(
        _visits_each_machine(file, file.words(line)) for line in file.body[file.jobs :]
    )


def _visits_each_machine(file: NumberedFile, words: list[str]) -> bool:
    orders = (set(map(str, range(first, first + file.machines))) for first in (0, 1))
    return len(words) == file.machines and set(words) in orders


def _route(file: NumberedFile, line: Line, machines: list[float], times: list[float]) -> Route:
    if len(machines) * file.jobs > limits.MAX_OPTIONS:
        message = f"the shop is over the limit of {limits.MAX_OPERATIONS:,} operations; split it"
        raise file.error(line.number, message)
    steps = zip(machines, times, strict=True)
    return [{file.machine(machine, line.number): duration} for machine, duration in steps]


def _exactly(file: NumberedFile, lines: list[Line], count: int, rule: str) -> list[Line]:
    if len(lines) < count:
        raise file.error(
            (lines or [file.header])[-1].number,
            f"the header promises {counted(file.jobs, 'job')}, with {rule}, but the file ends"
            f" after {counted(len(lines), 'line')}; it may be cut off. Add the rest or correct the"
            " header",
        )
    if len(lines) > count:
        extra = lines[count]
        if _NEXT_SHOP.match(extra.text):
            raise file.error(extra.number, "a second shop starts here; give each its own file")
        message = "this is left over after the last job; remove it, or correct the header"
        raise file.error(extra.number, message)
    return lines
