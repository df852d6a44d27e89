"""Writing a shop, with an account of what the format could not hold."""

import logging
from collections.abc import Callable
from functools import partial
from pathlib import PurePath

from paretoshop._files import StrPath, check_writable, write_atomically
from paretoshop.errors import InputError
from paretoshop.formats._json import json_bytes
from paretoshop.formats._options import Upload, check_options
from paretoshop.formats._read import read_with_report
from paretoshop.formats._write_benchmarks import fjs_bytes, orlib_bytes, taillard_bytes
from paretoshop.formats._write_tables import table_bytes, workbook_bytes
from paretoshop.model import Operation, Shop

_log = logging.getLogger("paretoshop")

_WRITERS: dict[str, Callable[[Shop], bytes]] = {
    "fjs": fjs_bytes,
    "orlib": orlib_bytes,
    "taillard": taillard_bytes,
    "json": json_bytes,
    "csv": partial(table_bytes, delimiter=","),
    "tsv": partial(table_bytes, delimiter="\t"),
    "xlsx": workbook_bytes,
}


def write(shop: Shop, path: StrPath, *, format: str | None = None) -> None:
    """Write a shop as .json, .xlsx, .csv, .tsv or .fjs, or in the format "orlib" or "taillard".

    JSON and Excel hold everything. What another format cannot hold is logged as a warning.
    """
    content, losses = render(shop, path, format)
    write_atomically(path, content)
    if losses:
        _log.warning("%s", loss_warning(path, losses))


def render(shop: Shop, path: StrPath, format: str | None) -> tuple[bytes, list[str]]:
    """A file's content, and what of the shop is not in it.

    The losses are found by reading the content back, so that none can be overlooked.
    """
    check_options({"format": format})
    format = format or PurePath(path).suffix.lower().removeprefix(".")
    if format not in _WRITERS:
        raise InputError(
            f"cannot tell the format of {path}; end its name in .json, .xlsx, .csv, .tsv or .fjs,"
            " or name a format with --to"
        )
    check_writable(path)
    try:
        content = _WRITERS[format](shop)
        copy = read_with_report(Upload(str(path), content), format=format).shop
    except InputError as error:
        message = f"cannot write this shop as {format}, so choose JSON. The cause: {error}"
        raise InputError(message) from None
    before, after = _aspects(shop), _aspects(copy)
    after["name"] = shop.name and copy.name
    return content, [aspect for aspect in before if before[aspect] != after[aspect]]


def loss_warning(path: StrPath, losses: list[str]) -> str:
    return f"{path} does not hold the shop's {', '.join(losses)}. A .json file holds everything"


def _aspects(shop: Shop) -> dict[str, object]:
    """Each thing that a format may lose, in a form that does not depend on the others."""
    jobs, machines = shop.jobs, shop.machines
    operations: list[Operation] = [operation for job in jobs for operation in job.operations]
    used = {name for operation in operations for name in operation.options}
    return {
        "name": shop.name,
        "job names": [job.name for job in jobs],
        "operation names": [operation.name for operation in operations],
        "machine names": [list(operation.options) for operation in operations],
        "idle machines": sorted(machine.name for machine in machines if machine.name not in used),
        "durations": [[round(time, 9) for time in step.options.values()] for step in operations],
        "release dates": [job.release for job in jobs],
        "due dates": [job.due for job in jobs],
        "weights": [job.weight for job in jobs],
        "families": [(job.family, [step.family for step in job.operations]) for job in jobs],
        "pins": [(step.pinned_machine, step.pinned_start) for step in operations],
        "setups": any(setup.duration for setup in shop.setups),
        "setups before first operations": any(s.duration and not s.before for s in shop.setups),
        "downtime": {
            machine.name: set(machine.downtime) for machine in machines if machine.downtime
        },
        "shifts": {machine.name: machine.shifts for machine in machines if machine.shifts},
        "pausing over breaks": shop.pause_over_breaks,
        "current time": shop.now,
        "unit": shop.unit,
        "start": shop.start,
    }
