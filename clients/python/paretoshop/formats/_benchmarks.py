"""Telling the benchmark formats apart. All three are only numbers under the same header."""

from paretoshop.errors import InputError
from paretoshop.formats._draft import Draft
from paretoshop.formats._fjs import parse_fjs
from paretoshop.formats._job_shop import (
    looks_like_orlib,
    looks_like_taillard,
    parse_orlib,
    parse_taillard,
)
from paretoshop.formats._numbered import NumberedFile, Parsed

PARSERS = {"fjs": parse_fjs, "orlib": parse_orlib, "taillard": parse_taillard}


def read_benchmark(text: str, draft: Draft) -> None:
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
