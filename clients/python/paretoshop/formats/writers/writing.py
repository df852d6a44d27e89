"""Writing a shop, with an account of what the format could not hold."""

import logging
from collections.abc import Callable
from functools import partial
from itertools import count
from operator import attrgetter
from pathlib import PurePath
from typing import Any

from paretoshop.errors import InputError
from paretoshop.files import StrPath, check_writable, write_atomically
from paretoshop.formats.options import FORMATS, Upload, check_options
from paretoshop.formats.reading import read_with_report
from paretoshop.formats.shop_json import json_bytes
from paretoshop.formats.writers.benchmarks import fjs_bytes, orlib_bytes, taillard_bytes
from paretoshop.formats.writers.tables import table_bytes, workbook_bytes
from paretoshop.shop.bulk import in_bulk
from paretoshop.shop.fields import columns
from paretoshop.shop.model import Shop
from paretoshop.shop.parts import detailed_options
from paretoshop.shop.precedence import predecessors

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
WRITTEN_FORMATS = tuple(_WRITERS)


def write(shop: Shop, path: StrPath, *, format: str | None = None) -> None:
    """Write a shop as .json, .xlsx, .csv, .tsv or .fjs, or in the format "orlib" or "taillard".

    JSON holds everything. Excel lacks extra shifts, the orders that were left out, planned staff
    and overtime, and of options all but each machine's shortest duration and its cost. What is lost
    is logged as a warning.
    """
    content, losses = render(shop, path, format)
    write_atomically(path, content)
    if losses:
        _log.warning("%s", loss_warning(path, losses))


def render(shop: Shop, path: StrPath, format: str | None) -> tuple[bytes, list[str]]:
    """`content_and_losses`, once it is known that they could be written there."""
    check_options({"format": format})
    format = format or PurePath(path).suffix.lower().removeprefix(".")
    if format not in _WRITERS:
        cause = (
            f"cannot write {path} as {format}, which can only be read"
            if format in FORMATS
            else f"cannot tell the format of {path}"
        )
        raise InputError(
            f"{cause}; end its name in .json, .xlsx, .csv, .tsv or .fjs, or name a format with --to"
        )
    check_writable(path)
    return content_and_losses(shop, str(path), format)


@in_bulk()
def content_and_losses(shop: Shop, name: str, format: str) -> tuple[bytes, list[str]]:
    """A file's content, and what of the shop is not in it.

    The losses are found by reading the content back, so that none can be overlooked.
    """
    try:
        content = _WRITERS[format](shop)
        copy = read_with_report(Upload(name, content), format=format).shop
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
    aspects: dict[str, Any] = {}
    for owner, field, parts in columns(shop):
        if field.words:
            # A format may list the machines in another order, and name the rest anew.
            keys = (part.name for part in parts) if owner == "Machine" else count()
            values = zip(keys, map(attrgetter(field.name), parts), strict=False)
            given = {key: value for key, value in values if value != field.blank}
            aspects.setdefault(field.words, []).append(given)
    operations = [operation for job in shop.jobs for operation in job.operations]
    used = {name for operation in operations for name in operation.options}
    # These can be said in more than one way.
    reworded = {
        "name": shop.name,
        "machine names": [list(operation.options) for operation in operations],
        "idle machines": {machine.name for machine in shop.machines} - used,
        "durations": [[round(time, 9) for time in step.options.values()] for step in operations],
        "further options on one machine": any(
            len(detailed_options(step)) > len(step.options) for step in operations
        ),
        "precedence between jobs": list(map(set, predecessors(shop))),
        "setups": any(setup.duration for setup in shop.setups),
        "setups before first operations": any(s.duration and not s.before for s in shop.setups),
        "downtime": {m.name: set(m.downtime) for m in shop.machines if m.downtime},
        "resources": set(shop.resources),
    }
    return {words: reworded.get(words, aspects.get(words)) for words in aspects | reworded}
