"""After each move: time and score the schedule, and keep it if it is worth keeping."""

from paretoshop_services.engine.constraints.pin import pin_delay
from paretoshop_services.engine.data import NEVER, Array
from paretoshop_services.engine.jit import inline, signed, step
from paretoshop_services.engine.objectives import score_jobs
from paretoshop_services.engine.random_numbers import below
from paretoshop_services.engine.scores import (
    BREACH,
    CRITICAL_WORKLOAD,
    MAKESPAN,
    TOTAL_SETUP,
    TOTAL_WORKLOAD,
)
from paretoshop_services.engine.search.local_archive import NOT_KEPT, LocalArchive, rows_for
from paretoshop_services.engine.search.tabu.exact_times import (
    ExactTimes,
    latest_job,
    refresh_latest_starts,
    refresh_starts,
)
from paretoshop_services.engine.search.tabu.graph import Graph, refresh_paths
from paretoshop_services.engine.search.tabu.paths import through
from paretoshop_services.engine.search.tabu.state import TabuState


@inline
def survey(graph: Graph, exact: ExactTimes | None, state: TabuState, epsilons: Array) -> int:
    """Bring the times and the scores up to date. Returns the end of a critical path."""
    if exact is None:
        refresh_paths(graph)
        last = _survey_machines(graph, state, epsilons)
    else:
        _survey_machines(graph, state, epsilons)
        last = _survey_exactly(graph, exact, state)
    state.status[0].longest = through(graph.nodes, last)
    return last


@step
def _survey_machines(graph: Graph, state: TabuState, epsilons: Array) -> int:
    """Read the makespan and the workloads off the machines. Returns an operation that ends last."""
    status, scores = state.status[0], state.scores
    status.most_load = epsilons[CRITICAL_WORKLOAD]
    makespan, critical, total, excess, overloaded, last = -1, 0, 0, 0, -1, graph.order[0]
    # Starting at a random machine breaks ties by lot.
    machine = below(state.rng, graph.machines)
    for _ in range(graph.machines):
        machine = machine + 1 if machine + 1 < graph.machines else 0
        queue = graph.queues[machine]
        final = graph.sequence[queue.sink - 1]
        length = graph.nodes[final].end + graph.nodes[graph.sequence[queue.sink]].tail
        if length > makespan and final < len(graph.order):
            makespan, last = length, final
        critical, total = max(critical, queue.load), total + queue.load
        if queue.load > status.most_load:
            excess, overloaded = excess + queue.load - status.most_load, machine
    for final in graph.exits:
        if through(graph.nodes, final) > makespan:
            makespan, last = through(graph.nodes, final), final
    scores[MAKESPAN], scores[CRITICAL_WORKLOAD], scores[TOTAL_WORKLOAD] = makespan, critical, total
    status.overloaded = overloaded
    status.total_room = epsilons[TOTAL_WORKLOAD] - total
    status.excess = excess + max(0, -status.total_room)
    return signed(last)


@inline
def _survey_exactly(graph: Graph, exact: ExactTimes, state: TabuState) -> int:
    """The path ends at a missed pin if there is one, and else at the latest job."""
    shop, stale, scores, count = exact.shop, graph.stale[0], state.scores, len(graph.order)
    refresh_starts(graph.nodes, graph.order, stale.first, exact)
    times, sums = exact.schedule.nodes, exact.schedule.status[0].scores
    score_jobs(shop, shop.jobs, times, sums, scores)
    scores[BREACH], scores[TOTAL_SETUP] = sums[BREACH], sums[TOTAL_SETUP]
    last, lateness = latest_job(exact, below(state.rng, len(shop.jobs)))
    if not scores[BREACH] or not state.status[0].moves:
        _aim(graph, exact, state, lateness)
    refresh_latest_starts(graph.nodes, graph.order, stale.last, exact)
    stale.first, stale.last = count, -1
    if scores[BREACH]:
        missed = 0
        for operation in range(count):
            if pin_delay(shop.operations[operation], times[operation].start):
                missed += 1
                last = operation if below(state.rng, missed) == 0 else last
    return last


@inline
def _aim(graph: Graph, exact: ExactTimes, state: TabuState, lateness: int) -> None:
    """Set the target a tick below a schedule. At that itself, a night would seem slack for all.

    Across breaks, estimates hold only near the target, so there it follows the present schedule.
    Elsewhere it stays by the best, which spares working out every latest start again.
    """
    status = state.status[0]
    if lateness < status.least_lateness:
        status.least_lateness, status.improved_at = lateness, status.moves
    aimed_at = lateness if exact.shop.has_breaks else status.least_lateness
    status.aspiration = 1 if aimed_at == status.least_lateness else -NEVER
    if exact.target[0] != aimed_at - 1:
        exact.target[0], graph.stale[0].last = aimed_at - 1, len(graph.order) - 1


@inline
def keep_if_good(graph: Graph, state: TabuState, archive: LocalArchive) -> None:
    scores = state.scores
    work = float(scores[TOTAL_WORKLOAD] + scores[TOTAL_SETUP])
    for row in rows_for(archive, scores, work):
        if row != NOT_KEPT:
            order, choice = archive.orders[row], archive.choices[row]
            for index in range(len(order)):
                order[index], choice[index] = graph.order[index], graph.nodes[index].mode
