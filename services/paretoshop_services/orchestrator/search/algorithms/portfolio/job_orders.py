"""Orders of the jobs that are annealed for one objective, task after task.

The ways of dispatching compete with each other, and with the elites, by how far they have got and
how fast they still gain.
"""

import numpy as np

from paretoshop_services.engine.chromosomes import Schedules
from paretoshop_services.engine.data import NEVER, Array, ShopArrays
from paretoshop_services.engine.ranking import violation
from paretoshop_services.engine.scores import MAKESPAN, TOTAL_TARDINESS
from paretoshop_services.engine.search.task import Method, can_be_mirrored
from paretoshop_services.orchestrator.search.algorithms.base import Context, State, nested, part
from paretoshop_services.orchestrator.search.algorithms.portfolio.effort import Effort
from paretoshop_services.orchestrator.search.algorithms.portfolio.order_population import (
    OrderPopulation,
)
from paretoshop_services.orchestrator.search.algorithms.portfolio.tasks import Tasks, new_tasks

# In typical durations, where each operation has one machine: for the makespan, and for due dates.
_MAKESPAN_HEAT, _DUE_DATE_HEAT = 0.07, 0.65
# For the total tardiness it is higher by this share of that, which halves after so many tasks.
_EARLY_HEAT, _TASKS_TO_HALVE_IT = 0.01, 16
_WORKLOAD_WEIGHT = 0.5
# Most shops have no use for a way, so its tasks begin short, and each is longer by so many slots.
_GROWTH = 0.3
# Each way gets so many tasks before it is judged, and then at least this share.
_FIRST_TASKS, _FAIR_SHARE = 2, 0.04
# A way that is behind in makespan starts this share of its tasks from the best schedule's order.
_MIGRANTS = 0.6
# Shares of the objective's effort.
_LEAST_SHARE, _TRIAL_SHARE, _MOST_SHARE = 0.01, 0.25, 0.9
# The share rises between two parts of the run's whole gain: as matched so far, and as hoped for.
_MATCHED, _HOPED = (0.88, 0.97), (0.95, 1.1)
_IN_SIGHT = 1.25  # times the best of the elites
_SETTLED = 0.05  # the elites are, if the latter half of the run has gained them less


