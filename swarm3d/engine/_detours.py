"""Going round a crush, so that a crowd uses the whole width of a bend.

Shortest routes all touch the inside of a corner. Near a crowd, the route is therefore solved again
with crowded floor counting as longer (Hughes 2002), for the delay D that this adds: with e the
route's direction, |e - grad D| = 1 + crowding. Each walker's way turns towards e - grad D, by less
than a right angle, so it still leads on to the same exits.
"""

import math

import numpy as np

from swarm3d._arrays import Floats, Ints, Records
from swarm3d._jit import as_index, inlined, kernel, parallel, prange, routine
from swarm3d._lull import lulls
from swarm3d._simd import prefetch
from swarm3d.engine._delays import CROWDED, FIELD, beside, solve_turns
from swarm3d.engine._lattice import NOWHERE, SPACING, Lattice, points_round
from swarm3d.models._walkers import chunk_range, chunks

_EVERY = 0.5  # s between solves
_TAKEN_UP = 0.5  # of a new turn at each solve: all of it would swing a crowd from side to side
_MARGIN = 6  # points round a crowd in which a way past it is sought
_AHEAD = 16  # walkers between asking for memory and using it


class Detours:
    """Keeps each walker's `swerve` up to date."""

    def __init__(self, routes: Records, lattice: Lattice) -> None:
        self._routes, self._lattice = routes, lattice
        # Zero between solves, so that a solve costs nothing far from a crowd.
        self._field = np.zeros(len(lattice.node_of), FIELD)
        self._queue = np.zeros(len(lattice.node_of) + 1, np.uint32)
        self._age = math.inf

    def step(self, walkers: Records, dt: float) -> bool:
        """Returns whether any `swerve` may have changed."""
        if due := self._age >= _EVERY - 1e-9:
            points, shares = _find_points(walkers, *self._lattice)
            scratch = self._field, self._queue
            with lulls.during():
                _solve(walkers, points, shares, self._routes, self._lattice, *scratch)
            self._age = 0.0
        self._age += dt
        return due


@kernel
def _solve(
    walkers: Records,
    points: Ints,
    shares: Floats,
    routes: Records,
    lattice: Lattice,
    field: Records,
    queue: Ints,
) -> None:
    density = _spread(points, shares, lattice)
    slots, starts = _by_route(walkers, len(routes))
    for route in range(-1, len(routes)):
        own, count = slots[starts[route + 1] : starts[route + 2]], 0
        if route >= 0:
            count = _near_crowds(points, own, lattice.links, density, field, queue)
        if count:
            solve_turns(queue[:count], routes[route], lattice, density, field)
        for i in own:
            turn, swerve = 0.0, walkers[i]["swerve"]
            for corner in range(4):
                turn += shares[i, corner] * field[points[i, corner]]["turn"]
            swerve += _TAKEN_UP * (turn - swerve)
            walkers[i]["swerve"] = swerve * (abs(swerve) > 1e-3)
        for point in queue[:count]:
            field[point]["delay"] = field[point]["turn"] = field[point]["hops"] = 0


@routine
def _find_in_chunk(
    walkers: Records, lattice: Lattice, points: Ints, shares: Floats, chunk: int
) -> None:
    start, end = chunk_range(chunk, len(walkers))
    for i in range(start, end):
        prefetch(lattice.patch_of, walkers[min(i + 2 * _AHEAD, len(walkers) - 1)]["node"])
        entry = lattice.patch_of[walkers[min(i + _AHEAD, len(walkers) - 1)]["node"]]
        prefetch(lattice.patches, as_index(entry) // 16 * 4)
        patch, weights = points_round(lattice, as_index(walkers[i]["node"]))
        inside = walkers[i]["exit"] < 0
        for corner in range(4):
            points[i, corner] = lattice.patches[patch, corner]
            shares[i, corner] = weights[corner] * inside


@parallel
def _find_points(
    walkers: Records, node_of: Ints, links: Ints, patches: Ints, patch_of: Ints
) -> tuple[Ints, Floats]:
    """Each walker's four points and their weights."""
    points, shares = np.empty((len(walkers), 4), np.uint32), np.empty((len(walkers), 4), np.float32)
    for chunk in prange(chunks(len(walkers))):
        lattice = Lattice(node_of, links, patches, patch_of)
        _find_in_chunk(walkers, lattice, points, shares, as_index(chunk))
    return points, shares


@kernel
def _spread(points: Ints, shares: Floats, lattice: Lattice) -> Floats:
    """The density at every point."""
    density = np.zeros(len(lattice.node_of), np.float32)
    for i in range(len(points)):
        for corner in range(4):
            prefetch(lattice.links, 4 * as_index(points[min(i + _AHEAD, len(points) - 1), corner]))
            point, share = points[i, corner], shares[i, corner] * np.float32(1 / (5 * SPACING**2))
            density[point] += share
            for direction in range(4):
                density[beside(lattice.links, point, direction)] += share
    return density


@kernel
def _by_route(walkers: Records, route_count: int) -> tuple[Ints, Ints]:
    """The slots of those inside with no route, then of each route's, and where each kind starts."""
    kinds, starts = np.empty(len(walkers), np.uint32), np.zeros(route_count + 4, np.int64)
    for i in range(len(walkers)):
        kinds[i] = max(walkers[i]["route"] + 1, 0) if walkers[i]["exit"] < 0 else route_count + 1
        starts[kinds[i] + 2] += 1
    for kind in range(2, len(starts)):
        starts[kind] += starts[kind - 1]
    slots = np.empty(len(walkers), np.uint32)
    for i in range(len(walkers)):
        slots[starts[kinds[i] + 1]] = i
        starts[kinds[i] + 1] += 1
    return slots, starts


@inlined
def _near_crowds(
    points: Ints, own: Ints, links: Ints, density: Floats, field: Records, queue: Ints
) -> int:
    """Queue the crowded ones among these walkers' points, and all within the margin of them."""
    head = tail = 0
    field[NOWHERE]["hops"] = 1
    for i in own:
        for corner in range(4):
            point = queue[np.uint64(tail)] = points[i, corner]
            new = (field[point]["hops"] == 0) & (density[point] > CROWDED)
            field[point]["hops"] += new
            tail += new
    while head < tail and field[queue[head]]["hops"] <= _MARGIN:
        point, head = queue[head], head + 1
        hops = field[point]["hops"] + 1
        for direction in range(4):
            other = queue[np.uint64(tail)] = links[point, direction]
            new = field[other]["hops"] == 0
            field[other]["hops"] += hops * new
            tail += new
    return tail
