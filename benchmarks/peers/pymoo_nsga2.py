"""pymoo's NSGA-II. It borrows paretoshop's compiled decoder, crossover and mutation.

An individual is the order of the operations, followed by the option of each.
"""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination

from benchmarks.peers.solutions import solution_of, with_solution
from paretoshop import Shop, Solution
from paretoshop_services.codec.packing import pack_shop
from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.data import Array, ShopArrays
from paretoshop_services.engine.decoding import decode
from paretoshop_services.engine.paper.crossover import cross
from paretoshop_services.engine.paper.mutation import mutate
from paretoshop_services.engine.paper.rules import initialize

_POPULATION = 100
_MUTATION_RATE = 0.5


class _FlexibleJobShop(Problem):
    def __init__(self, shop: ShopArrays, seed: int) -> None:
        super().__init__(n_var=2 * len(shop.operations), n_obj=3, vtype=int)
        self.shop, self._rng = shop, np.random.default_rng(seed)

    def new_seed(self) -> int:
        return int(self._rng.integers(2**63))

    def _evaluate(self, individuals: Array, out: dict[str, Array], *_: Any, **__: Any) -> None:
        out["F"] = decode(self.shop, Chromosomes.unheld(self.shop, *_halves(individuals))).scores[
            :, :3
        ]


class _Ipox(Crossover):
    def _do(self, problem: _FlexibleJobShop, parents: Array, *_: Any, **__: Any) -> Array:
        pairs, length = parents.shape[1:]
        rows = _halves(parents.swapaxes(0, 1).reshape(-1, length))
        children = cross(problem.shop, *rows, np.zeros(pairs, bool), problem.new_seed())
        return np.hstack(children).reshape(pairs, 2, length).swapaxes(0, 1)


class _SwapAndReassign(Mutation):
    def _do(self, problem: _FlexibleJobShop, individuals: Array, *_: Any, **__: Any) -> Array:
        orders, choices = _halves(individuals)
        mutate(problem.shop, orders, choices, problem.new_seed())
        return np.hstack([orders, choices])


def fronts(shop: Shop, seconds: float, seed: int) -> Iterator[list[Solution]]:
    """Compiles before it returns, so that the clock starts with warm kernels."""
    next(_search(shop, seconds, seed, warming=True))
    return _search(shop, seconds, seed)


def _search(
    shop: Shop, seconds: float, seed: int, *, warming: bool = False
) -> Iterator[list[Solution]]:
    deadline, arrays = time.perf_counter() + seconds, pack_shop(shop).arrays
    problem = _FlexibleJobShop(arrays, seed)
    algorithm = NSGA2(
        pop_size=_POPULATION,
        sampling=np.hstack(initialize(arrays, 0, _POPULATION, True, seed)),
        crossover=_Ipox(n_parents=2, n_offsprings=2),
        mutation=_SwapAndReassign(prob=_MUTATION_RATE),
    ).setup(problem, termination=NoTermination(), seed=seed)
    if warming:
        algorithm.next()
    front: list[Solution] = []
    seen: set[bytes] = set()
    while warming or time.perf_counter() < deadline:
        algorithm.next()
        before = front
        for individual in algorithm.opt:
            if individual.F.tobytes() not in seen:
                seen.add(individual.F.tobytes())
                front = with_solution(front, _solution(shop, arrays, individual.X))
        if front is not before:
            yield front


def _solution(shop: Shop, arrays: ShopArrays, individual: Array) -> Solution:
    order, choice = _halves(individual[None])
    starts = decode(arrays, Chromosomes.unheld(arrays, order, choice)).starts[0].tolist()
    machines = [shop.machines[number].name for number in arrays.modes["machine"][choice[0]]]
    return solution_of(shop, zip(machines, starts, strict=True))


def _halves(individuals: Array) -> tuple[Array, Array]:
    orders, choices = (np.array(half, np.uint32, order="C") for half in np.hsplit(individuals, 2))
    return orders, choices
