"""The one way into a plan, a replan, an edit and a promise."""

import asyncio
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from paretoshop.errors import InputError, RunError
from paretoshop.replanning import Replan, promising
from paretoshop.replanning.moments import time_in
from paretoshop.replanning.pins import refusal
from paretoshop.replanning.replay import NO_WAY
from paretoshop.rpc.shop_messages import shop_to_proto
from paretoshop.runs.objectives import OBJECTIVE_TABLE
from paretoshop.runs.settings import Settings
from paretoshop.runs.shop_changes import PinnedOperation, PromisedDate, UnpinnedOperation
from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.schedule.risks import overruns_in
from paretoshop.shop.bulk import in_bulk
from paretoshop.shop.history import UNPINNED, Key, operations_of, with_changed
from paretoshop.shop.model import Shop, checked, unchecked
from paretoshop.shop.network import Network
from paretoshop.shop.parts import FROZEN
from paretoshop.shop.words import moment
from paretoshop.v1 import planning_pb2 as api
from paretoshop.v1 import run_pb2, shop_pb2
from paretoshop_services.orchestrator.planning.deriving import Derivation, Derived, first_plan
from paretoshop_services.orchestrator.planning.outlook import count_of_trials
from paretoshop_services.orchestrator.planning.parents import Parent, Parents
from paretoshop_services.orchestrator.planning.questions import question_settings
from paretoshop_services.orchestrator.planning.searches import Searches
from paretoshop_services.orchestrator.planning.trials import Trials
from paretoshop_services.orchestrator.planning.variation import Variation
from paretoshop_services.orchestrator.released_clients import check_can_go_on
from paretoshop_services.orchestrator.runs.requests import Problem
from paretoshop_services.orchestrator.runs.runs import Runs, fingerprint_of
from paretoshop_services.orchestrator.runs.solutions import Solutions
from paretoshop_services.orchestrator.search.search import Instance, Search

Schedule = Sequence[ScheduledOperation]
_Places = Mapping[Key, tuple[str, float | None]]

# A run that only keeps a plan which was found beforehand.
_KEEPING = run_pb2.Settings(generations=1, width=1)
# Where mending alone misses a pin or a promise, the search gets so long to find a way.
_GENERATIONS_TO_MEND = 8
_FOR_A_WAIT = "it would keep a lot waiting for longer than it may"


