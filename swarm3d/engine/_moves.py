"""Moving the whole crowd: everyone's stride, then the passes that part overlapping bodies.

In each pass a walker writes only what is its own, or raises a flag, and changes nothing that
another reads in that pass. That is why a run is the same on any number of threads.
"""

import math

import numpy as np

from swarm3d._arrays import Flags, Floats, Ints, Records
from swarm3d._jit import as_index, inlined, kernel, parallel, prange, routine
from swarm3d._simd import WIDTH, prefetch
from swarm3d.engine._contacts import find_shoves, stir
from swarm3d.engine._footsteps import NEAR_EXIT, Ground, move_to, note_exit, read_floor, take_way
from swarm3d.models._walkers import CHUNK, GONE, CrowdScene, chunk_range, chunks, show_body
from swarm3d.world._grid import CELL, SOUTH, WEST, centre
from swarm3d.world._walk import OPEN_FLOOR, free_step

_AHEAD = 16  # walkers between asking for memory and using it
_AT_REST = 1e-3  # m/s
_SETTLED = 0.01  # m by which someone who stands still may be too near a wall, and be left there
_LONGEST_SHOVE = 0.06  # m in one pass
_LEAST_SHOVE = 2e-4  # m: each pass leaves some overlap, so a queue would never come to rest
_MOVE = np.dtype([("walker", np.uint32), ("x", float), ("y", float)], align=True)
_TALLY = np.dtype([("drift", np.float32), ("leaving", np.bool_)], align=True)  # of a chunk; m2


