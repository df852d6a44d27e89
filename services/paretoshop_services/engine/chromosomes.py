"""Chromosomes and their schedules, in batches. Needs no numba, so the orchestrator can use it."""

from typing import NamedTuple, Self

import numpy as np

from paretoshop_services.engine.data import Array, ShopArrays
from paretoshop_services.engine.scores import SCORES


class Chromosomes(NamedTuple):
    """Chromosomes as the kernels work on them, one in each row."""

    orders: Array  # uint32: the operations, each after all that it follows
    choices: Array  # uint32: each operation's mode
    holds: Array  # int64: a time before which each operation does not start
    staff: Array  # uint16: who is the first choice for each post

    @classmethod
    def unheld(cls, shop: ShopArrays, orders: Array, choices: Array) -> Self:
        staff = np.tile(shop.planned_staff, (len(orders), 1))
        return cls(orders, choices, np.zeros(orders.shape, np.int64), staff)

    @classmethod
    def join(cls, *batches: "Chromosomes") -> Self:
        return cls(*map(np.concatenate, zip(*batches, strict=True)))

    def take(self, rows: Array | list[int] | slice) -> "Chromosomes":
        return Chromosomes(*(array[rows] for array in self))

    def row(self, row: int) -> tuple[Array, Array, Array, Array]:
        """Its order, choice, holds and staff, as views."""
        return self.orders[row], self.choices[row], self.holds[row], self.staff[row]


class Schedules(NamedTuple):
    """Decoded chromosomes, one in each row."""

    genes: Array  # int32 [rows, operations, 2]: (job, its mode's gene), in order of start time
    starts: Array  # int64 [rows, operations], by operation
    scores: Array  # int64 [rows, SCORES]
    staff: Array  # uint16 [rows, posts]

    @classmethod
    def blank(cls, rows: int, operations: int) -> Self:
        """With no staff."""
        return cls(
            np.zeros((rows, operations, 2), np.int32),
            np.zeros((rows, operations), np.int64),
            np.zeros((rows, SCORES), np.int64),
            np.zeros((rows, 0), np.uint16),
        )

    @classmethod
    def join(cls, *batches: "Schedules") -> Self:
        filled = [batch for batch in batches if batch.rows] or batches[:1]
        return cls(*map(np.concatenate, zip(*filled, strict=True)))

    @property
    def rows(self) -> int:
        return len(self.scores)

    @property
    def layouts(self) -> "Layouts":
        return Layouts(self.genes, self.starts, self.staff)

    def take(self, rows: Array | list[int] | slice) -> "Schedules":
        return Schedules(*(array[rows] for array in self))


class Layouts(NamedTuple):
    """What it takes to make schedules again as they were: `Schedules` without their scores."""

    genes: Array
    starts: Array
    staff: Array

    @classmethod
    def join(cls, *batches: "Layouts") -> Self:
        return cls(*map(np.concatenate, zip(*batches, strict=True)))

    def take(self, rows: Array | list[int] | slice) -> "Layouts":
        return Layouts(*(array[rows] for array in self))
