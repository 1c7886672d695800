"""Holding every door, corridor and stair to the capacity that the SFPE Handbook gives it.

A model of individuals passes more per metre through a narrow door than through a wide one, as
laboratory crowds do, and the Handbook less. No time gap mends that, so the capacity is imposed.
Each opening earns credit at its capacity, whoever walks through spends one person's worth, and
those about to do so slow down as it runs out.
"""

import math
from typing import NamedTuple

import numpy as np

from swarm3d._arrays import Floats, Ints, Records
from swarm3d._jit import as_index, inlined, kernel
from swarm3d.models._openings import find_openings, flight_grades, tightest
from swarm3d.models._walkers import OTHER_STOREY, CrowdScene

_LEAST_WIDTH = 0.35  # m of effective width: whatever a body fits through passes a single file
_FULL_FLOW_GRADE = 0.39  # the Handbook's four stairs pass sqrt(this / grade) of a door's flow
_OVERREAD = 1.08  # steps on a grid make a flight's steepest stretch read this much too steep
_CLIMBER = 1.03  # persons' worth: the Handbook has one figure, but crowds are slower going up
_HALF_DEPTH = 0.15  # m each side of the line, over which a person's worth is spent
_APPROACH = 0.5  # m before the line in which people slow down
_EASING = 0.5  # s of capacity in hand, under which they do
_SAVED = 1.0  # s of capacity that is kept on top of that, to make up for a gap in the stream
_WELL_BEFORE, _NEAR_END, _AT_END = 2.5, 0.75, 0.25  # m of route left
_SHORT_OF, _BESIDE = 0.9, 0.75  # m from the line, within which a route ends in the opening
_REACH = _SHORT_OF + _NEAR_END
_SQUARE = 1.0  # m


class _Gates(NamedTuple):
    openings: Records
    capacities: Floats  # persons/s
    squares: Ints  # sorted keys, repeated for each opening that is in reach of the square
    in_square: Ints  # that opening


class Meters:
    def __init__(self, agents: int, flow: float, boundary: float, corridor_boundary: float) -> None:
        self._rule = flow, boundary, corridor_boundary
        # By id: where each was well before the end of their route, and where they paid at it.
        self._marks = np.full((agents, 2, 2), np.inf)
        self._checksum, self._revision = math.nan, -1

    def step(self, scene: CrowdScene, dt: float, shares: Floats) -> None:
        """Set the share of their speed that each may keep."""
        if scene.revision != self._revision:
            self._revision, checksum = scene.revision, scene.nodes["clearance"].sum(dtype=float)
            if checksum != self._checksum:  # the event has moved a wall
                self._checksum = checksum
                self._survey(scene.nodes, *self._rule)
        _meter(scene.walkers, self._gates, self._credit, self._marks, dt, shares)

    def _survey(
        self, nodes: Records, flow: float, boundary: float, corridor_boundary: float
    ) -> None:
        openings = find_openings(nodes)
        width = openings["width"]
        grade = np.maximum(flight_grades(openings) / _OVERREAD, _FULL_FLOW_GRADE)
        level = width - 2 * np.where(openings["long"], corridor_boundary, boundary)
        share = np.sqrt(_FULL_FLOW_GRADE / grade)
        effective = np.minimum(level, share * (width - 2 * boundary))
        capacities = flow * np.maximum(effective, share * _LEAST_WIDTH)
        kept = tightest(openings, capacities)
        squares, in_square = _cover(openings[kept])
        order = np.argsort(squares, kind="stable")
        self._gates = _Gates(openings[kept], capacities[kept], squares[order], in_square[order])
        self._credit = np.full(len(kept), np.inf)  # persons


@inlined
def _key(x: float, y: float) -> int:
    return (math.floor(y / _SQUARE) << 32) + math.floor(x / _SQUARE)


@inlined
def _place(openings: Records, k: int, x: float, y: float) -> tuple[float, float]:
    """How far a point is through the opening, and how far beyond the nearer of its two walls."""
    at = openings[k]
    dx, dy = x - at["x"], y - at["y"]
    aside = abs(dx * at["through_y"] - dy * at["through_x"]) - at["width"] / 2
    return dx * at["through_x"] + dy * at["through_y"], aside


