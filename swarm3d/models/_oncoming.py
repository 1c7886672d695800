"""The long look ahead that makes lanes form in counterflow."""

import math

import numpy as np

from swarm3d._arrays import Ints, Records
from swarm3d._buckets import bucket, square
from swarm3d._jit import as_index, inlined, kernel, parallel, prange, routine
from swarm3d.models._walkers import OTHER_STOREY, chunk_range, chunks, sees

SIGHT = 4.5  # m
_HALF_WIDTH = 0.7  # m each side of the line ahead
_ALREADY_RIGHT = 0.15  # m: someone this far to the right is passed on the left
_SQUARE, _BLOCK = 1.5, 4  # m, and squares along the side of a block
_OPPOSED = -0.5  # cosine between two ways
_FACING_AWAY = 0b01111100  # the octants that can hold a way opposed to one in octant 0
_TAN_EIGHTH = math.tan(math.pi / 8)
_MIXED = -1
# Of the people in a square or a block, so that the look is cheap without counterflow.
_BUCKET = np.dtype([("last", np.int32), ("route", np.int16), ("octants", np.uint16)])


def oncoming_pushes(walkers: Records, nodes: Records) -> None:
    """Set each walker's push to the right from the people coming towards them."""
    _look(walkers, nodes, *_sort_into_squares(walkers))


@inlined
def _octant(x: float, y: float) -> int:
    of_quarter = as_index(abs(y) > _TAN_EIGHTH * abs(x)) + as_index(_TAN_EIGHTH * abs(y) > abs(x))
    of_half = 4 - of_quarter if x < 0 else of_quarter
    return (-of_half if y < 0 else of_half) & 7


@inlined
def _note(buckets: Records, at: int, route: int, octant: int) -> None:
    own = buckets[at]
    own["route"] = route if (own["octants"] == 0) | (own["route"] == route) else _MIXED
    own["octants"] |= 1 << octant


@kernel
def _sort_into_squares(walkers: Records) -> tuple[Records, Records, Ints]:
    """The squares, the blocks, and each walker's forerunner in their square, counted from 1."""
    size = 1024
    while size < 2 * len(walkers):
        size *= 2
    squares, blocks = np.zeros(size, _BUCKET), np.zeros(size, _BUCKET)
    before = np.empty(len(walkers), np.int32)
    for k in range(len(walkers)):
        me = walkers[k]
        if me["exit"] < 0 and me["route"] >= 0:
            column, row = square(me["x"], _SQUARE), square(me["y"], _SQUARE)
            at, octant = bucket(squares, column, row), _octant(me["way_x"], me["way_y"])
            before[k], squares[at]["last"] = squares[at]["last"], k + 1
            _note(squares, at, me["route"], octant)
            _note(blocks, bucket(blocks, column // _BLOCK, row // _BLOCK), me["route"], octant)
    return squares, blocks, before


@inlined
def _push(walkers: Records, nodes: Records, before: Ints, i: int, last: int) -> float:
    me, total, j = walkers[i], 0.0, last - 1
    while j >= 0:
        other = walkers[j]
        dx, dy = other["x"] - me["x"], other["y"] - me["y"]
        along, right = dx * me["way_x"] + dy * me["way_y"], dx * me["way_y"] - dy * me["way_x"]
        opposed = other["way_x"] * me["way_x"] + other["way_y"] * me["way_y"] < _OPPOSED
        near = (dx * dx + dy * dy < SIGHT**2) & (abs(other["z"] - me["z"]) <= OTHER_STOREY)
        ahead = (along > 0) & (abs(right) < _HALF_WIDTH)
        if opposed & (other["route"] != me["route"]) & ahead & near:
            distance = math.sqrt(dx * dx + dy * dy)
            if sees(walkers, nodes, i, j, distance):
                total += (1 - distance / SIGHT) * (-1 if right >= _ALREADY_RIGHT else 1)
        j = as_index(before[j]) - 1
    return total


@inlined
def _squares_between(a: float, b: float) -> tuple[int, int]:
    return square(min(a, b) - _HALF_WIDTH, _SQUARE), square(max(a, b) + _HALF_WIDTH, _SQUARE)


@inlined
def _may_oppose(buckets: Records, at: int, route: int, against: int) -> bool:
    return bool((buckets[at]["octants"] & against != 0) & (buckets[at]["route"] != route))


@routine
def _look_in_chunk(
    walkers: Records, nodes: Records, squares: Records, blocks: Records, before: Ints, chunk: int
) -> None:
    start, end = chunk_range(chunk, len(walkers))
    for i in range(start, end):
        me, total, possible = walkers[i], 0.0, False
        if me["exit"] < 0 and me["route"] >= 0:
            turned = _FACING_AWAY << _octant(me["way_x"], me["way_y"])
            against, x0, y0 = turned | turned >> 8, me["x"], me["y"]
            x1, y1 = x0 + SIGHT * me["way_x"], y0 + SIGHT * me["way_y"]
            (west, east), (south, north) = _squares_between(x0, x1), _squares_between(y0, y1)
            for corner in range(4):  # the look is shorter than a block
                column, row = east if corner & 1 else west, north if corner & 2 else south
                at = bucket(blocks, column // _BLOCK, row // _BLOCK)
                possible |= _may_oppose(blocks, at, me["route"], against)
            for row in range(south, north + 1 if possible else south):
                for column in range(west, east + 1):
                    at = bucket(squares, column, row)
                    if _may_oppose(squares, at, me["route"], against):
                        total += _push(walkers, nodes, before, i, as_index(squares[at]["last"]))
        me["oncoming"] = total


@parallel
def _look(
    walkers: Records, nodes: Records, squares: Records, blocks: Records, before: Ints
) -> None:
    for chunk in prange(chunks(len(walkers))):
        _look_in_chunk(walkers, nodes, squares, blocks, before, as_index(chunk))