class Planner:
    def __init__(
        self, runs: Runs, solutions: Solutions, parents: Parents, searches: Searches, trials: Trials
    ) -> None:
        self._runs, self._solutions, self._parents, self._searches = (
            runs,
            solutions,
            parents,
            searches,
        )
        self._trials = trials

    async def plan(self, asked: api.CreatePlanRequest, fingerprint: bytes) -> run_pb2.Run:
        return await self.create(await asyncio.to_thread(first_plan, asked), fingerprint)

    async def replan(
        self,
        asked: api.ReplanSolutionRequest,
        known: Collection[str],
        fingerprint: bytes,
        *,
        is_report: bool,
    ) -> run_pb2.Run:
        kind = run_pb2.ORIGIN_KIND_WHAT_IF if asked.what_if else run_pb2.ORIGIN_KIND_REPLAN
        derivation = Derivation(asked, await self._parent(asked, known), kind, known)
        if is_report and not asked.files:
            derivation = replace(derivation, newer_shop="a report of progress")
        plan, derived = await asyncio.to_thread(derivation.derive)
        if _has_pins_to_reach(derived.problem.instance):
            _, _, derived, search = await self._mended(derivation, plan, derived, promises=None)
            # Where no pin is at fault, the run itself may yet find a plan.
            if search.front_size and search.generation > 1:
                derived = derived.starting_from(await asyncio.to_thread(search.least_repair))
        return await self.create(derived, fingerprint)

    async def edit(self, asked: api.EditSolutionRequest, known: Collection[str]) -> run_pb2.Run:
        key, start = (asked.job, asked.operation), asked.start if asked.HasField("start") else None
        if asked.unpin and (asked.machine or start is not None):
            raise InputError("unpin: give no machine or start with it", field="unpin")
        change = (
            UnpinnedOperation(*key) if asked.unpin else PinnedOperation(*key, asked.machine, start)
        )
        request = api.ReplanSolutionRequest(
            run_id=asked.run_id,
            solution_id=asked.solution_id,
            settings=_KEEPING,
            request_id=asked.request_id,
        )
        parent = await self._parent(request, known)
        summary = _edit_in_words(asked, parent.result.shop or parent.export)
        derivation = Derivation(
            request, parent, run_pb2.ORIGIN_KIND_EDIT, known, [change], summary=summary
        )
        _, _, derived, repair = await self.least_repair(derivation)
        return await self.create(await asyncio.to_thread(derived.starting_from, repair))

    async def promise(self, asked: api.PromiseOrderRequest) -> api.PromiseOrderResponse:
        if not asked.HasField("replan"):
            raise InputError("replan: name the plan to fit the order into", field="replan")
        if asked.HasField("variation") and not asked.HasField("confidence"):
            raise InputError("variation: give a confidence with it", field="variation")
        settings = question_settings(
            asked.replan, promising.OBJECTIVES, promising.SECONDS, "a promise"
        )
        if settings.time_limit:  # it takes two searches
            settings = replace(settings, time_limit=settings.time_limit / 2)
        derivation = await self.question(asked.replan, run_pb2.ORIGIN_KIND_PROMISE)
        derivation, plan, _, base = await self.least_repair(derivation)
        order = promising.order_in_question(plan, asked.order)
        trials = asked.HasField("confidence") and count_of_trials(plan.shop, asked.confidence)
        variation = Variation(asked.variation, plan.shop) if trials else None
        inquiry, found = promising.Inquiry(plan, order, base), list[Schedule]()
        for shop, aims in await asyncio.to_thread(inquiry.questions, settings):
            message, instance = await asyncio.to_thread(posed, shop)
            search = await self._searches.search(
                message, Problem(instance, aims, base), lambda search: search.is_proved
            )
            found += await asyncio.to_thread(list, search.schedules())
        options = await asyncio.to_thread(inquiry.options, found)
        if variation:
            safe = []
            for option in options:
                table = inquiry.timetable(option.schedule)
                outlook = await self._trials.play(table, variation, settings.seed, trials)
                safe.append(outlook.safe_finishes(asked.confidence)[order.name])
            options = promising.no_sooner_than(options, safe)
        kept = [
            await self._promised(derivation, plan.shop, order.name, option) for option in options
        ]
        return api.PromiseOrderResponse(order=order.name, options=kept)

    async def question(
        self, asked: api.ReplanSolutionRequest, kind: run_pb2.OriginKind.ValueType
    ) -> Derivation:
        """The plan and the changes that a question is about, for `least_repair` and `kept`."""
        request = api.ReplanSolutionRequest()
        request.CopyFrom(asked)
        request.settings.CopyFrom(_KEEPING)
        parent = await self._parents.of(request)
        parent = parent._replace(result=replace(parent.result, planning=True))
        return Derivation(request, parent, kind, OBJECTIVE_TABLE)

    async def kept(self, derivation: Derivation, schedule: Schedule) -> run_pb2.Run:
        """A run that has ended, with this plan as its solution 1. `derivation` is a question's."""
        _, derived = await asyncio.to_thread(derivation.derive)
        request, origin, *_ = derived = derived.starting_from(schedule)
        if request.request_id:
            # A question makes several runs. Its retry gets those that it would make again.
            request.request_id = fingerprint_of(request).hex() + fingerprint_of(origin).hex()
        run = await self.create(derived)
        if not (run := await self._runs.ended(run.id)).progress.front_size:
            raise RunError(run.message or f"run {run.id} ended without its plan")
        return run

    async def _parent(self, asked: api.ReplanSolutionRequest, known: Collection[str]) -> Parent:
        parent = await self._parents.of(asked)
        await asyncio.to_thread(check_can_go_on, parent.export, known)
        if parent.result.shop:
            await asyncio.to_thread(check_can_go_on, parent.result.shop, known)
        return parent

    async def _promised(
        self, derivation: Derivation, shop: Shop, order: str, option: promising.Finish
    ) -> api.PromiseOption:
        """The option, with a run that has its plan and its promise."""
        promise = derivation.as_requested(shop, [PromisedDate(order, option.finish)])
        promised = replace(derivation, more_changes=promise)
        run = await self.kept(promised, option.schedule)
        return api.PromiseOption(
            finish=option.finish,
            planned_finish=option.planned_finish or 0,
            delayed=option.delayed,
            made_late=option.made_late,
            added_lateness=option.added_lateness,
            moved_operations=option.moved_operations,
            run_id=run.id,
            solution_id=1,
        )

    async def least_repair(
        self, derivation: Derivation
    ) -> tuple[Derivation, Replan, Derived, Schedule]:
        plan, derived = await asyncio.to_thread(derivation.derive)
        promises = sum(
            job.promised is not None and (job.planned_finish or 0) > job.promised
            for job in plan.shop.jobs
        )
        derivation, plan, derived, search = await self._mended(derivation, plan, derived, promises)
        if not search.front_size:
            raise InputError(search.shortfall)
        return derivation, plan, derived, await asyncio.to_thread(search.least_repair)

    async def _mended(
        self, derivation: Derivation, plan: Replan, derived: Derived, promises: int | None
    ) -> tuple[Derivation, Replan, Derived, Search]:
        """Search until the pins are kept, and no more than so many `promises` are broken.

        The pins that cannot be kept are let go, frozen ones first, unless the planner has just set
        one. The search may have no plan, if no pin is at fault.
        """
        while True:
            search = await self._mending(derived.request.shop, derived.problem, promises)
            frozen = _frozen(plan.shop)
            start: Schedule = ()
            if search.front_size:
                keys, start = await self._in_the_way(frozen, derived.problem, search, promises)
                lost = dict.fromkeys(keys, _FOR_A_WAIT)
            elif plan.newly_pinned:
                raise refusal(plan.newly_pinned[-1], NO_WAY)
            else:
                missed = search.missed_pins
                lost = dict.fromkeys([key for key in missed if key in frozen] or missed, NO_WAY)
            if lost.keys() <= derivation.impossible.keys():
                return derivation, plan, derived, search
            derivation = replace(derivation, impossible={**lost, **derivation.impossible})
            plan, derived = await asyncio.to_thread(derivation.derive)
            if start:
                derived = derived.starting_from(start)

    async def _mending(self, shop: shop_pb2.Shop, problem: Problem, promises: int | None) -> Search:
        def is_enough(search: Search) -> bool:
            return (
                bool(search.front_size)
                and (promises is None or search.broken_promises <= promises)
                and not _lots_to_save(problem.instance, search)
            )

        objectives = problem.settings.objectives
        settings = Settings(objectives=objectives, generations=_GENERATIONS_TO_MEND, width=8)
        return await self._searches.search(shop, problem._replace(settings=settings), is_enough)

    async def _in_the_way(
        self, frozen: _Places, problem: Problem, search: Search, promises: int | None
    ) -> tuple[list[Key], Schedule]:
        """What is frozen but moves in a plan that keeps more longest waits, and that plan."""
        if not (
            frozen and (lots := await asyncio.to_thread(_lots_to_save, problem.instance, search))
        ):
            return [], ()
        message, instance = await asyncio.to_thread(_posed_without, problem.instance.shop, frozen)
        free = await self._mending(message, problem._replace(instance=instance), promises)
        if not free.front_size or await asyncio.to_thread(_lots_to_save, instance, free) >= lots:
            return [], ()
        rows = await asyncio.to_thread(free.least_repair)
        return [row[:2] for row in rows if frozen.get(row[:2], row[2:4]) != row[2:4]], rows

    async def create(self, derived: Derived, fingerprint: bytes = b"") -> run_pb2.Run:
        run = await self._runs.create(*derived, fingerprint)
        self._solutions.remember(run.id, derived.problem.instance)
        return run


