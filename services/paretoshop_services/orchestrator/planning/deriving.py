"""From a planner's request to the run that answers it. This is slow for a huge shop, and pure."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from paretoshop import replanning
from paretoshop.errors import within
from paretoshop.replanning import Replan
from paretoshop.replanning.changing import change_later
from paretoshop.rpc.planning_messages import change_from_proto, standing_to_proto
from paretoshop.rpc.run_messages import add_rows, settings_from_proto
from paretoshop.rpc.shop_messages import shop_from_proto, shop_to_proto
from paretoshop.runs.objectives import UPSETS, counts_moves
from paretoshop.runs.picking import first_rule
from paretoshop.runs.shop_changes import ShopChange
from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.shop.bulk import in_bulk
from paretoshop.shop.history import Key
from paretoshop.shop.model import Shop
from paretoshop.shop.rebasing import offset_to
from paretoshop.shop.supply import supplied
from paretoshop.shop.words import moment
from paretoshop.v1 import planning_pb2 as api
from paretoshop.v1 import run_pb2
from paretoshop.v1.orchestrator_pb2 import CreateRunRequest
from paretoshop_services.orchestrator.planning.parents import Parent
from paretoshop_services.orchestrator.runs.live_run import FOUND_BEFOREHAND
from paretoshop_services.orchestrator.runs.requests import (
    Problem,
    check_earlier_plan,
    read_request_id,
)
from paretoshop_services.orchestrator.search.search import Instance
from paretoshop_services.orchestrator.storage.lineage import Heritage

# Every update of a run carries its origin, so that stays small.
_MAX_TEXT = 400
_MAX_NOTES = 30


class Derived(NamedTuple):
    """The arguments of `Runs.create`."""

    request: CreateRunRequest
    origin: run_pb2.Origin | None
    heritage: Heritage
    problem: Problem

    def starting_from(self, schedule: Sequence[ScheduledOperation]) -> "Derived":
        self.request.ClearField("warm_start")
        add_rows(self.request.warm_start, schedule)
        return self._replace(problem=self.problem._replace(warm_start=schedule))


@in_bulk()
def first_plan(asked: api.CreatePlanRequest) -> Derived:
    request = CreateRunRequest(shop=asked.shop, request_id=asked.request_id, plant=asked.plant)
    request.shop.pause_over_breaks = not asked.fit_between_breaks
    with within("shop"):
        whole = shop_from_proto(request.shop)
        if (shop := supplied(whole)) is not whole:
            request.shop.CopyFrom(shop_to_proto(shop))
    given = asked.settings
    defaults = replanning.planner_settings(shop, focus=given.focus, max=given.max)
    request.settings.CopyFrom(_settings(given, defaults["objectives"], planning=True))
    problem = _problem(request, shop, is_searched=True)
    check_earlier_plan(shop, problem.settings, is_replan=bool(shop.now))
    return Derived(request, None, Heritage(sources=asked.sources), problem)


@dataclass(frozen=True)
class Derivation:
    """A request that goes on from a plan. Its caller can read only the `known` objectives.

    `impossible` are the pins that a search has failed to keep, each with the reason.
    `newer_shop` is what the summary calls the request's shop.
    """

    asked: api.ReplanSolutionRequest
    parent: Parent
    kind: run_pb2.OriginKind.ValueType
    known: Collection[str]
    more_changes: Sequence[ShopChange] = ()
    impossible: Mapping[Key, str] = field(default_factory=dict)
    summary: str = ""
    newer_shop: str = "a new export"

    @in_bulk()
    def derive(self) -> tuple[Replan, Derived]:
        asked, parent, plan = self.asked, self.parent, self._prepare()
        objectives = [name for name in plan.objectives if name in self.known or name not in UPSETS]
        request = CreateRunRequest(
            settings=_settings(asked.settings, objectives, planning=parent.result.planning),
            request_id=asked.request_id,
            plant=parent.heritage.plant,
        )
        request.shop.CopyFrom(shop_to_proto(plan.shop))
        heritage = parent.heritage._replace(
            changes=list(map(standing_to_proto, plan.standing_changes)), applied=()
        )
        problem = _problem(request, plan.shop, is_searched=self.kind not in FOUND_BEFOREHAND)
        derived = Derived(request, self._origin(plan), heritage, problem)
        # Where moves count, the shop itself carries the earlier plan.
        return plan, derived if counts_moves(objectives) else derived.starting_from(
            plan.before.schedule
        )

    @property
    def counting_shop(self) -> Shop | None:
        """The one from whose start the request's times count."""
        return self.parent.export if self.asked.HasField("shop") else self.parent.result.shop

    def as_requested(self, shop: Shop, changes: Iterable[ShopChange]) -> list[ShopChange]:
        """Times in the derived `shop`, as the request counts them. Begun work may shift the two."""
        offset = offset_to(shop, (self.counting_shop or shop).start)
        return [change_later(change, offset) for change in changes]

    def _prepare(self) -> Replan:
        asked, parent, changes = self.asked, self.parent, []
        for index, message in enumerate(asked.changes):
            with within(f"changes[{index}]"):
                changes.append(change_from_proto(message))
        # A plan that is brought comes with a shop that has the rule for breaks which is meant.
        own_rule = "pause" if parent.export.pause_over_breaks else "fit"
        return replanning.prepare(
            parent.export,
            parent.result,
            asked.now if asked.HasField("now") else None,
            freeze=asked.freeze,
            objectives=list(asked.settings.objectives) or None,
            breaks=None if parent.run_id else own_rule,
            changes=[*changes, *self.more_changes],
            is_newer=asked.HasField("shop"),
            impossible=self.impossible,
        )

    def _origin(self, plan: Replan) -> run_pb2.Origin:
        earlier, notes = self.parent.result.shop, plan.notes
        # A plan that is brought always comes with a shop, which need not be new.
        is_new = self.asked.HasField("shop") and bool(self.parent.run_id)
        words = [self.newer_shop] * is_new + list(plan.deeds)
        if not (
            words and earlier and (earlier.now, earlier.start) == (plan.shop.now, plan.shop.start)
        ):
            words.insert(0, f"as of {moment(plan.shop, plan.shop.now)}")
        if len(notes) > _MAX_NOTES:
            notes = [*notes[:_MAX_NOTES], f"and {len(notes) - _MAX_NOTES:,} more"]
        is_what_if = self.kind == run_pb2.ORIGIN_KIND_WHAT_IF
        return run_pb2.Origin(
            run_id=self.parent.run_id,
            solution_id=plan.before.id,
            kind=self.kind,
            summary=_shortened(self.summary or "; ".join(words)),
            notes=map(_shortened, notes),
            pick_rule=first_rule(plan.objectives) if is_what_if else plan.pick_rule,
            accepted=plan.accepted,
            change_count=len(plan.standing_changes),
        )


def _problem(request: CreateRunRequest, shop: Shop, *, is_searched: bool) -> Problem:
    read_request_id(request.request_id)
    with within("settings"):
        settings = settings_from_proto(request.settings)
    return Problem(Instance.of(shop, is_searched=is_searched), settings)


def _settings(
    given: run_pb2.Settings, objectives: Sequence[str], *, planning: bool
) -> run_pb2.Settings:
    settings = run_pb2.Settings(
        planning=planning, objectives=() if given.objectives else objectives
    )
    settings.MergeFrom(given)
    return settings


def _shortened(text: str) -> str:
    return text if len(text) <= _MAX_TEXT else text[: _MAX_TEXT - 1] + "…"
