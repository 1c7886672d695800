"""Where a level plane cuts a building: the lines, and the insides of the walls between them."""

import numpy as np
import shapely

from swarm3d._arrays import Floats

THICKEST = 0.9  # m: an outline that is wider on average is a room, not a wall
GRAIN = 0.001  # m within which two ends meet


def section_lines(triangles: Floats, height: float) -> Floats:
    """(n, 2, 3) ends."""
    above = triangles[..., 2] > height
    crossed = (above[:, 0] != above[:, 1]) | (above[:, 0] != above[:, 2])
    corners, above = triangles[crossed].astype(float), above[crossed]
    sides = above != np.roll(above, -1, axis=1)
    start, end = corners[sides], np.roll(corners, -1, axis=1)[sides]
    share = (height - start[:, 2:]) / (end[:, 2:] - start[:, 2:])
    return np.asarray(start + share * (end - start)).reshape(-1, 2, 3)


def section_fill(lines: Floats) -> Floats:
    """(n, 3, 3) triangles. Faces have no inside, so a wall is known by being thin."""
    plan = lines[np.linalg.norm(lines[:, 0] - lines[:, 1], axis=1) > 2 * GRAIN, :, :2]
    if not len(plan):
        return np.zeros((0, 3, 3))
    try:
        joined = shapely.union_all(shapely.linestrings(plan), grid_size=GRAIN)
        shapes = shapely.get_parts(shapely.polygonize([joined]))
        walls = shapes[shapely.area(shapes) < THICKEST / 2 * shapely.length(shapes)]
        # A cupboard of a room is thin by that measure too, but a body fits in it.
        walls = walls[shapely.is_empty(shapely.buffer(walls, -THICKEST / 2, quad_segs=1))]
        pieces = shapely.get_parts(shapely.constrained_delaunay_triangles(walls))
    except shapely.errors.GEOSException:  # the lines alone still show the walls
        return np.zeros((0, 3, 3))
    corners = shapely.get_coordinates(pieces).reshape(-1, 4, 2)[:, :3]
    return np.dstack([corners, np.full(corners.shape[:2], lines[0, 0, 2])])
