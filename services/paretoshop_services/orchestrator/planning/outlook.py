"""What the trials of a plan say: chances, dates that hold, and what to expect on average."""

import math
from fractions import Fraction

import numpy as np

from paretoshop.errors import InputError
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.parts import ShopData, stored_until
from paretoshop.v1 import risk_pb2

CONFIDENCE = 0.9
_TRIALS, _MOST_TRIALS = 1_000, 100_000
# Of all trials together. The first bounds the time, and the second the memory.
_MOST_OPERATIONS, _MOST_COMPLETIONS = 2 * 10**8, 10**7
# As a share of a time, it keeps a float from being rounded up for its noise.
_NOISE = 1e-13


class Outlook:
    """`completions` has a row for each trial and a column for each job, in the shop's unit."""

    def __init__(self, plan: Timetable, completions: np.ndarray) -> None:
        self.plan, self._jobs, self._scale = plan, plan.shop.jobs, plan.calendar.scale
        self._ticks = np.ceil(completions * (self._scale * (1 - _NOISE)))
        self._ticks.sort(axis=0)
        self._due = self._in_ticks([job.due for job in self._jobs], math.inf)
        self._late_shares = (self._ticks > self._due).mean(axis=0)

    def safe_finishes(self, confidence: float) -> dict[str, float]:
        ticks = self._ticks[_rank(confidence, len(self._ticks)) - 1].tolist()
        units = self.plan.calendar.units
        return {job.name: units(int(each)) for job, each in zip(self._jobs, ticks, strict=True)}

    @property
    def mean_late_orders(self) -> float:
        return float(self._late_shares.sum())

    @property
    def mean_tardiness(self) -> float:
        return float(self._mean_excess(self._ticks - self._due) @ [j.weight for j in self._jobs])

    @property
    def mean_cost_of_timing(self) -> float:
        """That of lateness and of storage."""
        jobs, stored = self._jobs, self._in_ticks(list(map(stored_until, self._jobs)), 0)
        return float(
            self._mean_excess(self._ticks - self._due) @ [job.late_rate for job in jobs]
            + self._late_shares @ [job.late_penalty for job in jobs]
            + self._mean_excess(stored - self._ticks) @ [job.early_rate for job in jobs]
        )

    def message(self, confidence: float) -> risk_pb2.Outlook:
        safe, planned = self.safe_finishes(confidence), self.plan.completions
        chances = (self._ticks <= self._due).mean(axis=0).tolist()
        orders = [
            risk_pb2.OrderRisk(
                job=job.name,
                due=job.due,
                planned_finish=planned[job.name],
                chance=None if job.due is None else chance,
                safe_finish=safe[job.name],
            )
            for job, chance in zip(self._jobs, chances, strict=True)
        ]
        return risk_pb2.Outlook(
            orders=sorted(orders, key=_likeliness),
            planned_late_orders=sum(map(bool, self.plan.lateness.values())),
            mean_late_orders=self.mean_late_orders,
        )

    def _in_ticks(self, times: list[float | None], blank: float) -> np.ndarray:
        return np.array([blank if t is None else self.plan.calendar.ticks(t) for t in times], float)

    def _mean_excess(self, ticks: np.ndarray) -> np.ndarray:
        excess: np.ndarray = ticks.clip(min=0).mean(axis=0) / self._scale
        return excess


def count_of_trials(shop: ShopData, confidence: float, asked: int | None = None) -> int:
    """Those `asked` for, or the default as far as the confidence and the shop's size allow it."""
    if not 0 < confidence < 1:
        message = f"confidence: must be above 0 and below 1, such as 0.9, not {confidence:g}"
        raise InputError(message, field="confidence")
    operations = sum(len(job.operations) for job in shop.jobs)
    most = min(_MOST_TRIALS, _MOST_OPERATIONS // operations, _MOST_COMPLETIONS // len(shop.jobs))
    share = _as_written(confidence)
    least = math.ceil(share / (1 - share))
    if least > most:
        message = f"confidence: {confidence} takes over {most:,} trials, the most for this shop"
        raise InputError(message, field="confidence")
    if asked is not None and not least <= asked <= most:
        limits = f"from {least:,} to {most:,} for this shop and a confidence of {confidence}"
        raise InputError(f"trials: must be {limits}, not {asked:,}", field="trials")
    return asked or min(max(_TRIALS, least), most)


def _rank(confidence: float, trials: int) -> int:
    """One more trial ends by the k-th earliest of n with a chance of at least k / (n + 1)."""
    return min(trials, math.ceil(_as_written(confidence) * (trials + 1)))


def _as_written(number: float) -> Fraction:
    """The float 0.9 is a little more than nine tenths."""
    return Fraction(str(number))


def _likeliness(order: risk_pb2.OrderRisk) -> tuple[float, float]:
    if not order.HasField("due"):
        return math.inf, order.safe_finish
    return order.chance, order.due - order.safe_finish
