"""The checks that stand between a TabuSearchRequest and the kernels."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from paretoshop.runs.settings import OBJECTIVES
from paretoshop.shop.model import Need
from paretoshop.v1.local_search_pb2 import (
    SEARCH_METHOD_TABU_SEARCH,
    JoinRequest,
    SearchMethod,
    Stretch,
    TabuSearchRequest,
    TabuTask,
)
from paretoshop_services.codec.wire import pack_genes, unpack_rows
from paretoshop_services.engine.data import NEVER, Array, ShopArrays
from paretoshop_services.engine.ranking import UNBOUNDED
from paretoshop_services.engine.scores import (
    OF_PLAIN_SHOPS,
    SCORE_NAMES,
    SCORES,
)
from paretoshop_services.engine.search.task import (
    BY_JOB_ORDER,
    Front,
    Method,
    Task,
    can_be_mirrored,
    can_be_segmented,
    can_search,
)
from paretoshop_services.workers.worker import (
    WARM_UP_GENES,
    require,
    warm_up_shop,
    warm_up_shop_with,
)

_MAX_TASKS = 4096
_MAX_MOVES = 10_000_000
_MAX_WORKLOAD_WEIGHT = 1000
_MAX_FRONT = 100_000


def read_tasks(request: TabuSearchRequest, shop: ShopArrays, front: Front) -> list[Task]:
    require(1 <= len(request.tasks) <= _MAX_TASKS, "tasks", f"give 1 to {_MAX_TASKS}")
    return [_read_task(task, shop, front, f"tasks[{n}]") for n, task in enumerate(request.tasks)]


def read_front(request: TabuSearchRequest) -> Front:
    columns = _read_objectives(request.objectives)
    points = unpack_rows(request.front, "<i8", (len(columns),), "front")
    require(len(points) <= _MAX_FRONT, "front", f"the limit is {_MAX_FRONT} points")
    scores = np.zeros((len(points), SCORES), np.int64)
    scores[:, columns] = points
    return Front(scores, _marks(columns), _read_bounds(request.max, "max"))


def read_join(request: JoinRequest, shop: ShopArrays) -> tuple[list[slice], int, Array, Array]:
    """The segments, the objective, the ε-constraints and the marks of the objectives."""
    segments = [
        _read_segment(each, shop, f"windows[{n}]") for n, each in enumerate(request.windows)
    ]
    wanted = _marks(_read_objectives(request.objectives))
    return segments, _column(request.goal, "goal"), _read_bounds(request.caps, "caps"), wanted


def warm_up_requests() -> Iterator[TabuSearchRequest]:
    """Requests that between them reach every kernel of a task."""
    task = partial(TabuTask, goal="makespan", moves=1, rebalance_steps=1)
    of_plain_shops = [task(), task(method=SEARCH_METHOD_TABU_SEARCH, window=Stretch(stop=1))]
    *of_others, just_in_time = (task(method=SearchMethod.ValueType(method)) for method in Method)
    priced, summed = warm_up_shop(), warm_up_shop()
    priced.shop.machines[0].overtime.add(start=70, end=80)
    for machine in summed.shop.machines:
        machine.ClearField("downtime")
    for shop, tasks in (
        (warm_up_shop(), of_plain_shops),
        (warm_up_shop(linked=True), of_others),
        (warm_up_shop_with(Need("x")), [task(method=SEARCH_METHOD_TABU_SEARCH)]),
        (warm_up_shop_with(Need(skill="x")), [task()]),
        (priced, [task()]),
        (summed, [just_in_time]),
    ):
        for each in tasks:
            yield TabuSearchRequest(
                shop=shop,
                chromosomes=pack_genes(WARM_UP_GENES),
                tasks=[each],
                objectives=["makespan"],
            )


def _read_task(task: TabuTask, shop: ShopArrays, front: Front, field: str) -> Task:
    for name, most in (
        ("moves", _MAX_MOVES),
        ("rebalance_steps", _MAX_MOVES),
        ("patience", _MAX_MOVES),
        ("workload_weight", _MAX_WORKLOAD_WEIGHT),
        ("temperature", NEVER),
        ("method", max(Method)),
    ):
        require(0 <= getattr(task, name) <= most, f"{field}.{name}", f"must be from 0 to {most}")
    objective, epsilons = (
        _column(task.goal, f"{field}.goal"),
        _read_bounds(task.caps, f"{field}.caps"),
    )
    is_bounded = np.minimum(epsilons, front.limits) < NEVER
    minded = {objective, *np.flatnonzero(front.wanted | is_bounded)}
    is_plain = shop.is_plain and minded <= set(OF_PLAIN_SHOPS) and not task.HasField("window")
    method = Method(task.method or (Method.TABU_SEARCH if is_plain else Method.SIMULATED_ANNEALING))
    remedy = "the tabu search cannot time batches, longest waits, stock or transfer batches"
    if method == Method.JUST_IN_TIME:
        remedy = "idle time is only inserted with no breaks, resources, pins or rules of flow"
    require(can_search(shop, method), f"{field}.method", remedy)
    is_mirrored = task.mirrored or method == Method.FORWARD_BACKWARD
    remedy = "a shop with batches, longest waits or overtime has no mirror image"
    require(can_be_mirrored(shop) or not is_mirrored, f"{field}.method", remedy)
    segment = None
    if task.HasField("window"):
        require(
            can_be_segmented(shop, method, objective, np.minimum(epsilons, front.limits)),
            f"{field}.window",
            "only simulated annealing can have one, and the tabu search for the makespan of a plain"
            " shop with no cap on its workloads",
        )
        segment = _read_segment(task.window, shop, f"{field}.window")
    require(
        not task.patience or (method == Method.TABU_SEARCH and is_plain),
        f"{field}.patience",
        "only the tabu search of a whole plain shop's makespan and workloads can have it",
    )
    effort = task.moves, task.rebalance_steps, task.workload_weight, task.temperature
    order = _read_job_order(task, shop, field)
    return Task(objective, epsilons, *effort, task.seed, method, segment, *order, task.patience)


def _read_job_order(task: TabuTask, shop: ShopArrays, field: str) -> tuple[Array, bool]:
    for name in ("job_order", "mirrored"):
        is_heeded = int(task.method) in BY_JOB_ORDER or not getattr(task, name)
        require(is_heeded, f"{field}.{name}", "only a search of the order of the jobs can have it")
    require(
        task.goal == "makespan" or not task.mirrored, f"{field}.mirrored", "only for the makespan"
    )
    order = np.array(task.job_order, np.uint32)
    is_whole = np.array_equal(np.sort(order), np.arange(len(shop.jobs)))
    require(is_whole or not len(order), f"{field}.job_order", "give each job once")
    return order, task.mirrored


def _read_segment(window: Stretch, shop: ShopArrays, field: str) -> slice:
    count = len(shop.operations)
    require(window.first < window.stop <= count, field, f"give first < stop <= {count}")
    return slice(window.first, window.stop)


def _read_objectives(names: Sequence[str]) -> list[int]:
    columns = [_column(name, "objectives") for name in names]
    require(0 < len(columns) == len(set(columns)), "objectives", "name one or more, each once")
    return columns


def _marks(columns: list[int]) -> Array:
    return np.bincount(columns, minlength=SCORES)


def _read_bounds(values: Mapping[str, int], field: str) -> Array:
    bounds = UNBOUNDED.copy()
    for name, value in values.items():
        require(value >= 0, field, "a value is negative")
        bounds[_column(name, field)] = min(value, NEVER)
    return bounds


def _column(name: str, field: str) -> int:
    require(name in OBJECTIVES, field, f"{name!r:.60} is not one of {', '.join(OBJECTIVES)}")
    return SCORE_NAMES.index(name)