@kernel
def _cover(openings: Records) -> tuple[Ints, Ints]:
    squares, in_square, slack = [], [], _REACH + _SQUARE * math.sqrt(0.5)
    for k in range(len(openings)):
        most = int((openings[k]["width"] / 2 + 2 * slack) / _SQUARE) + 1
        for row in range(-most, most + 1):
            for column in range(-most, most + 1):
                x = (math.floor(openings[k]["x"] / _SQUARE) + column + 0.5) * _SQUARE
                y = (math.floor(openings[k]["y"] / _SQUARE) + row + 0.5) * _SQUARE
                through, aside = _place(openings, k, x, y)
                if math.hypot(through, max(aside, 0.0)) < slack:
                    squares.append(_key(x, y))
                    in_square.append(k)
    return np.array(squares, np.int64), np.array(in_square, np.int64)


@inlined
def _spent(through: float) -> float:
    return min(max(0.5 + through / (2 * _HALF_DEPTH), 0.0), 1.0)


@inlined
def _pass_through(me: np.void, gates: _Gates, k: int, credit: Floats, dt: float) -> bool:
    """Spend what the walker's last step took of an opening. Returns whether they must heed it."""
    at = gates.openings[k]
    side = math.copysign(1, me["way_x"] * at["through_x"] + me["way_y"] * at["through_y"])
    through, aside = _place(gates.openings, k, me["x"], me["y"])
    through *= side
    if aside >= 0 or through <= -_APPROACH:
        return False
    moved = side * dt * (me["vx"] * at["through_x"] + me["vy"] * at["through_y"])
    worth = _CLIMBER if side * at["grade"] > _FULL_FLOW_GRADE else 1.0
    credit[k] -= worth * (_spent(through) - _spent(through - moved))
    return through < _HALF_DEPTH


@inlined
def _end_short(me: np.void, gates: _Gates, k: int, came_from: Floats) -> tuple[float, float]:
    """An exit that is drawn in a doorway takes people away before they have crossed the line.

    Returns a rank, least for the opening that the exit is in, and what is still to be spent.
    """
    x, y, left = me["x"], me["y"], me["remaining"]
    short, aside = _place(gates.openings, k, x + left * me["way_x"], y + left * me["way_y"])
    side = -math.copysign(1, _place(gates.openings, k, came_from[0], came_from[1])[0])
    due = 1 - _spent(side * _place(gates.openings, k, x, y)[0])
    if due == 0 or abs(short) > _SHORT_OF or aside > _BESIDE:
        return np.inf, 0.0
    # The tightest, but not a narrower door next to this one.
    return gates.capacities[k] * (1 + max(aside, 0.0) / _HALF_DEPTH), due


@kernel
def _meter(
    walkers: Records, gates: _Gates, credit: Floats, marks: Floats, dt: float, shares: Floats
) -> None:
    allowed = np.empty(len(credit))
    for k, capacity in enumerate(gates.capacities):
        easing = _EASING * max(capacity, 1.0)
        # With a person's worth over the easing in hand, someone alone is never slowed.
        credit[k] = min(credit[k] + capacity * dt, easing + _CLIMBER + capacity * _SAVED)
        allowed[k] = min(max(credit[k] / easing, 0.0), 1.0)
    for i in range(len(walkers)):
        me = walkers[i]
        who, x, y, left = me["id"], me["x"], me["y"], me["remaining"]
        shares[i], came_from, paid_at = 1.0, marks[who, 0], marks[who, 1]
        if left > _WELL_BEFORE or came_from[0] == np.inf:
            came_from[0], came_from[1] = x, y
        paid = (x - paid_at[0]) ** 2 + (y - paid_at[1]) ** 2 < (_SHORT_OF + 2 * _AT_END) ** 2
        if me["exit"] >= 0 or me["route"] < 0 or paid:
            continue
        key, last, least, owed = _key(x, y), -1, np.inf, 0.0
        for slot in range(np.searchsorted(gates.squares, key), len(gates.squares)):
            if gates.squares[slot] != key:
                break
            k = as_index(gates.in_square[slot])
            if abs(gates.openings[k]["z"] - me["z"]) > OTHER_STOREY:
                continue
            if _pass_through(me, gates, k, credit, dt):
                shares[i] = min(shares[i], allowed[k])
            if left < _NEAR_END:
                rank, due = _end_short(me, gates, k, came_from)
                if rank < least:
                    last, least, owed = k, rank, due
        if last >= 0:
            shares[i] = min(shares[i], allowed[last])
            if left < _AT_END:
                credit[last] -= owed
                paid_at[0], paid_at[1] = x, y