def _edit_in_words(asked: api.EditSolutionRequest, shop: Shop) -> str:
    start = moment(shop, time_in(shop, asked.start, "start")) if asked.HasField("start") else ""
    place = ", ".join(filter(None, (asked.machine, start)))
    deed = f"moved to {place}" if place else "unpinned" if asked.unpin else "pinned"
    return f"{asked.job} {asked.operation} {deed}"


def _has_pins_to_reach(instance: Instance) -> bool:
    """Whether other work may have to be fitted in before a start that the planner has pinned.

    Where parts flow by rules, only a search can tell that of frozen work too.
    """
    arrays = instance.packed.arrays
    kinds = ("", FROZEN) if arrays.is_tied or arrays.has_handovers else ("",)
    steps = (step for job in instance.shop.jobs for step in job.operations)
    return any(step.pinned_start is not None and step.pin_kind in kinds for step in steps)


def _frozen(shop: Shop) -> _Places:
    steps = operations_of(shop).items()
    return {key: (s.pinned_machine, s.pinned_start) for key, s in steps if s.pin_kind == FROZEN}


def _lots_to_save(instance: Instance, search: Search) -> int:
    """How many longest waits the search passes that are not over by now."""
    if not instance.packed.arrays.has_max_waits:
        return 0
    network = Network(instance.shop)
    passed = overruns_in(network, search.least_repair())
    return sum(overrun.deadline >= network.now for overrun in passed)


def _posed_without(shop: Shop, pins: Collection[Key]) -> tuple[shop_pb2.Shop, Instance]:
    return posed(checked(with_changed(unchecked(shop), dict.fromkeys(pins, UNPINNED))))


@in_bulk()
def posed(shop: Shop) -> tuple[shop_pb2.Shop, Instance]:
    return shop_to_proto(shop), Instance.of(shop)
