"""The long look ahead that makes lanes form in counterflow."""

import math

import numpy as np

from swarm3d._arrays import Ints, Records
from swarm3d._buckets import add, bucket, new_buckets, square
from swarm3d._jit import as_index, inlined, parallel, prange
from swarm3d.models._walkers import sees

SIGHT = 4.5  # m
_HALF_WIDTH = 0.7  # m each side of the line ahead
_ALREADY_RIGHT = 0.15  # m: someone this far to the right is passed on the left
_SQUARE = 1.5  # m
_OPPOSED = -0.5  # cosine between two ways
_FACING_AWAY = 0b01111100  # the octants that can hold a way opposed to one in octant 0


@inlined
def _octant(x: float, y: float) -> int:
    return int(math.atan2(y, x) * (4 / math.pi) + 8.5) % 8


@inlined
def _push(walkers: Records, nodes: Records, first: Ints, following: Ints, i: int, at: int) -> float:
    me, total, j = walkers[i], 0.0, as_index(first[at])
    while j >= 0:
        other = walkers[j]
        dx, dy = other["x"] - me["x"], other["y"] - me["y"]
        along, right = dx * me["way_x"] + dy * me["way_y"], dx * me["way_y"] - dy * me["way_x"]
        opposed = other["way_x"] * me["way_x"] + other["way_y"] * me["way_y"] < _OPPOSED
        if opposed and other["route"] != me["route"] and along > 0 and abs(right) < _HALF_WIDTH:
            distance = math.sqrt(dx * dx + dy * dy)
            if distance < SIGHT and sees(walkers, nodes, i, j, distance):
                total += (1 - distance / SIGHT) * (-1 if right >= _ALREADY_RIGHT else 1)
        j = as_index(following[j])
    return total


@parallel
def oncoming_pushes(walkers: Records, nodes: Records) -> None:
    """Set each walker's push to the right from the people coming towards them."""
    first, following = new_buckets(len(walkers))
    # Each bucket notes which ways its people go, so that the look is cheap without counterflow.
    ways = np.zeros(len(first), np.uint8)
    for k in range(len(walkers)):
        if walkers[k]["exit"] < 0:
            own_column, own_row = square(walkers[k]["x"], _SQUARE), square(walkers[k]["y"], _SQUARE)
            add(first, following, k, own_column, own_row)
            way = _octant(walkers[k]["way_x"], walkers[k]["way_y"])
            ways[bucket(first, own_column, own_row)] |= 1 << way
    for index in prange(len(walkers)):
        i = as_index(index)
        me, total = walkers[i], 0.0
        turned = _FACING_AWAY << _octant(me["way_x"], me["way_y"])
        against = turned | turned >> 8
        x0, y0 = me["x"], me["y"]
        x1, y1 = x0 + SIGHT * me["way_x"], y0 + SIGHT * me["way_y"]
        west, east = min(x0, x1) - _HALF_WIDTH, max(x0, x1) + _HALF_WIDTH
        south, north = min(y0, y1) - _HALF_WIDTH, max(y0, y1) + _HALF_WIDTH
        for row in range(square(south, _SQUARE), square(north, _SQUARE) + 1):
            for column in range(square(west, _SQUARE), square(east, _SQUARE) + 1):
                at = bucket(first, column, row)
                if ways[at] & against:
                    total += _push(walkers, nodes, first, following, i, at)
        me["oncoming"] = total
