"""The format of Birgin and others (2014), in which any operation may precede any other."""

from graphlib import CycleError

from paretoshop.formats.benchmarks.numbered import Line, NumberedFile, find_header, lines_of
from paretoshop.formats.chains import chains_through
from paretoshop.formats.draft import Draft
from paretoshop.formats.wording import counted
from paretoshop.shop.model import Job, Machine, Operation, Predecessor

Arc = tuple[int, int]


def looks_like_graph(text: str) -> bool:
    """Three counts, and then an arc. A job of the .fjs format never has only two numbers."""
    header = find_header(text)
    counts = header.text.split() if header else []
    if not header or len(counts) != 3 or not all(map(str.isdecimal, counts)):
        return False
    first = next((line for line in lines_of(text) if line.number > header.number), None)
    return first is not None and (counts[1] == "0" or len(first.text.split()) == 2)


def read_graph(text: str, draft: Draft) -> None:
    """Jobs are chains through the graph. The arcs between chains become `after`."""
    file = NumberedFile(draft.source, text, ("operations", "arcs", "machines"))
    count, arc_count = file.sizes["operations"], file.sizes["arcs"]
    if len(file.body) != arc_count + count:
        raise file.error(
            file.header.number,
            f"the header promises {counted(arc_count, 'arc')} and {counted(count, 'operation')},"
            f" with a line each, but {len(file.body):,} lines follow; the file may be cut off",
        )
    arcs = {_arc(file, line, count): line.number for line in file.body[:arc_count]}
    lines = file.body[arc_count:]
    options = [_options(file, line) for line in lines]
    before: dict[int, list[int]] = {operation: [] for operation in range(count)}
    for first, second in arcs:
        before[second].append(first)
    try:
        chains = chains_through(before)
    except CycleError as error:
        cycle = error.args[1]
        message = f"the arcs {' -> '.join(map(str, cycle[:12]))} form a cycle; remove one"
        raise file.error(arcs[cycle[0], cycle[1]], message) from None

    job_of = {step: f"J{job}" for job, chain in enumerate(chains, 1) for step in chain}
    for chain in chains:
        operations = [
            Operation(
                options[step],
                f"O{step}",
                after=[
                    Predecessor(job_of[other], f"O{other}")
                    for other in before[step]
                    if job_of[other] != job_of[step]
                ],
            )
            for step in chain
        ]
        draft.jobs.append(Job(job_of[chain[0]], operations))
        draft.places[job_of[chain[0]]] = f"{file.name}, line {lines[chain[0]].number}"
    draft.machines = {f"M{number}": Machine(f"M{number}") for number in range(file.machines)}
    draft.format = "graph"
    draft.details.append(f"{counted(len(arcs), 'arc')} make {counted(len(chains), 'chain')}")


def _arc(file: NumberedFile, line: Line, count: int) -> Arc:
    match file.numbers(line):
        case [int(first), int(second)] if max(first, second) < count:
            return first, second
    message = f"an arc is two operations, each from 0 to {count - 1}; correct it, or the header"
    raise file.error(line.number, message)


def _options(file: NumberedFile, line: Line) -> dict[str, float]:
    width, *pairs = file.numbers(line) or [0]
    if not pairs or len(pairs) != 2 * width:
        message = "an operation is a count of machines, then so many pairs of machine and duration"
        raise file.error(line.number, f"{message}; the line may be cut off")
    options: dict[str, float] = {}
    for machine, duration in zip(pairs[::2], pairs[1::2], strict=True):
        if not isinstance(machine, int) or machine >= file.machines:
            message = f"machine {machine} is not from 0 to {file.machines - 1}"
            raise file.error(line.number, f"{message}; correct the number or the header")
        if options.setdefault(f"M{machine}", duration) != duration:
            message = f"the operation has two durations on machine {machine}; keep one"
            raise file.error(line.number, message)
    return options
