"""How long a way would take, queues included.

The share of their free speed that people make good is kept for each point of the lattice. Summed
along a route, it gives the wait in a queue: its people over its flow, wherever its narrow place is.
"""

import math

import numpy as np

from swarm3d._arrays import Floats, Ints, Records
from swarm3d._jit import as_index, inlined, kernel
from swarm3d.engine._lattice import Lattice, points_round
from swarm3d.world._grid import EAST, NORTH, SOUTH, WEST

_MEMORY = 3.0  # s
_EMPTY = 0.02  # of a person: the weight of the belief that empty floor is free
_STANDSTILL = 0.02  # least share of the free speed
_HOPS = 4  # cells between samples


class Queues:
    def __init__(self, nodes: Records, routes: Records, lattice: Lattice) -> None:
        self._nodes, self._routes, self._lattice = nodes, routes, lattice
        self._seen = np.zeros((len(lattice.node_of), 2), np.float32)  # people, and their progress

    def watch(self, walkers: Records, elapsed: float) -> None:
        kept = math.exp(-elapsed / _MEMORY)
        self._seen *= kept
        _note_progress(walkers, self._lattice, 1 - kept, self._seen)

    def lengths(self, starts: Ints, routes: Ints, most: Floats) -> Floats:
        """Of each way, as metres of free walking. Those over `most` may be given as infinite."""
        return _lengths(self._nodes, self._routes, self._lattice, self._seen, starts, routes, most)


@kernel
def _note_progress(walkers: Records, lattice: Lattice, weight: float, seen: Floats) -> None:
    for me in walkers:
        if me["exit"] < 0 and me["pace"] > 0:
            progress = (me["vx"] * me["way_x"] + me["vy"] * me["way_y"]) / me["pace"]
            patch, shares = points_round(lattice, as_index(me["node"]))
            for corner in range(4):
                point = lattice.patches[patch, corner]
                seen[point, 0] += weight * shares[corner]
                seen[point, 1] += weight * shares[corner] * progress


@inlined
def _share_at(lattice: Lattice, seen: Floats, index: int) -> float:
    patch, shares = points_round(lattice, index)
    people = progress = 0.0
    for corner in range(4):
        people += shares[corner] * seen[lattice.patches[patch, corner], 0]
        progress += shares[corner] * seen[lattice.patches[patch, corner], 1]
    share = progress / people if people > _EMPTY else 1.0
    return min(max(share, _STANDSTILL), 1.0)


@kernel
def _lengths(
    nodes: Records,
    routes: Records,
    lattice: Lattice,
    seen: Floats,
    starts: Ints,
    followed: Ints,
    most: Floats,
) -> Floats:
    lengths = np.empty(len(starts))
    for k in range(len(starts)):
        route, index, lead = routes[followed[k]], as_index(starts[k]), 0.0
        length = remaining = np.float64(route[index]["remaining"])
        while 0 < remaining < np.inf and length <= most[k]:
            for _ in range(_HOPS):
                x, y = np.float64(route[index]["x"]), np.float64(route[index]["y"])
                along_x = y == 0 or (x != 0 and lead + abs(x) - abs(y) > 0)
                lead += -2 * abs(y) if along_x else 2 * abs(x)
                onward = (EAST if x > 0 else WEST) if along_x else (NORTH if y > 0 else SOUTH)
                if (x != 0 or y != 0) and nodes[index]["links"][onward] >= 0:
                    index = as_index(nodes[index]["links"][onward])
            walked, remaining = remaining - route[index]["remaining"], route[index]["remaining"]
            if walked <= 0:
                break
            length += walked * (1 / _share_at(lattice, seen, index) - 1)
        lengths[k] = length if length <= most[k] else np.inf
    return lengths
