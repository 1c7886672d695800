"""A building as a line drawing, from the side and from above."""

from dataclasses import dataclass

import numpy as np

from swarm3d._arrays import Floats
from swarm3d.world._geometry import Geometry

MOST_FACES = 200_000  # the largest are looked at
MOST_LINES = 6000  # the longest are drawn
CREASE = 0.9  # faces whose normals agree less than this meet in a line
GRAIN = 4000  # lines that differ by less than this part of the whole are the same


@dataclass(frozen=True, kw_only=True, eq=False)
class Outlines:
    """In metres from the building's lowest corner. Its longer side runs across."""

    size: Floats  # (3,) length, depth, height
    side: Floats  # (n, 2, 2)
    plan: Floats  # (n, 2, 2)
    near: Floats  # (n, 2, 2) the side in full detail, round where the building first rises
    foot: float  # how far along that is


def outlines_of(geometry: Geometry, near_width: float) -> Outlines:
    lines = _creases(geometry) - geometry.bounds[0]
    size = np.ptp(geometry.bounds, axis=0)
    if size[1] > size[0]:  # a quarter turn, so that nothing is mirrored
        lines = np.stack([lines[..., 1], size[0] - lines[..., 0], lines[..., 2]], axis=-1)
        size = size[[1, 0, 2]]
    side = lines[..., ::2]
    # A site's ground may reach far beyond anything by which to judge the scale.
    risen = side[..., 0][side[..., 1] >= min(size[2] / 2, np.median(side[..., 1]) + 1)]
    foot = float(risen.min()) if len(risen) else 0.0
    near = side[side[..., 0].min(axis=1) < foot + near_width]
    return Outlines(
        size=size,
        side=_longest(side, size.max() / GRAIN),
        plan=_longest(lines[..., :2], size.max() / GRAIN),
        near=_longest(near, min(near_width, size.max()) / GRAIN),
        foot=foot,
    )


def _creases(geometry: Geometry) -> Floats:
    """(n, 2, 3) the edges at which a surface ends or folds."""
    a, b, c = (geometry.vertices[geometry.faces[:, k]] for k in range(3))
    normals = np.cross(b - a, c - a)
    areas = np.linalg.norm(normals, axis=1)
    kept = np.argsort(-areas)[:MOST_FACES]
    normals = np.repeat(normals[kept] / np.maximum(areas[kept, None], 1e-300), 3, axis=0)
    ends = np.sort(geometry.faces[kept][:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
    keys = ends[:, 0].astype(np.int64) * len(geometry.vertices) + ends[:, 1]
    _, first, edge, uses = np.unique(
        keys, return_index=True, return_inverse=True, return_counts=True
    )
    folded = np.abs(np.einsum("ek,ek->e", normals, normals[first[edge]])) < CREASE
    drawn = (uses == 1) | (np.bincount(edge, folded) > 0)
    return np.asarray(geometry.vertices[ends[first[drawn] if drawn.any() else first]])


def _longest(lines: Floats, grain: float) -> Floats:
    _, distinct = np.unique(np.rint(lines.reshape(-1, 4) / grain), axis=0, return_index=True)
    lengths = np.linalg.norm(lines[distinct, 1] - lines[distinct, 0], axis=1)
    order = np.argsort(-lengths)[: min(MOST_LINES, np.count_nonzero(lengths))]
    return np.asarray(lines[distinct[order]])
