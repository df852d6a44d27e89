"""A shop in the user's names and units, packed into the engine's arrays."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from paretoshop.runs.objectives import OBJECTIVE_TABLE
from paretoshop.shop.calendar import ShopCalendar, calendar_of
from paretoshop.shop.history import next_day, was_late
from paretoshop.shop.model import Shop
from paretoshop.shop.network import Network
from paretoshop.shop.overtime import on_offer
from paretoshop.shop.parts import choices_on, detailed_options, has_begun, stored_until
from paretoshop.shop.precedence import predecessors
from paretoshop.shop.ticks import from_ticks, money_scale, to_ticks, weight_scale
from paretoshop_services.codec.calendars import pack_calendars
from paretoshop_services.codec.crews import pack_crews
from paretoshop_services.codec.flow import pack_flow
from paretoshop_services.codec.money import pack_costs, pack_offers, planned_purchases, premiums_of
from paretoshop_services.codec.phases import Needs, PhaseTable, Seating
from paretoshop_services.codec.setups import (
    Prices,
    SetupTable,
    longest_phases,
    setup_tables,
)
from paretoshop_services.codec.slack_resources import without_slack_resources
from paretoshop_services.codec.staff import StaffCodec
from paretoshop_services.engine.data import (
    ALONE,
    ANY_MACHINE,
    EDGE,
    IMMINENT,
    JOB,
    LEADER,
    MODE,
    NEED,
    NEVER,
    NO_MODE,
    OPERATION,
    QUEUE,
    RIDER,
    UNPINNED,
    UNPLANNED,
    Array,
    Kind,
    ShopArrays,
    index_edges,
)
from paretoshop_services.engine.scores import SCORE_NAMES


@dataclass(frozen=True)
class PackedShop:
    """The arrays, and the scales that lead back to the user's units. Each phase has its seating."""

    arrays: ShopArrays
    seatings: list[Seating]
    ticks_per_unit: int
    weight_scale: int
    money_scale: int

    def scale(self, column: int) -> int:
        row = OBJECTIVE_TABLE.get(SCORE_NAMES[column])
        scales = self.ticks_per_unit, self.weight_scale, self.money_scale
        return row.scale(*scales) if row else self.ticks_per_unit

    def named(self, scores: Array, columns: list[int]) -> dict[str, float]:
        """Some of a schedule's scores, by name and in the user's units."""
        return {SCORE_NAMES[c]: from_ticks(int(scores[c]), self.scale(c)) for c in columns}


def gene_of(machine: int, option: int | None, machines: int) -> int:
    """A machine's own number, unless the operation has several options on it.

    To ride in a batch there is the complement of that, which is negative.
    """
    return machine if option is None else machine + machines * (1 + option)


def option_of(gene: int, machines: int) -> int | None:
    gene = max(gene, ~gene)
    return gene // machines - 1 if gene >= machines else None


def pack_shop(shop: Shop, longest: Callable[[Array], Array] | None = None) -> PackedShop:
    """The arrays have room for each of the modes to last its `longest`, if that is given."""
    calendar = calendar_of(shop)
    scale, weights, network = calendar.scale, weight_scale(shop), Network(shop)
    prices = Prices(money_scale(shop), scale)
    tables, jobs = setup_tables(shop, scale, prices), _pack_jobs(shop, scale, weights, prices)
    phases = PhaseTable(calendar, offers := on_offer(shop))
    operations, modes, needs, option_costs = _pack_operations(network, tables, phases)
    edges, edges_by_tail = _pack_edges(shop, calendar, jobs, operations)
    roomy = modes
    if longest:
        roomy = modes.copy()
        roomy["duration"] = longest(modes)
    calendars, windows, buckets = pack_calendars(
        phases, len(shop.machines), jobs, operations, roomy, needs
    )
    crews, steps = pack_crews(calendar, phases, operations, modes, longest_phases(roomy, tables))
    resources = calendars[: len(steps)]
    resources["most_steps"] += steps
    machines = resources[: len(shop.machines)]
    machines["kind"] = [Kind.UNLIMITED if m.unlimited else Kind.DISJUNCTIVE for m in shop.machines]
    queues = _pack_queues(machines, modes, tables)
    is_sent_out = (modes["queue"] >= len(machines)) & (np.array(option_costs) > 0)
    flow = pack_flow(network, operations, modes, edges, is_sent_out)
    if not offers:
        modes, needs = without_slack_resources(
            phases.calendars, crews, operations, modes, needs, flow.has_transfers
        )
    setups = np.concatenate([table.times.ravel() for table in tables])
    costs = pack_costs(shop, prices, modes, option_costs, tables, flow.stations)
    arrays = ShopArrays(
        jobs=jobs,
        operations=operations,
        modes=modes,
        edges=edges,
        edges_by_tail=edges_by_tail,
        calendars=calendars,
        resources=resources,
        machines=machines,
        queues=queues,
        needs=needs,
        windows=windows,
        buckets=buckets,
        setups=setups,
        imminent=_pack_imminent(shop, scale, operations, modes),
        **flow._asdict(),
        **crews._asdict(),
        person=calendar.amount_scale,
        **costs._asdict(),
        **pack_offers(shop, offers, prices, phases, calendars, windows)._asdict(),
        premiums=np.zeros(0, np.int64),
        has_early_costs=bool(jobs["early_rate"].any()),
        has_late_costs=bool(jobs["late_rate"].any() or jobs["late_penalty"].any()),
        now=to_ticks(shop.now, scale),
        typical_duration=max(1.0, float(np.median(modes["duration"]))),
        pauses=bool(shop.pause_over_breaks),
        has_breaks=not all(seating.time.always for seating in phases.seatings)
        or not all(time.always for time in calendar.working_time.values()),
        has_own_calendars=bool((crews.phases["calendar"] >= len(resources)).any()),
        has_setups=bool(setups.any() or modes["setup"].any() or costs.setup_costs.any()),
        has_pinned_starts=bool((operations["pinned_start"] != UNPINNED).any()),
        has_planned_starts=bool((operations["planned_start"] != UNPLANNED).any()),
        has_links=len(edges) > len(operations),
        has_needs=bool(len(needs)) or crews.has_crews,
        has_promises=bool((jobs["promised"] < NEVER).any()),
        is_plain=False,
        is_plain_but_for_workers=False,
    )
    staff = np.append(arrays.planned_staff, planned_purchases(shop, offers))
    arrays = arrays._replace(planned_staff=staff, premiums=premiums_of(arrays))
    if arrays.has_staff:
        arrays = arrays._replace(planned_staff=StaffCodec(shop, arrays, phases.seatings).planned())
    is_plain = _is_plain(arrays._replace(has_needs=False), calendar)
    arrays = arrays._replace(
        is_plain=is_plain and not arrays.has_needs,
        is_plain_but_for_workers=is_plain and _has_only_workers(arrays),
    )
    return PackedShop(arrays, phases.seatings, scale, weights, prices.scale)


