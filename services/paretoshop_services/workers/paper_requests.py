"""The checks and bounds that stand between requests for the paper's operators and the kernels."""

from collections.abc import Sequence

import numpy as np

from paretoshop.runs.settings import OBJECTIVES
from paretoshop.v1.batch_pb2 import Chromosomes
from paretoshop.v1.evolution_pb2 import InitializeRequest, SelectRequest
from paretoshop_services.codec.packing import PackedShop
from paretoshop_services.codec.wire import unpack_rows
from paretoshop_services.engine.data import Array
from paretoshop_services.engine.scores import BREACH, BROKEN_PROMISES, SCORE_NAMES
from paretoshop_services.workers.worker import read_chromosomes, require

_MAX_CHROMOSOMES = 1000
_MAX_GENES = 1_000_000
_MAX_ASSIGNED_OPTIONS = 2_000_000
_MAX_POINTS = 50_000


def read_batch(message: Chromosomes, shop: PackedShop, field: str) -> tuple[Array, Array]:
    most = min(_MAX_CHROMOSOMES, _MAX_GENES // len(shop.arrays.operations))
    orders, choices = read_chromosomes(message, shop, field)
    require(1 <= len(orders) <= most, field, f"give 1 to {most} chromosomes for this shop")
    return orders, choices


def read_count(request: InitializeRequest, shop: PackedShop) -> int:
    most = min(_MAX_CHROMOSOMES, _MAX_ASSIGNED_OPTIONS // len(shop.arrays.modes))
    require(1 <= request.count <= most, "count", f"must be from 1 to {most} for this shop")
    return request.count


def read_points(request: SelectRequest) -> tuple[Array, Array]:
    """The points, and the violation of each."""
    most = len(OBJECTIVES)
    require(1 <= request.dimensions <= most, "dimensions", f"must be from 1 to {most}")
    points = unpack_rows(request.points, "<i8", (request.dimensions,), "points")
    require(1 <= len(points) <= _MAX_POINTS, "points", f"give 1 to {_MAX_POINTS}")
    require(1 <= request.count <= len(points), "count", "must be from 1 to the number of points")
    violations = np.array(request.violations) if request.violations else np.zeros(len(points))
    require(len(violations) == len(points), "violations", "give none, or one for each point")
    require(bool((violations >= 0).all()), "violations", "each must be 0 or more")
    return points, violations


def read_compared(objectives: Sequence[str]) -> Array:
    """A mask of the scores that a move must not worsen: the objectives, and the delay of pins."""
    known = bool(objectives) and set(objectives) <= set(OBJECTIVES)
    require(known, "objectives", f"name one or more of {', '.join(OBJECTIVES)}")
    minded = (*objectives, SCORE_NAMES[BREACH], SCORE_NAMES[BROKEN_PROMISES])
    return np.array([name in minded for name in SCORE_NAMES])


def require_untied(shop: PackedShop) -> None:
    remedy = "the paper's searches cannot time batches, longest waits, stock or transfer batches"
    require(not (shop.arrays.is_tied or shop.arrays.has_transfers), "shop", remedy)
