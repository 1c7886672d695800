"""Moving and looking about on the walkable surface, for one body. Points are grid coordinates."""

import math

import numpy as np

from swarm3d._arrays import Ints, Records
from swarm3d._jit import as_index, inlined, kernel
from swarm3d.world._grid import BYTE_SCALE, CELL, EAST, NORTH, SOUTH, WEST, centre
from swarm3d.world._surface import lowest_node

_INSIDE = CELL / 2 - 1e-6
_PER_CELL, _PER_BYTE = 1 / CELL, 1 / BYTE_SCALE  # a product is quicker than a quotient
OPEN_FLOOR = 0.8  # m from any wall
_SEARCH = 2  # cells each way in which a floor is sought for a point right beside a wall


@inlined
def slide(
    nodes: Records, index: int, x: float, y: float, to_x: float, to_y: float
) -> tuple[int, float, float]:
    """Go in a straight line along links, and along whatever blocks them. Returns node, x, y."""
    while True:
        node = nodes[index]
        mid_x, mid_y = centre(node["column"]), centre(node["row"])
        beyond_x, beyond_y = abs(to_x - mid_x) - CELL / 2, abs(to_y - mid_y) - CELL / 2
        if not (beyond_x > 1e-9 or beyond_y > 1e-9):
            return index, to_x, to_y
        # The side that the line crosses first is the one with the greater share left beyond it.
        across_x = beyond_y <= 1e-9 or (
            beyond_x > 1e-9 and beyond_x * abs(to_y - y) > beyond_y * abs(to_x - x)
        )
        if across_x:
            link = node["links"][EAST if to_x > mid_x else WEST]
            if link < 0:
                to_x = mid_x + math.copysign(_INSIDE, to_x - mid_x)
        else:
            link = node["links"][NORTH if to_y > mid_y else SOUTH]
            if link < 0:
                to_y = mid_y + math.copysign(_INSIDE, to_y - mid_y)
        if link >= 0:
            index = link


@inlined
def free_step(nodes: Records, index: int, x: float, y: float, to_x: float, to_y: float) -> int:
    """The node where `slide` ends if that is at most a cell away and nothing blocks it, or -1.

    It has no branch to mispredict.
    """
    node = nodes[np.uint64(index)]
    off_x, off_y = to_x - centre(node["column"]), to_y - centre(node["row"])
    beyond_x, beyond_y = abs(off_x) - CELL / 2, abs(off_y) - CELL / 2
    in_x, in_y = as_index(beyond_x > 1e-9), as_index(beyond_y > 1e-9)
    along_x, along_y = WEST - as_index(off_x > 0), SOUTH - as_index(off_y > 0)
    x_first = in_x & (1 - in_y | as_index(beyond_x * abs(to_y - y) > beyond_y * abs(to_x - x)))
    first = along_y + x_first * (along_x - along_y)
    between = index + (in_x | in_y) * (node["links"][np.uint64(first)] - index)
    if between < 0 or not max(beyond_x, beyond_y) < CELL:
        return -1
    link = nodes[np.uint64(between)]["links"][np.uint64(along_x + along_y - first)]
    return int(max(between + (in_x & in_y) * (link - between), -1))


@inlined
def in_sight(nodes: Records, index: int, other: int) -> bool:
    return straight_way(nodes, index, other, 0.0)


@inlined
def straight_way(nodes: Records, index: int, other: int, clearance: float) -> bool:
    """Whether a straight walk leads from one node to the other, this clear of walls."""
    columns = nodes[other]["column"] - nodes[index]["column"]
    rows = nodes[other]["row"] - nodes[index]["row"]
    along_x, along_y = EAST if columns > 0 else WEST, NORTH if rows > 0 else SOUTH
    lead = abs(columns) - abs(rows)
    for _ in range(abs(columns) + abs(rows)):
        index = nodes[index]["links"][along_x if lead > 0 else along_y]
        if index < 0 or (clearance > 0 and nodes[index]["clearance"] < clearance):
            return False
        lead += -2 * abs(rows) if lead > 0 else 2 * abs(columns)
    return index == other


@inlined
def floor_height(nodes: Records, index: int, x: float, y: float) -> float:
    node = nodes[index]
    dx, dy = x - centre(node["column"]), y - centre(node["row"])
    return float(node["height"] + (node["slope_x"] * dx + node["slope_y"] * dy) * _PER_BYTE)


