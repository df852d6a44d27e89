"""The checker and the scores of fronts, for what a request brings."""

import math
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

from paretoshop.checking import check
from paretoshop.errors import InputError, within
from paretoshop.exports.comparison import doubts_about, scores_of
from paretoshop.rpc.dates import Clock, read_dates
from paretoshop.rpc.run_messages import solution_from_proto
from paretoshop.rpc.shop_messages import shop_from_proto
from paretoshop.runs.result_data import ResultData
from paretoshop.runs.solutions import Solution
from paretoshop.shop.limits import MAX_TICKS
from paretoshop.shop.model import Shop
from paretoshop.v1 import files_pb2 as api
from paretoshop.v1 import solution_pb2
from paretoshop_services.orchestrator.documents.reading import file_set
from paretoshop_services.orchestrator.planning.parents import one_plan

_MOST_FAULTS = 1000


def checked(
    request: api.CheckSolutionsRequest, result: ResultData | None
) -> api.CheckSolutionsResponse:
    """`result` is that of the request's run, or its saved one."""
    shop = _shop(request, result)
    read_dates(request, Clock.of(shop))
    if brought := [_solution(each, index) for index, each in enumerate(request.solutions)]:
        # They need not be a front, so each stands alone.
        base = result or one_plan(brought[0], (), None)
        results = [replace(base, solutions=[each], objectives=(), chosen=None) for each in brought]
    elif result:
        results = [result]
    else:
        raise InputError("solutions: give some, or a run_id or a result", field="solutions")
    faults = [fault for each in results for fault in check(shop, each)]
    return api.CheckSolutionsResponse(
        faults=(api.Fault(**asdict(fault)) for fault in faults[:_MOST_FAULTS]),
        fault_count=len(faults),
        solution_count=sum(len(each.solutions) for each in results),
    )


def compared(names: Sequence[str], results: Sequence[ResultData]) -> api.CompareFrontsResponse:
    warnings = list(doubts_about(names, results))
    scores = (api.FrontScore(**each) for each in scores_of(results))
    return api.CompareFrontsResponse(scores=scores, warnings=warnings)


def _shop(request: api.CheckSolutionsRequest, result: ResultData | None) -> Shop:
    own = result.shop if result else None
    if request.files:
        files = file_set(request.files, request.reading)
        defaults: dict[str, object] = {}
        if result and own:
            defaults["breaks"] = "pause" if own.pause_over_breaks else "fit"
            defaults["as_of"] = own.now if result.previous else None
        return replace(files, options={**defaults, **files.options}).reading().shop
    if request.HasField("shop"):
        with within("shop"):
            read_dates(request.shop)
            return shop_from_proto(request.shop)
    if own is None:
        raise InputError("shop: give it, or its files, or a run that has it", field="shop")
    return own


def _solution(message: solution_pb2.Solution, index: int) -> Solution:
    rows = message.schedule
    spans: list[Any] = [*rows, *message.overtime, *(each for row in rows for each in row.staff)]
    numbers = [
        *(time for span in spans for time in (span.start, span.end)),
        *(time for row in rows for time in (row.setup, row.setup_start)),
        *(each.cost for each in message.overtime),
        *message.objectives.values(),
    ]
    if not all(math.isfinite(number) and abs(number) <= MAX_TICKS for number in numbers):
        field = f"solutions[{index}]"
        raise InputError(f"{field}: it has a number that is too large, or none", field=field)
    solution = solution_from_proto(message)
    return solution if solution.id else replace(solution, id=index + 1)
