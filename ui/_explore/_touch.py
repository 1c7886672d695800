"""What lies under the pointer."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Protocol

import numpy as np

from swarm3d._arrays import Flags, Floats
from swarm3d.engine._frame import Frame

from .._scenery import PERSON_HEIGHT
from .._view import Shot
from ._on_foot import DOWN, UP

Cursor = Literal["arrow", "cross", "move", "resize", "point"]
AGENT_REACH = 7.0  # logical pixels
CLEAR_OF_WALL = 0.05  # m


@dataclass(frozen=True, kw_only=True, eq=False)
class Touch:
    """Places are in the user's coordinates, and depths in metres along the line of sight."""

    shot: Shot
    frame: Frame | None
    pixel: Floats  # as `Shot.project` counts them
    shifted: bool = False

    @cached_property
    def ray(self) -> Floats:
        size = self.shot.size
        return self.shot.view.camera.ray(self.pixel / size * 2 - 1, size[0] / size[1])

    @cached_property
    def eye(self) -> Floats:
        return np.asarray(self.shot.view.camera.eye + self.shot.scenery.centre)

    @cached_property
    def depth(self) -> float | None:
        """Of the building, as far as it is shown."""
        view = self.shot.view
        return self.shot.scenery.first_hit(view.camera.eye, self.ray, view.cut, view.floor)

    def floor(self) -> Floats | None:
        """The floor that is pointed at, or that lies at the foot of the wall that is."""
        scenery = self.shot.scenery
        if self.depth is None:
            return None
        before = self.eye + self.ray * (self.depth - CLEAR_OF_WALL) + CLEAR_OF_WALL * UP
        drop = scenery.first_hit(before - scenery.centre, DOWN, None)
        if drop is not None and drop < 3 * CLEAR_OF_WALL:
            return np.asarray(self.eye + self.ray * self.depth)
        return None if drop is None else before + drop * DOWN

    def on_level(self, height: float) -> Floats | None:
        """Where the pointer meets a level plane, unless that is at or over the horizon."""
        drop, far = height - self.eye[2], self.shot.depth_range[1]
        if drop * self.ray[2] <= 0 or abs(drop) > far * abs(self.ray[2]):
            return None
        return np.asarray(self.eye + self.ray * drop / self.ray[2])

    def misses(self, places: Floats) -> Floats:
        """Logical pixels from the pointer to each of (n, 3) places; infinite behind the eye."""
        pixels, depths = self.shot.project(places - self.shot.scenery.centre)
        misses = np.linalg.norm(pixels - self.pixel, axis=1) / self.shot.scale
        return np.where(depths < self.shot.depth_range[0], np.inf, misses)

    def hides(self, depths: Floats, slack: float) -> Flags:
        """Whether the building stands before these depths."""
        solid = not self.shot.view.see_through and self.depth is not None
        return depths > ((self.depth or 0) + slack if solid else np.inf)

    def agent(self) -> int | None:
        shot, frame = self.shot, self.frame
        if frame is None or not len(frame.ids):
            return None
        heights = shot.scenery.cast.walking[frame.ids] * PERSON_HEIGHT
        feet, depths = shot.project(frame.positions - shot.scenery.centre)
        heads, _ = shot.project(frame.positions - shot.scenery.centre + heights[:, None] * UP)
        spine = heads - feet
        along = ((self.pixel - feet) * spine).sum(axis=1) / np.maximum((spine**2).sum(axis=1), 1)
        misses = np.linalg.norm(feet + along.clip(0, 1)[:, None] * spine - self.pixel, axis=1)
        widths = 1.3 * shot.scenery.stage.radii[frame.ids] * shot.focal / np.maximum(depths, 1e-3)
        near = (misses <= np.maximum(widths, AGENT_REACH * shot.scale)) & (depths > 0)
        near &= shown(shot, frame.positions[:, 2]) & ~self.hides(depths, PERSON_HEIGHT)
        # Of those under the pointer the foremost; if there is none, the one that it misses least.
        order = np.where(misses <= widths, depths - 1e9, misses)
        return int(frame.ids[near][order[near].argmin()]) if near.any() else None


def shown(shot: Shot, heights: Floats) -> Flags:
    return shot.shows(heights - shot.scenery.centre[2])


class Hand(Protocol):
    """Has the left button before the camera does."""

    @property
    def pointed_goal(self) -> int | None: ...

    def hover(self, touch: Touch) -> Cursor: ...

    def press(self, touch: Touch) -> bool:
        """Whether it takes the drag that may follow."""

    def drag(self, touch: Touch) -> None: ...

    def release(self, touch: Touch, *, dragged: bool) -> None:
        """After a press that it took."""

    def click(self, touch: Touch) -> None:
        """After a press that it did not take, and no drag."""

    def draw(self, shot: Shot, frame: Frame | None) -> None: ...
