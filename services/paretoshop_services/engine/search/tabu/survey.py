"""After each move: time and score the schedule, and keep it if it is worth keeping."""

from paretoshop_services.engine.data import (
    CRITICAL_WORKLOAD,
    MAKESPAN,
    NEVER,
    PIN_DELAY,
    TOTAL_SETUP,
    TOTAL_WORKLOAD,
    UNPINNED,
)
from paretoshop_services.engine.jit import inline, signed, step
from paretoshop_services.engine.objectives import score_jobs
from paretoshop_services.engine.random_numbers import below
from paretoshop_services.engine.search.local_archive import (
    BEST,
    NOT_KEPT,
    LocalArchive,
    is_best,
    row_for_find,
)
from paretoshop_services.engine.search.tabu.graph import Graph, refresh_paths
from paretoshop_services.engine.search.tabu.paths import through
from paretoshop_services.engine.search.tabu.plant import (
    Plant,
    latest_job,
    refresh_latest_starts,
    refresh_starts,
)
from paretoshop_services.engine.search.tabu.state import State


@inline
def survey(graph: Graph, plant: Plant | None, state: State) -> int:
    """Bring the times and the scores up to date. Returns the end of a critical path."""
    if plant is None:
        refresh_paths(graph)
        last = _survey_machines(graph, state)
    else:
        _survey_machines(graph, state)
        last = _survey_plant(graph, plant, state)
    state.status[0].longest = through(graph.nodes, last)
    return last


@step
def _survey_machines(graph: Graph, state: State) -> int:
    """Read the makespan and the workloads off the machines. Returns an operation that ends last."""
    status, scores = state.status[0], state.scores
    status.machine_cap = state.caps[CRITICAL_WORKLOAD]
    makespan, critical, total, excess, overloaded, last = -1, 0, 0, 0, -1, graph.order[0]
    # Starting at a random machine breaks ties by lot.
    machine = below(state.rng, len(graph.lanes))
    for _ in range(len(graph.lanes)):
        machine = machine + 1 if machine + 1 < len(graph.lanes) else 0
        lane = graph.lanes[machine]
        final = graph.sequence[lane.sink - 1]
        if graph.nodes[final].end > makespan and final < len(graph.order):
            makespan, last = graph.nodes[final].end, final
        critical, total = max(critical, lane.load), total + lane.load
        if lane.load > status.machine_cap:
            excess, overloaded = excess + lane.load - status.machine_cap, machine
    scores[MAKESPAN], scores[CRITICAL_WORKLOAD], scores[TOTAL_WORKLOAD] = makespan, critical, total
    status.overloaded = overloaded
    status.total_room = state.caps[TOTAL_WORKLOAD] - total
    status.excess = excess + max(0, -status.total_room)
    return signed(last)


@inline
def _survey_plant(graph: Graph, plant: Plant, state: State) -> int:
    """The path ends at a missed pin if there is one, and else at the latest job."""
    shop, stale, scores, count = plant.shop, graph.stale[0], state.scores, len(graph.order)
    refresh_starts(graph.nodes, graph.order, stale.first, plant)
    score_jobs(shop.jobs, plant.times, plant.scores, scores)
    scores[PIN_DELAY], scores[TOTAL_SETUP] = plant.scores[PIN_DELAY], plant.scores[TOTAL_SETUP]
    last, lateness = latest_job(plant, below(state.rng, len(shop.jobs)))
    if not scores[PIN_DELAY] or not state.status[0].clock:
        _aim(graph, plant, state, lateness)
    refresh_latest_starts(graph.nodes, graph.order, stale.last, plant)
    stale.first, stale.last = count, -1
    missed = 0
    for operation in range(count if scores[PIN_DELAY] else 0):
        pin = shop.operations[operation].pinned_start
        if pin != UNPINNED and plant.times[operation].start > pin:
            missed += 1
            last = operation if below(state.rng, missed) == 0 else last
    return last


@inline
def _aim(graph: Graph, plant: Plant, state: State, lateness: int) -> None:
    """Set the target a tick below a schedule. At that itself, a night would seem slack for all.

    Across breaks, estimates hold only near the target, so there it follows the present schedule.
    Elsewhere it stays by the best, which spares working out every latest start again.
    """
    status = state.status[0]
    if lateness < status.least_lateness:
        status.least_lateness, status.improved_at = lateness, status.clock
    aimed_at = lateness if plant.shop.has_breaks else status.least_lateness
    status.to_beat = 1 if aimed_at == status.least_lateness else -NEVER
    if plant.target[0] != aimed_at - 1:
        plant.target[0], graph.stale[0].last = aimed_at - 1, len(graph.order) - 1


@inline
def keep_if_good(graph: Graph, state: State, finds: LocalArchive, goal: int) -> None:
    scores = state.scores
    work = float(scores[TOTAL_WORKLOAD] + scores[TOTAL_SETUP])
    best_row = BEST if is_best(finds, scores, state.caps, goal, work) else NOT_KEPT
    for row in (row_for_find(finds, scores), best_row):
        if row != NOT_KEPT:
            order, choice = finds.orders[row], finds.choices[row]
            for index in range(len(order)):
                order[index], choice[index] = graph.order[index], graph.nodes[index].option
