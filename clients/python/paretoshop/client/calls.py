"""What the clients say to the orchestrator, written once for the blocking and the asyncio one.

An exchange is a generator that yields requests, is sent their responses, and returns its outcome.
It does no I/O: a client plays it over its own kind of channel.
"""

import uuid
from collections.abc import Generator, Iterable
from dataclasses import replace
from typing import Any, TypeVar

from google.protobuf.message import Message

from paretoshop.errors import InputError, RunError
from paretoshop.result import Result
from paretoshop.rpc import run_messages, shop_messages
from paretoshop.rpc.planning_messages import standing_from_proto
from paretoshop.runs.arguments import SettingsKeywords, check_arguments
from paretoshop.runs.run import Run, Update
from paretoshop.runs.shop_changes import StandingChange
from paretoshop.runs.solutions import Progress, ScheduledOperation, Solution
from paretoshop.shop.bulk import in_bulk
from paretoshop.shop.model import Shop
from paretoshop.v1 import orchestrator_pb2 as api
from paretoshop.v1 import planning_pb2, run_pb2

Outcome = TypeVar("Outcome")
Exchange = Generator[Message, Any, Outcome]

_MAX_NUMBER = 2**32 - 1


def advance(exchange: Exchange[Outcome], response: object) -> Message | Outcome:
    """Hand an exchange a response, or None at first. Returns its next request, or its outcome."""
    try:
        return exchange.send(response)
    except StopIteration as end:
        outcome: Outcome = end.value
        return outcome


def run_request(
    shop: Shop,
    settings: SettingsKeywords,
    warm_start: Iterable[ScheduledOperation],
    request_id: str | None = None,
) -> api.CreateRunRequest:
    """A request that makes one run, however often it is sent."""
    checked = check_arguments(shop, settings)
    return api.CreateRunRequest(
        shop=shop_messages.shop_to_proto(shop),
        settings=run_messages.settings_to_proto(checked),
        request_id=checked_text("request_id", request_id or str(uuid.uuid4())),
        warm_start=map(run_messages.row_to_proto, warm_start),
    )


def create_run(request: Message) -> Exchange[Run]:
    response = yield request
    return run_messages.run_from_proto(response.run)


def get_run(run_id: str) -> Exchange[Run]:
    response = yield api.GetRunRequest(run_id=checked_text("run_id", run_id))
    return run_messages.run_from_proto(response.run)


def list_runs(limit: int | None) -> Exchange[list[Run]]:
    request = api.ListRunsRequest(page_size=checked_number("limit", limit or 0))
    runs: list[Run] = []
    while limit is None or len(runs) < limit:
        page = yield request
        runs += map(run_messages.run_from_proto, page.runs)
        if not page.next_page_token:
            break
        request.page_token = page.next_page_token
    return runs[:limit]


def stop(run_id: str) -> Exchange[Run]:
    response = yield api.StopRunRequest(run_id=checked_text("run_id", run_id))
    return run_messages.run_from_proto(response.run)


def delete(run_id: str, force: bool) -> Exchange[None]:
    yield api.DeleteRunRequest(run_id=checked_text("run_id", run_id), force=bool(force))


def get_shop(run_id: str) -> Exchange[Shop]:
    response = yield api.GetShopRequest(run_id=checked_text("run_id", run_id))
    return shop_messages.accepted_shop_from_proto(response.shop)


def get_solution(run_id: str, solution_id: int) -> Exchange[Solution]:
    response = yield api.GetSolutionRequest(
        run_id=checked_text("run_id", run_id),
        solution_id=checked_number("solution_id", solution_id),
    )
    return run_messages.solution_from_proto(response.solution)


def get_history(run_id: str) -> Exchange[list[Progress]]:
    response = yield api.GetHistoryRequest(run_id=checked_text("run_id", run_id))
    return list(map(run_messages.progress_from_proto, response.history))


def list_changes(run_id: str) -> Exchange[list[StandingChange]]:
    response = yield planning_pb2.ListChangesRequest(run_id=checked_text("run_id", run_id))
    return list(map(standing_from_proto, response.changes))


