"""Listing who is near whom, from a grid of cells as wide as the reach.

The walkers are put in the cells' order. Those of three cells in a row then lie side by side, and
are tested a pack at a time.
"""

from typing import NamedTuple

import numpy as np

from swarm3d._arrays import Floats, Ints, Records
from swarm3d._jit import as_index, inlined, kernel, parallel, prange, routine
from swarm3d._simd import WIDTH, append, bits, load, places, prefetch
from swarm3d.models._walkers import BODY, OTHER_STOREY, chunk_range, chunks, show_body

_CELLS_EACH = 8  # for each walker, at most
_FIRST_WIDTH = 32


class _Grid(NamedTuple):
    """It repeats along each axis, so a vast site takes no more cells than a compact one."""

    order: Ints  # the walkers that are inside, by cell
    starts: Ints  # of each cell, in that order
    cells: Ints  # (n, 4): column, row, layer, and the other layer in reach or -1
    points: Floats  # (4, n + a pack): x, y, z, and the distance to a wall
    columns: int
    rows: int


class Listing:
    """The tables of a `CrowdScene`, whose memory is used again at each listing."""

    def __init__(self, walkers: Records) -> None:
        room = len(walkers) + WIDTH
        self._spare, self.bodies = walkers.copy(), np.zeros(room, BODY)
        self.neighbours = np.zeros((room, _FIRST_WIDTH), np.uint32)
        self.counts, self.seen = np.zeros((2, room), np.int32)

    def renew(self, walkers: Records, radius: float) -> Records:
        """Returns those who are inside, in a new order. The old array is kept as a spare."""
        grid = _sort_into_cells(walkers, radius)
        count = len(grid.order)
        listed = (
            self._spare[:count] if count <= len(self._spare) else np.empty(count, walkers.dtype)
        )
        self._spare, self.counts[count:], self.seen[count:] = walkers, 0, 0
        while True:
            width = _list(
                walkers, listed, self.bodies, self.neighbours, self.counts, self.seen, *grid, radius
            )
            if width <= self.neighbours.shape[1]:
                return listed
            self.neighbours = np.zeros((len(self.counts), width + width // 4), np.uint32)


@kernel
def _sort_into_cells(walkers: Records, radius: float) -> _Grid:
    inside, found = np.empty(len(walkers), np.int32), np.empty((len(walkers), 4), np.float32)
    count, low_x, low_y, low_z, high_x, high_y, high_z = 0, 1e9, 1e9, 1e9, -1e9, -1e9, -1e9
    for i in range(len(walkers)):
        me = walkers[i]
        if me["exit"] < 0:
            x, y, z = float(np.float32(me["x"])), float(np.float32(me["y"])), me["z"]
            if not abs(x) + abs(y) + abs(z) < 1e6:  # the run stops when it is next looked at
                x = y = z = 0.0
            inside[count], found[count, 3] = i, me["wall"]
            found[count, 0], found[count, 1], found[count, 2] = x, y, z
            low_x, low_y, low_z = min(low_x, x), min(low_y, y), min(low_z, z)
            high_x, high_y, high_z = max(high_x, x), max(high_y, y), max(high_z, z)
            count += 1
    # A layer is twice as thick, so that only one other can be in reach.
    scale = 1 / radius
    columns, rows = int(max(high_x - low_x, 0) * scale) + 3, int(max(high_y - low_y, 0) * scale) + 3
    top = int(max(high_z - low_z, 0) * scale / 2)
    layers, wraps = top + 1, False
    while columns * rows * layers > max(_CELLS_EACH * count, 4096):
        wraps = True
        if layers > max(columns, rows):
            layers //= 2
        elif columns > rows:
            columns //= 2
        else:
            rows //= 2
    starts = np.zeros(columns * rows * layers + 2, np.int32)
    keys, unsorted = np.empty(count, np.int32), np.empty((count, 4), np.int32)
    for k in range(count):
        column, row = int((found[k, 0] - low_x) * scale) + 1, int((found[k, 1] - low_y) * scale) + 1
        half = int((found[k, 2] - low_z) * scale)
        layer, other = half >> 1, (half >> 1) + 2 * (half & 1) - 1
        other = other if other <= top else -1
        if wraps:
            column, row, layer = column % columns, row % rows, layer % layers
            other = other % layers if other >= 0 else -1
        unsorted[k, 0], unsorted[k, 1], unsorted[k, 2], unsorted[k, 3] = column, row, layer, other
        keys[k] = (layer * rows + row) * columns + column
        starts[keys[k] + 2] += 1
    for cell in range(2, len(starts)):
        starts[cell] += starts[cell - 1]
    order, cells = np.empty(count, np.int32), np.empty((count, 4), np.int32)
    points = np.zeros((4, count + WIDTH), np.float32)
    for k in range(count):
        i = starts[keys[k] + 1]
        order[i], starts[keys[k] + 1] = inside[k], i + 1
        for axis in range(4):
            cells[i, axis], points[axis, i] = unsorted[k, axis], found[k, axis]
    return _Grid(order, starts, cells, points, columns, rows)


@inlined
def _scan(
    points: Floats, i: int, start: int, end: int, radius: float, neighbours: Ints, count: int
) -> tuple[int, int]:
    """Add those in reach. Returns the new count, and not zero if a wall could hide any of them."""
    stride, width, doubts = points.shape[1], neighbours.shape[1], 0
    for first in range(start, end, WIDTH):
        dx, dy = load(points, first) - points[0, i], load(points, stride + first) - points[1, i]
        dz = load(points, 2 * stride + first) - points[2, i]
        in_plan, clear = dx * dx + dy * dy, load(points, 3 * stride + first) + points[3, i]
        others = (places() < end - first) & ~(places() == i - first)
        near = others & (in_plan + dz * dz <= radius * radius)
        doubts |= bits(near & ((in_plan > clear * clear) | (abs(dz) > OTHER_STOREY)))
        count += append(neighbours, i * width + min(count, width - WIDTH), first, near)
    return count, doubts


@inlined
def _around(grid: _Grid, i: int, radius: float, neighbours: Ints) -> tuple[int, int]:
    column, count, doubts = as_index(grid.cells[i, 0]), 0, 0
    west, east = max(column - 1, 0), min(column + 2, grid.columns)
    for side in range(2 if grid.cells[i, 3] >= 0 else 1):
        for step in range(-1, 2):
            row = grid.cells[i, 1] + step
            row += grid.rows * (as_index(row < 0) - as_index(row == grid.rows))
            line = (grid.cells[i, 2 + side] * grid.rows + row) * grid.columns
            start, end = grid.starts[line + west], grid.starts[line + east]
            count, more = _scan(grid.points, i, start, end, radius, neighbours, count)
            doubts |= more
            if east - west < 3:  # where the grid repeats
                cell = line + grid.columns - 1 - column
                start, end = grid.starts[cell], grid.starts[cell + 1]
                count, more = _scan(grid.points, i, start, end, radius, neighbours, count)
                doubts |= more
    return count, doubts


@routine
def _list_chunk(
    old: Records,
    walkers: Records,
    bodies: Records,
    neighbours: Ints,
    counts: Ints,
    seen: Ints,
    grid: _Grid,
    radius: float,
    chunk: int,
) -> int:
    start, end = chunk_range(chunk, len(walkers))
    widest = 0
    for i in range(start, end):
        prefetch(old, grid.order[min(i + WIDTH, len(walkers) - 1)])
        walkers[i] = old[grid.order[i]]
        walkers[i]["drift_x"] = walkers[i]["drift_y"] = 0.0
        show_body(walkers, bodies, i)
        count, doubts = _around(grid, i, radius, neighbours)
        counts[i], seen[i], widest = count, -1 if doubts else count, max(widest, count + WIDTH)
    return widest


@parallel
def _list(
    old: Records,
    walkers: Records,
    bodies: Records,
    neighbours: Ints,
    counts: Ints,
    seen: Ints,
    order: Ints,
    starts: Ints,
    cells: Ints,
    points: Floats,
    columns: int,
    rows: int,
    radius: float,
) -> int:
    """Returns the width that `neighbours` needs. If it is narrower, the lists are not whole."""
    width = 0
    for chunk in prange(chunks(len(walkers))):
        # numba cannot hand a tuple of arrays to its threads, so each makes its own.
        grid = _Grid(order, starts, cells, points, columns, rows)
        needed = _list_chunk(
            old, walkers, bodies, neighbours, counts, seen, grid, radius, as_index(chunk)
        )
        width = max(width, needed)
    return width
