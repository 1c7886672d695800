"""Following a route field from node to node."""

import numpy as np

from swarm3d._arrays import Ints, Records
from swarm3d._jit import as_index, inlined, kernel
from swarm3d.world._grid import EAST, NORTH, SOUTH, WEST


@inlined
def _onward(nodes: Records, route: Records, index: int, lead: float) -> tuple[int, float]:
    """The next node, or -1 at the end. `lead` keeps the steps along the two axes in proportion."""
    x, y = np.float64(route[index]["x"]), np.float64(route[index]["y"])
    along_x = y == 0 or (x != 0 and lead + abs(x) - abs(y) > 0)
    side = (EAST if x > 0 else WEST) if along_x else (NORTH if y > 0 else SOUTH)
    other = as_index(nodes[index]["links"][side])
    if other < 0 or not route[other]["remaining"] < route[index]["remaining"] < np.inf:
        other = as_index(-1)
    return other, lead + (-2 * abs(y) if along_x else 2 * abs(x))


@kernel
def trace(nodes: Records, route: Records, start: int) -> Ints:
    passed, lead = [as_index(start)], 0.0
    while True:
        index, lead = _onward(nodes, route, passed[-1], lead)
        if index < 0:
            return np.array(passed)
        passed.append(index)


@kernel
def follow_to_ends(nodes: Records, route: Records, starts: Ints, labels: Ints) -> None:
    """Give each start, and the nodes on its way, the first label above zero that it comes to."""
    for start in starts:
        index, lead = as_index(start), 0.0
        while index >= 0 and labels[index] == 0:
            index, lead = _onward(nodes, route, index, lead)
        label, index, lead = labels[index] if index >= 0 else 0, as_index(start), 0.0
        while index >= 0 and labels[index] == 0 and label > 0:
            labels[index] = label
            index, lead = _onward(nodes, route, index, lead)
