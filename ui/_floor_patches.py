"""Parts of the walkable surface, and arrows along its routes, as quadrilaterals to draw."""

from typing import NamedTuple

import numpy as np

from swarm3d._arrays import Flags, Floats, Ints, Records
from swarm3d.world._grid import BYTE_SCALE, CELL, EAST
from swarm3d.world._surface import Surface

MOST_FINE, MOST_ROUGH = 250_000, 15_000
LEVEL = 0.03  # m of height that one patch may span
LIFT = 0.02  # m above the floor
ARROW_SPACING = 10  # cells
DART = np.array([[0.3, 0.0], [-0.22, 0.17], [-0.08, 0.0], [-0.22, -0.17]])  # m ahead and aside


class Patches(NamedTuple):
    """(n, 4, 3) float32 corners, about the scenery's centre."""

    fine: Floats
    rough: Floats  # few enough to draw while the camera moves


def patches(surface: Surface, chosen: Flags, centre: Floats) -> Patches:
    nodes, indices = surface.nodes, np.flatnonzero(chosen)
    # A patch is level, so on a ramp it lies at the cell's highest corner.
    slope = sum(np.abs(nodes[name][indices], dtype=np.float32) for name in ("slope_x", "slope_y"))
    heights = nodes["height"][indices] + slope * (CELL / 2 / BYTE_SCALE)
    level = np.round(heights / LEVEL).astype(np.int32)
    row, column = nodes["row"][indices], nodes["column"][indices]
    order = np.argsort((level.astype(np.int64) << 40) + (row.astype(np.int64) << 20) + column)
    indices, level, row, column = indices[order], level[order], row[order], column[order]
    # A run goes east along one row, as far as one can walk on the level.
    joined = (nodes["links"][indices[:-1], EAST] == indices[1:]) & (np.diff(level) == 0)
    first, last = _stretches(joined, len(indices))
    runs = np.column_stack([level[first], column[first], column[last] + 1, row[first]])

    def at_most(count: int) -> Floats:
        stride = 1
        while len(boxes := _stacked(runs, stride)) > count:
            stride = int(np.ceil(stride * len(boxes) / count))
        height, west, east, south, north = boxes.T
        x, y = np.array([west, east, east, west]).T, np.array([south, south, north, north]).T
        z = np.broadcast_to(((height + 0.5) * LEVEL + LIFT)[:, None], x.shape)
        corners = np.stack([x * CELL, y * CELL, z], axis=2) + (surface.origin - centre)
        return np.asarray(corners, np.float32)

    return Patches(at_most(MOST_FINE), at_most(MOST_ROUGH))


def _stretches(joined: Flags, count: int) -> tuple[Ints, Ints]:
    """The first and last of each stretch, given whether each item is joined to the next."""
    breaks = np.flatnonzero(~joined)
    return np.append(0, breaks + 1)[:count], np.append(breaks, count - 1)[:count]


def _stacked(runs: Ints, stride: int) -> Ints:
    """Runs that are alike in rows that follow make one box. Only every stride-th row is read."""
    runs = runs[runs[:, 3] % stride == 0]
    runs = runs[np.lexsort(runs.T[::-1])]
    first, last = _stretches((np.diff(runs, axis=0) == [0, 0, 0, stride]).all(axis=1), len(runs))
    boxes = np.column_stack([runs[first], runs[last, 3] + stride])
    boxes[:, 3:] -= stride // 2
    return boxes


def arrows(surface: Surface, chosen: Flags, route: Records, centre: Floats) -> Patches:
    indices = np.flatnonzero(chosen & ((route["x"] != 0) | (route["y"] != 0)))

    def at_most(count: int, among: Ints) -> Ints:
        spacing = ARROW_SPACING
        while len(picked := _one_a_square(surface.nodes[among], spacing)) > count:
            spacing *= 2
        return among[picked]

    fine = at_most(MOST_FINE, indices)
    rough = at_most(MOST_ROUGH, fine)
    return Patches(*(_darts(surface, picked, route, centre) for picked in (fine, rough)))


def _one_a_square(nodes: Records, side: int) -> Ints:
    """On each floor, the node nearest the middle; by a wall, the roomiest, as in an aisle."""
    (column, across), (row, along) = divmod(nodes["column"], side), divmod(nodes["row"], side)
    off_middle = (np.abs(across - side // 2) + np.abs(along - side // 2)) * 40 // side
    cramped = ((0.4 - nodes["clearance"]).clip(0) * 500).astype(np.int64)
    storey = (nodes["height"] / 1.4).astype(np.int64)
    square = (storey << 36) + (row.astype(np.int64) << 18) + column
    order = np.argsort((square << 8) + off_middle + cramped)
    return order[np.flatnonzero(np.diff(square[order], prepend=-1))]


def _darts(surface: Surface, indices: Ints, route: Records, centre: Floats) -> Floats:
    nodes = surface.nodes[indices]
    ahead = np.column_stack([route["x"][indices], route["y"][indices]]).astype(float)
    ahead /= np.linalg.norm(ahead, axis=1, keepdims=True)
    plan = DART[:, :1] * ahead[:, None] + DART[:, 1:] * (ahead[:, None, ::-1] * [-1, 1])
    grade = np.column_stack([nodes["grade_x"], nodes["grade_y"]]) / BYTE_SCALE
    # On a stair it lies along the slope, clear of the treads.
    lift = 2 * LIFT + 0.25 * np.linalg.norm(grade, axis=1, keepdims=True)
    rise = np.einsum("nkj,nj->nk", plan, grade) + lift
    corners = (surface.points(indices) - centre)[:, None] + np.dstack([plan, rise])
    return np.asarray(corners, np.float32)
