"""The setups that no order of the work avoids.

An operation has at least its cheapest setup after any other. Each family must also be changed to
once, from another. Only a machine's first operation escapes both, and has its first setup instead.
"""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.data import NEVER, Array
from paretoshop_services.orchestrator.search.bounds.work import Work


class LeastSetups(NamedTuple):
    sure: Array  # by operation: its least setup, wherever it runs
    usual: Array  # by operation: the same, unless it is its machine's first
    families: Array  # by operation
    changeovers: Array  # by family: what its first operation on a machine has beyond the usual
    savings: Array  # by machine: the most that its first operation can have less than those

    @property
    def total(self) -> int:
        unavoidable = self.usual.sum() + self.changeovers.sum() - self.savings.sum()
        return int(max(self.sure.sum(), unavoidable))

    def after_now(self, operations: Array, machines: Array, pinned: Array) -> int:
        """For some operations on the only machines able to run them. A pin's may be past."""
        free = operations[~pinned[operations]]
        families = np.setdiff1d(self.families[free], self.families[pinned])
        usual = self.usual[free].sum() + self.changeovers[families].sum()
        return int(max(self.sure[free].sum(), usual - self.savings[machines].sum()))


def least_setups(work: Work) -> LeastSetups:
    families = _families(work)
    own = work.arrays.modes["setup"]
    first, entry, repeat = (_changeovers(work) + own) * ~work.unlimited[work.machines]
    usual, family = work.least(repeat), work.by_mode(families)
    changeovers = np.full(families.max() + 1, NEVER)
    np.minimum.at(changeovers, family, entry - work.by_mode(usual))
    savings = np.zeros(len(work.unlimited), np.int64)
    np.maximum.at(savings, work.machines, work.by_mode(usual) + changeovers[family] - first)
    return LeastSetups(work.least(np.minimum(first, repeat)), usual, families, changeovers, savings)


def _families(work: Work) -> Array:
    """Numbered from 0. Those that no setup names count as one."""
    named = {family for setup in work.shop.setups for family in (setup.before, setup.after)}
    if not named:
        return np.zeros(len(work.operations), np.intp)
    names = (job.family_of(step) for job in work.shop.jobs for step in job.operations)
    numbers: dict[str, int] = {}
    return np.array([numbers.setdefault(n if n in named else "", len(numbers)) for n in names])


def _changeovers(work: Work) -> Array:
    """For each mode, the least as its machine's first, after another family, and after any."""
    modes, times = work.arrays.modes, work.arrays.setups
    least = np.zeros((3, len(modes)), np.int64)
    if not times.any():
        return least
    order = np.argsort(work.machines, kind="stable")
    for own in np.split(order, np.flatnonzero(np.diff(work.machines[order])) + 1):
        columns, sample, family, counts = np.unique(
            modes["setup_column"][own], return_index=True, return_inverse=True, return_counts=True
        )
        first = times[work.arrays.queues["first_setup_row"][work.machines[own[0]]] + columns]
        table = times[modes["setup_row"][own[sample], None] + columns]
        within = np.where(counts > 1, table.diagonal(), NEVER)
        np.fill_diagonal(table, NEVER)
        entry = table.min(axis=0) if len(columns) > 1 else first
        least[:, own] = np.array([first, entry, np.minimum(entry, within)])[:, family]
    return least
