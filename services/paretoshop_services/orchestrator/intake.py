"""Puts a planner's request in plain terms: ids for a plant, a shop for files, numbers for dates."""

import asyncio
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from paretoshop.errors import InputError, NotFoundError
from paretoshop.rpc.dates import Clock, add_dates, has_dates, read_dates
from paretoshop.shop.model import Shop
from paretoshop.v1 import planning_pb2 as api
from paretoshop.v1 import progress_pb2, shop_pb2
from paretoshop_services.orchestrator import documents
from paretoshop_services.orchestrator.runs.requests import read_plant, read_run_id
from paretoshop_services.orchestrator.runs.solutions import Solutions
from paretoshop_services.orchestrator.storage.lineage import Heritage
from paretoshop_services.orchestrator.storage.store import Store

# Reading and writing files takes seconds, and must leave threads and memory for the runs.
_AT_ONCE = 2
_ON_FLAGS = "In a request, a flag is a field of `reading`: --run-time is reading.run_time"

T = TypeVar("T")


class Intake:
    """Its methods change the request, and return the warnings about its files."""

    def __init__(self, store: Store, solutions: Solutions) -> None:
        self._store, self._solutions = store, solutions
        self._turns = asyncio.Semaphore(_AT_ONCE)

    async def paperwork(self, work: Callable[[], T]) -> T:
        """Do some work on files, off the event loop."""
        try:
            async with self._turns:
                return await asyncio.to_thread(work)
        except InputError as error:
            if " --" not in str(error):
                raise
            # A long message loses its end on the way.
            first, *rest = str(error).split("\n")
            raise InputError("\n".join([first, _ON_FLAGS, *rest]), field=error.field) from None

    async def plan(self, asked: api.CreatePlanRequest) -> Sequence[str]:
        if not brings_files(asked):
            await self.dates(asked)
            return ()

        def read() -> Sequence[str]:
            reading = documents.reading
            files = reading.file_set(asked.files, asked.reading)
            if asked.fit_between_breaks:
                files = files.with_options({"breaks": "fit"})
            shop, warnings = reading.put_into(asked, files)
            asked.fit_between_breaks = not shop.pause_over_breaks
            return warnings

        return await self.paperwork(read)

    async def replan(
        self, request: Any, reports: Sequence[progress_pb2.OperationProgress] = ()
    ) -> Sequence[str]:
        """`request` is a ReplanSolutionRequest, or has one as its `replan`."""
        asked: api.ReplanSolutionRequest = getattr(request, "replan", request)
        if asked.plant:
            read_plant(asked.plant)
        if not asked.HasField("earlier"):
            await self.plan_in_force(asked)
        has_files = brings_files(asked, or_reports=bool(reports))
        if has_files and asked.HasField("earlier"):
            message = "files: they update those of a stored run. ReadFiles makes a shop of them"
            raise InputError(message, field="files")
        await self.dates(
            request, asked.run_id, Clock.of(asked.shop) or Clock.of(asked.earlier.shop)
        )
        if not has_files:
            return ()
        kept, shop = await self.kept_with(asked.run_id)
        place = "now" if asked is request else "replan.now"
        return await self.paperwork(
            lambda: documents.updating.bring_up_to_date(asked, reports, kept, shop, place)
        )

    async def kept_with(self, run_id: str) -> tuple[Heritage, Shop]:
        kept = await self._store.lineage.heritage(read_run_id(run_id))
        return kept, await self._solutions.shop(run_id)

    async def plan_in_force(self, asked: Any) -> None:
        """Put the ids of a plant's plan in force into a request that names the plant."""
        if not asked.plant:
            return
        if asked.run_id or asked.solution_id:
            message = "plant: it stands for its plan in force; give it or the ids, and not both"
            raise InputError(message, field="plant")
        plan = (await self._store.plants.get(read_plant(asked.plant))).in_force
        if not plan.run_id:
            raise NotFoundError(f"{asked.plant!r} has no plan in force: adopt one first")
        asked.run_id, asked.solution_id = plan.run_id, plan.solution_id

    async def dates(self, request: Any, run_id: str = "", clock: Clock | None = None) -> None:
        """Those that are in no shop count by the `clock`, or else by the run's."""
        if await asyncio.to_thread(has_dates, request):
            if run_id and not clock:
                clock = Clock.of(await self._solutions.shop(read_run_id(run_id)))
            await asyncio.to_thread(read_dates, request, clock)


def only_one(request: Any, *names: str) -> str:
    """Which of these fields is set."""
    given = [field.name for field, _ in request.ListFields() if field.name in names]
    if len(given) != 1:
        field = given[-1] if given else names[0]
        raise InputError(f"{field}: give just one of {', '.join(names)}", field=field)
    return str(given[0])


async def with_dates(request: Any, response: T, shop: Shop | shop_pb2.Shop) -> T:
    """The response, with dates if the request asks for them."""
    if request.with_dates:
        await asyncio.to_thread(add_dates, response, Clock.of(shop))
    return response


def brings_files(asked: Any, *, or_reports: bool = False) -> bool:
    """Refuses whatever else would then be ignored."""
    given = {field.name for field, _ in asked.ListFields()}
    if not (asked.files or or_reports):
        if asked.reading.ListFields():
            raise InputError("reading: there are no `files` to read", field="reading")
        return False
    for name in given & {"shop", "sources"}:
        cause = "files" if asked.files else "a report of progress"
        raise InputError(f"{name}: it does not go with {cause}; give only one", field=name)
    return True