@inlined
def _corner(nodes: Records, index: int, dx: float, dy: float, corner: int) -> tuple[int, float]:
    """One of the four nodes round a point, or -1, and its bilinear weight."""
    in_x, in_y = corner & 1, corner >> 1
    u, v = abs(dx) * _PER_CELL, abs(dy) * _PER_CELL
    other = as_index(nodes[index]["links"][EAST if dx > 0 else WEST] if in_x else index)
    if in_y and other >= 0:
        other = as_index(nodes[other]["links"][NORTH if dy > 0 else SOUTH])
    return int(other), (u if in_x else 1 - u) * (v if in_y else 1 - v)


@inlined
def nearest_wall(nodes: Records, index: int, x: float, y: float) -> tuple[float, float, float]:
    """The distance to it and the direction away from it, which fades midway between two walls."""
    node = nodes[index]
    if node["clearance"] > OPEN_FLOOR:
        return float(node["clearance"]), 0.0, 0.0
    dx, dy = x - centre(node["column"]), y - centre(node["row"])
    distance = away_x = away_y = 0.0
    for corner in range(4):
        other, weight = _corner(nodes, index, dx, dy, corner)
        source = nodes[other if other >= 0 else index]
        normal_x, normal_y = source["away_x"] * _PER_BYTE, source["away_y"] * _PER_BYTE
        distance += weight * source["clearance"]
        if other < 0:  # no node there: carry on this node's own wall
            distance += weight * normal_x * (corner & 1) * math.copysign(CELL, dx)
            distance += weight * normal_y * (corner >> 1) * math.copysign(CELL, dy)
        away_x += weight * normal_x
        away_y += weight * normal_y
    return distance, away_x, away_y


@inlined
def way_on(
    nodes: Records, routes: Records, route: int, index: int, x: float, y: float
) -> tuple[float, float, float]:
    """The route's unit direction at a point, zero at its end, and the distance that remains."""
    node, own = nodes[index], routes[route, index]
    dx, dy = x - centre(node["column"]), y - centre(node["row"])
    way_x, way_y = 1.0 * own["x"], 1.0 * own["y"]
    if node["clearance"] <= OPEN_FLOOR:
        # Near walls the direction changes from cell to cell, and would make people zigzag.
        way_x = way_y = 0.0
        for corner in range(4):
            other, weight = _corner(nodes, index, dx, dy, corner)
            source = routes[route, other if other >= 0 else index]
            if np.float64(source["x"]) * own["x"] + np.float64(source["y"]) * own["y"] > 0:
                way_x += weight * source["x"]
                way_y += weight * source["y"]
    scale = 1 / (math.sqrt(way_x * way_x + way_y * way_y) + 1e-9)
    return way_x * scale, way_y * scale, own["remaining"] - (dx * way_x + dy * way_y) * scale


@inlined
def keep_off_walls(
    nodes: Records, index: int, x: float, y: float, radius: float
) -> tuple[int, float, float]:
    if nodes[index]["clearance"] > radius + CELL:
        return index, x, y
    distance, away_x, away_y = nearest_wall(nodes, index, x, y)
    depth = radius - distance
    if depth <= 0:
        return index, x, y
    return slide(nodes, index, x, y, x + depth * away_x, y + depth * away_y)


@kernel
def locate(
    nodes: Records, zones: Ints, tiles: Ints, tile_starts: Ints, points: Records, within: float
) -> Ints:
    """For each of (m, 3) points the node nearest in height, or -1. Never one beyond a wall."""
    found = np.full(len(points), -1, np.int64)
    for point in range(len(points)):
        x, y, z = points[point, 0], points[point, 1], points[point, 2]
        if not max(abs(x), abs(y)) < 1e7:
            continue
        best, own_column, own_row = np.inf, math.floor(x / CELL), math.floor(y / CELL)
        for row in range(own_row - _SEARCH, own_row + _SEARCH + 1):
            for column in range(own_column - _SEARCH, own_column + _SEARCH + 1):
                dx, dy = x - centre(column), y - centre(row)
                aside = max(abs(dx) - CELL / 2, 0.0) + max(abs(dy) - CELL / 2, 0.0)
                if aside >= best:
                    continue
                index = lowest_node(nodes, tiles, tile_starts, column, row)
                while 0 <= index < len(nodes):
                    node = nodes[index]
                    if node["column"] != column or node["row"] != row:
                        break
                    rise = abs(node["height"] - z)
                    gap = (
                        node["clearance"] + (node["away_x"] * dx + node["away_y"] * dy) / BYTE_SCALE
                    )
                    if (
                        zones[index] >= 0
                        and rise <= within
                        and gap > -0.005
                        and rise + aside < best
                    ):
                        found[point], best = index, rise + aside
                    index += 1
    return found
