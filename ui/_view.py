"""How the scenery is looked at."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np

from swarm3d._arrays import Flags, Floats

from ._camera import Camera
from ._palette import DARK, LIGHT, Look, rgb
from ._scenery import Scenery

Colouring = Literal["speed", "density", "group", "exit", "speed_class"]
Overlay = Literal["walkable", "no_route", "routes", "density"]
CLEARANCE = 0.002  # m by which the cut and the floor are raised, or a face at their height flickers


@dataclass(frozen=True, kw_only=True)
class View:
    camera: Camera = field(default_factory=Camera)
    cut: float | None = None  # m, in the user's coordinates: what lies above is not drawn
    floor: float | None = None  # nor is what lies below this
    see_through: bool = False
    colouring: Colouring | None = None  # by default, people by speed and robots by group
    overlay: Overlay | None = None
    trails: bool = True
    follow: bool = False  # the camera keeps to the selected agent, or else to the robots
    selected: int | None = None  # an agent's id
    light: bool = False  # for the light theme


@dataclass(frozen=True, kw_only=True)
class Shot:
    """A view of a scenery on a surface of some size: all that a layer needs to place itself."""

    scenery: Scenery
    view: View
    size: tuple[int, int]  # device pixels
    scale: float  # device pixels to a logical one

    @property
    def look(self) -> Look:
        return LIGHT if self.view.light else DARK

    @property
    def cut(self) -> float:
        """The height of the cut in the scenery's coordinates."""
        cut = self.view.cut
        return 1e9 if cut is None else float(cut - self.scenery.centre[2] + CLEARANCE)

    @property
    def floor(self) -> float:
        """And that of the floor, below which nothing is drawn."""
        floor = self.view.floor
        return -1e9 if floor is None else float(floor - self.scenery.centre[2] + CLEARANCE)

    @property
    def storey(self) -> float:
        """The height of the lowest storey in view, if `floor` hides any. Under it, things fade."""
        heights = [storey.height - self.scenery.centre[2] for storey in self.scenery.storeys]
        shown = [float(height) for height in heights if height > self.floor]
        return shown[0] if 0 < len(shown) < len(heights) and shown[0] <= self.cut else -1e9

    def shows(self, heights: Floats) -> Flags:
        """Whether these heights, in the scenery's coordinates, lie between floor and cut."""
        return (heights > self.floor) & (heights <= self.cut)

    @cached_property
    def depth_range(self) -> tuple[float, float]:
        camera = self.view.camera
        reach = np.linalg.norm(camera.eye) + np.linalg.norm(self.scenery.bounds[1]) + 20
        # Robots are not bound to the building.
        beyond = 12 if self.scenery.cast.has_robots else 2
        return camera.distance / 25, float(max(reach, beyond * camera.distance))

    @property
    def focal(self) -> float:
        """Pixels that a metre spans, a metre away."""
        return self.size[1] / 2 / self.view.camera.half_height

    def project(self, points: Floats) -> tuple[Floats, Floats]:
        """(n, 3) points as (n, 2) pixels from the lower left, and (n,) depths in metres."""
        camera = self.view.camera
        right, up, back = camera.axes @ (points - camera.eye).T
        zoom = self.focal / np.maximum(-back, 1e-6)
        return np.column_stack([right * zoom, up * zoom]) + np.divide(self.size, 2), -back

    @cached_property
    def transform(self) -> Floats:
        """(4, 4) takes a row (x, y, z, 1) to clip space."""
        camera, (near, far) = self.view.camera, self.depth_range
        to_eye = np.eye(4)
        to_eye[:3, :3], to_eye[3, :3] = camera.axes.T, -camera.axes @ camera.eye
        lens = np.diag([self.size[1] / self.size[0], 1, 0, 0]) / camera.half_height
        lens[2, 2:] = (far + near) / (near - far), -1
        lens[3, 2] = 2 * far * near / (near - far)
        return to_eye @ lens

    @cached_property
    def uniforms(self) -> dict[str, Any]:
        """What any shader may declare and have filled in."""
        camera, axes = self.view.camera, self.view.camera.axes
        depths = (camera.eye - self.scenery.outline) @ axes[2]
        nearest = max(depths.min(), 0.0)
        return {
            "u_span": (nearest, max(depths.max(), nearest + 1)),
            "u_transform": self.transform.tolist(),
            "u_eye": camera.eye.tolist(),
            "u_size": self.size,
            "u_scale": self.scale,
            "u_right": axes[0].tolist(),
            "u_focal": self.focal,
            "u_depth_range": self.depth_range,
            "u_cut": self.cut,
            "u_floor": self.floor,
            "u_storey": self.storey,
            "u_back": axes[2].tolist(),
            "u_light": float(self.view.light),
            "u_sky": rgb(self.look.sky),
            "u_horizon": rgb(self.look.horizon),
            "u_field": rgb(self.look.field),
        }
