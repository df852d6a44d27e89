"""The asyncio client of an orchestrator."""

import asyncio
from collections.abc import AsyncGenerator, Callable, Iterable
from contextlib import aclosing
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


class AsyncClient(Connection):
    """`Client` for asyncio. It belongs to the event loop of its first call.

    Shops and schedules are converted in a thread, as a large one would hold up the loop.
    """

    @naming_settings
    async def solve(
        self,
        shop: Shop,
        *,
        warm_start: Iterable[ScheduledOperation] = (),
        on_update: Callable[[Update], object] | None = None,
        **settings: Unpack[SettingsKeywords],
    ) -> Result:
        """Like `Client.solve`. If it is cancelled, the run goes on."""
        run = await self.create_run(shop, warm_start=warm_start, **settings)
        async with aclosing(self.watch(run.id, replay=True)) as updates:
            async for update in updates:
                run = update.run
                if on_update:
                    on_update(update)
        return calls.successful(run, await self._play(calls.result(run.id, shop=shop)))

    @naming_settings
    async def create_run(
        self,
        shop: Shop,
        *,
        warm_start: Iterable[ScheduledOperation] = (),
        request_id: str | None = None,
        **settings: Unpack[SettingsKeywords],
    ) -> Run:
        request = await asyncio.to_thread(calls.run_request, shop, settings, warm_start, request_id)
        return await self._play(calls.create_run(request))

    async def watch(self, run_id: str, *, replay: bool = False) -> AsyncGenerator[Update, None]:
        watch, retries = calls.Watch(run_id, replay), Retries(self._contact, stream=True)
        while not watch.ended:
            stream = self._send(watch.request, retries)
            try:
                async for response in stream:
                    retries.answered()
                    if update := watch.apply(response.update):
                        yield update
            except grpc.RpcError as error:
                await asyncio.sleep(retries.pause_after(error))
            finally:
                stream.cancel()

    async def get_run(self, run_id: str) -> Run:
        return await self._play(calls.get_run(run_id))

    async def list_runs(self, *, limit: int | None = None) -> list[Run]:
        return await self._play(calls.list_runs(limit))

    async def stop(self, run_id: str) -> Run:
        return await self._play(calls.stop(run_id))

    async def delete(self, run_id: str, *, force: bool = False) -> None:
        await self._play(calls.delete(run_id, force))

    async def get_shop(self, run_id: str) -> Shop:
        return await self._play(calls.get_shop(run_id))

    async def get_solution(self, run_id: str, solution_id: int) -> Solution:
        return await self._play(calls.get_solution(run_id, solution_id))

    async def get_history(self, run_id: str) -> list[Progress]:
        return await self._play(calls.get_history(run_id))

    async def result(self, run_id: str, *, schedules: bool = True) -> Result:
        return await self._play(calls.result(run_id, schedules=schedules))

    async def create_plan(
        self,
        shop: Shop,
        *,
        sources: Iterable[Source] = (),
        breaks: str = "pause",
        request_id: str | None = None,
        **settings: Unpack[SettingsKeywords],
    ) -> Run:
        return await self._play(
            planning_calls.create_plan(shop, sources, breaks, request_id, settings)
        )

    async def replan_solution(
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
        return await self._play(planning_calls.replan_solution(request))

    async def promise_order(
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
        return await self._play(planning_calls.promise_order(request, order))

    async def list_changes(self, run_id: str) -> list[StandingChange]:
        return await self._play(calls.list_changes(run_id))

    async def assess_solution(self, run_id: str, solution_id: int) -> Assessment:
        return await self._play(planning_calls.assess_solution(run_id, solution_id))

    async def edit_solution(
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
        return await self._play(exchange)

    async def list_offers(self, run_id: str) -> list[Offer]:
        return await self._play(planning_calls.list_offers(run_id))

    async def compare_solutions(
        self, before: tuple[str, int], after: tuple[str, int]
    ) -> Comparison:
        return await self._play(planning_calls.compare_solutions(before, after))

    async def adopt_solution(self, run_id: str, solution_id: int) -> Adoption:
        return await self._play(planning_calls.adopt_solution(run_id, solution_id))

    async def list_adoptions(self, run_id: str | None = None) -> list[Adoption]:
        return await self._play(planning_calls.list_adoptions(run_id or ""))

    async def get_sources(self, run_id: str) -> list[Source]:
        return await self._play(planning_calls.get_sources(run_id))

    async def explain(self, run_id: str, solution_id: int, order: str | None = None) -> Explanation:
        return await self._play(explaining_calls.explain(run_id, solution_id, order))

    async def dispatch_lists(
        self, run_id: str, solution_id: int, machine: str | None = None
    ) -> list[DispatchList]:
        return await self._play(explaining_calls.dispatch_lists(run_id, solution_id, machine))

    async def close(self) -> None:
        self._closed = True
        for channel in self._channels:
            await channel.close()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    def _open(self, endpoint: Endpoint, options: Options | None) -> grpc.aio.Channel:
        return endpoint.open_async(options)

    async def _play(self, exchange: Exchange[Outcome]) -> Outcome:
        step = await asyncio.to_thread(calls.advance, exchange, None)
        while isinstance(step, Message):
            step = await asyncio.to_thread(calls.advance, exchange, await self._call(step))
        return step

    async def _call(self, request: Message) -> object:
        retries = Retries(self._contact)
        while True:
            try:
                response = await self._send(request, retries)
            except grpc.RpcError as error:
                await asyncio.sleep(retries.pause_after(error))
            else:
                retries.answered()
                return response
