"""The methods of both clients, each an exchange. A new RPC needs only a method here."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, Unpack

from google.protobuf.message import Message

from paretoshop.client import requests, results
from paretoshop.client.connection import Connection
from paretoshop.client.exchange import Call, Exchange, Follow
from paretoshop.client.requests import checked_number, checked_text, plant_name, solution_key
from paretoshop.errors import InputError
from paretoshop.explaining.findings import DispatchList, Explanation, PersonList
from paretoshop.explaining.messages import finding_from
from paretoshop.result import Result
from paretoshop.rpc import planning_messages, run_messages, shop_messages
from paretoshop.runs.arguments import SettingsKeywords, naming_settings
from paretoshop.runs.lineage import Assessment, Comparison, Offer, Source
from paretoshop.runs.run import Run, Update
from paretoshop.runs.shop_changes import ShopChange, StandingChange
from paretoshop.runs.solutions import Progress, ScheduledOperation, Solution
from paretoshop.shop.bulk import in_bulk
from paretoshop.shop.model import Shop
from paretoshop.v1 import explanation_pb2, files_pb2, planning_pb2
from paretoshop.v1 import orchestrator_pb2 as api


def listed(request: Any, field: str, limit: int | None) -> Exchange[list[Any]]:
    """What a list has in this field, page by page."""
    request.page_size = checked_number("limit", limit or 0)
    found: list[Any] = []
    while limit is None or len(found) < limit:
        page = yield request
        found += getattr(page, field)
        if not page.next_page_token:
            break
        request.page_token = page.next_page_token
    return found[:limit]


class Calls(Connection):
    @Call
    @naming_settings
    def solve(
        self,
        shop: Shop,
        *,
        warm_start: Iterable[ScheduledOperation] = (),
        on_update: Callable[[Update], object] | None = None,
        plant: str | None = None,
        **settings: Unpack[SettingsKeywords],
    ) -> Exchange[Result]:
        """Create a run and wait for its result. Raises RunError if it fails or finds nothing.

        In a blocking call, KeyboardInterrupt stops the run and returns the best so far, if there
        is any. If an asyncio call is cancelled, the run goes on.
        """
        request = requests.run_request(shop, settings, warm_start, plant=plant)
        return (yield from Calls._search(self, request, on_update, shop))

    @Call
    @naming_settings
    def create_run(
        self,
        shop: Shop,
        *,
        warm_start: Iterable[ScheduledOperation] = (),
        request_id: str | None = None,
        plant: str | None = None,
        **settings: Unpack[SettingsKeywords],
    ) -> Exchange[Run]:
        """Start a run. The same arguments and `request_id` return the run they made before."""
        response = yield requests.run_request(shop, settings, warm_start, request_id, plant)
        return run_messages.run_from_proto(response.run)

    @Call
    def get_run(self, run_id: str) -> Exchange[Run]:
        """A run as it is now."""
        response = yield api.GetRunRequest(run_id=checked_text("run_id", run_id))
        return run_messages.run_from_proto(response.run)

    @Call
    def list_runs(
        self, *, limit: int | None = None, plant: str | None = None
    ) -> Exchange[list[Run]]:
        """The server's runs, or a plant's, newest first."""
        request = api.ListRunsRequest(plant=plant_name(plant))
        return list(map(run_messages.run_from_proto, (yield from listed(request, "runs", limit))))

    @Call
    def stop(self, run_id: str) -> Exchange[Run]:
        """End a run, which keeps its front."""
        response = yield api.StopRunRequest(run_id=checked_text("run_id", run_id))
        return run_messages.run_from_proto(response.run)

    @Call
    def delete(self, run_id: str, *, force: bool = False) -> Exchange[None]:
        """Delete a run that has ended. If its plan is in force, that takes `force`."""
        yield api.DeleteRunRequest(run_id=checked_text("run_id", run_id), force=bool(force))

    @Call
    def get_shop(self, run_id: str) -> Exchange[Shop]:
        """The shop that a run solves."""
        response = yield api.GetShopRequest(run_id=checked_text("run_id", run_id))
        return shop_messages.accepted_shop_from_proto(response.shop)

    @Call
    def get_solution(self, run_id: str, solution_id: int) -> Exchange[Solution]:
        """One solution, with its schedule."""
        response = yield api.GetSolutionRequest(**solution_key(run_id, solution_id))
        return run_messages.solution_from_proto(response.solution)

    @Call
    def get_history(self, run_id: str) -> Exchange[list[Progress]]:
        """The generations in which a best value improved, and then the latest."""
        response = yield api.GetHistoryRequest(run_id=checked_text("run_id", run_id))
        return list(map(run_messages.progress_from_proto, response.history))

    @Call
    def result(self, run_id: str, *, schedules: bool = True) -> Exchange[Result]:
        """A run's front as it is now. Without `schedules`, a large one comes much sooner."""
        return (yield from Calls._result(self, run_id, schedules=schedules))

    @Call
    def create_plan(
        self,
        shop: Shop,
        *,
        sources: Iterable[Source] = (),
        breaks: str = "pause",
        request_id: str | None = None,
        plant: str | None = None,
        **settings: Unpack[SettingsKeywords],
    ) -> Exchange[Run]:
        """Start a run with a planner's defaults. The server keeps `sources` with it."""
        if breaks not in ("pause", "fit"):
            raise InputError(f"breaks: {breaks!r:.60} is not one of pause, fit", field="breaks")
        response = yield planning_pb2.CreatePlanRequest(
            shop=requests.checked_shop(shop),
            settings=requests.given_settings(settings),
            request_id=requests.id_or_new(request_id),
            sources=requests.source_messages(sources),
            fit_between_breaks=breaks == "fit",
            plant=plant_name(plant),
        )
        return run_messages.run_from_proto(response.run)

    @Call
    def replan_solution(
        self,
        run_id: str,
        solution_id: int,
        *,
        now: float | None = None,
        freeze: float = 0,
        shop_changes: Iterable[ShopChange] = (),
        shop: Shop | None = None,
        sources: Iterable[Source] = (),
        what_if: bool = False,
        request_id: str | None = None,
        **settings: Unpack[SettingsKeywords],
    ) -> Exchange[Run]:
        """Start a run that goes on from a stored plan. `shop` is a newer export, if any."""
        plan = run_id, solution_id
        response = yield requests.replan_request(
            plan, now, freeze, shop_changes, shop, settings, sources, what_if, request_id
        )
        return run_messages.run_from_proto(response.run)

    @Call
    def list_changes(self, run_id: str) -> Exchange[list[StandingChange]]:
        """The breakdowns, orders, pins and other changes that a run has besides its export."""
        response = yield planning_pb2.ListChangesRequest(run_id=checked_text("run_id", run_id))
        return list(map(planning_messages.standing_from_proto, response.changes))

    @Call
    def assess_solution(self, run_id: str, solution_id: int) -> Exchange[Assessment]:
        """Which orders a stored plan makes late, and what it would cost to spare them."""
        response = yield planning_pb2.AssessSolutionRequest(**solution_key(run_id, solution_id))
        return planning_messages.assessment_from_proto(response)

    @Call
    def edit_solution(
        self,
        run_id: str,
        solution_id: int,
        job: str,
        operation: str,
        *,
        machine: str | None = None,
        start: float | None = None,
        unpin: bool = False,
        request_id: str | None = None,
    ) -> Exchange[Run]:
        """Start a short run in which one operation is moved, pinned where it is, or unpinned."""
        response = yield planning_pb2.EditSolutionRequest(
            **solution_key(run_id, solution_id),
            job=job,
            operation=operation,
            machine=machine or "",
            start=requests.checked_time("start", start),
            unpin=unpin,
            request_id=requests.id_or_new(request_id),
        )
        return run_messages.run_from_proto(response.run)

    @Call
    def list_offers(self, run_id: str) -> Exchange[list[Offer]]:
        """The few plans of a run that really differ, without schedules. The chosen one is first."""
        response = yield planning_pb2.ListOffersRequest(run_id=checked_text("run_id", run_id))
        return [
            Offer(offer.name, run_messages.solution_from_proto(offer.solution), offer.is_chosen)
            for offer in response.offers
        ]

    @Call
    def compare_solutions(
        self, before: tuple[str, int], after: tuple[str, int]
    ) -> Exchange[Comparison]:
        """What differs between two plans, each given as a run's id and a solution's."""
        response = yield planning_pb2.CompareSolutionsRequest(
            before_run_id=checked_text("before", before[0]),
            before_solution_id=checked_number("before", before[1]),
            after_run_id=checked_text("after", after[0]),
            after_solution_id=checked_number("after", after[1]),
        )
        return planning_messages.comparison_from_proto(response)

    @Call
    def export(
        self, run_id: str, solution_id: int | None = None, format: str = "xlsx"
    ) -> Exchange[Source]:
        """A stored plan as a file, in a format of `Result.save`, such as "xlsx" or "dates.csv".

        Without a `solution_id`, it is the one that was adopted, or else the one that is chosen.
        """
        response = yield files_pb2.ExportSolutionRequest(
            **solution_key(run_id, solution_id or 0), format=checked_text("format", format)
        )
        return Source(response.file.name, response.file.content)

    @Call
    def get_sources(self, run_id: str) -> Exchange[list[Source]]:
        """The files that were kept with a run."""
        response = yield planning_pb2.GetSourcesRequest(run_id=checked_text("run_id", run_id))
        return [Source(source.name, source.content) for source in response.sources]

    @Call
    def explain(
        self, run_id: str, solution_id: int, order: str | None = None
    ) -> Exchange[Explanation]:
        """What `paretoshop.explain` says of a stored plan."""
        response = yield explanation_pb2.ExplainSolutionRequest(
            **solution_key(run_id, solution_id), order=checked_text("order", order or "")
        )
        explanation: Explanation = finding_from(response.explanation)
        return explanation

    @Call
    def dispatch_lists(
        self, run_id: str, solution_id: int, machine: str | None = None
    ) -> Exchange[list[DispatchList]]:
        """What each machine, or one of them, does on each day of a stored plan."""
        response = yield explanation_pb2.GetDispatchListsRequest(
            **solution_key(run_id, solution_id), machine=checked_text("machine", machine or "")
        )
        return list(map(finding_from, response.lists))

    @Call
    def person_lists(
        self, run_id: str, solution_id: int, person: str | None = None
    ) -> Exchange[list[PersonList]]:
        """What each person, or one of them, does on each day of a stored plan."""
        response = yield explanation_pb2.GetPersonListsRequest(
            **solution_key(run_id, solution_id), person=checked_text("person", person or "")
        )
        return list(map(finding_from, response.lists))

    @Call
    def _ask(self, request: Message) -> Exchange[Any]:
        return (yield request)

    @Call
    def _start(self, request: Message) -> Exchange[Run]:
        response = yield request
        return run_messages.run_from_proto(response.run)

    @Call
    def _search(
        self, request: Message, on_update: Callable[[Update], object] | None, shop: Shop | None
    ) -> Exchange[Result]:
        """Start the run that `request` creates, and wait for its result."""
        run = None
        try:
            run = yield from Calls._start(self, request)
            run = yield Follow(run.id, on_update)
            result = yield from Calls._result(self, run.id, shop=shop)
        except KeyboardInterrupt:
            # The server may have accepted a request whose answer never came.
            run = run or (yield from Calls._start(self, request))
            run = yield from Calls.stop(self, run.id)
            result = yield from Calls._result(self, run.id, shop=shop)
            if not result.solutions:
                raise
        return results.successful(run, result)

    @Call
    def _result(
        self, run_id: str, *, schedules: bool = True, shop: Shop | None = None
    ) -> Exchange[Result]:
        """The run's `shop` is fetched, unless it is given."""
        run = yield from Calls.get_run(self, run_id)
        request = api.ListSolutionsRequest(run_id=run_id, include_schedules=schedules)
        front: list[Solution] = []
        while True:
            page = yield request
            with in_bulk():
                front += map(run_messages.solution_from_proto, page.solutions)
            if not page.next_page_token:
                break
            request.page_token = page.next_page_token
        has_changes = run.origin and run.origin.change_count
        return replace(
            results.bare_result(run, front if run.ended else results.still_standing(front)),
            standing_changes=(yield from Calls.list_changes(self, run_id)) if has_changes else (),
            history=tuple((yield from Calls.get_history(self, run_id))),
            shop=shop or (yield from Calls.get_shop(self, run_id)),
        )
