"""A coarse sample of the walkable surface, for fields that change with the crowd.

Its points are the nodes in every fourth row and column. A narrow passage may hold none, so it can
only refine what the full surface says.
"""

from typing import NamedTuple

import numpy as np

from swarm3d._arrays import Ints, Records
from swarm3d._jit import as_index, inlined, kernel
from swarm3d.world._grid import CELL, EAST, NORTH, SOUTH, WEST

_EVERY = 4  # cells
SPACING = _EVERY * CELL
_LEAST_CLEARANCE = 0.12  # m: nobody stands nearer a wall, which would look like a free lane
_OPEN = 0.75  # m from a wall: all four points round such a node are there
NOWHERE = 0


class Lattice(NamedTuple):
    """Point NOWHERE stands for any that is beyond a wall. It has no node."""

    node_of: Ints  # (points,)
    links: Ints  # (points, 4): the next point in each direction
    patches: Ints  # (patches, 4): the points round some nodes
    patch_of: Ints  # (nodes,): 16 times its patch, and its column and row in that


@inlined
def _go(nodes: Records, index: int, direction: int, cells: int) -> int:
    for _ in range(cells):
        if index >= 0:
            index = as_index(nodes[index]["links"][direction])
    return index


@inlined
def _corner(nodes: Records, point_of: Ints, index: int, corner: int) -> int:
    east, north = nodes[index]["column"] % _EVERY, nodes[index]["row"] % _EVERY
    along_x, columns = (EAST, _EVERY - east) if corner & 1 else (WEST, east)
    along_y, rows = (NORTH, _EVERY - north) if corner & 2 else (SOUTH, north)
    end = _go(nodes, _go(nodes, index, along_x, columns), along_y, rows)
    if end < 0:
        end = _go(nodes, _go(nodes, index, along_y, rows), along_x, columns)
    return as_index(point_of[end] if end >= 0 else NOWHERE)


@kernel
def _find_patches(nodes: Records, point_of: Ints) -> tuple[Ints, Ints]:
    patches = np.empty((len(nodes), 4), np.uint32)  # only the pages that are used take memory
    patch_of, count = np.empty(len(nodes), np.uint32), 0
    for index in range(len(nodes)):
        node = nodes[index]
        east, north = node["column"] % _EVERY, node["row"] % _EVERY
        before = node["links"][WEST if east else SOUTH] if east or north else -1
        patch = as_index(patch_of[before]) // _EVERY**2 if 0 <= before < index else -1
        if patch < 0 or min(node["clearance"], nodes[before]["clearance"]) < _OPEN:
            same = patch >= 0
            for corner in range(4):
                patches[count, corner] = _corner(nodes, point_of, index, corner)
                same = same and patches[count, corner] == patches[patch, corner]
            if not same:
                patch, count = count, count + 1
        patch_of[index] = (patch * _EVERY + east) * _EVERY + north
    return patches[:count].copy(), patch_of


def sample_surface(nodes: Records) -> Lattice:
    # numpy asks for huge pages and numba does not, and these are read all over.
    return Lattice(*(table.copy() for table in _sample(nodes)))


@kernel
def _sample(nodes: Records) -> Lattice:
    point_of, count = np.zeros(len(nodes), np.uint32), 1
    for index in range(len(nodes)):
        node = nodes[index]
        on_lattice = node["column"] % _EVERY == 0 and node["row"] % _EVERY == 0
        if on_lattice and node["clearance"] >= _LEAST_CLEARANCE:
            point_of[index], count = count, count + 1
    node_of, links = np.zeros(count, np.uint32), np.zeros((count, 4), np.uint32)
    for index in range(len(nodes)):
        point = point_of[index]
        if point != NOWHERE:
            node_of[point] = index
            for direction in range(4):
                end = _go(nodes, index, direction, _EVERY)
                links[point, direction] = point_of[end] if end >= 0 else NOWHERE
    return Lattice(node_of, links, *_find_patches(nodes, point_of))


@inlined
def points_round(lattice: Lattice, index: int) -> tuple[int, tuple[float, float, float, float]]:
    """A node's patch, and the weight of each of its points; zero for NOWHERE."""
    entry = as_index(lattice.patch_of[index])
    patch, east, north = entry // _EVERY**2, entry // _EVERY % _EVERY, entry % _EVERY
    # The 0.1 leaves a far point some weight, for when the near ones are missing.
    to_east, to_west = east + 0.1, _EVERY + 0.1 - east
    to_north, to_south = north + 0.1, _EVERY + 0.1 - north
    a = to_west * to_south * (lattice.patches[patch, 0] != NOWHERE)
    b = to_east * to_south * (lattice.patches[patch, 1] != NOWHERE)
    c = to_west * to_north * (lattice.patches[patch, 2] != NOWHERE)
    d = to_east * to_north * (lattice.patches[patch, 3] != NOWHERE)
    scale = 1 / (a + b + c + d + 1e-9)
    return patch, (a * scale, b * scale, c * scale, d * scale)
