"""Trials with run times that vary. A failure lengthens the run that it strikes."""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.data import RIDER, Array, ShopArrays
from paretoshop_services.engine.simulation.floor import as_on_the_floor, run_plan


class Runs(NamedTuple):
    """What varies of each operation's run. Times are ticks."""

    left: Array  # the work that is still to do
    sigma: Array  # of the logarithm of its factor
    failures: Array  # their mean number
    mttr: Array
    longest: Array
    leaders: Array  # of its batch, or itself


def play(shop: ShopArrays, plan: Chromosomes, runs: Runs, seed: int, trials: range) -> Array:
    """The jobs' completions, with a row for each trial. `plan` has one row."""
    choice = plan.choices[0].astype(np.intp)
    nominal, portions = shop.modes["duration"][choice], shop.portions
    shop, floor = as_on_the_floor(shop)
    completions = np.empty((len(trials), len(shop.jobs)), np.int64)
    rides = shop.modes["role"][choice] == RIDER
    for row, trial in enumerate(trials):
        floor.work[:-1] = durations = _draw(nominal, runs, np.random.default_rng([seed, trial]))
        # A rider may come to lead, by the mode before its own.
        shop.modes["duration"][choice] = shop.modes["duration"][choice - rides] = durations
        if shop.has_transfers:
            for name in ("first", "spare"):
                shares = portions[name][choice] / nominal.clip(1)
                shop.portions[name][choice] = np.rint(shares * durations)
        run_plan(shop, floor, *plan.row(0), np.zeros(0, np.int64))
        completions[row] = shop.completions(floor.schedule.operations["end"])
    return completions


def _draw(nominal: Array, runs: Runs, rng: np.random.Generator) -> Array:
    """Each operation has the same lots in every plan of a shop."""
    count = len(nominal)
    factors = np.exp(runs.sigma * (rng.standard_normal(count) - runs.sigma / 2))
    work = runs.left * factors
    if runs.failures.any():
        # Failures come after exponential times. Few runs have a second, so those come last.
        first, repair = rng.standard_exponential((2, count))
        struck = np.flatnonzero(first < runs.failures * factors)
        more = rng.poisson((runs.failures * factors - first)[struck])
        work[struck] += runs.mttr[struck] * (repair[struck] + rng.standard_gamma(more))
    drawn = np.rint(np.minimum(nominal - runs.left + work, runs.longest)).clip(nominal > 0)
    durations: Array = drawn.astype(np.int64)[runs.leaders]
    return durations
