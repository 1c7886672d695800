"""Taking hold of a goal with the pointer, and where a drag then puts it."""

import numpy as np

from swarm3d._arrays import Floats

from .._view import Shot

REACH = 14  # logical pixels from a goal's sign
FARTHEST = 3.0  # times the depth at which it was taken: near the horizon, a pixel is a mile


def goal_at(shot: Shot, goals: Floats, pixel: Floats) -> int | None:
    """The goal whose sign is under a pixel, counted as `Shot.project` does."""
    centres = goals - shot.scenery.centre
    pixels, depths = shot.project(centres)
    misses = np.linalg.norm(pixels - pixel, axis=1)
    misses[(depths < shot.depth_range[0]) | (centres[:, 2] > shot.cut)] = np.inf
    return int(misses.argmin()) if misses.min(initial=np.inf) <= REACH * shot.scale else None


class Grip:
    def __init__(self, shot: Shot, index: int, position: Floats, pixel: Floats) -> None:
        self.index = index
        self._place, self._pixel = position - shot.scenery.centre, pixel
        self._depth = float(shot.project(self._place[None])[1][0])
        self._hold(shot)

    def dragged(self, shot: Shot, pixel: Floats, *, vertically: bool) -> Floats:
        """The goal's new position, in the user's coordinates."""
        camera, rise = shot.view.camera, pixel[1] - self._pixel[1]
        self._pixel = pixel
        if vertically:
            (_, row), depth = (each[0] for each in shot.project(self._place[None]))
            # Rising also brings it nearer, which matters away from the middle of the view.
            up, back = camera.axes[1:, 2]
            upright = max(up + back * (row + rise - shot.size[1] / 2) / shot.focal, 0.3)
            self._place[2] += rise * depth / shot.focal / upright
            self._hold(shot)
        else:
            ray = camera.ray(
                (pixel + self._offset) / shot.size * 2 - 1, shot.size[0] / shot.size[1]
            )
            drop = self._place[2] - camera.eye[2]
            depth = drop / ray[2] if drop * ray[2] > 0 else np.inf
            if abs(drop) < 0.02 * self._depth:  # seen edge on, the plane tells no depth
                depth = self._depth
            self._place[:2] = (camera.eye + ray * min(depth, FARTHEST * self._depth))[:2]
        return np.asarray(self._place + shot.scenery.centre)

    def _hold(self, shot: Shot) -> None:
        """The goal keeps its offset from the pointer, so it never jumps."""
        self._offset = shot.project(self._place[None])[0][0] - self._pixel
