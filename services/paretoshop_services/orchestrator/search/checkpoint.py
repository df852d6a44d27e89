"""A search's state between two generations, as bytes that only the same search reads back.

An algorithm's state means nothing to another edition of it, and need not look any different. So a
checkpoint names the source code that wrote it.
"""

import hashlib
import io
from pathlib import Path
from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.chromosomes import Schedules
from paretoshop_services.engine.data import Array
from paretoshop_services.engine.scores import SCORE_NAMES
from paretoshop_services.orchestrator.search.algorithms.base import State, nested, part

# The first had no number, and kept scores by position.
_FORMAT_VERSION = 2
_SERVICES = Path(__file__).parents[2]
_ROOMS_OF_THE_SEARCH = ("engine", "codec", "workers", "orchestrator/search")


class MisfitError(Exception):
    """What a run has stored does not fit today's search."""


class Counters(NamedTuple):
    generation: int
    evaluations: int
    next_id: int
    restarted_after: int


class Checkpoint(NamedTuple):
    counters: Counters
    members: Schedules
    ids: Array
    algorithm: State


def write_checkpoint(checkpoint: Checkpoint) -> bytes:
    genes, starts, scores, staff = checkpoint.members
    arrays = {
        "format_version": np.array(_FORMAT_VERSION),
        "edition": np.array(_EDITION),
        "genes": genes,
        "starts": starts,
        "staff": staff,
        "ids": checkpoint.ids,
        **nested("scores", dict(zip(SCORE_NAMES, scores.T, strict=True))),
        **nested("counters", {k: np.array(v) for k, v in checkpoint.counters._asdict().items()}),
        **nested("algorithm", checkpoint.algorithm),
    }
    buffer = io.BytesIO()
    np.savez(buffer, allow_pickle=False, **arrays)
    return buffer.getvalue()


def read_checkpoint(data: bytes) -> Checkpoint:
    try:
        arrays = dict(np.load(io.BytesIO(data), allow_pickle=False))
    except Exception:  # Damage shows as any of a dozen errors of zipfile and numpy.
        raise MisfitError("its checkpoint cannot be read") from None
    if (arrays.get("format_version"), arrays.get("edition")) != (_FORMAT_VERSION, _EDITION):
        raise MisfitError("its checkpoint is from another edition of the search")
    scores = np.column_stack([arrays[f"scores.{name}"] for name in SCORE_NAMES])
    return Checkpoint(
        Counters(**{name: int(value) for name, value in part("counters", arrays).items()}),
        Schedules(arrays["genes"], arrays["starts"], scores, arrays["staff"]),
        arrays["ids"],
        part("algorithm", arrays),
    )


def _digest_of_sources() -> str:
    digest = hashlib.sha256()
    for room in _ROOMS_OF_THE_SEARCH:
        for source in sorted((_SERVICES / room).rglob("*.py")):
            digest.update(source.read_bytes())
    return digest.hexdigest()


# Taken now, as an upgrade may replace the files under a running process.
_EDITION = _digest_of_sources()
