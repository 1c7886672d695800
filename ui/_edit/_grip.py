"""Taking hold of a point with the pointer, and where a drag then puts it."""

import numpy as np

from swarm3d._arrays import Floats

from .._explore._touch import Touch

FARTHEST = 3.0  # times the depth at which it was taken: near the horizon, a pixel is a mile


class Grip:
    def __init__(self, touch: Touch, position: Floats) -> None:
        self._place, self._pixel = position - touch.shot.scenery.centre, touch.pixel
        self._depth = float(touch.shot.project(self._place[None])[1][0])
        self._hold(touch)

    def dragged(self, touch: Touch, *, vertically: bool) -> Floats:
        """The point's new position, in the user's coordinates."""
        shot, pixel = touch.shot, touch.pixel
        camera, rise = shot.view.camera, pixel[1] - self._pixel[1]
        self._pixel = pixel
        if vertically:
            pixels, depths = shot.project(self._place[None])
            # Rising also brings it nearer, which matters away from the middle of the view.
            up, back = camera.axes[1:, 2]
            upright = max(up + back * (pixels[0, 1] + rise - shot.size[1] / 2) / shot.focal, 0.3)
            self._place[2] += rise * depths[0] / shot.focal / upright
            self._hold(touch)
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

    def _hold(self, touch: Touch) -> None:
        """The point keeps its offset from the pointer, so it never jumps."""
        self._offset = touch.shot.project(self._place[None])[0][0] - self._pixel
