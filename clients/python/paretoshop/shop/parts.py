"""The parts of a shop, as plain data. `model.Shop` is the whole, once it has passed the rules."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from datetime import datetime, timedelta
from itertools import starmap
from operator import attrgetter
from typing import Any, NamedTuple, NoReturn, TypeVar

from paretoshop.errors import InputError
from paretoshop.shop.resources import Assignment as Assignment
from paretoshop.shop.resources import CapacityWindow as CapacityWindow
from paretoshop.shop.resources import Need as Need
from paretoshop.shop.resources import Resource as Resource

SECONDS_PER_UNIT = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400}
# Why a start is pinned, unless the planner set it.
BEGUN, FROZEN = PIN_KINDS = ("begun", "frozen")
# What a plant can report of an operation that is not finished.
RUNNING, PARTLY_DONE = PROGRESS_STATES = ("running", "partly done")


class Window(NamedTuple):
    """A span of time that includes its start and excludes its end."""

    start: float
    end: float


class Overtime(NamedTuple):
    """A window in which a machine works only if the plan buys it, whole and at that `cost`."""

    start: float
    end: float
    cost: float = 0


class Predecessor(NamedTuple):
    """An operation of some job. An empty `operation` is that job's last."""

    job: str
    operation: str = ""


class StandardTime(NamedTuple):
    """An operation's duration for any quantity: `fixed`, plus `per_piece` for each piece.

    With a `lot_size`, `per_piece` is for each lot of so many that is begun. An empty `machine` is
    every option that has no entry of its own.
    """

    per_piece: float = 0
    fixed: float = 0
    lot_size: float = 0
    machine: str = ""


class Transport(NamedTuple):
    """Calendar time between a job's operations on two machines.

    An empty `origin` is the trip to a job's first operation, which begins at its release.
    """

    origin: str
    destination: str
    duration: float


class MaterialAmount(NamedTuple):
    """So much of a material."""

    material: str
    quantity: float = 1


class Receipt(NamedTuple):
    """A delivery, which can be used from `time` on. `name` is that of its purchase order."""

    time: float
    quantity: float
    name: str = ""


@dataclass(frozen=True, slots=True)
class Material:
    """A part or a raw material. Its `stock` is what there is before any receipt or operation."""

    name: str
    stock: float = 0
    receipts: Sequence[Receipt] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "receipts", _records(Receipt, self.receipts))


@dataclass(frozen=True, slots=True)
class Shifts:
    """Working windows that repeat every `period`: 168 for a week in hours."""

    period: float
    windows: Sequence[Window]

    def __post_init__(self) -> None:
        object.__setattr__(self, "windows", tuple(Window(*span) for span in self.windows))


@dataclass(frozen=True, slots=True)
class Machine:
    """Runs one operation at a time, or any number if it is `unlimited`, like a subcontractor.

    Each operation on it uses its `needs`. Its breaks are its downtime, all time outside its
    shifts, and all time in which those needs could not be met in an idle shop. An unlimited
    machine has no setups, and its time is not workload. `work_centre` groups machines for people.
    `extra_shifts` are dated, and add to its shifts.

    With a `batch_capacity` it runs batches, as an oven does: operations of one family that start
    and end together, and whose sizes add up to at most that. A batch lasts as long as its longest
    member, has the longest of their setups, and counts once as workload and for its own `needs`.

    If it is `unbroken`, a setup and its operation run back to back, within one stretch of working
    time. With `setup_waits_for_job`, a setup begins only when its job is there. `rate` and
    `setup_rate` are what a unit of time costs while it runs, and while it is set up.

    Each setup on it uses its `setup_needs`. If it is `unattended`, work is set up and started in
    its shifts, and then runs through all but downtime, without the machine's `needs`. `holidays`
    are dated windows without shifts: they stop all work but such a run.

    A plan may buy windows of its `overtime`. They are working time even on a holiday, and come with
    their own people: in them, work needs nobody by skill. `bought_overtime` can no longer be
    cancelled, and `planned_overtime` is what an earlier plan was to buy.

    Only the trials of `risk` read the rest: the `variation` of its run times, as their standard
    deviation over their mean, its mean running time between failures, and its mean time to repair.
    """

    name: str
    _: KW_ONLY
    downtime: Sequence[Window] = ()
    shifts: Shifts | None = None
    unlimited: bool = False
    needs: Sequence[Need] = ()
    work_centre: str = ""
    extra_shifts: Sequence[Window] = ()
    batch_capacity: float | None = None
    unbroken: bool = False
    setup_waits_for_job: bool = False
    rate: float = 0
    setup_rate: float = 0
    setup_needs: Sequence[Need] = ()
    unattended: bool = False
    holidays: Sequence[Window] = ()
    overtime: Sequence[Overtime] = ()
    bought_overtime: Sequence[Overtime] = ()
    planned_overtime: Sequence[Window] = ()
    variation: float | None = None
    mtbf: float | None = None
    mttr: float | None = None

    def __post_init__(self) -> None:
        for name in ("downtime", "extra_shifts", "holidays", "planned_overtime"):
            object.__setattr__(self, name, tuple(Window(*span) for span in getattr(self, name)))
        for name in ("overtime", "bought_overtime"):
            object.__setattr__(self, name, _records(Overtime, getattr(self, name)))
        for name in ("needs", "setup_needs"):
            object.__setattr__(self, name, _records(Need, getattr(self, name)))


