"""A tournament tree, whose root has the least of its leaves.

A leaf holds a time, with its own number in the low bits, or NEVER.
"""

import numpy as np

from paretoshop_services.engine.data import NEVER, Array
from paretoshop_services.engine.jit import inline, unsigned

ROOT = 1


def new_tournament(leaves: int) -> tuple[Array, int]:
    """The tree, and how many bits a leaf's number takes."""
    bits = leaves.bit_length()
    return np.full(2 << bits, NEVER), bits


@inline
def capped(time: int, bits: int) -> int:
    """So that it fits into a leaf."""
    return min(time, (NEVER >> bits) - 1)


@inline
def set_leaf(tree: Array, leaf: int, value: int) -> None:
    node = unsigned((len(tree) >> 1) + leaf)
    while node:
        tree[node] = value
        value = min(value, tree[unsigned(node ^ unsigned(1))])
        node = unsigned(node >> unsigned(1))


@inline
def is_vacant(tree: Array, leaf: int) -> bool:
    return bool(tree[(len(tree) >> 1) + leaf] == NEVER)
