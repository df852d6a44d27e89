"""A shop as arrays. Needs no numba, so the orchestrator can use it too.

A shop is three ideas: the modes in which each operation can run, the edges that order operations,
and the resources that modes use. How parts flow, who can do what, and what things cost, is in
arrays of their own, which a shop without such rules never reads. Times are whole ticks. Operations
are numbered job by job, and modes operation by operation.
"""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
# A start and an end.
Span = tuple[int, int]

# Later than any time and larger than any score, with room left for a few additions.
NEVER = 2**60
MOST_HOLD = 2**50
UNPINNED = -1
UNPLANNED = -NEVER
ANY_MACHINE = -1
NO_MODE = -1
# In a post. People are numbered as resources, so none has this number: it is a machine's.
VACANT = 0
# Work that pauses more often than this keeps its resources over the rest of its breaks.
MOST_STRETCHES = 64

# A late job, or anything else that is counted, weighs as much as so many typical durations.
DURATIONS_IN_A_COUNT = 2


def record(**fields: Any) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


JOB = record(
    first="u4",  # its operations
    stop="u4",
    release="i8",
    wait="i8",  # from its last operation's end until it is complete
    due="i8",
    weight="i8",
    family="i8",
    promised="i8",
    newly_due="i8",  # NEVER if an earlier plan had it late already, and else `due`
    late_rate="i8",
    late_penalty="i8",
    early_rate="i8",
    stored_until="i8",  # it costs its early rate if it is complete before that
)
OPERATION = record(
    job="u4",
    first_mode="u4",  # its usable modes, fastest first
    mode_stop="u4",
    first_in="u4",  # the edges into it. That of its job comes first
    in_stop="u4",
    first_out="u4",  # those out of it, in `edges_by_tail`
    out_stop="u4",
    planned_mode="i4",  # NO_MODE if its planned machine can no longer run it
    pinned_start="i8",
    planned_start="i8",
    planned_machine="i4",
    is_imminent="?",
    has_begun="?",
)
# One way to run an operation.
MODE = record(
    duration="i8",
    load="i8",  # what it adds to the workloads
    setup="i8",  # its own, besides any changeover
    machine="u4",
    queue="u4",
    setup_row="u4",  # a changeover takes setups[before.setup_row + after.setup_column]
    setup_column="u4",
    first_need="u4",
    need_stop="u4",
    gene="i4",  # what a chromosome calls it
    calendar="u4",  # of its run: its machine's, unless that is unattended or its needs have breaks
    phases="u4",  # the first of its two
    role="u1",
    has_crew="?",  # it needs people by skill, or its setup needs anything
)
# An option on a machine that runs batches is two modes in a row: to lead one, and to ride.
ALONE, LEADER, RIDER = range(3)
# The head starts no sooner than `lag` after the tail ends. The tail of a job's first operation is
# the origin, which is numbered after the last operation and ends at zero: that lag is a release.
EDGE = record(lag="i8", tail="u4", head="u4")
NEED = record(amount="i8", resource="u4")
# A mode has two in a row. Each has its named needs in `phase_needs`, and a seat for each person
# that it needs by skill. The windows of the calendar `shifts` end where any of the able come or go.
# The seats are taken in the calendar `staffed`, which lacks overtime.
PHASE = record(
    calendar="u4",
    first_need="u4",
    need_stop="u4",
    first_seat="u4",
    seat_stop="u4",
    shifts="u4",
    staffed="u4",
)
SETTING_UP, RUNNING = range(2)
# Its people are these rows of `able`, those whom other work needs least first.
SKILL = record(first="u4", stop="u4")
# For each operation. A post is a seat for one shift, for which a schedule's `staff` has a person.
# They are those of its setup, shift by shift, and then those of its run. Most have some to spare.
POSTS = record(first="u4", first_running="u4", stop="u4")
# The longest setup on a calendar, of those that need something.
LONGEST_SETUP = record(work="i8", calendar="u4")


class Kind(IntEnum):
    """Of a resource. Machines come first among the resources."""

    DISJUNCTIVE = 0  # A machine that runs one operation at a time.
    UNLIMITED = 1  # A machine that runs any number.
    CUMULATIVE = 2  # A crew or a tool, which operations share up to its capacity.


