"""The openings that hold a crowd back: their capacities, and which of them are near a point."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from swarm3d._arrays import Ints, Records
from swarm3d._jit import as_index, inlined, kernel
from swarm3d.models._openings import OPENING, find_openings, flight_grades, tightest

FULL_FLOW_GRADE = 0.39  # the Handbook's four stairs pass sqrt(this / grade) of a door's flow
_LEAST_WIDTH = 0.35  # m of effective width: whatever a body fits through passes a single file
_OVERREAD = 1.08  # steps on a grid make a flight's steepest stretch read this much too steep
_SQUARE = 0.5  # m
_PLACING = [name for name in OPENING.names or () if name != "long"]
_GATE = np.dtype([(name, np.float64) for name in (*_PLACING, "capacity")])  # persons/s


class Rule(NamedTuple):
    flow: float  # persons/s per metre in use
    boundary: float  # m
    corridor_boundary: float


class Gates(NamedTuple):
    openings: Records
    starts: Ints  # into `in_square`, by `square_of`
    in_square: Ints  # the openings in reach of a square, and of others that share its number


def gates_of(nodes: Records, rule: Rule, reaches: Sequence[tuple[float, float]]) -> Gates:
    """Each of the two reaches is a distance from an opening's line, and one beyond its walls."""
    openings = find_openings(nodes)
    width = openings["width"]
    grade = np.maximum(flight_grades(openings) / _OVERREAD, FULL_FLOW_GRADE)
    level = width - 2 * np.where(openings["long"], rule.corridor_boundary, rule.boundary)
    share = np.sqrt(FULL_FLOW_GRADE / grade)
    effective = np.minimum(level, share * (width - 2 * rule.boundary))
    capacities = rule.flow * np.maximum(effective, share * _LEAST_WIDTH)
    kept = tightest(openings, capacities)
    gates = np.zeros(len(kept), _GATE)
    gates["capacity"] = capacities[kept]
    for name in _PLACING:
        gates[name] = openings[name][kept]
    gates = gates[np.lexsort((gates["x"], gates["y"] // (4 * _SQUARE)))]  # near in memory too
    starts = np.zeros(2 ** int(math.log2(1024 + 64 * len(gates))) + 1, np.int32)
    return Gates(gates, starts, _cover(gates, np.array(reaches), starts))


@inlined
def square_of(starts: Ints, reach: int, x: float, y: float) -> int:
    column, row = math.floor(x / _SQUARE), math.floor(y / _SQUARE)
    each = len(starts) // 2
    return reach * each + ((column + row * 7919) & (each - 1))


@inlined
def place(openings: Records, k: int, x: float, y: float) -> tuple[float, float]:
    """How far a point is through the opening, and how far beyond the nearer of its two walls."""
    at = openings[k]
    dx, dy = x - at["x"], y - at["y"]
    aside = abs(dx * at["through_y"] - dy * at["through_x"]) - at["width"] / 2
    return dx * at["through_x"] + dy * at["through_y"], aside


@kernel
def _cover(openings: Records, reaches: Records, starts: Ints) -> Ints:
    """Fill in `starts`, and return `in_square`."""
    entries, latest = [], np.full(len(starts), -1, np.int32)
    for k in range(len(openings)):
        at = openings[k]
        slack = _SQUARE / 2 * (abs(at["through_x"]) + abs(at["through_y"]))
        for reach in range(len(reaches)):
            depth, beyond = reaches[reach, 0] + slack, reaches[reach, 1] + slack
            most = int(math.hypot(at["width"] / 2 + beyond, depth) / _SQUARE) + 1
            for row in range(-most, most + 1):
                for column in range(-most, most + 1):
                    x = (math.floor(at["x"] / _SQUARE) + column + 0.5) * _SQUARE
                    y = (math.floor(at["y"] / _SQUARE) + row + 0.5) * _SQUARE
                    through, aside = place(openings, k, x, y)
                    square = square_of(starts, reach, x, y)
                    if abs(through) <= depth and aside <= beyond and latest[square] != k:
                        entries.append((square, k))
                        latest[square], starts[square] = k, starts[square] + 1
    for square in range(1, len(starts)):
        starts[square] += starts[square - 1]
    in_square = np.empty(len(entries), np.int32)
    for square, k in entries[::-1]:
        starts[square] -= 1
        in_square[as_index(starts[square])] = k
    return in_square
