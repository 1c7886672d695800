"""The things in a scenario that have a place, as shapes that can be drawn, moved and resized."""

import itertools
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from swarm3d._arrays import Floats
from swarm3d.world._masonry import EDGES, block_triangles, box_corners, wall_corners

from ._draft import Key

LEAST_SIDE = 0.1  # m
LINE_HEIGHT, LINE_THICKNESS = 0.25, 0.04  # m, as drawn
_TURN = np.linspace(0, 2 * np.pi, 33)
_RING = np.column_stack([np.cos(_TURN), np.sin(_TURN), np.zeros(33)])


@dataclass(frozen=True, kw_only=True, eq=False)
class Shape:
    """In the user's coordinates. As it stands it is a cloud of points, which can only be moved."""

    key: Key
    field: str  # the key that holds its points
    look: str  # a tool's name
    name: str
    points: Floats  # (k, 3)
    flat: bool = False  # drawn as the floor that it covers

    @property
    def blocks(self) -> Floats:
        """(k, 8, 3) the corners of its body."""
        low, high = self.points.min(axis=0), self.points.max(axis=0)
        return box_corners([low - [0.3, 0.3, -0.03], high + np.array([0.3, 0.3, 0.04])])[None]

    @property
    def triangles(self) -> Floats:
        return block_triangles(self.blocks)

    @property
    def edges(self) -> Floats:
        """(e, 2, 3)"""
        return self.blocks[:, EDGES].reshape(-1, 2, 3)

    @property
    def middle(self) -> Floats:
        return np.asarray((self.blocks.min(axis=(0, 1)) + self.blocks.max(axis=(0, 1))) / 2)

    @property
    def handles(self) -> Floats:
        return np.zeros((0, 3))

    def is_upright(self, handle: int) -> bool:
        """Whether the handle moves up and down."""
        return False

    def moved(self, by: Floats) -> "Shape":
        return replace(self, points=self.points + by)

    def reshaped(self, handle: int, to: Floats) -> "Shape":
        return self

    def keys(self) -> dict[str, Any]:
        return {self.field: tidy(self.points)}

    def size(self) -> str:
        return f"{len(self.points):,} points"


@dataclass(frozen=True, kw_only=True, eq=False)
class Box(Shape):
    """Its handles are four corners, the middles of the four sides, and the top."""

    @property
    def blocks(self) -> Floats:
        low, high = self.points.copy()
        if self.flat and high[2] - low[2] < 2.0:
            high[2] = min(high[2], low[2] + 0.13)  # just over the floor, for a box that we made
        return box_corners([low, high])[None]

    @property
    def handles(self) -> Floats:
        low, high = self.points
        shares = np.array([(*share, 0.0) for share in _ROUND] + [(0.5, 0.5, 1.0)])
        return np.asarray(low + shares * (high - low))

    def is_upright(self, handle: int) -> bool:
        return handle == len(_ROUND)

    def reshaped(self, handle: int, to: Floats) -> Shape:
        low, high = points = self.points.copy()
        shares = (0.5, 0.5, 1) if self.is_upright(handle) else _ROUND[handle]
        for axis, share in enumerate(shares):
            if share == 0:
                low[axis] = min(to[axis], high[axis] - LEAST_SIDE)
            elif share == 1:
                high[axis] = max(to[axis], low[axis] + LEAST_SIDE)
        return replace(self, points=points)

    def size(self) -> str:
        return "{:.2f} by {:.2f} m, and {:.2f} m high".format(*np.ptp(self.points, axis=0))


_ROUND = [share for share in itertools.product((0, 0.5, 1), repeat=2) if share != (0.5, 0.5)]


@dataclass(frozen=True, kw_only=True, eq=False)
class Fence(Shape):
    """A wall or a measuring line. Its handles are its points, and a wall's top."""

    height: float | None = None  # a line has none
    thickness: float = LINE_THICKNESS

    @property
    def blocks(self) -> Floats:
        return wall_corners(list(self.points), self.height or LINE_HEIGHT, self.thickness)

    @property
    def handles(self) -> Floats:
        if self.height is None:
            return self.points
        return np.vstack([self.points, np.add(self.points[:2].mean(axis=0), [0, 0, self.height])])

    def is_upright(self, handle: int) -> bool:
        return handle == len(self.points)

    def reshaped(self, handle: int, to: Floats) -> Shape:
        points = self.points.copy()
        if self.is_upright(handle):
            return replace(self, height=max(to[2] - points[:2, 2].mean(), LEAST_SIDE))
        points[handle, :2] = to[:2]
        lengths = np.linalg.norm(np.diff(points[:, :2], axis=0), axis=1)
        return replace(self, points=points) if lengths.min() >= LEAST_SIDE else self

    def keys(self) -> dict[str, Any]:
        return super().keys() | ({} if self.height is None else {"height": tidy(self.height)})

    def size(self) -> str:
        length = np.linalg.norm(np.diff(self.points, axis=0), axis=1).sum()
        return f"{length:.2f} m long" + (f" and {self.height:.2f} m high" if self.height else "")


@dataclass(frozen=True, kw_only=True, eq=False)
class Ball(Shape):
    radius: float

    @property
    def blocks(self) -> Floats:
        return box_corners(self.points + np.array([[-0.7], [0.7]]) * self.radius)[None]

    @property
    def edges(self) -> Floats:
        rings = np.array([np.roll(_RING, k, axis=1) for k in range(3)]) * self.radius + self.points
        return np.stack([rings[:, :-1], rings[:, 1:]], axis=2).reshape(-1, 2, 3)

    @property
    def handles(self) -> Floats:
        return np.asarray(self.points + np.array([self.radius, 0, 0]))

    def reshaped(self, handle: int, to: Floats) -> Shape:
        return replace(self, radius=max(float(np.linalg.norm(to - self.points)), LEAST_SIDE))

    def keys(self) -> dict[str, Any]:
        return {self.field: tidy(self.points[0]), "radius": tidy(self.radius)}

    def size(self) -> str:
        return "At {:.2f}, {:.2f}, {:.2f}".format(*self.points[0]) + f"; radius {self.radius:.2f} m"


def tidy(values: Any) -> Any:
    """To the millimetre, as plain numbers."""
    return (np.round(values, 3) + 0.0).tolist()
