"""Why an order is complete when it is, in a sentence or two."""

from collections.abc import Iterator, Sequence

from paretoshop.explaining.alerts import left_out_of
from paretoshop.explaining.findings import OrderExplanation, Share, Shortage
from paretoshop.explaining.holds import PAST, PINNED, STORAGE
from paretoshop.explaining.materials import shortages_of
from paretoshop.explaining.obstacles import AWAY, BUSY
from paretoshop.explaining.shares import Accounts
from paretoshop.schedule.activity import SETUP
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.bookings import Bookings
from paretoshop.shop.forward_pass import ForwardPass
from paretoshop.shop.labels import shown_labels
from paretoshop.shop.model import Job
from paretoshop.shop.overtime import on_offer
from paretoshop.shop.precedence import with_parts
from paretoshop.shop.words import dates_text, length, listed, moment

# A second cause is named if it takes at least this much of the time that the first does.
_NOTABLE = 0.25
_MATERIALS_NAMED = 3
_OWN_STEPS = {
    "work": "work on {}",
    "setup": "setups on {}",
    "wait": "its wait after {}",
    "transport": "transport to {}",
}
_LACKS = {BUSY: "all busy", AWAY: "nobody at work"}
_HELD = {PAST: "before the plan begins", PINNED: "for its pinned start", "": "though it could run"}


