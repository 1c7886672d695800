"""Families start side by side, lean towards each other, and whoever gets ahead slows down."""

import math

import numpy as np
from scipy.spatial import cKDTree

from swarm3d._arrays import Floats, Ints, Records
from swarm3d._jit import kernel
from swarm3d.engine._scatter import scatter
from swarm3d.models._walkers import OTHER_STOREY, show_body

_SPOTS_EACH = 4  # offered for each member
_IN_SIGHT = 3.0  # m
_CLAIM = 0.9  # of the distance to the foremost
_MOST_LEAN = 0.3  # radians
_TOGETHER = 1.6  # m ahead of the next, along the route: more than a file keeps when it walks
_SLOWING = 2.0  # m further, over which the pace falls
_LEAST_PACE = 0.5  # any slower blocks the door that the others must come through


def scatter_families(
    taken: Floats, points: Floats, remaining: Floats, sizes: Ints, gap: float
) -> Ints:
    """As `scatter`, family by family. `remaining` tells apart points with a wall between them."""
    heads = scatter(taken, points, len(sizes), gap * np.sqrt(sizes.max()), OTHER_STOREY)
    if len(heads) < len(sizes):
        heads = scatter(taken, points, len(sizes), gap, OTHER_STOREY)
    if not len(heads):
        return heads
    where, wanted = np.column_stack([points, remaining]), int(sizes.sum()) - len(sizes)
    by_distance = np.argsort(cKDTree(where[heads]).query(where)[0], kind="stable")
    taken = np.vstack([taken, points[heads]])
    free = by_distance[scatter(taken, points[by_distance], _SPOTS_EACH * wanted, gap, OTHER_STOREY)]
    if len(heads) < len(sizes) or len(free) < wanted:
        return np.concatenate([heads, free])[: sizes.sum() - 1]
    firsts, seated = np.cumsum(sizes) - sizes, np.ones(len(sizes), int)
    chosen = np.repeat(heads, sizes)
    while len(short := np.flatnonzero(seated < sizes)):
        nearest = cKDTree(where[free]).query(where[heads[short]])[1]
        spots, first_to_ask = np.unique(nearest, return_index=True)
        served = short[first_to_ask]
        chosen[firsts[served] + seated[served]] = free[spots]
        seated[served] += 1
        free = np.delete(free, spots)
    return chosen


@kernel
def keep_together(walkers: Records, bodies: Records, family_of: Ints, largest: int) -> None:
    """Set each walker's `hold` and `lean`. `family_of` is by id; a family has ids in a row."""
    slot_of = np.full(len(family_of), -1)
    for slot in range(len(walkers)):
        if walkers[slot]["exit"] < 0:
            slot_of[walkers[slot]["id"]] = slot
    behind = np.zeros(len(walkers), np.float32)
    for slot, me in enumerate(walkers):
        own, lead, rightward, near = me["id"], np.inf, 0.0, 0
        for kin in range(max(own - largest + 1, 0), min(own + largest, len(family_of))):
            if kin == own or slot_of[kin] < 0 or not 0 < family_of[kin] == family_of[own]:
                continue
            other = walkers[slot_of[kin]]
            if other["route"] == me["route"] and other["remaining"] < np.inf:
                ahead = other["remaining"] - me["remaining"]
                dx, dy = other["x"] - me["x"], other["y"] - me["y"]
                lead = min(lead, ahead) if ahead > 0 else lead
                if max(abs(ahead), math.hypot(dx, dy)) < _IN_SIGHT:
                    rightward, near = rightward + dx * me["way_y"] - dy * me["way_x"], near + 1
                    behind[slot] = max(behind[slot], -ahead)
        lead = lead if lead < np.inf else 0.0
        me["hold"] = min(max(1 - (lead - _TOGETHER) / _SLOWING, _LEAST_PACE), 1.0)
        me["lean"] = _MOST_LEAN * math.tanh(rightward / max(near, 1))
    # In a queue they claim the foremost's turn, so that strangers do not get between them.
    for slot, me in enumerate(walkers):
        me["claim"] = _CLAIM * behind[slot]
        me["remaining"] -= me["claim"]
        show_body(walkers, bodies, slot)
