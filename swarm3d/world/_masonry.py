"""The triangles of the walls and obstacles that a scenario adds to its world."""

import itertools
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from swarm3d._arrays import Floats

_CORNERS = np.array(list(itertools.product((0, 1), repeat=3)))
_SIDES = np.array(
    [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
)
_FACES = _SIDES[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
EDGES = np.array([(a, a | bit) for a in range(8) for bit in (1, 2, 4) if not a & bit])


def box_corners(box: ArrayLike) -> Floats:
    """(8, 3) of a (2, 3) box."""
    return np.asarray(np.asarray(box, float)[_CORNERS, [0, 1, 2]])


def wall_corners(points: Sequence[ArrayLike], height: float, thickness: float) -> Floats:
    """(k, 8, 3) for each stretch. Where two meet they overlap, so the corner has no notch."""
    feet = np.array(points, float)
    starts, ends = feet[:-1], feet[1:]
    along = (ends - starts) * [1, 1, 0]
    along *= thickness / 2 / np.maximum(np.linalg.norm(along, axis=1, keepdims=True), 1e-9)
    across = along[:, [1, 0, 2]] * [-1, 1, 0]
    starts, ends = starts.copy(), ends.copy()
    starts[1:] -= along[1:]
    ends[:-1] += along[:-1]
    far, left, top = _CORNERS.T[:, None, :, None]
    feet = np.where(far, ends[:, None], starts[:, None]) + (2 * left - 1) * across[:, None]
    return np.asarray(feet + top * [0, 0, height])


def block_triangles(corners: Floats) -> Floats:
    """(12 k, 3, 3) for (k, 8, 3) corners."""
    return corners.reshape(-1, 8, 3)[:, _FACES].reshape(-1, 3, 3)