def _is_plain(shop: ShopArrays, calendar: ShopCalendar) -> bool:
    is_timed = shop.has_setups or shop.has_pinned_starts or shop.has_links or shop.waits().any()
    if is_timed or shop.has_needs or shop.has_promises or len(shop.queues) > len(shop.machines):
        return False
    if shop.is_tied or shop.has_handovers or shop.has_own_calendars or shop.has_overtime:
        return False
    # All machines pause together, or no break comes before the work could be done.
    first, *others = times = calendar.working_time.values()
    if shop.pauses and all(time == first for time in others):
        return True
    slowest = shop.modes["duration"][shop.operations["mode_stop"] - 1]
    horizon = int(max(shop.jobs["release"].max(), shop.now) + slowest.sum())
    return all(time.left_at(0) >= horizon for time in times)


def _has_only_workers(shop: ShopArrays) -> bool:
    if not shop.has_needs or shop.has_crews or shop.has_breaks or not shop.modes["duration"].all():
        return False
    used = shop.resources[shop.needs["resource"]]
    is_steady = used["window_stop"] - used["first_window"] == 1
    is_alone = 2 * shop.needs["amount"] > shop.windows["capacity"][used["first_window"]]
    counts = shop.modes["need_stop"] - shop.modes["first_need"]
    return bool((is_steady & is_alone).all() and counts.max() == 1)


def _pack_jobs(shop: Shop, scale: int, weights: int, prices: Prices) -> Array:
    rows = []
    families: dict[str, int] = {}
    first = 0
    for job in shop.jobs:
        stop = first + len(job.operations)
        due = NEVER if job.due is None else to_ticks(job.due, scale)
        weight = 0 if job.due is None else to_ticks(job.weight, weights)
        family = families.setdefault(job.family_of(job.operations[0]), len(families))
        promised = NEVER if job.promised is None else to_ticks(job.promised, scale)
        newly_due = NEVER if was_late(job) else due
        release, wait = to_ticks(job.release, scale), to_ticks(job.operations[-1].wait, scale)
        costs = prices.of_a_tick(job.late_rate), prices.once(job.late_penalty)
        stored = to_ticks(stored_until(job) or 0, scale)
        storage = (prices.of_a_tick(job.early_rate), stored) if stored > 0 else (0, 0)
        dates = due, weight, family, promised, newly_due
        rows.append((first, stop, release, wait, *dates, *costs, *storage))
        first = stop
    return np.array(rows, JOB)


