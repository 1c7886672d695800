"""Points hashed by the square that they stand in, for searches that a kernel makes as it goes."""

import math

import numpy as np

from swarm3d._arrays import Ints, Records
from swarm3d._jit import inlined, kernel


@kernel
def new_buckets(points: int) -> tuple[Ints, Ints]:
    """Each bucket's first point and each point's next one; -1 ends the chain."""
    size = 1024
    while size < 4 * points:
        size *= 2
    return np.full(size, -1, np.int32), np.empty(points, np.int32)


@inlined
def square(coordinate: float, side: float) -> int:
    return math.floor(coordinate / side)


@inlined
def bucket(first: Ints | Records, column: int, row: int) -> int:
    """Squares near each other never share a bucket; far ones may."""
    return (column + row * 7919) & (len(first) - 1)


@inlined
def add(first: Ints, following: Ints, point: int, column: int, row: int) -> None:
    slot = bucket(first, column, row)
    following[point], first[slot] = first[slot], point
