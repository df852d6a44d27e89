"""Results and the front of a watched run, put together from the server's answers."""

from collections.abc import Iterable, Sequence

from paretoshop.client.requests import checked_text, plant_name
from paretoshop.errors import RunError
from paretoshop.result import Result
from paretoshop.rpc import run_messages
from paretoshop.rpc.planning_messages import plant_from_proto
from paretoshop.runs.fronts import in_order, result_of
from paretoshop.runs.lineage import Plant
from paretoshop.runs.run import Run, Update
from paretoshop.runs.solutions import Solution
from paretoshop.v1 import orchestrator_pb2 as api
from paretoshop.v1 import planning_pb2, plants_pb2, run_pb2


def bare_result(run: Run, front: Iterable[Solution]) -> Result:
    return result_of(Result, run, front)


def successful(run: Run, outcome: Result) -> Result:
    """The result of a run, unless the run failed or has no solution."""
    if run.state == "failed":
        raise RunError(f"run {run.id} failed: {run.message}", outcome)
    if not outcome.solutions:
        when = "ended before its first solution" if run.ended else "has no solution yet"
        raise RunError(run.message or f"run {run.id} {when}", outcome)
    return outcome


def still_standing(front: Sequence[Solution]) -> list[Solution]:
    """A running search moves on between pages, so a later page may beat an earlier one."""
    return [old for old in front if not any(_replaces(new, old) for new in front)]


class Watch:
    """A copy of a run's front, and the place from which a broken stream of updates resumes."""

    def __init__(self, run_id: str, replay: bool) -> None:
        self.request = api.WatchRunRequest(
            run_id=checked_text("run_id", run_id), after_generation=0 if replay else None
        )
        self.ended = False
        self._run: run_pb2.Run | None = None
        self._front: dict[int, Solution] = {}

    def apply(self, response: api.WatchRunResponse) -> Update | None:
        """None for a message that changes nothing, such as one that keeps a quiet stream alive."""
        message = response.update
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
            front=in_order(self._front.values(), run),
        )


class PlantWatch:
    """Follows a plant as `Watch` does a run. It has no end."""

    ended = False

    def __init__(self, name: str) -> None:
        self.request = plants_pb2.WatchPlantRequest(plant=plant_name(name))
        self._shown: planning_pb2.Adoption | None = None

    def apply(self, response: plants_pb2.WatchPlantResponse) -> Plant | None:
        """None unless another plan is in force."""
        shown, self._shown = self._shown, response.plant.in_force
        return None if shown == self._shown else plant_from_proto(response.plant)


def _replaces(new: Solution, old: Solution) -> bool:
    return new.id > old.id and all(
        value <= old.objectives[name] for name, value in new.objectives.items()
    )