class JobOrders:
    def __init__(self, context: Context, effort: Effort, column: int) -> None:
        self._context, self._effort, self._column = context, effort, column
        self._shop = shop = context.shop.arrays
        ways = [(Method.FIRST_COME_FIRST_SERVED, False), (Method.JOB_BY_JOB, False)]
        if column == MAKESPAN and can_be_mirrored(shop):
            ways.append((Method.FIRST_COME_FIRST_SERVED, True))
        self._ways = [OrderPopulation(*way, len(shop.jobs)) for way in ways]
        # Like machines share out the harm that a move does.
        heat = _MAKESPAN_HEAT if column == MAKESPAN else _DUE_DATE_HEAT
        self._temperature = heat * shop.typical_duration * len(shop.operations) / len(shop.modes)
        self._elite_bests = np.zeros(0, np.int64)  # after each generation

    def follow(self, elites: Schedules) -> None:
        self._elite_bests = np.append(self._elite_bests, elites.scores[0, self._column])

    @property
    def share(self) -> float:
        """It earns its share by how much it has matched of all that the run has gained."""
        if min(way.planned for way in self._ways) < _FIRST_TASKS:
            return _TRIAL_SHARE
        leader = min(self._ways, key=lambda way: way.hoped)
        earned = np.interp(self._matched(self._best), _MATCHED, (_LEAST_SHARE, _MOST_SHARE))
        hoped = np.interp(self._matched(leader.hoped), _HOPED, (0, _TRIAL_SHARE))
        # Lateness falls by leaps, so a few tasks say little. It is cheap to go on trying where the
        # elites have settled.
        earlier, latest = self._elite_bests[[len(self._elite_bests) // 2, -1]]
        is_settled = self._column != MAKESPAN and latest > (1 - _SETTLED) * earlier
        if is_settled and not leader.is_stalled and self._best < _IN_SIGHT * latest:
            return max(float(earned), _TRIAL_SHARE)
        return float(max(earned, hoped))

    @property
    def is_promising(self) -> bool:
        """Whether its best is so near to the elites' that their methods might make it the best."""
        return self._matched(self._best) > _MATCHED[0]

    def plan(
        self, rng: np.random.Generator, slots: int, generation: int, elites: Schedules
    ) -> Tasks:
        """Tasks that take as long as so many others. They are few and long, since depth pays."""
        tasks = new_tasks(self._context, rng, self._effort.deep_tasks(slots))
        for index, task in enumerate(tasks.table):
            way = self._next_way()
            order, heating = self._draw_start(rng, way, elites)
            way.planned += 1
            tasks.start_from(index, elites, 0)
            tasks.job_orders[index] = order
            task["objective"], task["workload_weight"] = self._column, _WORKLOAD_WEIGHT
            task["method"], task["is_mirrored"] = way.method, way.is_mirrored
            each = min(max(1, slots / len(tasks.table)), way.planned * _GROWTH)
            task["moves"] = self._effort.moves(generation, way.method, each)
            task["temperature"] = heating * self._temperature + self._early_heat(way)
        return tasks

    def learn(self, table: Array, found: Schedules, orders: list[Array]) -> Schedules:
        """Returns the best that was found, unless one of its tasks has done as well before."""
        is_faulty = np.any(violation(found.scores.T, self._context.archive.limits), axis=0)
        values = np.where(is_faulty, NEVER, found.scores[:, self._column])
        is_record = values.min() < self._best
        ways = {(way.method, way.is_mirrored): way for way in self._ways}
        for task, value, order in zip(table, values.tolist(), orders, strict=True):
            ways[task["method"], task["is_mirrored"]].learn(value, order)
        return found.take([int(values.argmin())] if is_record else [])

    def state(self) -> State:
        state = {"elite_bests": self._elite_bests}
        for index, way in enumerate(self._ways):
            state |= nested(f"way{index}", way.state())
        return state

    def restore(self, state: State) -> None:
        self._elite_bests = state["elite_bests"]
        for index, way in enumerate(self._ways):
            way.restore(part(f"way{index}", state))

    @property
    def _best(self) -> int:
        return min(way.best for way in self._ways)

    def _matched(self, value: float) -> float:
        """The share of the run's whole gain that a value would match."""
        first, latest = self._elite_bests[[0, -1]].tolist()
        return float((first - value) / max(1, first - latest))

    def _early_heat(self, way: OrderPopulation) -> float:
        """Where many jobs are late, one move changes much, and a cold search soon sticks."""
        if self._column != TOTAL_TARDINESS:
            return 0
        weights = self._shop.jobs["weight"]
        tardiness = min(self._elite_bests[0], way.best)
        ticks = tardiness / max(1, weights.sum()) * np.count_nonzero(weights)
        return float(_EARLY_HEAT * ticks / (1 + way.planned / _TASKS_TO_HALVE_IT))

    def _next_way(self) -> OrderPopulation:
        least_tried = min(self._ways, key=lambda way: way.planned)
        planned = sum(way.planned for way in self._ways)
        if least_tried.planned < max(_FIRST_TASKS, _FAIR_SHARE * planned):
            return least_tried
        return min(self._ways, key=lambda way: way.hoped)

    def _draw_start(
        self, rng: np.random.Generator, way: OrderPopulation, elites: Schedules
    ) -> tuple[Array, float]:
        """An order, and by how much to raise the temperature."""
        shop, is_makespan = self._shop, self._column == MAKESPAN
        keys = elites.starts[0, shop.jobs["stop"] - 1 if way.is_mirrored else shop.jobs["first"]]
        if len(way.values):
            is_behind = is_makespan and way.best > elites.scores[0, MAKESPAN]
            if not (is_behind and self.is_promising and rng.random() < _MIGRANTS):
                return way.draw(rng)
        elif is_makespan and not (shop.has_links or shop.has_setups):
            keys = _slopes(shop)
        return np.argsort(keys, kind="stable"), 1


def _slopes(shop: ShopArrays) -> Array:
    """The index of Palmer (1965). It is low for a job that has most of its work near its end."""
    operations, owners = shop.operations, shop.jobs[shop.operations["job"]]
    choices = operations["mode_stop"] - operations["first_mode"]
    work = shop.modes["duration"][operations["first_mode"]] / choices
    along = (np.arange(len(work)) + 0.5 - owners["first"]) / (owners["stop"] - owners["first"])
    return np.bincount(operations["job"], work * (0.5 - along))
