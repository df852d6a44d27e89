"""The blocking client of an orchestrator."""

import time
from collections.abc import Callable, Generator, Iterable
from functools import partial
from typing import Self, Unpack

import grpc
from google.protobuf.message import Message

from paretoshop.client import calls, explaining_calls, planning_calls
from paretoshop.client.calls import Exchange, Outcome
from paretoshop.client.connection import Connection, Retries
from paretoshop.explaining.findings import DispatchList, Explanation
from paretoshop.promises import Promise
from paretoshop.result import Result
from paretoshop.rpc.channel import Endpoint, Options
from paretoshop.runs.arguments import SettingsKeywords, naming_settings
from paretoshop.runs.lineage import Adoption, Assessment, Comparison, Source
from paretoshop.runs.offers import Offer
from paretoshop.runs.run import Run, Update
from paretoshop.runs.shop_changes import ShopChange, StandingChange
from paretoshop.runs.solutions import Progress, ScheduledOperation, Solution
from paretoshop.shop.model import Shop


class Client(Connection):
    """Creates, watches and fetches runs on a server. Threads may share one."""

    @naming_settings
    def solve(
        self,
        shop: Shop,
        *,
        warm_start: Iterable[ScheduledOperation] = (),
        on_update: Callable[[Update], object] | None = None,
        **settings: Unpack[SettingsKeywords],
    ) -> Result:
        """Create a run and wait for its result. Raises RunError if it fails or finds nothing.

        KeyboardInterrupt stops the run and returns the best so far, if there is any.
        """
        return self._search(calls.run_request(shop, settings, warm_start), on_update, shop)

    def _search(
        self, request: Message, on_update: Callable[[Update], object] | None, shop: Shop | None
    ) -> Result:
        """`request` creates the run. Its `shop` is fetched, unless it is given."""
        run = None
        try:
            run = self._play(calls.create_run(request))
            for update in self.watch(run.id, replay=True):
                run = update.run
                if on_update:
                    on_update(update)
            result = self._play(calls.result(run.id, shop=shop))
        except KeyboardInterrupt:
            # The server may have accepted a request whose answer never came.
            run = self.stop((run or self._play(calls.create_run(request))).id)
            result = self._play(calls.result(run.id, shop=shop))
            if not result.solutions:
                raise
        return calls.successful(run, result)

    @naming_settings
    def create_run(
        self,
        shop: Shop,
        *,
        warm_start: Iterable[ScheduledOperation] = (),
        request_id: str | None = None,
        **settings: Unpack[SettingsKeywords],
    ) -> Run:
        """Start a run. The same arguments and `request_id` return the run they made before."""
        request = calls.run_request(shop, settings, warm_start, request_id)
        return self._play(calls.create_run(request))

    def watch(self, run_id: str, *, replay: bool = False) -> Generator[Update, None, None]:
        """A run's updates until it ends: from now on, or with `replay` from its start."""
        watch, retries = calls.Watch(run_id, replay), Retries(self._contact, stream=True)
        while not watch.ended:
            stream = self._send(watch.request, retries)
            try:
                for response in stream:
                    retries.answered()
                    if update := watch.apply(response.update):
                        yield update
            except grpc.RpcError as error:
                time.sleep(retries.pause_after(error))
            finally:
                stream.cancel()

    def get_run(self, run_id: str) -> Run:
        """A run as it is now."""
        return self._play(calls.get_run(run_id))

    def list_runs(self, *, limit: int | None = None) -> list[Run]:
        """The server's runs, newest first."""
        return self._play(calls.list_runs(limit))

    def stop(self, run_id: str) -> Run:
        """End a run, which keeps its front."""
        return self._play(calls.stop(run_id))

    def delete(self, run_id: str, *, force: bool = False) -> None:
        """Delete a run that has ended. If its plan is in force, that takes `force`."""
        self._play(calls.delete(run_id, force))

    def get_shop(self, run_id: str) -> Shop:
        """The shop that a run solves."""
        return self._play(calls.get_shop(run_id))

    def get_solution(self, run_id: str, solution_id: int) -> Solution:
        """One solution, with its schedule."""
        return self._play(calls.get_solution(run_id, solution_id))

    def get_history(self, run_id: str) -> list[Progress]:
        """The generations in which a best value improved, and then the latest."""
        return self._play(calls.get_history(run_id))

    def result(self, run_id: str, *, schedules: bool = True) -> Result:
        """A run's front as it is now. Without `schedules`, a large one comes much sooner."""
        return self._play(calls.result(run_id, schedules=schedules))

    def create_plan(
        self,
        shop: Shop,
        *,
        sources: Iterable[Source] = (),
        breaks: str = "pause",
        request_id: str | None = None,
        **settings: Unpack[SettingsKeywords],
    ) -> Run:
        """Start a run with a planner's defaults. The server keeps `sources` with it."""
        return self._play(planning_calls.create_plan(shop, sources, breaks, request_id, settings))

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
    ) -> Run:
        """Start a run that goes on from a stored plan. `shop` is a newer export, if any."""
        request = partial(
            planning_calls.replan_request,
            (run_id, solution_id),
            now=now,
            freeze=freeze,
            changes=shop_changes,
            shop=shop,
            sources=sources,
            what_if=what_if,
            request_id=request_id,
            settings=settings,
        )
        return self._play(planning_calls.replan_solution(request))

    def promise_order(
        self,
        run_id: str,
        solution_id: int,
        order: str | None = None,
        *,
        now: float | None = None,
        freeze: float = 0,
        shop_changes: Iterable[ShopChange] = (),
        shop: Shop | None = None,
        sources: Iterable[Source] = (),
        **settings: Unpack[SettingsKeywords],
    ) -> Promise:
        """When an order, new or planned, can be complete. Each option has a run to adopt."""
        request = partial(
            planning_calls.replan_request,
            (run_id, solution_id),
            now=now,
            freeze=freeze,
            changes=shop_changes,
            shop=shop,
            sources=sources,
            settings=settings,
        )
        return self._play(planning_calls.promise_order(request, order))

    def list_changes(self, run_id: str) -> list[StandingChange]:
        """The breakdowns, orders, pins and other changes that a run has besides its export."""
        return self._play(calls.list_changes(run_id))

    def assess_solution(self, run_id: str, solution_id: int) -> Assessment:
        """Which orders a stored plan makes late, and what it would cost to spare them."""
        return self._play(planning_calls.assess_solution(run_id, solution_id))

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
    ) -> Run:
        """Start a short run in which one operation is moved, pinned where it is, or unpinned."""
        exchange = planning_calls.edit_solution(
            run_id,
            solution_id,
            job,
            operation,
            machine=machine or "",
            start=start,
            unpin=unpin,
            request_id=request_id,
        )
        return self._play(exchange)

    def list_offers(self, run_id: str) -> list[Offer]:
        """The few plans of a run that really differ, without schedules. The chosen one is first."""
        return self._play(planning_calls.list_offers(run_id))

    def compare_solutions(self, before: tuple[str, int], after: tuple[str, int]) -> Comparison:
        """What differs between two plans, each given as a run's id and a solution's."""
        return self._play(planning_calls.compare_solutions(before, after))

    def adopt_solution(self, run_id: str, solution_id: int) -> Adoption:
        """Record that the shop now runs by this plan."""
        return self._play(planning_calls.adopt_solution(run_id, solution_id))

    def list_adoptions(self, run_id: str | None = None) -> list[Adoption]:
        """All adoptions, or those that share a run's first run. Those in force come first."""
        return self._play(planning_calls.list_adoptions(run_id or ""))

    def get_sources(self, run_id: str) -> list[Source]:
        """The files that were kept with a run."""
        return self._play(planning_calls.get_sources(run_id))

    def explain(self, run_id: str, solution_id: int, order: str | None = None) -> Explanation:
        """What `paretoshop.explain` says of a stored plan."""
        return self._play(explaining_calls.explain(run_id, solution_id, order))

    def dispatch_lists(
        self, run_id: str, solution_id: int, machine: str | None = None
    ) -> list[DispatchList]:
        """What each machine, or one of them, does on each day of a stored plan."""
        return self._play(explaining_calls.dispatch_lists(run_id, solution_id, machine))

    def close(self) -> None:
        """Hang up. Runs go on."""
        self._closed = True
        for channel in self._channels:
            channel.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _open(self, endpoint: Endpoint, options: Options | None) -> grpc.Channel:
        return endpoint.open(options)

    def _play(self, exchange: Exchange[Outcome]) -> Outcome:
        step = calls.advance(exchange, None)
        while isinstance(step, Message):
            step = calls.advance(exchange, self._call(step))
        return step

    def _call(self, request: Message) -> object:
        retries = Retries(self._contact)
        while True:
            try:
                response = self._send(request, retries)
            except grpc.RpcError as error:
                time.sleep(retries.pause_after(error))
            else:
                retries.answered()
                return response
