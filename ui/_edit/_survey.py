"""Finds the shapes in a scenario's tables, and the one under the pointer."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from pydantic import ValidationError

from swarm3d._arrays import Floats
from swarm3d.scenario._scenery import Goal, Wall

from .._explore._touch import Touch, shown
from .._view import Shot
from ._draft import Key
from ._shapes import Ball, Box, Fence, Shape

EDGE_REACH = 5.0  # logical pixels
_LOOKS = {
    "exits": "exit",
    "goals": "goal",
    "obstacles": "obstacle",
    "walls": "wall",
    "doors": "door",
    "areas": "area",
    "lines": "line",
}
_KINDS = {"pedestrian": "people", "drone": "drones", "ground_robot": "rovers"}


def shapes_in(data: Mapping[str, Any]) -> list[Shape]:
    """An entry whose place is not valid has none."""
    found = []
    for section in (*_LOOKS, "groups"):
        entries = data.get(section)
        for index, table in enumerate(entries if isinstance(entries, list) else []):
            try:
                shape = shape_of((section, index), table)
            except (AttributeError, KeyError, TypeError, ValueError, ValidationError):
                continue
            found += [shape] if shape is not None else []
    return found


def shape_of(key: Key, table: Mapping[str, Any]) -> Shape | None:
    look = _LOOKS.get(str(key[0])) or _KINDS[table.get("kind", "pedestrian")]
    known: dict[str, Any] = {"key": key, "look": look, "name": str(table.get("name", ""))}
    flat = look in ("people", "rovers", "area")
    for field in ("box", "region"):
        if isinstance(table.get(field), list):
            box = np.sort(_points(table[field]).reshape(2, 3), axis=0)
            return Box(**known, field=field, points=box, flat=flat)
    if look == "wall":
        wall = Wall.model_validate(table)
        size: dict[str, Any] = {"height": wall.height, "thickness": wall.thickness}
        return Fence(**known, field="points", points=_points(wall.points), **size)
    if look == "line":
        return Fence(**known, field="points", points=_points(table["points"]).reshape(2, 3))
    if "position" in table:
        radius = abs(float(table.get("radius", Goal.model_fields["radius"].default)))
        return Ball(**known, field="position", points=_points([table["position"]]), radius=radius)
    if isinstance(table.get("positions"), list):
        return Shape(**known, field="positions", points=_points(table["positions"]), flat=True)
    return None


def _points(values: Any) -> Floats:
    points = np.array(values, float)
    if points.ndim != 2 or points.shape[1] != 3 or not np.abs(points).max() <= 1e9:
        raise ValueError("not a list of points")
    return points


def is_shown(shot: Shot, shape: Shape) -> bool:
    """A storey shows what starts in it, or passes through the height of its cut."""
    low, high = shape.points[:, 2].min(), shape.points[:, 2].max()
    cut = shot.view.cut
    through = cut is not None and low <= cut <= high
    return bool(through or shown(shot, np.array([min(low + 0.2, high)]))[0])


def shape_at(touch: Touch, shapes: Sequence[Shape]) -> Shape | None:
    """The smallest, so that a region does not hide what stands in it."""
    hit = [shape for shape in shapes if is_shown(touch.shot, shape) and _is_hit(touch, shape)]
    return min(hit, key=lambda shape: (shape.flat, _footprint(shape)), default=None)


def _footprint(shape: Shape) -> float:
    blocks = shape.blocks
    return float(np.abs(np.cross(blocks[:, 4] - blocks[:, 0], blocks[:, 2] - blocks[:, 0])).sum())


def _is_hit(touch: Touch, shape: Shape) -> bool:
    a, b, c = (shape.triangles - touch.eye).transpose(1, 0, 2)
    weights = np.array([np.cross(b, c), np.cross(c, a), np.cross(a, b)]) @ touch.ray
    total = weights.sum(axis=0)
    pierced = (weights * total >= 0).all(axis=0) & (total != 0)
    depths = np.einsum("ij,ij->i", a, np.cross(b, c))[pierced] / total[pierced]
    if touch.shot.view.cut is not None and not isinstance(shape, Ball):
        depths = depths[touch.eye[2] + depths * touch.ray[2] <= touch.shot.view.cut + 1.0]
    if isinstance(shape, Fence) and not len(depths):  # too thin to hit from above or afar
        pixels, far = touch.shot.project(shape.points - touch.shot.scenery.centre)
        starts, spans = pixels[:-1], np.diff(pixels, axis=0)
        along = ((touch.pixel - starts) * spans).sum(axis=1) / (spans**2).sum(axis=1).clip(1)
        along = along.clip(0, 1)
        misses = np.linalg.norm(starts + along[:, None] * spans - touch.pixel, axis=1)
        depths = (far[:-1] + along * np.diff(far))[misses <= EDGE_REACH * touch.shot.scale]
    return bool(((depths > 0) & ~touch.hides(depths, 0.5)).any())
