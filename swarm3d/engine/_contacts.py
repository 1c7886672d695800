"""How far overlapping bodies shove each other."""

import math

import numpy as np

from swarm3d._arrays import Flags, Floats, Ints, Records
from swarm3d._jit import as_index, inlined, routine
from swarm3d._simd import (
    WIDTH,
    apart,
    bits,
    load,
    lowest_bit,
    prefetch,
    rows,
    rows_from,
    where,
)
from swarm3d.models._walkers import OTHER_STOREY, TICK, WAITING, chunk_range, longest, unit

_FOLLOWER_SHARE = 0.8  # of an overlap, given by whoever is further from their exit
_GLANCE = 0.2  # radians: whoever walks straight into someone standing slides off to one side
_ROUNDING = 1e-4  # m, well over that of a BODY


@inlined
def _give_way(walkers: Records, i: int, j: int) -> tuple[float, float]:
    me, other = walkers[i], walkers[j]
    dx, dy, touch = me["x"] - other["x"], me["y"] - other["y"], me["radius"] + other["radius"]
    if dx * dx + dy * dy >= touch * touch or abs(me["z"] - other["z"]) > OTHER_STOREY:
        return 0.0, 0.0
    overlap, share = touch - math.sqrt(dx * dx + dy * dy), 0.5
    # Across routes too: with equal shares, two crowds would hold each other in a doorway.
    own, its = me["remaining"] - me["claim"], other["remaining"] - other["claim"]
    if own != its:
        share = _FOLLOWER_SHARE if own > its else 1 - _FOLLOWER_SHARE
    out_x, out_y = unit(dx + (1e-9 if me["id"] > other["id"] else -1e-9), dy)
    # Whoever has not set off stands firm.
    if (me["route"] == WAITING) != (other["route"] == WAITING):
        share = 0.0 if me["route"] == WAITING else 1.0
        out_x, out_y = out_x - _GLANCE * out_y, out_y + _GLANCE * out_x
    return share * overlap * out_x, share * overlap * out_y


@inlined
def _add_shoves(
    walkers: Records, neighbours: Ints, first: int, k: int, touching: int, shoves: Floats
) -> None:
    while touching:
        i = first + lowest_bit(touching)
        touching &= touching - 1
        x, y = _give_way(walkers, i, as_index(neighbours[i, k]))
        shoves[i, 0] += x
        shoves[i, 1] += y


@routine
def find_shoves(
    walkers: Records,
    bodies: Records,
    neighbours: Ints,
    counts: Ints,
    shoves: Floats,
    stirred: Flags,
    everyone: bool,
    chunk: int,
) -> None:
    """Add to `shoves`: for `everyone`, or for the packs that the last pass has `stirred`."""
    start, end = chunk_range(chunk, len(walkers))
    for first in range(start, end, WIDTH):
        if not (everyone or stirred[first // WIDTH]):
            continue
        own, listed, stirred[first // WIDTH] = rows_from(bodies, first), load(counts, first), False
        for i in range(first, first + WIDTH):
            prefetch(neighbours, (i + 2 * WIDTH) * neighbours.shape[1])
        for k in range(longest(counts, first)):
            other = rows(bodies, neighbours, first, k)
            dx, dy = apart(other[0], own[0]) * TICK, apart(other[1], own[1]) * TICK
            squared = where(listed > k, dx * dx + dy * dy, np.inf)
            touch = own[2] + _ROUNDING + other[2]
            _add_shoves(walkers, neighbours, first, k, bits(squared < touch * touch), shoves)


@inlined
def stir(neighbours: Ints, counts: Ints, stirred: Flags, i: int) -> None:
    """Have the next pass look at someone who is shoved, and at all whom they may now touch."""
    stirred[i // WIDTH] = True
    for k in range(counts[i]):
        stirred[neighbours[i, k] // WIDTH] = True
