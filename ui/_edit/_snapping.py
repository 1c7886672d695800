"""Rounds what the pointer gives to the numbers that a person would have typed."""

from collections.abc import Sequence

import numpy as np

from swarm3d._arrays import Floats

from .._explore._touch import Touch
from ._shapes import Shape

GRID = 0.05  # m
END_REACH = 8.0  # logical pixels
SQUARE_WITHIN = 0.06  # across over along


def on_grid(point: Floats, *, axes: int = 2) -> Floats:
    """A floor's height is kept as it is."""
    return np.append((point[:axes] / GRID).round() * GRID, point[axes:])


def snapped(touch: Touch, point: Floats, start: Floats | None, shapes: Sequence[Shape]) -> Floats:
    """To a wall's end near by, or else square to the axes if it nearly is. Shift prevents both."""
    if touch.shifted:
        return on_grid(point)
    ends = np.vstack([np.zeros((0, 3)), *(s.points for s in shapes if s.look == "wall")])
    ends = ends[np.abs(ends[:, 2] - point[2]) < 1.0]
    if (misses := touch.misses(ends)).min(initial=np.inf) <= END_REACH:
        return np.array(ends[misses.argmin()])
    point = on_grid(point)
    if start is not None:
        spans = np.abs(point - start)[:2]
        if spans.min() < SQUARE_WITHIN * spans.max():
            point[spans.argmin()] = start[spans.argmin()]
    return point
