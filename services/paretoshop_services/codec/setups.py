"""Changeovers and prices, packed into the engine's arrays."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from paretoshop.shop.model import Setup, Shop
from paretoshop.shop.ticks import exact_money, to_ticks
from paretoshop.shop.whole_shop import families_by_machine
from paretoshop_services.engine.data import ALONE, Array


class Prices(NamedTuple):
    """In whole numbers, of which `scale` times the `ticks` of a unit of time make one of money."""

    scale: int
    ticks: int

    def of_a_tick(self, rate: float) -> int:
        return int((exact_money(rate) or 0) * self.scale) if rate else 0

    def once(self, price: float) -> int:
        return self.of_a_tick(price) * self.ticks


class SetupTable(NamedTuple):
    """One machine's setups. Row and column 0 are all other families; the last row is no family.

    On a machine that runs batches, a last column of zeros is for riders.
    """

    position: dict[str, int]
    times: Array
    costs: Array
    offset: int  # its place among all the machines' tables


def setup_tables(shop: Shop, scale: int, prices: Prices) -> list[SetupTable]:
    families = families_by_machine(shop)
    rows: dict[tuple[str, str], list[Setup]] = defaultdict(list)
    for setup in shop.setups:
        rows[setup.machine, setup.before].append(setup)
    tables, offset, has_costs = [], 0, any(setup.cost for setup in shop.setups)
    for machine in shop.machines:
        position = {name: index for index, name in enumerate(sorted(families[machine.name]), 1)}
        shape = len(position) + 2, len(position) + 1 + bool(machine.batch_capacity)
        times, costs = np.zeros(shape, np.int64), np.zeros(shape, np.int64)
        for before, row in [*position.items(), ("", -1)]:
            # A machine's own entries come second, and so override the shared ones.
            for setup in rows.get(("", before), []) + rows.get((machine.name, before), []):
                if setup.after in position:
                    times[row, position[setup.after]] = to_ticks(setup.duration, scale)
                    if has_costs:
                        costs[row, position[setup.after]] = prices.once(setup.cost)
        tables.append(SetupTable(position, times, costs, offset))
        offset += times.size
    return tables


def longest_phases(modes: Array, tables: list[SetupTable]) -> Array:
    """For each mode, in two rows: the longest that its setup and its run can be."""
    work = np.array([modes["setup"], modes["duration"]])
    is_batched = modes["role"] != ALONE
    for row in work if is_batched.any() else ():
        longest = np.zeros(len(tables), np.int64)
        np.maximum.at(longest, modes["machine"], row)
        row[is_batched] = longest[modes["machine"][is_batched]]
    changeovers = [table.times.max(axis=0) for table in tables]
    firsts = np.cumsum([0, *map(len, changeovers)])[modes["machine"]]
    work[0] += np.concatenate(changeovers)[firsts + modes["setup_column"]]
    return work
