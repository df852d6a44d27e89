"""Telling the benchmark formats apart. All are only numbers under much the same header."""

from paretoshop.errors import InputError
from paretoshop.formats.benchmarks.fjs import parse_fjs
from paretoshop.formats.benchmarks.graph import looks_like_graph, read_graph
from paretoshop.formats.benchmarks.job_shop import (
    looks_like_orlib,
    looks_like_taillard,
    parse_orlib,
    parse_taillard,
)
from paretoshop.formats.benchmarks.numbered import NumberedFile, Parsed
from paretoshop.formats.draft import Draft

PARSERS = {"fjs": parse_fjs, "orlib": parse_orlib, "taillard": parse_taillard}
BENCHMARK_FORMATS = (*PARSERS, "graph")


def read_benchmark(text: str, draft: Draft) -> None:
    if draft.format == "graph":
        read_graph(text, draft)
    elif draft.format or not looks_like_graph(text):
        _read_jobs(text, draft)
    else:
        try:
            read_graph(text, draft)
        except InputError as fault:
            # A job may be wrapped so that its first line looks like an arc.
            try:
                _read_jobs(text, draft)
            except InputError:
                raise fault from None


def _read_jobs(text: str, draft: Draft) -> None:
    file = NumberedFile(draft.source, text)
    readings: dict[str, Parsed] = {}
    faults = []
    for name in [draft.format] if draft.format else _candidates(file):
        try:
            parsed = PARSERS[name](file)
            file.first_machine(parsed)
            if name == "orlib" and not draft.format:
                _check_rectangular(file, parsed)
            readings[name] = parsed
        except InputError as fault:
            faults.append(fault)
    if not readings:
        raise faults[0]
    draft.format = next(iter(readings))
    if len(readings) > 1:
        if "fjs" not in readings or not _named_fjs(file):
            choices = " or ".join(f"--format {name}" for name in readings)
            raise InputError(f"{file.name}: the numbers fit more than one format; add {choices}")
        draft.format = "fjs"
        draft.details.append("the numbers also fit a classic job shop; the extension decided")
    file.fill(draft, readings[draft.format])


def _candidates(file: NumberedFile) -> list[str]:
    """The formats worth trying. The first is likeliest, and its fault is the one to report."""
    classic = ["taillard"] * looks_like_taillard(file) + ["orlib"] * looks_like_orlib(file)
    if _named_fjs(file):
        return ["fjs", *classic]
    return list(dict.fromkeys([*classic, "fjs", "orlib"]))


def _named_fjs(file: NumberedFile) -> bool:
    return file.name.lower().endswith(".fjs")


def _check_rectangular(file: NumberedFile, parsed: Parsed) -> None:
    """Lines of any even length would let a cut-off file, or a broken .fjs, pass for a job shop."""
    for line, route in zip(parsed.lines, parsed.routes, strict=True):
        if len(route) != file.machines:
            raise file.error(
                line,
                f"the job has {len(route)} operations for {file.machines} machines, so the line may"
                " be cut off. If it is right, add --format orlib",
            )
