"""Which of a walker's neighbours are in sight.

Each step of a line of sight needs a node that is seldom in the processor's cache. So many lines are
walked together, a step of each in turn, and their waits for memory overlap.
"""

import numpy as np

from swarm3d._arrays import Ints, Records
from swarm3d._jit import as_index, inlined, kernel, parallel, prange
from swarm3d._simd import prefetch
from swarm3d.models._walkers import OTHER_STOREY, chunk_range, chunks
from swarm3d.world._grid import EAST, NORTH, SOUTH, WEST

_TOGETHER = 32  # walkers
_HIDDEN = 1 << 31  # marks an entry of `neighbours` until its row is sorted
_LINE = np.dtype(
    [
        *((name, np.int32) for name in ("node", "goal", "walker", "slot")),
        *((name, np.int16) for name in ("columns", "rows", "lead", "steps")),
        ("along_x", np.int32),
        ("along_y", np.int32),
    ]
)


@inlined
def _aim(
    walkers: Records, nodes: Records, neighbours: Ints, i: int, slot: int, lines: Records, k: int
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
    neighbours[i, slot] |= _HIDDEN * (doubtful | (not storey))
    return bool(doubtful & (line["steps"] > 0))


@inlined
def _walk(nodes: Records, neighbours: Ints, lines: Records, count: int, open_lines: Ints) -> None:
    """As `in_sight`, with no branch that depends on what a node holds."""
    for k in range(count):
        open_lines[k] = k
    total = count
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
    for k in range(total):
        line = lines[k]
        neighbours[line["walker"], line["slot"]] ^= _HIDDEN * (line["node"] == line["goal"])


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
    walkers: Records, nodes: Records, neighbours: Ints, counts: Ints, seen: Ints, chunk: int
) -> None:
    start, end = chunk_range(chunk, len(walkers))
    room = _TOGETHER * neighbours.shape[1]
    lines, open_lines = np.empty(room, _LINE), np.empty(room, np.uint32)
    for i in range(start, end):
        if seen[i] < 0:
            prefetch(nodes, walkers[i]["node"])
    for first in range(start, end, _TOGETHER):
        count, last = 0, min(first + _TOGETHER, end)
        for i in range(first, last):
            for slot in range(counts[i] if _must_look(walkers, seen, i) else 0):
                count += _aim(walkers, nodes, neighbours, i, slot, lines, count)
        _walk(nodes, neighbours, lines, count, open_lines)
        for i in range(first, last):
            if _must_look(walkers, seen, i):
                seen[i] = _seen_first(neighbours, i, counts[i])


@parallel
def look_at_neighbours(
    walkers: Records, nodes: Records, neighbours: Ints, counts: Ints, seen: Ints
) -> None:
    """Fill in `seen` for whoever is under way and has not looked since the listing."""
    for chunk in prange(chunks(len(walkers))):
        _look_in_chunk(walkers, nodes, neighbours, counts, seen, as_index(chunk))
