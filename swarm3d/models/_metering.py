"""Holding every door, corridor and stair to the capacity that the SFPE Handbook gives it.

A model of individuals passes more per metre through a narrow door than through a wide one, as
laboratory crowds do, and the Handbook less. No time gap mends that, so the capacity is imposed.
Each opening earns credit at its capacity, whoever walks through spends one person's worth, and
those about to do so slow down as it runs out.
"""

import math
import zlib

import numpy as np

from swarm3d._arrays import Floats, Ints, Records
from swarm3d._jit import as_index, inlined, kernel, parallel, prange, routine
from swarm3d._simd import add_at_once, prefetch
from swarm3d.models._gates import FULL_FLOW_GRADE, Gates, Rule, gates_of, place, square_of
from swarm3d.models._walkers import OTHER_STOREY, CrowdScene, Setting, chunk_range, chunks

_CLIMBER = 1.03  # persons' worth: the Handbook has one figure, but crowds are slower going up
_HALF_DEPTH = 0.15  # m each side of the line, over which a person's worth is spent
_APPROACH = 0.5  # m before the line in which people slow down
_EASING = 0.5  # s of capacity in hand, under which they do
_SAVED = 1.0  # s of capacity that is kept on top of that, to make up for a gap in the stream
_WELL_BEFORE, _NEAR_END, _AT_END = 2.5, 0.75, 0.25  # m of route left
_SHORT_OF, _BESIDE = 0.9, 0.75  # m from the line, within which a route ends in the opening
_LONGEST_STRIDE = 0.5  # m
_CROSSING = max(_APPROACH, _HALF_DEPTH + _LONGEST_STRIDE), 0.0  # m through the line, and beside it
_ENDING = _SHORT_OF + _NEAR_END, _BESIDE + _NEAR_END
_PARTS = 2.0**40  # of a person, in which spending is summed


class Meters:
    def __init__(self, setting: Setting, rule: Rule) -> None:
        self._rule, self._surveys = rule, setting.surveys
        # By id: where each was well before the end of their route, and where they paid at it.
        self._marks = np.full((len(setting.people), 2, 2), np.inf)
        self._checksum = self._revision = -1

    def step(self, scene: CrowdScene, dt: float, shares: Floats) -> None:
        """Set the share of their speed that each may keep."""
        if scene.revision != self._revision:
            self._revision = scene.revision
            checksum = zlib.crc32(np.ascontiguousarray(scene.nodes["clearance"]).data)
            if checksum != self._checksum:  # the event has moved a wall
                self._checksum = checksum
                self._survey(scene.nodes)
        _earn(self._gates.openings, self._credit, self._spent, self._allowed, dt)
        _meter(scene.walkers, *self._gates, self._allowed, self._spent, self._marks, dt, shares)

    def _survey(self, nodes: Records) -> None:
        checksum, gates = self._surveys.get(self._rule, (None, None))
        if checksum != self._checksum:
            gates = gates_of(nodes, self._rule, (_CROSSING, _ENDING))
            self._surveys.setdefault(self._rule, (self._checksum, gates))  # for after a reset
        # A copy, since a checkpoint must hold all that a fresh run may not have made.
        self._gates = Gates(*(array.copy() for array in gates))
        count = len(self._gates.openings)
        self._credit, self._spent = np.full(count, np.inf), np.zeros(count, np.int64)  # persons
        self._allowed = np.zeros(count, np.float32)


@inlined
def _spent(through: float) -> float:
    return min(max(0.5 + through * (0.5 / _HALF_DEPTH), 0.0), 1.0)


@inlined
def _pass_through(me: np.void, openings: Records, k: int, spent: Ints, dt: float) -> bool:
    """Spend what the walker's last step took of an opening. Returns whether they must heed it."""
    at = openings[k]
    side = math.copysign(1, me["way_x"] * at["through_x"] + me["way_y"] * at["through_y"])
    through, aside = place(openings, k, me["x"], me["y"])
    through *= side
    if aside >= 0 or through <= -_APPROACH:
        return False
    moved = side * dt * (me["vx"] * at["through_x"] + me["vy"] * at["through_y"])
    worth = _CLIMBER if side * at["grade"] > FULL_FLOW_GRADE else 1.0
    taken = worth * (_spent(through) - _spent(through - moved))
    if taken != 0:
        add_at_once(spent, k, int(taken * _PARTS))
    return through < _HALF_DEPTH