@dataclass(frozen=True, slots=True)
class Option:
    """One way to run an operation. If it is chosen, its `setup` and `needs` add to the operation's.

    Several may be on one machine, such as a quick way with a fixture and a slow way without.
    It has its `cost` each time that it is chosen, as work that is sent to a subcontractor does.
    """

    machine: str
    duration: float
    setup: float = 0
    needs: Sequence[Need] = ()
    cost: float = 0

    def __post_init__(self) -> None:
        if self.needs != ():
            object.__setattr__(self, "needs", _records(Need, self.needs))


class DetailedOptions(dict[str, float]):
    """Options that say more than a dict can. As a dict, it has each machine's shortest duration."""

    __slots__ = ("given",)

    def __init__(self, given: Iterable[Option | tuple[str, float]]) -> None:
        self.given = tuple(each if isinstance(each, Option) else Option(*each) for each in given)
        shortest: dict[str, float] = {}
        for option in self.given:
            known = shortest.setdefault(option.machine, option.duration)
            # A duration that is no number is left to the rules, which name its place.
            with suppress(TypeError):
                shortest[option.machine] = min(known, option.duration)
        super().__init__(shortest)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DetailedOptions) and self.given == other.given

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __repr__(self) -> str:
        return repr(list(self.given))

    def __reduce__(self) -> tuple[Any, ...]:
        return DetailedOptions, (self.given,)

    def _refuse_change(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("these options cannot be changed: make new ones from `all_options`")

    __setitem__ = __delitem__ = __ior__ = _refuse_change
    clear = pop = popitem = setdefault = update = _refuse_change


@dataclass(frozen=True, slots=True)
class Operation:
    """One step of a job. `options` maps each machine able to run it to its duration there.

    They may also be given as a list of `Option`. `options` then has each machine's shortest
    duration, and `all_options` has the list. `pinned_option` and `planned_option` are indices into
    it, which also fill in a blank `pinned_machine` and `planned_machine`.

    It follows its job's previous operation, and those in `after`. Its `wait` is calendar time
    after its end, before anything that follows it may start. Its `setup` adds to any changeover.
    It uses its `needs` while it works, and its `setup_needs` while it is set up. For each, time in
    which they could not be met in an idle shop is a break. `labels` are for people.
    `planned_machine`, `planned_start` and `planned_staff` say how an earlier plan had it.

    `standard_times` give its durations for another quantity. If the plant reports its `progress`,
    as "running" or "partly done", its options are what is left. `pin_kind` is "begun" or "frozen"
    for a pinned start that the planner did not set.

    It starts at most `max_wait` after its job's previous operation ends. With a `transfer_share`,
    the job's next operation may start once that share of this one's work is done, and has that
    share of its own left when this one ends. In a batch it takes up its `size`, and may stay for
    at most `max_duration`. What it `consumes` is taken when it starts, and what it `produces` is
    added when its wait is over.
    """

    options: Mapping[str, float]
    name: str = ""
    _: KW_ONLY
    family: str = ""
    pinned_machine: str = ""
    pinned_start: float | None = None
    after: Sequence[Predecessor] = ()
    wait: float = 0
    setup: float = 0
    needs: Sequence[Need] = ()
    labels: Mapping[str, str] = field(default_factory=dict)
    planned_machine: str = ""
    planned_start: float | None = None
    standard_times: Sequence[StandardTime] = ()
    progress: str = ""
    pin_kind: str = ""
    pinned_option: int | None = None
    planned_option: int | None = None
    max_wait: float | None = None
    transfer_share: float | None = None
    size: float = 1
    max_duration: float | None = None
    consumes: Sequence[MaterialAmount] = ()
    produces: Sequence[MaterialAmount] = ()
    setup_needs: Sequence[Need] = ()
    planned_staff: Sequence[Assignment] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "options", _options(self.options))
        object.__setattr__(self, "labels", dict(self.labels))
        if self.after != () or self.needs != ():
            object.__setattr__(self, "after", _records(Predecessor, self.after))
            object.__setattr__(self, "needs", _records(Need, self.needs))
        if self.standard_times != ():
            object.__setattr__(self, "standard_times", _records(StandardTime, self.standard_times))
        if self.consumes != () or self.produces != ():
            object.__setattr__(self, "consumes", _records(MaterialAmount, self.consumes))
            object.__setattr__(self, "produces", _records(MaterialAmount, self.produces))
        if self.setup_needs != () or self.planned_staff != ():
            object.__setattr__(self, "setup_needs", _records(Need, self.setup_needs))
            object.__setattr__(self, "planned_staff", _records(Assignment, self.planned_staff))
        if self.pinned_option is not None and not self.pinned_machine:
            object.__setattr__(self, "pinned_machine", self._machine_of(self.pinned_option))
        if self.planned_option is not None and not self.planned_machine:
            object.__setattr__(self, "planned_machine", self._machine_of(self.planned_option))

    @property
    def all_options(self) -> tuple[Option, ...]:
        """Every way to run it, in the order given. A row's `option` is an index into these."""
        return tuple(detailed_options(self) or starmap(Option, self.options.items()))

    def _machine_of(self, index: int) -> str:
        """Blank for a wrong index, which the rules then refuse."""
        return next((o.machine for n, o in enumerate(self.all_options) if n == index), "")


