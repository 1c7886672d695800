"""A camera that flies or walks: it turns about the eye, and a walker keeps to the floor."""

import math
from dataclasses import replace

import numpy as np

from swarm3d._arrays import Floats

from .._camera import Camera
from .._scenery import Scenery

EYE_HEIGHT = 1.62  # m
WIDE_LENS = math.tan(math.radians(62) / 2)
HIGHEST_STEP = 0.45  # m
DEEPEST_DROP = 1.0  # m; a walker stops at a floor's edge
ELBOW = 0.25  # m kept from a wall
DOWN, UP = np.array([0.0, 0.0, -1.0]), np.array([0.0, 0.0, 1.0])


def from_eye(camera: Camera, eye: Floats) -> Camera:
    return replace(camera, target=tuple(eye - camera.axes[2] * camera.distance))


def turned(camera: Camera, azimuth: float, elevation: float) -> Camera:
    return from_eye(camera.orbited(azimuth, elevation), camera.eye)


def flown(camera: Camera, move: Floats) -> Camera:
    """`move` is metres to the right, along the line of sight and straight up."""
    right, _, back = camera.axes
    return from_eye(camera, camera.eye + move[0] * right - move[1] * back + move[2] * UP)


def walked(camera: Camera, scenery: Scenery, move: Floats) -> Camera:
    """Like `flown`, but level. Against a wall it slides along the way that is still free."""
    right = camera.axes[0]
    step = move[0] * right + move[1] * np.cross(UP, right)
    feet = camera.eye + EYE_HEIGHT * DOWN
    for way in (step, step * [1, 0, 0], step * [0, 1, 0]):
        if (length := float(np.linalg.norm(way))) < 1e-4:
            continue
        knee, head = feet + (HIGHEST_STEP + 0.15) * UP, camera.eye
        walls = (scenery.first_hit(part, way / length, None) for part in (knee, head))
        if any(wall is not None and wall < length + ELBOW for wall in walls):
            continue
        floor = floor_under(scenery, feet + way + HIGHEST_STEP * UP)
        if floor is not None and floor[2] > feet[2] - DEEPEST_DROP:
            return from_eye(camera, floor + EYE_HEIGHT * UP)
    return camera


def standing(camera: Camera, scenery: Scenery, feet: Floats, *, turn: bool) -> Camera:
    """With `turn`, facing the longest view that ends at something."""
    eye = feet + EYE_HEIGHT * UP
    camera = replace(camera, distance=2.0, elevation=6.0, half_height=WIDE_LENS)
    if turn:
        choices = [camera.orbited(azimuth, 0) for azimuth in range(0, 360, 15)]
        views = [scenery.first_hit(eye, -each.axes[2] * [1, 1, 0], None) for each in choices]
        camera = choices[int(np.argmax([view or 6.0 for view in views]))]
    return from_eye(camera, eye)


def floor_under(scenery: Scenery, point: Floats) -> Floats | None:
    drop = scenery.first_hit(point, DOWN, None)
    if drop is None and scenery.grid_height is not None:
        drop = point[2] - scenery.grid_height
    return None if drop is None else point + drop * DOWN
