"""Pairs of points from scipy's cKDTree, as flat arrays that kernels can read."""

import numpy as np

from swarm3d._arrays import Ints
from swarm3d._jit import kernel


@kernel
def pairs_by_point(pairs: Ints, order: Ints) -> tuple[Ints, Ints]:
    """With the points in this order, i's neighbours are `neighbours[starts[i] : starts[i + 1]]`."""
    count = len(order)
    rank, starts = np.empty(count, np.uint32), np.zeros(count + 1, np.int64)
    for place in range(count):
        rank[order[place]] = place
    for pair in range(len(pairs)):
        starts[rank[pairs[pair, 0]] + 1] += 1
        starts[rank[pairs[pair, 1]] + 1] += 1
    for place in range(count):
        starts[place + 1] += starts[place]
    ends, neighbours = starts[:-1].copy(), np.empty(2 * len(pairs), np.uint32)
    for pair in range(len(pairs)):
        a, b = rank[pairs[pair, 0]], rank[pairs[pair, 1]]
        neighbours[ends[a]], neighbours[ends[b]] = b, a
        ends[a] += 1
        ends[b] += 1
    return starts, neighbours