class Reasons:
    def __init__(self, table: Timetable) -> None:
        self._table, self._shop, self._accounts = table, table.shop, Accounts(table)
        empty = Bookings(table.network)
        self._alone = ForwardPass(empty, setups=True)
        self._delivered = ForwardPass(empty, setups=True, deliveries=False)
        self._with_material = ForwardPass(empty, setups=True, releases=False, deliveries=False)
        self._left_out = {
            order.job: f"All but its begun work is left out, because {order.reason}."
            for order in left_out_of(table.shop)
        }
        self._labels = shown_labels(table.shop.jobs)
        has_breaks = not all(time.always for time in table.calendar.working_time.values())
        self._working = " of working time" if has_breaks else ""
        self._as_bought = " without more overtime" if on_offer(table.network.shop) else ""

    def of(self, job: Job) -> OrderExplanation:
        table, last = self._table, self._table.jobs[job.name][-1]
        # A faulty schedule may be quicker than is possible.
        alone = min(self._alone.earliest_done(last.number), last.done)
        waits = self._waits(job.name)
        sentences = [self._left_out.get(job.name), self._late_alone(job, alone), waits]
        if self._shop.materials:
            sentences += self._other_materials(job.name, waits)
        sentences += self._storage(job.name), self._outside(job.name)
        return OrderExplanation(
            job=job.name,
            labels=self._labels[job.name],
            release=job.release,
            completion=table.completions[job.name],
            due=job.due,
            due_text=dates_text(self._shop, job.due, job.promised),
            lateness=table.lateness.get(job.name, 0),
            completion_alone=table.calendar.units(alone),
            reason=" ".join(filter(None, sentences)) or "It waits for nothing but breaks.",
            shares=self._accounts.shares(job.name),
        )

    def _late_alone(self, job: Job, alone: int) -> str:
        shop, calendar = self._shop, self._table.calendar
        if job.due is None or alone <= (due := calendar.ticks(job.due)):
            return ""
        when = moment(shop, calendar.units(alone))
        earliest = f"it cannot be complete before {when}{self._as_bought}"
        if job.due <= shop.now:
            return f"It is overdue when the plan begins, and {earliest}."
        final = self._table.jobs[job.name][-1].number
        if shop.materials and self._delivered.earliest_done(final) <= due:
            return f"A delivery comes too late, so {earliest}."
        if self._with_material.earliest_done(final) <= due:
            last = max(with_parts(shop, job), key=lambda each: each.release)
            whose = "Its material" if last is job else f"The material for its part {last.name}"
            return f"{whose} comes too late, at {moment(shop, last.release)}, so {earliest}."
        return f"It is late even with the shop to itself: {earliest}."

    def _waits(self, job: str) -> str:
        if not (delays := self._delays(job)):
            return ""
        first, *rest = delays
        text = f"It waits {self._clause(first)}"
        if first.cause == "parts" and (deeper := self._delays(first.subject)):
            return f"{text}, which waits {self._clause(deeper[0])}."
        if rest and rest[0].duration >= _NOTABLE * first.duration:
            says_clock = self._working == "" or first.cause == "material"
            return f"{text}, and {self._clause(rest[0], says_clock)}."
        return f"{text}."

    def _storage(self, job: str) -> str:
        for share in self._accounts.shares(job):
            if share.cause == STORAGE:
                time = length(self._shop, share.duration, in_days=not self._working) + self._working
                return f"It is held back on purpose for {time}, to avoid storage."
        return ""

    def _outside(self, job: str) -> str:
        units = self._table.calendar.units
        stays = [
            f"{length(self._shop, units(a.done - a.start))} at {a.machine.name} ({a.row.operation})"
            for a in self._table.jobs[job]
            if a.is_sent_out
        ]
        return f"It is sent out for {listed(stays)}." if stays else ""

    def _other_materials(self, job: str, said: str) -> list[str]:
        """A buyer can act on a wait for a material, so it is named even if others are longer."""
        found: dict[str, str] = {}
        for shortage in self._shortages_behind(job):
            what = _supply(shortage.material, shortage.source)
            if not any(what + ending in said for ending in ",."):
                who = "It also" if said and shortage.job == job else "It"
                found.setdefault(what, who if shortage.job == job else f"Its part {shortage.job}")
        return [f"{who} waits for {what}." for what, who in found.items()][:_MATERIALS_NAMED]

    def _shortages_behind(self, job: str) -> Iterator[Shortage]:
        """Of it and the parts that it waits for: each operation's last material to come."""
        jobs = [job]
        for name in jobs:
            for activity in self._table.jobs[name]:
                yield from list(shortages_of(self._table, activity))[-1:]
            parts = (s.subject for s in self._accounts.shares(name) if s.cause == "parts")
            jobs += [part for part in parts if part not in jobs]

    def _delays(self, job: str) -> list[Share]:
        """The shares that are neither its own steps, nor the shop's usual hours, nor wanted."""
        shares = (s for s in self._accounts.shares(job) if s.cause != STORAGE)
        return [
            s for s in shares if s.cause not in _OWN_STEPS and (s.subject or s.cause != "break")
        ]

    def _clause(self, share: Share, says_clock: bool = True) -> str:
        if share.cause in ("parts", "material"):
            return f"{length(self._shop, share.duration)} for {describe(share)}"
        time = length(self._shop, share.duration, in_days=not self._working)
        time += self._working if says_clock else ""
        if share.cause == "held":
            return f"{time} {_HELD[share.subject]}"
        if share.cause == "batch":
            return f"{time} for its batch on {share.subject} to fill"
        if share.cause == "max_wait":
            return f"{time} to keep a longest wait before {share.subject}"
        if share.cause == "break":
            return f"{time} while {share.subject} is down"
        if share.cause in _LACKS:
            return f"{time} for {describe(share)}"
        if share.cause == "resource":
            return f"{time} while {share.subject} is short"
        return f"{time} for {share.subject}{_behind(share.behind)}"


def describe(share: Share) -> str:
    """What a share is, as a line of a table."""
    if share.cause in _OWN_STEPS:
        return _OWN_STEPS[share.cause].format(share.subject)
    if share.cause in _LACKS:
        task = "to set up" if share.phase == SETUP else "to run it"
        return f"somebody with the skill {share.subject} {task} ({_LACKS[share.cause]})"
    return {
        "parts": f"its part {share.subject}",
        "machine": f"queue at {share.subject}{_behind(share.behind)}",
        "resource": f"{share.subject} is short",
        "break": f"{share.subject} is down" if share.subject else "off shift and holidays",
        "held": f"held back {_HELD.get(share.subject)}",
        "material": _supply(share.subject, share.source),
        "batch": f"its batch on {share.subject} fills",
        STORAGE: "held back to avoid storage",
        "max_wait": f"held back for a longest wait before {share.subject}",
    }[share.cause]


def _supply(material: str, source: str) -> str:
    return f"{material} from {source}"


def _behind(jobs: Sequence[str]) -> str:
    if not jobs:
        return ""
    *others, last = jobs
    return f" behind {', '.join(others)} and {last}" if others else f" behind {last}"
