"""A turntable camera. Every move returns a new one, so a picture can tell when it is stale."""

import math
from dataclasses import dataclass, replace

import numpy as np

from swarm3d._arrays import Floats

HALF_HEIGHT = math.tan(math.radians(32) / 2)  # of the view, one metre from the eye
PLAN_LENS = math.tan(math.radians(5) / 2)  # so long that walls stand on their outlines
NEAREST = 1.0  # m from the eye to the target
FARTHEST = 1e5
FILL = 0.9  # share of the view that framed points span


@dataclass(frozen=True, kw_only=True)
class Camera:
    """Coordinates are relative to the scenery's centre. Screen points run from -1 to 1, Y up."""

    target: tuple[float, ...] = (0.0, 0.0, 0.0)
    distance: float = 30.0
    azimuth: float = 30.0  # degrees anticlockwise; at 0 the eye is on -Y and looks along +Y
    elevation: float = 30.0  # degrees above the horizon
    half_height: float = HALF_HEIGHT

    @property
    def axes(self) -> Floats:
        """(3, 3) rows: right, up, and towards the eye."""
        turn, tilt = math.radians(self.azimuth), math.radians(self.elevation)
        right = np.array([math.cos(turn), math.sin(turn), 0.0])
        level = np.array([math.sin(turn), -math.cos(turn), 0.0])
        vertical = np.array([0.0, 0.0, 1.0])
        up = vertical * math.cos(tilt) - level * math.sin(tilt)
        return np.array([right, up, level * math.cos(tilt) + vertical * math.sin(tilt)])

    @property
    def eye(self) -> Floats:
        return np.asarray(np.add(self.target, self.axes[2] * self.distance))

    def ray(self, point: Floats, aspect: float) -> Floats:
        """The direction through a screen point, scaled to advance one metre in depth."""
        across, up = point[0] * aspect * self.half_height, point[1] * self.half_height
        return np.asarray([across, up, -1] @ self.axes)

    def orbited(self, azimuth: float, elevation: float) -> "Camera":
        tilt = min(90.0, max(-90.0, self.elevation + elevation))
        return replace(self, azimuth=(self.azimuth + azimuth) % 360, elevation=tilt)

    def through(self, half_height: float) -> "Camera":
        """With another lens, from where the target keeps its size."""
        distance = self.distance * self.half_height / half_height
        return replace(self, half_height=half_height, distance=distance)

    def panned(self, shift: Floats, aspect: float) -> "Camera":
        """What lies at the target's depth follows a shift on the screen."""
        sideways = self.ray(shift, aspect) + self.axes[2]
        return replace(self, target=tuple(self.target - sideways * self.distance))

    def zoomed(self, factor: float, ray: Floats, depth: float) -> "Camera":
        """Scale the depth of the point on `ray`, which keeps its place on the screen."""
        distance = min(FARTHEST, max(NEAREST, depth * factor))
        eye = self.eye + ray * (depth - distance)
        return replace(self, target=tuple(eye - self.axes[2] * distance), distance=distance)

    def framing(self, points: Floats, aspect: float) -> "Camera":
        """From the same side, as near as shows all of the (n, 3) points."""
        seen = points @ self.axes.T
        slopes = np.array([aspect, 1.0]) * self.half_height * FILL
        # Each side of the view is a plane pushed in until it touches a point.
        high = (seen[:, :2] + seen[:, 2:] * slopes).max(axis=0)
        low = (seen[:, :2] - seen[:, 2:] * slopes).min(axis=0)
        middle = (seen[:, 2].min() + seen[:, 2].max()) / 2
        distance = max(float(((high - low) / (2 * slopes)).max() - middle), NEAREST)
        target = np.append((high + low) / 2, middle) @ self.axes
        return replace(self, target=tuple(target), distance=distance)
