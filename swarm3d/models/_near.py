"""A pack of eight walkers, and their neighbours in sight, laid out for the arithmetic of packs."""

from typing import NamedTuple

import numpy as np

from swarm3d._arrays import Floats, Ints, Records
from swarm3d._jit import inlined, kernel
from swarm3d._simd import WIDTH, Pack, apart, load, rows, rows_from, sqrt, store, where
from swarm3d.models._walkers import TICK, longest

_FIELDS = 9
_NOBODY = 1e3  # m


class Near(NamedTuple):
    first: int  # walker
    own: tuple[Pack, ...]  # the fields of BODY
    neighbours: Ints
    most_seen: int
    pairs: Floats


@kernel
def new_pairs(neighbours: Ints) -> Floats:
    """Room for those of any one pack, starting on a cache line."""
    room = np.empty(neighbours.shape[1] * _FIELDS * WIDTH + 16, np.float32)
    return room[-np.int64(room.ctypes.data) % 64 // 4 :]


@inlined
def gather(bodies: Records, neighbours: Ints, seen: Ints, first: int, pairs: Floats) -> Near:
    """Only for a `routine`: a `kernel` would free the arrays in the result."""
    own, counts, most_seen = rows_from(bodies, first), load(seen, first), longest(seen, first)
    for k in range(most_seen):
        other, at, there = rows(bodies, neighbours, first, k), k * _FIELDS * WIDTH, counts > k
        dx = where(there, apart(other[0], own[0]) * TICK, 0.0)
        dy = where(there, apart(other[1], own[1]) * TICK, 0.0)
        store(pairs, at, dx)
        store(pairs, at + WIDTH, dy)
        store(pairs, at + 2 * WIDTH, where(there, sqrt(dx * dx + dy * dy) + 1e-9, _NOBODY))
        store(pairs, at + 3 * WIDTH, own[2] + other[2])
        store(pairs, at + 4 * WIDTH, other[3])
        store(pairs, at + 5 * WIDTH, other[4])
        store(pairs, at + 6 * WIDTH, other[5])
        store(pairs, at + 7 * WIDTH, other[6])
        store(pairs, at + 8 * WIDTH, other[7])
    return Near(first, own, neighbours, most_seen, pairs)


@inlined
def pair(near: Near, k: int) -> tuple[Pack, ...]:
    """For each one's k-th neighbour: dx, dy, the distance, that at a touch, and the rest of BODY.

    Where there is none, dx and dy are zero and the distance is vast.
    """
    pairs, at = near.pairs, k * _FIELDS * WIDTH
    return (
        load(pairs, at),
        load(pairs, at + WIDTH),
        load(pairs, at + 2 * WIDTH),
        load(pairs, at + 3 * WIDTH),
        load(pairs, at + 4 * WIDTH),
        load(pairs, at + 5 * WIDTH),
        load(pairs, at + 6 * WIDTH),
        load(pairs, at + 7 * WIDTH),
        load(pairs, at + 8 * WIDTH),
    )