@inlined
def _end_short(me: np.void, openings: Records, k: int, came_from: Floats) -> tuple[float, float]:
    """An exit that is drawn in a doorway takes people away before they have crossed the line.

    Returns a rank, least for the opening that the exit is in, and what is still to be spent.
    """
    x, y, left = me["x"], me["y"], me["remaining"]
    short, aside = place(openings, k, x + left * me["way_x"], y + left * me["way_y"])
    side = -math.copysign(1, place(openings, k, came_from[0], came_from[1])[0])
    due = 1 - _spent(side * place(openings, k, x, y)[0])
    if due == 0 or abs(short) > _SHORT_OF or aside > _BESIDE:
        return np.inf, 0.0
    # The tightest, but not a narrower door next to this one.
    return openings[k]["capacity"] * (1 + max(aside, 0.0) / _HALF_DEPTH), due


@kernel
def _earn(openings: Records, credit: Floats, spent: Ints, allowed: Floats, dt: float) -> None:
    for k in range(len(credit)):
        capacity = openings[k]["capacity"]
        easing = _EASING * max(capacity, 1.0)
        # With a person's worth over the easing in hand, someone alone is never slowed.
        most = easing + _CLIMBER + capacity * _SAVED
        credit[k], spent[k] = min(credit[k] - spent[k] / _PARTS + capacity * dt, most), 0
        allowed[k] = min(max(credit[k] / easing, 0.0), 1.0)


@inlined
def _share(
    me: np.void, gates: Gates, allowed: Floats, spent: Ints, marks: Floats, dt: float
) -> float:
    x, y, left, openings = me["x"], me["y"], me["remaining"], gates.openings
    came_from, paid_at = marks[me["id"], 0], marks[me["id"], 1]
    if left > _WELL_BEFORE or came_from[0] == np.inf:
        came_from[0], came_from[1] = x, y
    paid = (x - paid_at[0]) ** 2 + (y - paid_at[1]) ** 2 < (_SHORT_OF + 2 * _AT_END) ** 2
    if me["exit"] >= 0 or me["route"] < 0 or paid:
        return 1.0
    square = square_of(gates.starts, as_index(left < _NEAR_END), x, y)
    share, last, least, owed = 1.0, -1, np.inf, 0.0
    for slot in range(gates.starts[square], gates.starts[square + 1]):
        k = as_index(gates.in_square[slot])
        if abs(openings[k]["z"] - me["z"]) > OTHER_STOREY:
            continue
        if _pass_through(me, openings, k, spent, dt):
            share = min(share, allowed[k])
        if left < _NEAR_END:
            rank, due = _end_short(me, openings, k, came_from)
            if rank < least:
                last, least, owed = k, rank, due
    if last >= 0:
        share = min(share, allowed[last])
        if left < _AT_END:
            add_at_once(spent, last, int(owed * _PARTS))
            paid_at[0], paid_at[1] = x, y
    return share


@routine
def _meter_chunk(
    walkers: Records,
    gates: Gates,
    allowed: Floats,
    spent: Ints,
    marks: Floats,
    dt: float,
    shares: Floats,
    chunk: int,
) -> None:
    start, end = chunk_range(chunk, len(walkers))
    for i in range(start, end):
        prefetch(walkers, i + 24)
        far, near = walkers[min(i + 12, len(walkers) - 1)], walkers[min(i + 6, len(walkers) - 1)]
        prefetch(marks, 4 * far["id"])
        prefetch(gates.starts, square_of(gates.starts, 0, far["x"], far["y"]))
        prefetch(gates.in_square, gates.starts[square_of(gates.starts, 0, near["x"], near["y"])])
        shares[i] = _share(walkers[i], gates, allowed, spent, marks, dt)


@parallel
def _meter(
    walkers: Records,
    openings: Records,
    starts: Ints,
    in_square: Ints,
    allowed: Floats,
    spent: Ints,
    marks: Floats,
    dt: float,
    shares: Floats,
) -> None:
    for chunk in prange(chunks(len(walkers))):
        gates = Gates(openings, starts, in_square)
        _meter_chunk(walkers, gates, allowed, spent, marks, dt, shares, as_index(chunk))
