"""Rounds what the pointer gives to the numbers that a person would have typed."""

from collections.abc import Sequence

import numpy as np

from swarm3d._arrays import Floats

from .._explore._on_foot import DOWN
from .._explore._touch import Touch
from .._scenery import Scenery
from .._view import Shot
from ._shapes import Shape

GRID = 0.05  # m
END_REACH = 8.0  # logical pixels
SIGHT_HEIGHTS = (1.5, 2.3)  # m: above furniture, and above a doorway too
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


def room_round(scenery: Scenery, point: Floats) -> Floats:
    """(2, 2) lowest and highest x and y that can be reached straight from a point of the floor."""
    eyes = [point + np.array([0, 0, height]) - scenery.centre for height in SIGHT_HEIGHTS]
    ways = np.vstack([-np.eye(3)[:2], np.eye(3)[:2]])
    clear = [min(scenery.first_hit(eye, way, None) or 1e6 for eye in eyes) for way in ways]
    return np.asarray(point[:2] + np.floor(np.reshape(clear, (2, 2)) / GRID) * [[-GRID], [GRID]])


def chief_floor(shot: Shot, start: Floats, end: Floats) -> float:
    """The commonest height of the floor in a rectangle, whose corner may lie on a desk."""
    scenery, cut = shot.scenery, shot.view.cut
    top = min(start[2] + SIGHT_HEIGHTS[0], np.inf if cut is None else cut)
    shares = np.linspace(0.13, 0.87, 4)
    points = [start + (end - start) * [u, v, 0] for u in shares for v in shares]
    eyes = (np.append(point[:2], top) - scenery.centre for point in points)
    drops = (scenery.first_hit(eye, DOWN, None) for eye in eyes)
    heights = [top - drop for drop in drops if drop is not None and drop < 2 * SIGHT_HEIGHTS[0]]
    levels, counts = np.unique(np.round(heights, 2), return_counts=True)
    # On a ramp or a stand no height is common, and the corner is as good as any.
    return float(levels[counts.argmax()] if 3 * counts.max(initial=0) > len(points) else start[2])
