"""Steers the camera: orbiting, flying, walking, framing and following. Knows nothing of Qt."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from swarm3d._arrays import Floats
from swarm3d.engine._frame import Frame

from .._camera import HALF_HEIGHT, PLAN_LENS
from .._framing import following, following_one, framed
from .._scenery import Scenery
from .._timelines import Moment
from .._view import View
from . import _on_foot as on_foot

Mode = Literal["orbit", "fly", "walk"]
ZOOM_PER_NOTCH = 0.85
LOWEST_PLAN = 85.0  # degrees of elevation
CLOSE_UP = 22.0  # m from what is looked at or followed, at most
WALKING_SPEED = 2.2  # m/s
CROSSING_TIME = 8.0  # s to fly across the scenery


class Pilot:
    """Screen points run from -1 to 1, Y up."""

    def __init__(self) -> None:
        self.view = View()
        self.mode: Mode = "orbit"
        self.scenery: Scenery | None = None
        self.moment: Moment | None = None
        self.on_view_change: list[Callable[[], None]] = []
        self._fitted = False  # until the user moves the camera, it follows the window's shape
        self._orbiting = View()  # to come back to

    @property
    def aspect(self) -> float:
        raise NotImplementedError

    @property
    def frame(self) -> Frame | None:
        return None if self.moment is None else self.moment.frame

    def change_view(self, **changes: Any) -> None:
        self._fitted &= "camera" not in changes
        self.view = replace(self.view, **changes)
        for follow in self.on_view_change:
            follow()

    def set_following(self, on: bool) -> None:
        if on:
            self.set_mode("orbit")
        self.change_view(follow=on)
        self._fitted = on
        self._follow(math.inf)

    def set_mode(self, mode: Mode) -> None:
        if mode == self.mode or self.scenery is None:
            return
        before, self.mode, view = self.mode, mode, self.view
        if before == "orbit":
            self._orbiting = view
        if mode == "orbit":
            kept = ("camera", "cut", "floor", "see_through")
            self.change_view(**{key: getattr(self._orbiting, key) for key in kept})
        elif mode == "fly":
            # Half as far through the wide lens shows about the same.
            usual = view.camera.through(HALF_HEIGHT)
            eye = usual.eye - usual.axes[2] * usual.distance / 2
            eye = eye if before == "orbit" else view.camera.eye
            camera = replace(view.camera, distance=3.0, half_height=on_foot.WIDE_LENS)
            self.change_view(camera=on_foot.from_eye(camera, eye), follow=False)
        else:
            feet = self._place_to_stand(self.scenery)
            camera = on_foot.standing(view.camera, self.scenery, feet, turn=True)
            self.change_view(camera=camera, follow=False, cut=None, floor=None, see_through=False)

    def frame_all(self) -> None:
        if (scenery := self.scenery) is not None:
            self.set_mode("orbit")
            camera = framed(self.view, scenery, self.aspect, self.frame).camera
            follow = self.view.follow and scenery.unbounded and self.view.selected is None
            self.change_view(camera=camera, follow=follow)
            self._fitted = True
            self._follow(math.inf)

    def look_at(self, point: Floats) -> None:
        """Centre on a point in the user's coordinates, from near by."""
        if self.scenery is not None:
            self.set_mode("orbit")
            camera = self.view.camera.through(HALF_HEIGHT)
            target = tuple(point - self.scenery.centre)
            camera = replace(camera, target=target, distance=min(camera.distance, CLOSE_UP))
            self.change_view(camera=camera, follow=False)

    def look_from_above(self) -> None:
        self.set_mode("orbit")
        above = replace(self.view.camera, azimuth=0.0, elevation=90.0)
        self.change_view(camera=above.through(PLAN_LENS))
        self.frame_all()

    def orbit(self, azimuth: float, elevation: float) -> None:
        camera, fitted = self.view.camera, self._fitted and self.view.follow
        if self.mode == "orbit":
            camera = camera.orbited(azimuth, elevation)
            if camera.half_height == PLAN_LENS and camera.elevation < LOWEST_PLAN:
                camera = camera.through(HALF_HEIGHT)
            self.change_view(camera=camera)
        else:
            self.change_view(camera=on_foot.turned(camera, azimuth / 2, elevation / 2))
        self._fitted = fitted

    def pan(self, shift: Floats) -> None:
        if self.mode == "orbit":
            self.change_view(camera=self.view.camera.panned(shift, self.aspect), follow=False)
        else:
            self.travel(-np.array([shift[0], 0.0, shift[1]]))

    def zoom(self, notches: float, point: Floats | None = None) -> None:
        """Towards a screen point; by default the middle."""
        if self.mode != "orbit":
            self.travel(np.array([0.0, notches / 4, 0.0]))
            return
        ray, depth = self._aim(np.zeros(2) if point is None or self.view.follow else point)
        self.change_view(camera=self.view.camera.zoomed(ZOOM_PER_NOTCH**notches, ray, depth))

    def travel(self, seconds: Floats) -> None:
        """Fly or walk so long to the right, forwards and up."""
        camera, scenery = self.view.camera, self.scenery
        if scenery is not None and self.mode == "walk":
            self.change_view(camera=on_foot.walked(camera, scenery, seconds * WALKING_SPEED))
        elif scenery is not None and self.mode == "fly":
            speed = max(float(np.ptp(scenery.bounds, axis=0).max()) / CROSSING_TIME, WALKING_SPEED)
            self.change_view(camera=on_foot.flown(camera, seconds * speed))

    def go_to(self, point: Floats) -> None:
        """Turn about what is seen at a screen point, or go there."""
        camera, (ray, depth) = self.view.camera, self._aim(point)
        if self.mode == "orbit":
            camera = replace(camera, target=tuple(camera.eye + ray * depth), distance=depth)
        elif self.mode == "fly":
            camera = on_foot.from_eye(camera, camera.eye + ray * depth * 0.7)
        elif self.scenery is not None:
            feet = on_foot.floor_under(self.scenery, camera.eye + ray * max(depth - 0.5, 0))
            if feet is not None:
                camera = on_foot.standing(camera, self.scenery, feet, turn=False)
        self.change_view(camera=camera, follow=False)

    def _place_to_stand(self, scenery: Scenery) -> Floats:
        """Where someone near the middle of the view stands, since a floor is known to be there."""
        view, target = self.view, np.array(self.view.camera.target)
        if self.frame is not None:
            people = scenery.cast.people(self.frame)
            heights = people.positions[:, 2]
            shown = heights <= (np.inf if view.cut is None else view.cut)
            shown &= heights >= (-np.inf if view.floor is None else view.floor)
            if shown.any():
                places = people.positions[shown] - scenery.centre
                misses = np.linalg.norm(places - target, axis=1)
                place = places[np.where(people.ids[shown] == view.selected, -1, misses).argmin()]
                beside = on_foot.standing(view.camera, scenery, place, turn=True)
                beside = on_foot.walked(beside, scenery, np.array([0.0, 0.6, 0.0]))
                return np.asarray(beside.eye + on_foot.EYE_HEIGHT * on_foot.DOWN)
        if scenery.storeys:
            shown_storeys = [
                s for s in scenery.storeys if view.floor is None or s.height > view.floor
            ]
            target[2] = (shown_storeys or scenery.storeys)[0].height - scenery.centre[2] + 1.0
        floor = on_foot.floor_under(scenery, target)
        return np.append(target[:2], scenery.bounds[0, 2]) if floor is None else floor

    def _follow(self, elapsed: float) -> None:
        view, scenery, frame, fit = self.view, self.scenery, self.frame, self._fitted
        if not view.follow or scenery is None or frame is None:
            return
        if view.selected is None:
            camera = following(view.camera, scenery, self.aspect, frame, elapsed=elapsed, fit=fit)
        else:
            camera = following_one(view.camera, scenery, frame, view.selected, elapsed=elapsed)
            if fit:
                camera, fit = replace(camera, distance=min(camera.distance, CLOSE_UP)), False
        self.change_view(camera=camera)
        self._fitted = fit

    def _aim(self, point: Floats) -> tuple[Floats, float]:
        """The ray through a screen point, and the depth of what is seen there."""
        view, hit = self.view, None
        ray = view.camera.ray(point, self.aspect)
        if self.scenery is not None and not view.see_through:
            hit = self.scenery.first_hit(view.camera.eye, ray, view.cut, view.floor)
        return ray, view.camera.distance if hit is None else hit
