"""Which of a walker's neighbours are in sight.

Each step of a line of sight needs a node that is seldom in the processor's cache. So many lines are
walked together, a step of each in turn, and their waits for memory overlap. In a queue few people
change cell, so each also remembers what they found from the cell where they stand.
"""

import numpy as np

from swarm3d._arrays import Ints, Records
from swarm3d._jit import as_index, inlined, kernel, parallel, prange
from swarm3d._simd import prefetch
from swarm3d.models._walkers import OTHER_STOREY, CrowdScene, chunk_range, chunks
from swarm3d.world._grid import EAST, NORTH, SOUTH, WEST

_TOGETHER = 32  # walkers
_HIDDEN = 1 << 31  # marks an entry of `neighbours` until its row is sorted
_KEPT = 32  # lines that one walker remembers
_LINE = np.dtype(
    [
        *((name, np.int32) for name in ("node", "goal", "walker", "slot")),
        *((name, np.int16) for name in ("columns", "rows", "lead", "steps")),
        ("along_x", np.int32),
        ("along_y", np.int32),
    ]
)


class Sight:
    """Of one floor: make another when a wall moves."""

    def __init__(self, agents: int) -> None:
        # By id. Each of `found` is twice a node's number from 1, plus one if the node is hidden.
        self._stood = np.full(agents, -1, np.int32)
        self._found = np.zeros((agents, _KEPT), np.uint32)

    def look(self, scene: CrowdScene) -> None:
        """Fill in `seen` for whoever is under way and has not looked since the listing."""
        lists = scene.neighbours, scene.counts, scene.seen
        _look(scene.walkers, scene.nodes, *lists, self._stood, self._found)


@inlined
def _place_for(node: int) -> int:
    return (as_index(node) * 0x9E3779B1 >> 27) & (_KEPT - 1)  # Fibonacci hashing


@inlined
def _aim(
    walkers: Records,
    nodes: Records,
    neighbours: Ints,
    found: Ints,
    i: int,
    slot: int,
    lines: Records,
    k: int,
) -> bool:
    """Start line k, and say whether it has to be walked."""
    me, other, line = walkers[i], walkers[neighbours[i, slot]], lines[k]
    dx, dy, clear = other["x"] - me["x"], other["y"] - me["y"], me["wall"] + other["wall"]
    storey = (abs(me["z"] - other["z"]) <= OTHER_STOREY) & (other["exit"] < 0)
    columns = nodes[other["node"]]["column"] - nodes[me["node"]]["column"]
    rows = nodes[other["node"]]["row"] - nodes[me["node"]]["row"]
    line["node"], line["goal"], line["walker"], line["slot"] = me["node"], other["node"], i, slot
    line["along_x"], line["along_y"] = EAST if columns > 0 else WEST, NORTH if rows > 0 else SOUTH
    line["columns"], line["rows"] = abs(columns), abs(rows)
    line["lead"], line["steps"] = abs(columns) - abs(rows), abs(columns) + abs(rows)
    doubtful = storey & (dx * dx + dy * dy > clear * clear) & (me["node"] != other["node"])
    kept = as_index(found[me["id"], _place_for(other["node"])])
    as_seen = 2 * (other["node"] + 1)
    neighbours[i, slot] |= _HIDDEN * (doubtful & (kept != as_seen) | (not storey))
    return bool(doubtful & (line["steps"] > 0) & (kept & ~1 != as_seen))


@inlined
def _walk(nodes: Records, lines: Records, count: int, open_lines: Ints) -> None:
    """As `in_sight`, with no branch that depends on what a node holds."""
    for k in range(count):
        open_lines[k] = k
    while count:
        kept = 0
        for k in range(count):
            line = lines[open_lines[k]]
            in_x = as_index(line["lead"] > 0)
            direction = line["along_y"] + in_x * (line["along_x"] - line["along_y"])
            node = nodes[np.uint32(line["node"])]["links"][np.uint32(direction)]
            prefetch(nodes, node)
            line["lead"] += 2 * (line["columns"] - in_x * (line["columns"] + line["rows"]))
            line["node"], line["steps"] = node, line["steps"] - 1
            open_lines[np.uint32(kept)] = open_lines[k]
            kept += (node >= 0) & (line["steps"] > 0)
        count = kept


@inlined
def _note(walkers: Records, neighbours: Ints, found: Ints, line: np.void) -> None:
    i, goal, reached = line["walker"], line["goal"], as_index(line["node"] == line["goal"])
    neighbours[i, line["slot"]] ^= _HIDDEN * reached
    found[walkers[i]["id"], _place_for(goal)] = 2 * (goal + 1) + 1 - reached


@inlined
def _seen_first(neighbours: Ints, i: int, count: int) -> int:
    seen = 0
    for slot in range(count):
        entry = neighbours[i, slot]
        neighbours[i, slot] = neighbours[i, seen]
        neighbours[i, seen] = entry & (_HIDDEN - 1)
        seen += entry < _HIDDEN
    return seen


@inlined
def _must_look(walkers: Records, seen: Ints, i: int) -> bool:
    return bool(seen[i] < 0 and walkers[i]["route"] >= 0)


@kernel
def _look_in_chunk(
    walkers: Records,
    nodes: Records,
    neighbours: Ints,
    counts: Ints,
    seen: Ints,
    stood: Ints,
    found: Ints,
    chunk: int,
) -> None:
    start, end = chunk_range(chunk, len(walkers))
    room = _TOGETHER * neighbours.shape[1]
    lines, open_lines = np.empty(room, _LINE), np.empty(room, np.uint32)
    for i in range(start, end):
        if seen[i] < 0:
            prefetch(nodes, walkers[i]["node"])
            for part in range(3):
                prefetch(found, walkers[i]["id"] * _KEPT + part * (_KEPT - 1) // 2)
    for first in range(start, end, _TOGETHER):
        count, last = 0, min(first + _TOGETHER, end)
        for i in range(first, last):
            if _must_look(walkers, seen, i):
                who, node = walkers[i]["id"], walkers[i]["node"]
                if stood[who] != node:
                    stood[who] = node
                    for place in range(_KEPT):
                        found[who, place] = 0
                for slot in range(counts[i]):
                    count += _aim(walkers, nodes, neighbours, found, i, slot, lines, count)
        _walk(nodes, lines, count, open_lines)
        for k in range(count):
            _note(walkers, neighbours, found, lines[k])
        for i in range(first, last):
            if _must_look(walkers, seen, i):
                seen[i] = _seen_first(neighbours, i, counts[i])


@parallel
def _look(
    walkers: Records,
    nodes: Records,
    neighbours: Ints,
    counts: Ints,
    seen: Ints,
    stood: Ints,
    found: Ints,
) -> None:
    for chunk in prange(chunks(len(walkers))):
        _look_in_chunk(walkers, nodes, neighbours, counts, seen, stood, found, as_index(chunk))
