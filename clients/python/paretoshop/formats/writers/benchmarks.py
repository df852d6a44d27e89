"""Writing the benchmark formats, which number everything and name nothing."""

from collections.abc import Iterable, Iterator

from paretoshop.errors import InputError
from paretoshop.formats.benchmarks.fjs import NO_SETUP
from paretoshop.formats.wording import quoted
from paretoshop.shop.model import Shop
from paretoshop.shop.ticks import plain

_MAX_MATRIX_CELLS = 10_000_000


def fjs_bytes(shop: Shop) -> bytes:
    numbers = _machine_numbers(shop, 1)
    operations = [operation for job in shop.jobs for operation in job.operations]
    flexibility = sum(len(operation.options) for operation in operations) / len(operations)
    rows: list[list[float]] = [[len(shop.jobs), len(numbers), round(flexibility, 2)]]
    for job in shop.jobs:
        rows.append([len(job.operations)])
        for operation in job.operations:
            rows[-1].append(len(operation.options))
            for machine, duration in operation.options.items():
                rows[-1] += numbers[machine], duration
    if shop.setups and 1 < len(operations) ** 2 <= _MAX_MATRIX_CELLS / len(numbers):
        for machine in sorted(numbers, key=numbers.__getitem__):
            rows += [], *_setup_matrix(shop, machine)
    return _text(rows)


def orlib_bytes(shop: Shop) -> bytes:
    routes = _routes(shop, _machine_numbers(shop, 0))
    rows = ([number for step in route for number in step] for route in routes)
    return _text([[len(shop.jobs), len(shop.machines)], *rows])


def taillard_bytes(shop: Shop) -> bytes:
    routes = _routes(shop, _machine_numbers(shop, 1))
    if any(len(route) != len(shop.machines) for route in routes):
        raise InputError("every job must have as many operations as there are machines")
    return b"".join(
        (
            b"Nb of jobs, Nb of Machines\n",
            _text([[len(shop.jobs), len(shop.machines)]]),
            b"Times\n",
            _text([duration for _, duration in route] for route in routes),
            b"Machines\n",
            _text([machine for machine, _ in route] for route in routes),
        )
    )


def _machine_numbers(shop: Shop, usual_first: int) -> dict[str, int]:
    """Machines named M0, M1, ... or M1, M2, ... keep their numbers."""
    names = [machine.name for machine in shop.machines]
    for first in (0, 1):
        numbers = {f"M{number}": number for number in range(first, first + len(names))}
        if numbers.keys() == set(names):
            return numbers
    return {name: number for number, name in enumerate(names, usual_first)}


def _routes(shop: Shop, numbers: dict[str, int]) -> list[list[tuple[int, float]]]:
    for job in shop.jobs:
        if any(len(operation.options) > 1 for operation in job.operations):
            raise InputError(f"job {quoted(job.name)} has a choice of machines")
    return [
        [(numbers[name], time) for step in job.operations for name, time in step.options.items()]
        for job in shop.jobs
    ]


def _setup_matrix(shop: Shop, machine: str) -> Iterator[list[float]]:
    # Those for all machines go in first, so that the machine's own replace them.
    setups = [s for name in ("", machine) for s in shop.setups if s.machine == name]
    durations = {(setup.before, setup.after): setup.duration for setup in setups}
    families = [
        job.family_of(operation) if machine in operation.options else ""
        for job in shop.jobs
        for operation in job.operations
    ]
    for before in families:
        yield [durations.get((before, to), 0) if before and to else NO_SETUP for to in families]


def _text(rows: Iterable[Iterable[float]]) -> bytes:
    return "".join(" ".join(str(plain(n)) for n in row) + "\n" for row in rows).encode()