class Mover:
    def __init__(self, agents: int) -> None:
        self._shoves = np.zeros((agents + WIDTH, 2), np.float32)  # zero between passes
        self._stirred = np.zeros(agents // WIDTH + 1, bool)  # by pack
        self._tallies = np.zeros(agents // CHUNK + 1, _TALLY)

    def step(
        self, scene: CrowdScene, ground: Ground, passes: int, everyone: bool, dt: float
    ) -> tuple[Ints, float]:
        """Returns the slots of those who have reached an exit, and the greatest drift.

        Those at rest are passed over. If their ways may have turned, ask for `everyone`.
        """
        scratch = self._shoves, self._stirred, self._tallies
        _move_all(*scene[:4], *ground, *scratch, passes, everyone, dt)
        return _outcome(scene.walkers, self._tallies)


@inlined
def _fetch_here(walkers: Records, ground: Ground, i: int) -> None:
    me = walkers[np.uint64(min(i, len(walkers) - 1))]
    prefetch(ground.nodes, me["node"])
    prefetch(ground.nodes, me["node"] + 1)


@inlined
def _fetch_next(walkers: Records, ground: Ground, i: int, dt: float) -> None:
    """Ask for the cells that a walker will step into, or read beside a wall."""
    me, nodes = walkers[np.uint64(min(i, len(walkers) - 1))], ground.nodes
    node, route = nodes[np.uint32(me["node"])], max(me["route"], 0) * len(nodes)
    off_x = me["x"] + dt * me["intent_x"] - centre(node["column"])
    off_y = me["y"] + dt * me["intent_y"] - centre(node["row"])
    walled = node["clearance"] <= OPEN_FLOOR
    in_x, in_y = (abs(off_x) > CELL / 2) | walled, (abs(off_y) > CELL / 2) | walled
    across = in_x * (node["links"][np.uint64(WEST - as_index(off_x > 0))] - me["node"])
    beside = in_y * (node["links"][np.uint64(SOUTH - as_index(off_y > 0))] - me["node"])
    prefetch(nodes, me["node"] + across)
    prefetch(nodes, me["node"] + beside + min(across, 0))
    prefetch(nodes, me["node"] + beside + max(across, 0) + 1)
    prefetch(ground.routes, route + me["node"] + beside + across)
    prefetch(ground.routes, route + me["node"] + across * (1 - in_y))


@inlined
def _later(moves: Records, k: int, last: int) -> int:
    """Who makes move k. Beyond the last, those of the next chunk are likely to."""
    return as_index(moves[min(k, last)]["walker"]) + max(k - last, 0)


@routine
def _make(
    moves: Records, walkers: Records, bodies: Records, ground: Ground, tally: np.void, dt: float
) -> None:
    """In short loops, so that the processor works on several walkers at once.

    Meanwhile the floor under the next few is fetched, which would otherwise take most of the time.
    """
    nodes, routes, rate = ground.nodes, ground.routes, 1 / dt
    drift, leaving, last = tally["drift"], tally["leaving"], len(moves) - 1
    for first in range(0, len(moves), _AHEAD):
        some = range(first, min(first + _AHEAD, len(moves)))
        for k in some:
            _fetch_here(walkers, ground, _later(moves, k + _AHEAD, last))
            i, dx, dy = moves[k]["walker"], moves[k]["x"], moves[k]["y"]
            x, y = walkers[i]["x"], walkers[i]["y"]
            node = free_step(nodes, as_index(walkers[i]["node"]), x, y, x + dx, y + dy)
            move_to(walkers, nodes, i, node, dx, dy, rate)
        for k in some:
            read_floor(walkers, nodes, routes, moves[k]["walker"])
        for k in some:
            _fetch_next(walkers, ground, _later(moves, k + _AHEAD, last), dt)
            take_way(walkers, nodes, routes, moves[k]["walker"])
        for k in some:
            i = moves[k]["walker"]
            me = walkers[i]
            prefetch(walkers, i + CHUNK)
            show_body(walkers, bodies, i)
            note_exit(walkers, ground, i)
            drift = max(drift, me["drift_x"] * me["drift_x"] + me["drift_y"] * me["drift_y"])
            leaving |= me["exit"] >= 0
    tally["drift"], tally["leaving"] = drift, leaving


@kernel
def _stride(
    walkers: Records,
    bodies: Records,
    ground: Ground,
    tallies: Records,
    everyone: bool,
    dt: float,
    chunk: int,
) -> None:
    start, end = chunk_range(chunk, len(walkers))
    moves, count = np.empty(CHUNK, _MOVE), 0
    for i in range(np.uint64(start), np.uint64(end)):
        me = walkers[i]
        x, y = me["intent_x"], me["intent_y"]
        still = (x == 0) & (y == 0) & (abs(me["vx"]) + abs(me["vy"]) < _AT_REST)
        informed = (me["route"] < 0) | (not everyone) & (me["remaining"] >= NEAR_EXIT)
        if still & informed & (me["wall"] > me["radius"] - _SETTLED):
            me["vx"] = me["vy"] = me["vz"] = 0.0
        elif me["exit"] < 0:
            moves[count]["walker"], moves[count]["x"], moves[count]["y"] = i, x * dt, y * dt
            me["vx"], me["vy"], count = 0.0, 0.0, count + 1
            if abs(x) + abs(y) > 1e-3:
                me["facing_x"], me["facing_y"] = x, y
    tallies[chunk]["drift"], tallies[chunk]["leaving"] = 0.0, False
    _make(moves[:count], walkers, bodies, ground, tallies[chunk], dt)


@kernel
def _shove(
    walkers: Records,
    bodies: Records,
    neighbours: Ints,
    counts: Ints,
    ground: Ground,
    shoves: Floats,
    stirred: Flags,
    tallies: Records,
    dt: float,
    chunk: int,
) -> None:
    start, end = chunk_range(chunk, len(walkers))
    moves, count = np.empty(CHUNK, _MOVE), 0
    for i in range(np.uint64(start), np.uint64(end)):
        x, y = 1.0 * shoves[i, 0], 1.0 * shoves[i, 1]
        shoves[i, 0] = shoves[i, 1] = 0.0
        if abs(x) + abs(y) > _LEAST_SHOVE:
            scale = min(_LONGEST_SHOVE / math.sqrt(x * x + y * y), 1.0)
            moves[count]["walker"], moves[count]["x"], moves[count]["y"] = i, x * scale, y * scale
            _fetch_here(walkers, ground, as_index(i))
            stir(neighbours, counts, stirred, as_index(i))
            count += walkers[i]["x"] < GONE
    _make(moves[:count], walkers, bodies, ground, tallies[chunk], dt)


@parallel
def _move_all(
    walkers: Records,
    bodies: Records,
    neighbours: Ints,
    counts: Ints,
    nodes: Records,
    routes: Records,
    boxes: Floats,
    usable: Flags,
    shoves: Floats,
    stirred: Flags,
    tallies: Records,
    passes: int,
    everyone: bool,
    dt: float,
) -> None:
    count = chunks(len(walkers))
    for chunk in prange(count):
        # numba cannot hand a tuple of arrays to its threads, so each makes its own.
        ground = Ground(nodes, routes, boxes, usable)
        _stride(walkers, bodies, ground, tallies, everyone, dt, as_index(chunk))
    for done in range(passes):
        for chunk in prange(count):
            find_shoves(
                walkers, bodies, neighbours, counts, shoves, stirred, done == 0, as_index(chunk)
            )
        for chunk in prange(count):
            ground = Ground(nodes, routes, boxes, usable)
            own = as_index(chunk)
            _shove(walkers, bodies, neighbours, counts, ground, shoves, stirred, tallies, dt, own)


@kernel
def _outcome(walkers: Records, tallies: Records) -> tuple[Ints, float]:
    leaving, drift = [0][:0], 0.0
    for chunk in range(chunks(len(walkers))):
        drift = max(drift, tallies[chunk]["drift"])
        start, end = chunk_range(chunk, len(walkers))
        for i in range(start, end if tallies[chunk]["leaving"] else start):
            if walkers[i]["exit"] >= 0 and walkers[i]["x"] < GONE:
                leaving.append(i)
    return np.array(leaving), math.sqrt(drift)