# With a period, the windows from `cycle_first` on repeat past `horizon`. Without, the last one
# never closes. buckets[first_bucket + (time >> bucket_shift)] is a window at or before a time's.
RESOURCE = record(
    first_window="u4",
    cycle_first="u4",
    window_stop="u4",
    first_bucket="u4",
    last_bucket="i8",
    bucket_shift="i8",
    horizon="i8",
    period="i8",
    cycle_work="i8",
    guards="i8",  # a bit above its amount, or above each one of a bundle: see bundling.py
    most_steps="i8",  # how often its use can change, if it is cumulative
    kind="u1",
    pauses_alone="?",  # other work that shares a resource may go on in this calendar's breaks
)
# `worked` is a machine's working time before the window opens. A cumulative resource's windows
# leave no gap, and each has a `capacity`.
WINDOW = record(open="i8", close="i8", worked="i8", capacity="i8")
# A window of overtime. It changes these rows of `extensible`. Each also has a post, after those of
# the operations, which is VACANT unless it is bought. So a schedule's staff says what it buys.
OFFER = record(open="i8", close="i8", cost="i8", machine="u4", first="u4", stop="u4", is_bought="?")
# A calendar that overtime adds to. It is made of `pieces`, from that one to its `window_stop`.
EXTENSIBLE = record(calendar="u4", first_piece="u4")
# For each window as it was laid out. It counts if the offer is bought, or if there is NO_OFFER.
PIECE = record(open="i8", close="i8", offer="i8")
NO_OFFER = -1

# Operations in one queue run one after another. Each machine has the queue of its own number. A
# mode on an unlimited machine has one to itself, so no search needs to know of such machines.
QUEUE = record(machine="u4", first_setup_row="u4")
# The operations that an earlier plan had in the next day, queue by queue and in their order there.
IMMINENT = record(operation="u4", machine="u4", opens_queue="?")
# For each operation. For a job's first, `max_wait` counts from the origin.
FLOW = record(
    max_wait="i8",  # or NEVER
    wait="i8",
    size="i8",
    max_duration="i8",
    family="u4",
    first_taken="u4",  # its rows in `movements`
    taken_stop="u4",
    first_given="u4",
    given_stop="u4",
    chain_first="u4",  # the operations that longest waits tie to it, which are inserted together
    chain_stop="u4",
    inserted_by="u4",  # the one of them at whose turn that is
    is_at_risk="?",  # its wait has begun, and may be too long whatever is done
    is_fed="?",  # by transfer batches
    travels="?",
    may_batch="?",
)
# For each mode: the work that is done when its first transfer batch leaves, and the work that may
# be done before its last one arrives.
PORTIONS = record(first="i8", spare="i8")
# For each machine, and then for the origin. `place` is its row and column in `transports`.
STATION = record(
    batch_capacity="i8",
    setup_rate="i8",
    place="u4",
    is_unbroken="?",
    setup_waits="?",
    is_unattended="?",
)
MATERIAL = record(
    opening="i8",
    bought="i8",  # with all receipts
    closing="i8",  # after all operations too
    typical="i8",  # of a movement
    most_steps="i8",
)
MOVEMENT = record(quantity="i8", material="u4")
RECEIPT = record(time="i8", quantity="i8", material="u4")


def spread(firsts: Array, stops: Array) -> tuple[Array, Array]:
    """For each row in each of some ranges: the number of that range, and the row."""
    counts = (stops - firsts).astype(np.intp)
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, stops[owners] + np.arange(len(owners)) - counts.cumsum()[owners]


def needs_of(modes: Array) -> tuple[Array, Array]:
    """For each need of each mode, in their order: that mode, and the need's row."""
    return spread(modes["first_need"], modes["need_stop"])


def with_needs(modes: Array, users: Array, needs: Array) -> tuple[Array, Array]:
    """Modes that have only these needs, of which each is beside its mode in `users`."""
    modes, counts = modes.copy(), np.bincount(users, minlength=len(modes))
    modes["first_need"], modes["need_stop"] = counts.cumsum() - counts, counts.cumsum()
    return modes, needs[users.argsort(kind="stable")]


def index_edges(edges: Array, operations: Array) -> tuple[Array, Array]:
    """The edges by head and by tail. It also tells the operations where theirs are."""
    numbers = np.arange(len(operations))
    by_head, by_tail = (edges[np.argsort(edges[end], kind="stable")] for end in ("head", "tail"))
    operations["first_in"] = np.searchsorted(by_head["head"], numbers)
    operations["in_stop"] = np.searchsorted(by_head["head"], numbers + 1)
    operations["first_out"] = np.searchsorted(by_tail["tail"], numbers)
    operations["out_stop"] = np.searchsorted(by_tail["tail"], numbers + 1)
    return by_head, by_tail