@dataclass(frozen=True, slots=True)
class Job:
    """Operations that run one after another. Those without a name become "O1", "O2" and so on.

    It makes a `quantity` of a `part`, and is complete when its last operation's wait is over.
    `promised` is the date that the customer was given, which comes before every objective.
    `labels`, such as its customer, reach every output, and no rule reads them.

    `operations_done` is how many the plant reports as finished, which are not listed, or None if
    there is no report. The last of them ended at `waiting_since`, from which the first listed
    operation's `max_wait` counts. `planned_finish` is when an earlier plan completed it.

    After `due` it costs `late_rate` for each unit of time, and `late_penalty` once. It costs
    `early_rate` for each unit of time that it is complete before `deliver_from`, or else `due`.
    """

    name: str
    operations: Sequence[Operation]
    _: KW_ONLY
    release: float = 0
    due: float | None = None
    weight: float = 1
    family: str = ""
    labels: Mapping[str, str] = field(default_factory=dict)
    part: str = ""
    quantity: float | None = None
    promised: float | None = None
    operations_done: int | None = None
    planned_finish: float | None = None
    waiting_since: float | None = None
    late_rate: float = 0
    late_penalty: float = 0
    early_rate: float = 0
    deliver_from: float | None = None

    def __post_init__(self) -> None:
        named = tuple(self.operations)
        if not all(map(attrgetter("name"), named)):
            named = tuple(
                operation if operation.name else replace(operation, name=f"O{step}")
                for step, operation in enumerate(named, 1)
            )
        object.__setattr__(self, "operations", named)
        object.__setattr__(self, "labels", dict(self.labels))

    def family_of(self, operation: Operation) -> str:
        """The name by which setups know one of this job's operations."""
        return operation.family or self.family or self.name


@dataclass(frozen=True, slots=True)
class Setup:
    """The working time a machine needs to go from family `before` to family `after`.

    An empty `before` is the setup for a machine's first operation. An empty `machine` is every
    machine with no entry of its own. A setup may run before the job arrives, always pauses over
    breaks, and is not workload. It has its `cost` each time.
    """

    before: str
    after: str
    duration: float
    machine: str = ""
    cost: float = 0


class LeftOut(NamedTuple):
    """An order that is not planned, because `missing` more of a `material` would be needed.

    That is for all the orders that need it. With no material, it follows another that is left out.
    """

    job: Job
    material: str = ""
    missing: float = 0


class _WithCalendar:
    """Room for `calendar_of` to keep its result. It is no field, so a changed copy has none."""

    __slots__ = ("_known_calendar",)