def _pack_operations(
    network: Network, tables: list[SetupTable], phases: PhaseTable
) -> tuple[Array, Array, Array, list[float]]:
    """The operations, their modes, what those need, and the cost of each one's option."""
    shop, calendar = network.shop, network.calendar
    numbers = {machine.name: number for number, machine in enumerate(shop.machines)}
    needs, ticks = Needs(calendar), calendar.ticks
    operations: list[tuple[int, ...]] = []
    modes: list[tuple[int, ...]] = []
    costs: list[float] = []
    for index, job in enumerate(shop.jobs):
        for step in job.operations:
            family, first, planned_mode = job.family_of(step), len(modes), NO_MODE
            usable, detailed = network.usable_modes(len(operations)), detailed_options(step)
            for mode in sorted(usable, key=lambda mode: (mode.duration, numbers[mode.machine])):
                is_planned = planned_mode == NO_MODE or mode.option == step.planned_option
                if is_planned and mode.machine == step.planned_machine:
                    planned_mode = len(modes)
                machine = gene = numbers[mode.machine]
                if detailed and choices_on(step, mode.machine):
                    gene = gene_of(machine, mode.option, len(numbers))
                position, times, _, offset = tables[machine]
                column = position.get(family, 0)
                listed = (
                    needs.span_of(named)
                    if mode.duration and (named := mode.running.needs)
                    else (0, 0)
                )
                row = offset + column * times.shape[1]
                work = mode.duration, mode.duration, mode.setup
                role = (
                    LEADER if mode.duration and mode.machine in calendar.batch_capacity else ALONE
                )
                rest = phases.fields_of(mode, machine, role)
                modes.append((*work, machine, machine, row, column, *listed, gene, *rest))
                if role == LEADER:
                    listed, column = (
                        needs.span_of(calendar.needs_in_a_batch(mode)),
                        times.shape[1] - 1,
                    )
                    work, rest = (mode.duration, 0, 0), phases.fields_of(mode, machine, RIDER)
                    modes.append((*work, machine, machine, row, column, *listed, ~gene, *rest))
                costs += [mode.cost] * (len(modes) - len(costs))
            pin = UNPINNED if step.pinned_start is None else ticks(step.pinned_start)
            plan = UNPLANNED if step.planned_start is None else ticks(step.planned_start)
            # A planned machine that has left the shop gets a number that no machine has.
            home = numbers.get(step.planned_machine, len(numbers))
            history = planned_mode, pin, plan, home if step.planned_machine else ANY_MACHINE, False
            operations.append(
                (index, first, len(modes), 0, 0, 0, 0, *history, has_begun(step, shop.now))
            )
    return np.array(operations, OPERATION), np.array(modes, MODE), np.array(needs.rows, NEED), costs


def _pack_edges(
    shop: Shop, calendar: ShopCalendar, jobs: Array, operations: Array
) -> tuple[Array, Array]:
    steps = [step for job in shop.jobs for step in job.operations]
    numbers, waits = np.arange(len(steps)), np.array(calendar.all_ticks([s.wait for s in steps]))
    edges = np.zeros(len(steps), EDGE)
    edges["head"], edges["tail"], edges["lag"] = numbers, np.roll(numbers, 1), np.roll(waits, 1)
    edges["tail"][jobs["first"]], edges["lag"][jobs["first"]] = len(steps), jobs["release"]
    if any(step.after for step in steps):
        owners = operations["job"].tolist()
        links = [
            (waits[tail], tail, head)
            for head, tails in enumerate(predecessors(shop))
            for tail in tails
            if owners[tail] != owners[head]
        ]
        edges = np.concatenate([edges, np.array(links, EDGE)], dtype=EDGE)
    return index_edges(edges, operations)


def _pack_queues(machines: Array, modes: Array, tables: list[SetupTable]) -> Array:
    """It also gives each mode on an unlimited machine its own, and takes away its load."""
    alone = np.flatnonzero(machines["kind"][modes["machine"]] == Kind.UNLIMITED)
    modes["queue"][alone], modes["load"][alone] = len(machines) + np.arange(len(alone)), 0
    first_rows = np.array([t.offset + t.times.size - t.times.shape[1] for t in tables])
    queues = np.zeros(len(machines) + len(alone), QUEUE)
    queues["machine"] = np.append(np.arange(len(machines)), modes["machine"][alone])
    queues["first_setup_row"] = first_rows[queues["machine"]]
    return queues


def _pack_imminent(shop: Shop, scale: int, operations: Array, modes: Array) -> Array:
    """It also marks them in `operations`."""
    planned, homes = operations["planned_start"], operations["planned_machine"]
    pins, now = operations["pinned_start"], to_ticks(shop.now, scale)
    has_begun = (pins != UNPINNED) & (pins < now)
    is_soon = (planned - now) / scale < next_day(shop)
    is_planned = (planned != UNPLANNED) & (homes != ANY_MACHINE)
    operations["is_imminent"] = is_planned & is_soon & ~has_begun
    found = np.flatnonzero(operations["is_imminent"])
    # Of two with one start, the one that takes no time came first.
    takes_time = modes["duration"][operations["first_mode"][found]] > 0
    found = found[np.lexsort((takes_time, planned[found], homes[found]))]
    has_no_queue = np.array([*(machine.unlimited for machine in shop.machines), True])
    imminent = np.zeros(len(found), IMMINENT)
    imminent["operation"], imminent["machine"] = found, homes[found]
    imminent["opens_queue"] = (np.diff(homes[found], prepend=-1) != 0) | has_no_queue[homes[found]]
    return imminent