class ShopArrays(NamedTuple):
    jobs: Array
    operations: Array
    modes: Array
    edges: Array  # sorted by head
    edges_by_tail: Array  # the same edges
    calendars: Array  # those of the resources, and then those that only phases have
    resources: Array
    machines: Array  # the first of the resources
    queues: Array
    needs: Array
    windows: Array
    buckets: Array
    setups: Array
    imminent: Array
    flows: Array
    portions: Array
    stations: Array
    transports: Array
    materials: Array  # only those that can run short
    movements: Array
    receipts: Array
    movers: Array  # the operations that have movements
    phases: Array
    phase_needs: Array
    seats: Array  # the skill of each
    skills: Array
    able: Array
    has_skill: Array  # [skill, resource]
    posts: Array
    planned_staff: Array
    longest_setups: Array
    offers: Array  # machine by machine, and in order of time
    first_offers: Array  # for each machine, and one more
    extensible: Array
    pieces: Array
    mode_costs: Array  # of machine time
    option_costs: Array  # for each mode, as is the next
    premiums: Array  # the ticks by which it must end sooner, to be worth its option's cost
    setup_costs: Array  # laid out as `setups` is
    overtime_paid: int  # for what was bought already
    now: int
    person: int  # as an amount of a resource
    typical_duration: float
    pauses: bool
    has_breaks: bool
    has_setups: bool
    has_pinned_starts: bool
    has_planned_starts: bool
    has_links: bool  # edges between jobs
    has_needs: bool  # of any kind
    has_crews: bool
    has_own_calendars: bool  # some phase has another than its machine's
    has_promises: bool
    has_batches: bool
    has_max_waits: bool
    has_stock: bool
    has_transfers: bool
    has_transports: bool
    has_unbroken: bool
    has_overtime: bool  # on offer
    has_costs: bool  # other than those of the jobs
    has_option_costs: bool
    has_late_costs: bool
    has_early_costs: bool
    # When a job is there depends on the mode, or has a say in the setup.
    has_handovers: bool
    # Not every order of the operations has a schedule, or one may hold up another before it.
    is_tied: bool
    # Each operation simply starts when the last of its job and of its machine has ended, if need
    # be on a clock that all machines keep and that leaves out their breaks.
    is_plain: bool
    # It would be plain and without breaks, but that work may need one resource, and has it alone.
    is_plain_but_for_workers: bool

    @property
    def is_mostly_batched(self) -> bool:
        """Then the plan is above all a matter of who is in which batch."""
        return 2 * int(self.flows["may_batch"].sum()) > len(self.operations)

    @property
    def has_staff(self) -> bool:
        return len(self.planned_staff) > len(self.offers)

    @property
    def overtime_posts(self) -> slice:
        return slice(len(self.planned_staff) - len(self.offers), None)

    @property
    def is_summed(self) -> bool:
        """Whether each start is bounded only by sums: of an end, and a setup or a lag."""
        is_dated = self.has_pinned_starts or self.has_planned_starts or self.has_breaks
        return not (is_dated or self.has_needs or self.is_tied or self.has_handovers)

    @property
    def cost_of_a_tick(self) -> float:
        """Of a typical job's lateness or storage, or else of typical work."""
        jobs, typical = self.jobs[self.jobs["due"] < NEVER], self.typical_duration
        late = jobs["late_rate"] + jobs["late_penalty"] / (DURATIONS_IN_A_COUNT * typical)
        work = np.concatenate([self.mode_costs, self.setup_costs, self.option_costs]) / typical
        overtime = self.offers["cost"] / (self.offers["close"] - self.offers["open"])
        for costs in (late, self.jobs["early_rate"], work, self.stations["setup_rate"], overtime):
            if costs.any():
                return float(costs[costs > 0].mean())
        return 1.0

    @property
    def needs_its_starts(self) -> bool:
        """Whether a schedule's order of start, timed again, may give a worse schedule."""
        return self.has_max_waits or self.has_crews

    def owners(self) -> Array:
        """The operation of each mode."""
        counts = self.operations["mode_stop"] - self.operations["first_mode"]
        return np.repeat(np.arange(len(counts)), counts)

    def waits(self) -> Array:
        """For each operation, the lag until its job goes on or is complete."""
        waits: Array = np.roll(self.edges["lag"][self.operations["first_in"]], -1)
        waits[self.jobs["stop"] - 1] = self.jobs["wait"]
        return waits

    def completions(self, ends: Array) -> Array:
        """Of the jobs, from the ends of the operations."""
        completions: Array = ends[self.jobs["stop"] - 1] + self.jobs["wait"]
        return completions

    def with_relatives(self, operations: list[int], *, onward: bool) -> Array:
        """A mask of these operations and all that follow them, or else all that they follow."""
        edges, first, stop, far_end = self.edges, "first_in", "in_stop", "tail"
        if onward:
            edges, first, stop, far_end = self.edges_by_tail, "first_out", "out_stop", "head"
        firsts, stops, others = self.operations[first], self.operations[stop], edges[far_end]
        found = np.zeros(len(self.operations) + 1, bool)
        found[-1] = True  # The origin leads nowhere.
        frontier = list(operations)
        while frontier:
            if not found[operation := frontier.pop()]:
                found[operation] = True
                frontier += others[firsts[operation] : stops[operation]].tolist()
        return found[:-1]
