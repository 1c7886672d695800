"""The delay that crowding adds along a route, and the turn that lessens it. See `_detours`."""

import math

import numpy as np

from swarm3d._arrays import Floats, Ints, Records
from swarm3d._jit import as_index, inlined, kernel
from swarm3d._simd import prefetch
from swarm3d.engine._lattice import NOWHERE, SPACING, Lattice
from swarm3d.world._grid import EAST, NORTH, SOUTH, WEST

FIELD = np.dtype([("delay", np.float32), ("turn", np.float32), ("hops", np.int32)])  # at a point
CROWDED = 1.45  # persons/m2; well over what a lone walker makes
_EXTRA, _MOST_EXTRA = 3.0, 10.0  # m that a metre counts extra, per person/m2 over that and at most
_SHARPEST = 1.3  # radians
_KEPT = np.float32(math.exp(-SPACING / 8.0))  # of a delay, per point: a far queue turns nobody
_SWEEPS = 3
_UNSOLVED, _WALL = 1e3, 1e15  # m
_DIGIT = 11  # bits
_ZERO, _HALF = np.float32(0), np.float32(0.5)
_TERMS = np.dtype(
    [
        ("point", np.uint32),
        ("links", np.uint32, (4,)),
        ("x", np.float32),  # the route's direction times the spacing
        ("y", np.float32),
        ("cost", np.float32),
    ]
)


@inlined
def beside(links: Ints, point: int, direction: int) -> int:
    """A point stands in itself for any beyond a wall."""
    other = links[point, direction]
    return np.uint32(other + point * (other == NOWHERE))  # type: ignore[return-value]


@kernel
def _ranks(keys: Ints) -> Ints:
    """Each uint32's place after a stable sort, by radix: several times as quick as `argsort`."""
    starts, mask = np.zeros((3, 2**_DIGIT), np.uint32), 2**_DIGIT - 1
    items, others = np.empty(len(keys), np.int64), np.empty(len(keys), np.int64)
    for k in range(len(keys)):
        items[k] = as_index(keys[k]) << 32 | k
        for digit in range(3):
            starts[digit, keys[k] >> _DIGIT * digit & mask] += 1
    ranks = np.empty(len(keys), np.uint32)
    for digit in range(3):
        total = 0
        for value in range(2**_DIGIT):
            starts[digit, value], total = total, total + starts[digit, value]
        for item in items:
            value = item >> 32 + _DIGIT * digit & mask
            if digit < 2:
                others[starts[digit, value]] = item
            else:
                ranks[item & 0xFFFFFFFF] = starts[digit, value]
            starts[digit, value] += 1
        items, others = others, items
    return ranks


@kernel
def _in_order(points: Ints, route: Records, lattice: Lattice, density: Floats) -> Records:
    """The terms of these points, from the exit outwards."""
    ways, remaining = np.empty(len(points), route.dtype), np.empty(len(points), np.float32)
    for k in range(len(points)):
        prefetch(route, lattice.node_of[points[min(k + 32, len(points) - 1)]])
        ways[k] = route[lattice.node_of[points[k]]]
        remaining[k] = ways[k]["remaining"]
    # The bits of floats that are not negative are in the same order as their values.
    ranks, terms = _ranks(remaining.view(np.uint32)), np.empty(len(points), _TERMS)
    for k in range(len(points)):
        point, term = points[k], terms[ranks[k]]
        x, y, total = 1.0 * ways[k]["x"], 1.0 * ways[k]["y"], density[point]
        length = SPACING / (math.sqrt(x * x + y * y) + 1e-12)
        # What the lattice cannot follow is left out, so that an empty floor has no delay.
        x *= length * (lattice.links[point, np.uint64(WEST - (x > 0))] != NOWHERE)
        y *= length * (lattice.links[point, np.uint64(SOUTH - (y > 0))] != NOWHERE)
        for direction in range(4):
            term["links"][direction] = lattice.links[point, direction]
            total += density[beside(lattice.links, point, direction)]
        extra = min(_EXTRA * max(0.2 * total - CROWDED, 0.0), _MOST_EXTRA)
        term["point"], term["x"], term["y"] = point, x, y
        term["cost"] = math.sqrt(x * x + y * y) * (1 + extra)
    return terms


@inlined
def _update(terms: Records, k: int, field: Records) -> tuple[float, float]:
    """Solve one point from those beside it. Returns the way down from it, of any length."""
    term = terms[k]
    east = _KEPT * field[term["links"][EAST]]["delay"] - term["x"]
    west = _KEPT * field[term["links"][WEST]]["delay"] + term["x"]
    north = _KEPT * field[term["links"][NORTH]]["delay"] - term["y"]
    south = _KEPT * field[term["links"][SOUTH]]["delay"] + term["y"]
    a, b, cost = min(east, west), min(north, south), term["cost"]
    # Where they differ by the cost or more, this comes to the lesser plus the cost.
    gap = min(abs(a - b), cost)
    value = min(a, b) + _HALF * (gap + math.sqrt(cost * cost + (cost * cost - gap * gap)))
    field[term["point"]]["delay"] = max(value, _ZERO) if cost > 0 else _ZERO
    x = math.copysign(max(value - a, _ZERO), west - east)
    return x, math.copysign(max(value - b, _ZERO), south - north)


@inlined
def _angle(across: float, along: float) -> float:
    """atan2 for along >= 0, to 5e-5 up to the sharpest turn, by a Padé approximant."""
    half = across / (along + math.sqrt(across * across + along * along) + 1e-30)
    s = half * half
    angle = 2 * half * (945 + s * (735 + 64 * s)) / (945 + s * (1050 + 225 * s))
    return min(max(angle, -_SHARPEST), _SHARPEST)


@kernel
def solve_turns(
    points: Ints, route: Records, lattice: Lattice, density: Floats, field: Records
) -> None:
    """Fill in the delay, and the turn to the right, at these points."""
    terms = _in_order(points, route, lattice, density)
    field[NOWHERE]["delay"] = _WALL
    for term in terms:
        field[term["point"]]["delay"] = _UNSOLVED * (term["cost"] > 0)
    for _ in range(_SWEEPS - 1):
        for k in range(len(terms)):
            _update(terms, k, field)
    for k in range(len(terms)):
        (x, y), way_x, way_y = _update(terms, k, field), terms[k]["x"], terms[k]["y"]
        field[terms[k]["point"]]["turn"] = _angle(x * way_y - y * way_x, abs(x * way_x + y * way_y))