def result(run_id: str, *, schedules: bool = True, shop: Shop | None = None) -> Exchange[Result]:
    run = yield from get_run(run_id)
    front = yield from _front(run_id, schedules)
    if not run.ended:
        # The front moved on between pages, so a later page may beat an earlier one.
        front = [old for old in front if not any(_replaces(new, old) for new in front)]
    has_changes = run.origin and run.origin.change_count
    return replace(
        bare_result(run, front),
        standing_changes=(yield from list_changes(run_id)) if has_changes else (),
        history=tuple((yield from get_history(run_id))),
        shop=shop or (yield from get_shop(run_id)),
    )


def bare_result(run: Run, front: Iterable[Solution]) -> Result:
    """A result without its history, its shop and its standing changes."""
    return Result(
        solutions=_in_order(front, run),
        objectives=run.settings.objectives,
        algorithm=run.settings.algorithm,
        seed=run.settings.seed,
        generations=run.progress.generation,
        seconds=run.progress.seconds,
        stop_reason=run.stop_reason,
        evaluations=run.progress.evaluations,
        lower_bounds=run.lower_bounds,
        planning=run.settings.planning,
        width=run.settings.width,
        focus=run.settings.focus,
        max=run.settings.max,
        waiting=run.waiting,
        pick_rule=run.origin.pick_rule if run.origin else "",
        accepted=run.origin.accepted if run.origin else None,
    )


def successful(run: Run, outcome: Result) -> Result:
    """The result of a run, unless the run failed or has no solution."""
    if run.state == "failed":
        raise RunError(f"run {run.id} failed: {run.message}", outcome)
    if not outcome.solutions:
        when = "ended before its first solution" if run.ended else "has no solution yet"
        raise RunError(run.message or f"run {run.id} {when}", outcome)
    return outcome


class Watch:
    """A copy of a run's front, and the place from which a broken stream of updates resumes."""

    def __init__(self, run_id: str, replay: bool) -> None:
        self.request = api.WatchRunRequest(
            run_id=checked_text("run_id", run_id), after_generation=0 if replay else None
        )
        self.ended = False
        self._run: run_pb2.Run | None = None
        self._front: dict[int, Solution] = {}

    def apply(self, message: run_pb2.Update) -> Update | None:
        """None for a message that changes nothing, such as one that keeps a quiet stream alive."""
        if message.run == self._run and not message.snapshot:
            return None
        self._run = message.run
        run = run_messages.run_from_proto(message.run)
        added = tuple(map(run_messages.solution_from_proto, message.added))
        if message.snapshot:
            self._front.clear()
        for solution_id in message.removed:
            del self._front[solution_id]
        self._front.update((solution.id, solution) for solution in added)
        self.request.after_generation = run.progress.generation
        self.ended = run.ended
        return Update(
            run=run,
            snapshot=message.snapshot,
            added=added,
            removed=tuple(message.removed),
            front=_in_order(self._front.values(), run),
        )


def _front(run_id: str, schedules: bool) -> Exchange[list[Solution]]:
    request = api.ListSolutionsRequest(run_id=run_id, include_schedules=schedules)
    front: list[Solution] = []
    while True:
        page = yield request
        with in_bulk():
            front += map(run_messages.solution_from_proto, page.solutions)
        if not page.next_page_token:
            return front
        request.page_token = page.next_page_token


def _replaces(new: Solution, old: Solution) -> bool:
    return new.id > old.id and all(
        value <= old.objectives[name] for name, value in new.objectives.items()
    )


def _in_order(front: Iterable[Solution], run: Run) -> tuple[Solution, ...]:
    names = run.settings.objectives
    return tuple(sorted(front, key=lambda solution: [solution.objectives[n] for n in names]))


def checked_text(name: str, value: str) -> str:
    # Protobuf would raise an error that names neither the argument nor the remedy.
    if not (isinstance(value, str) and value.isprintable()):
        raise InputError(f"{name}: must be printable text, not {value!r:.60}", field=name)
    return value


def checked_number(name: str, value: object) -> int:
    if not (isinstance(value, int) and 0 <= value <= _MAX_NUMBER):
        message = f"{name}: must be a whole number from 0 to {_MAX_NUMBER}, not {value!r:.60}"
        raise InputError(message, field=name)
    return value
