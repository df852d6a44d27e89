"""What a plan does to customers: orders made late, promises broken and parts put at risk."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from paretoshop.errors import InputError
from paretoshop.explaining.alerts import risk_notes
from paretoshop.explaining.reasons import Reasons
from paretoshop.runs.lineage import Assessment
from paretoshop.runs.objectives import MOVES, NEWLY_LATE, RESHUFFLES, TARDINESS
from paretoshop.runs.result_data import ResultData
from paretoshop.runs.solutions import Solution
from paretoshop.schedule.figures import has_weights, in_words
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.history import was_late
from paretoshop.shop.model import Shop
from paretoshop.shop.words import due_text, length, listed, moment

_MOST_EXPLAINED = 20


def assess(result: ResultData, plan: Solution, spare: Solution | None) -> Assessment:
    """`spare` is the plan that makes fewer orders late, if any. Both need their schedules."""
    if not ((shop := result.shop) and plan.schedule):
        raise InputError("to assess a plan takes its schedule, and a result that holds its shop")
    broken = _broken(shop, plan)
    sentences = list(_why_broken(shop, plan, broken))
    if made_late := _made_late(shop, plan):
        named = [f"{job} by {length(shop, late)}" for job, late in made_late.items()]
        sentences.append(f"Plan {plan.id} makes {_orders(len(named))} late: {listed(named)}.")
        if spare:
            sentences.append(_price_of_sparing(shop, plan, spare, list(made_late)))
        elif NEWLY_LATE in result.objectives and result.waiting:
            sentences.append("No plan was found that makes fewer late.")
    waiting = result.waiting.get(TARDINESS)
    if waiting is not None and (more := waiting - plan.objectives[TARDINESS]):
        than = f"{length(shop, abs(more))} {'more' if more > 0 else 'less'} {_lateness(shop)}"
        sentences.append(f"Simply waiting would give {than}.")
    return Assessment(
        made_late=tuple(made_late),
        broken_promises=tuple(broken),
        sparing_solution_id=spare.id if spare else None,
        sentences=tuple(sentences),
    )


def warnings_about(result: ResultData) -> list[str]:
    """The sentences on the parts that the picked plan puts at risk and the promises it breaks."""
    if not (shop := result.shop):
        return []
    plan = result.pick()
    risks = risk_notes(Timetable(shop, plan), _MOST_EXPLAINED)
    return [*risks, *_why_broken(shop, plan, _broken(shop, plan))]


def _broken(shop: Shop, plan: Solution) -> list[str]:
    promised = {job.name: job.promised for job in shop.jobs if job.promised is not None}
    ends = Timetable(shop, plan).completions if promised else {}
    return [job for job, date in promised.items() if ends[job] > date]


def _made_late(shop: Shop, plan: Solution) -> dict[str, float]:
    """The orders, worst first, and by how much. A first plan makes none late."""
    if all(job.planned_finish is None for job in shop.jobs):
        return {}
    late = Timetable(shop, plan).lateness
    found = [job.name for job in shop.jobs if late.get(job.name) and not was_late(job)]
    return {job: late[job] for job in sorted(found, key=lambda job: -late[job])}


def _price_of_sparing(shop: Shop, plan: Solution, spare: Solution, made_late: Sequence[str]) -> str:
    still = _made_late(shop, spare)
    spared = [job for job in made_late if job not in still]
    who = listed(spared) if len(spared) < len(made_late) else "them" if spared[1:] else "it"
    if instead := [job for job in still if job not in made_late]:
        who += f", but not {listed(instead)}"
    costs = []
    for name, noun in ((TARDINESS, _lateness(shop)), (RESHUFFLES, "reshuffled"), (MOVES, "moved")):
        if (more := spare.objectives.get(name, 0) - plan.objectives.get(name, 0)) > 0:
            costs.append(f"{in_words(shop, name, more)} more {noun}")
    return f"Plan {spare.id} spares {who}" + (f", at a cost of {listed(costs)}." if costs else ".")


def _why_broken(shop: Shop, plan: Solution, broken: Sequence[str]) -> Iterator[str]:
    """The reasons are those for being late, were the order due when it was promised."""
    if not broken:
        return
    yield "No plan was found that keeps every promised date."
    shown = set(broken[:_MOST_EXPLAINED])
    jobs = [replace(job, due=job.promised) if job.name in shown else job for job in shop.jobs]
    reasons = Reasons(Timetable(replace(shop, jobs=jobs), plan))
    for job in (job for job in jobs if job.name in shown):
        found = reasons.of(job)
        yield (
            f"{job.name} was promised for {due_text(shop, job.promised)}, and is complete"
            f" {'at ' * (not shop.start)}{moment(shop, found.completion)}. {found.reason}"
        )
    if len(broken) > len(shown):
        yield f"So it is with {_orders(len(broken) - len(shown))} more."


def _lateness(shop: Shop) -> str:
    return "weighted lateness" if has_weights(shop) else "lateness"


def _orders(count: int) -> str:
    return f"{count:,} order{'s' * (count > 1)}"