@dataclass(frozen=True, slots=True, repr=False)
class ShopData(_WithCalendar):
    """The fields of a `Shop`, not yet checked. The rules and the calendar work on these."""

    jobs: Sequence[Job]
    machines: Sequence[Machine] = ()
    _: KW_ONLY
    name: str = ""
    setups: Sequence[Setup] = ()
    pause_over_breaks: bool = False
    now: float = 0
    unit: str = ""
    start: datetime | None = None
    resources: Sequence[Resource] = ()
    finished_jobs: Sequence[str] = ()
    transports: Sequence[Transport] = ()
    materials: Sequence[Material] = ()
    currency: str = ""
    left_out: Sequence[LeftOut] = ()

    def __post_init__(self) -> None:
        for name in ("jobs", "setups", "resources", "finished_jobs", "materials"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        object.__setattr__(self, "transports", _records(Transport, self.transports))
        object.__setattr__(self, "left_out", _records(LeftOut, self.left_out))
        object.__setattr__(self, "machines", tuple(self.machines) or self._machines_in_use())

    def date_of(self, time: float) -> datetime:
        """The date of a time, in a shop that has a start."""
        start, unit = self._calendar()
        return start + time * unit

    def time_of(self, date: datetime) -> float:
        """The time of a date, in a shop that has a start."""
        start, unit = self._calendar()
        return (date - start) / unit

    def _calendar(self) -> tuple[datetime, timedelta]:
        if self.start is None:
            raise InputError("the shop has no dates: give it a start and a unit", field="start")
        return self.start, timedelta(seconds=SECONDS_PER_UNIT[self.unit])

    def _machines_in_use(self) -> tuple[Machine, ...]:
        names = (name for job in self.jobs for step in job.operations for name in step.options)
        return tuple(map(Machine, dict.fromkeys(names)))


AnyShop = TypeVar("AnyShop", bound=ShopData)


def unchecked(shop: ShopData) -> ShopData:
    """The shop as plain data, to be changed in several steps and checked only after the last."""
    return ShopData(**fields_of(shop))


def fields_of(shop: ShopData) -> dict[str, Any]:
    return {each.name: getattr(shop, each.name) for each in fields(shop)}


def detailed_options(operation: Operation) -> Sequence[Option]:
    """Its options, if its dict does not say all about them. Most of a large shop's have none."""
    return operation.options.given if type(operation.options) is DetailedOptions else ()


def stored_until(job: Job) -> float | None:
    """The time before which a complete job costs its `early_rate`, if it has one."""
    date = job.due if job.deliver_from is None else job.deliver_from
    return date if job.early_rate else None


def has_begun(operation: Operation, now: float) -> bool:
    """Work that has begun is a fact, so it is not held to the rules on how parts flow."""
    pin = operation.pinned_start
    return pin is not None and (pin < now or operation.pin_kind == BEGUN)


def choices_on(operation: Operation, machine: str) -> list[int]:
    """The indices of its options on the machine, if there are several. A row names one of them."""
    options = detailed_options(operation)
    indices = [index for index, option in enumerate(options) if option.machine == machine]
    return indices if len(indices) > 1 else []


def _options(given: Any) -> dict[str, float]:
    """A plain dict wherever that says it all, since programs read and compare it as one."""
    if type(given) is not DetailedOptions:
        if type(given) is dict or hasattr(given, "keys"):
            return dict(given)
        items: list[Any] = [given] if isinstance(given, Option) else list(given)
        if not any(isinstance(item, Option) for item in items):
            return dict(items)
        given = DetailedOptions(items)
    has_repeats = len(given) < len(given.given)
    is_detailed = has_repeats or any(o.setup != 0 or o.needs or o.cost != 0 for o in given.given)
    return given if is_detailed else dict(given)


def _records(record: Any, given: Iterable[Any]) -> tuple[Any, ...]:
    """Each may be given as a tuple or as its first field alone, and all of them as a mapping."""
    if type(given) is tuple and all(isinstance(item, record) for item in given):
        return given
    if isinstance(given, str | record):
        given = [given] if given else []
    items = given.items() if isinstance(given, Mapping) else given
    return tuple(_record(record, item) for item in items)


def _record(record: Any, given: Any) -> Any:
    if isinstance(given, record):
        return given
    return record(*given) if isinstance(given, tuple | list) else record(given)
