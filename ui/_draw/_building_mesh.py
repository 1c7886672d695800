"""A building's buffers, and which of its faces and edges a view is to draw."""

from collections.abc import Hashable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from vispy import gloo

from swarm3d._arrays import Flags, Floats, Ints

from .._scenery import Scenery
from .._view import Shot

GROUND_DEPTH = 0.8  # m from the lowest point that keep their colours under a glass building
BATCH = 25_000  # faces that software OpenGL draws without holding the window up
STRAY = 0.25  # of its distance from the building that the eye moves before faces are chosen anew


class Picked(NamedTuple):
    indices: Any  # an index buffer, or None for nothing
    size: int


class Choice(NamedTuple):
    ground: Picked
    faces: list[Picked]
    edges: Picked


class BuildingMesh:
    def __init__(self, scenery: Scenery) -> None:
        self._scenery = scenery
        self.faces = {
            "a_position": gloo.VertexBuffer(scenery.triangles.reshape(-1, 3)),
            "a_normal": gloo.VertexBuffer(scenery.normals.repeat(3, axis=0)),
            "a_colour": gloo.VertexBuffer(scenery.colours.repeat(3, axis=0)),
        }
        self.edges = {"a_position": gloo.VertexBuffer(scenery.edges.reshape(-1, 3))}
        self._heights = _heights(scenery.triangles), _heights(scenery.edges)
        self._on_ground = self._heights[0][1] < scenery.bounds[0, 2] + GROUND_DEPTH
        self._whole: tuple[Hashable, Choice] | None = None
        self._sketch: tuple[Hashable, Floats, Choice] | None = None

    def whole(self, shot: Shot) -> Choice:
        """All between the floor and the cut, in batches."""
        if self._whole is None or self._whole[0] != (shot.floor, shot.cut):
            faces, edges = self._in_slice(shot)
            shown = np.flatnonzero(faces)
            batches = [_pick(shown[k : k + BATCH], 3) for k in range(0, len(shown), BATCH)]
            ground = _pick(shown[self._on_ground[shown]], 3)
            self._whole = (
                (shot.floor, shot.cut),
                Choice(ground, batches, _pick(np.flatnonzero(edges), 2)),
            )
        return self._whole[1]

    def sketch(self, shot: Shot, amount: int) -> Choice:
        """At most this many faces, and fewer edges: those that look largest."""
        scenery, eye, glass = self._scenery, shot.view.camera.eye, shot.view.see_through
        wanted = (shot.floor, shot.cut, glass, amount)
        if self._sketch is not None and self._sketch[0] == wanted:
            away = float(np.linalg.norm(eye - eye.clip(*scenery.bounds)))
            if np.linalg.norm(eye - self._sketch[1]) < STRAY * max(away, 20.0):
                return self._sketch[2]
        faces, edges = self._in_slice(shot)
        ground, level = _pick(np.zeros(0, int), 3), np.abs(scenery.normals[:, 2]) > 0.5
        if glass:  # its walls are all but invisible, and would take most of the time
            # One side of each slab, whichever way the file winds them: the other costs as much.
            up = level & (scenery.normals[:, 2] > 0)
            level = max(up, level & ~up, key=lambda side: self._areas[side].sum())
            wide = faces & level & self._on_ground
            ground = _pick(_largest(wide, self._areas, scenery.middles, eye, amount // 20), 3)
            faces &= level & ~self._on_ground
        chosen = _largest(faces, self._areas, scenery.middles, eye, amount // (1 + 3 * glass))
        lines = _largest(edges & glass, *self._edge_sizes, eye, amount // 2)
        self._sketch = wanted, eye, Choice(ground, [_pick(chosen, 3)], _pick(lines, 2))
        return self._sketch[2]

    @cached_property
    def _areas(self) -> Floats:
        a, b, c = self._scenery.triangles.transpose(1, 0, 2)
        return np.asarray(np.linalg.norm(np.cross(b - a, c - a), axis=1))

    @cached_property
    def _edge_sizes(self) -> tuple[Floats, Floats]:
        start, end = self._scenery.edges.transpose(1, 0, 2)
        return ((end - start) ** 2).sum(axis=1), (start + end) / 2

    def _in_slice(self, shot: Shot) -> list[Flags]:
        return [(low <= shot.cut) & (high >= shot.floor) for low, high in self._heights]


def _heights(shapes: Floats) -> tuple[Floats, Floats]:
    heights = np.ascontiguousarray(shapes[..., 2].T)
    return heights.min(axis=0), heights.max(axis=0)


def _largest(among: Flags, areas: Floats, middles: Floats, eye: Floats, most: int) -> Ints:
    if among.sum() <= most:
        return np.flatnonzero(among)
    offsets = middles - eye.astype(np.float32)
    looks = among * areas / (np.einsum("ij,ij->i", offsets, offsets) + 1)
    # In the file's order, which decides between faces that lie in one plane.
    return np.flatnonzero(among & (looks >= np.partition(looks, -most)[-most]))


def _pick(shapes: Ints, corners: int) -> Picked:
    indices = (corners * shapes.astype(np.uint32))[:, None] + np.arange(corners, dtype=np.uint32)
    return Picked(gloo.IndexBuffer(indices.ravel()) if len(shapes) else None, len(shapes))
