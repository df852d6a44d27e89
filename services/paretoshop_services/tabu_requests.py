"""The checks that stand between a TabuSearchRequest and the kernels."""

from collections.abc import Iterator, Mapping

import numpy as np

from paretoshop.settings import OBJECTIVES
from paretoshop.v1.local_search_pb2 import TabuSearchRequest, TabuTask
from paretoshop_services.engine.layout import NEVER, SCORE_NAMES, SCORES, Array
from paretoshop_services.engine.tabu.finds import Front
from paretoshop_services.engine.tabu.search import Task
from paretoshop_services.wire import pack_genes, unpack_rows
from paretoshop_services.worker import require, warm_up_shop

_MAX_TASKS = 4096
_MAX_MOVES = 10_000_000
_MAX_WORKLOAD_WEIGHT = 1000
_MAX_FRONT = 100_000


def read_tasks(request: TabuSearchRequest) -> list[Task]:
    require(1 <= len(request.tasks) <= _MAX_TASKS, "tasks", f"give 1 to {_MAX_TASKS}")
    return [_read_task(task, f"tasks[{index}]") for index, task in enumerate(request.tasks)]


def read_front(request: TabuSearchRequest) -> Front:
    columns = [_column(name, "objectives") for name in request.objectives]
    require(0 < len(columns) == len(set(columns)), "objectives", "name one or more, each once")
    points = unpack_rows(request.front, "<i8", (len(columns),), "front")
    require(len(points) <= _MAX_FRONT, "front", f"the limit is {_MAX_FRONT} points")
    scores, wanted = np.zeros((len(points), SCORES), np.int64), np.zeros(SCORES, np.int64)
    scores[:, columns], wanted[columns] = points, 1
    return Front(scores, wanted, _read_caps(request.max, "max"))


def warm_up_requests() -> Iterator[TabuSearchRequest]:
    """Requests that between them reach every tabu kernel."""
    starts = pack_genes(np.array([[(0, 1), (0, 1), (1, 1), (1, 1)]]))
    for goal in ("makespan", "total_tardiness"):
        tasks = [TabuTask(goal=goal, moves=1, rebalance_steps=1)]
        yield TabuSearchRequest(
            shop=warm_up_shop(), chromosomes=starts, tasks=tasks, objectives=[goal]
        )


def _read_task(task: TabuTask, field: str) -> Task:
    for name, most in (
        ("moves", _MAX_MOVES),
        ("rebalance_steps", _MAX_MOVES),
        ("workload_weight", _MAX_WORKLOAD_WEIGHT),
        ("temperature", NEVER),
    ):
        require(0 <= getattr(task, name) <= most, f"{field}.{name}", f"must be from 0 to {most}")
    return Task(
        _column(task.goal, f"{field}.goal"),
        _read_caps(task.caps, f"{field}.caps"),
        task.moves,
        task.rebalance_steps,
        task.workload_weight,
        task.temperature,
        task.seed,
    )


def _read_caps(values: Mapping[str, int], field: str) -> Array:
    caps = np.full(SCORES, NEVER)
    for name, value in values.items():
        require(value >= 0, field, "a value is negative")
        caps[_column(name, field)] = min(value, NEVER)
    return caps


def _column(name: str, field: str) -> int:
    require(name in OBJECTIVES, field, f"{name!r:.60} is not one of {', '.join(OBJECTIVES)}")
    return SCORE_NAMES.index(name)
