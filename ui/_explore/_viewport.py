"""The 3D view: draws the scene, and turns the mouse into camera moves and dragged goals."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QVBoxLayout, QWidget
from vispy import app, gloo

from swarm3d._arrays import Floats
from swarm3d.engine._frame import Frame

from .._draw._scene import Scene
from .._framing import following, framed
from .._palette import HORIZON
from .._scenery import Scenery
from .._timelines import Moment
from .._view import Shot, View
from ._grip import Grip, goal_at

DEGREES_PER_PIXEL = 0.3
ZOOM_PER_NOTCH = 0.85
REST_MS = 150  # without a change of view before the picture is polished
LEFT_BUTTON = 1


class Viewport(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.view = View()
        self.on_view_change: list[Callable[[], None]] = []
        self._scene: Scene | None = None
        self.move_goal: Callable[[str, Floats], None] | None = None  # only in a live run
        self._moment: Moment | None = None
        self._pointed: int | None = None  # the goal under the pointer
        self._grip: Grip | None = None
        self._fitted = False  # until the user moves the camera, it follows the window's shape
        self._pointer: Floats | None = None
        self._resting = QTimer(self)
        self._resting.setSingleShot(True)
        self._resting.setInterval(REST_MS)

        self._canvas = app.Canvas(app=app.Application("pyqt6"), parent=self)
        events = self._canvas.events
        events.draw.connect(self._draw)
        events.resize.connect(self._resized)
        events.mouse_press.connect(self._pressed)
        events.mouse_move.connect(self._moved)
        events.mouse_release.connect(self._released)
        events.mouse_wheel.connect(self._scrolled)
        events.mouse_double_click.connect(self._double_clicked)
        self.surface = self._canvas.native
        self._resting.timeout.connect(self.surface.update)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.surface)
        self.setMinimumSize(320, 240)

    @property
    def polished(self) -> bool:
        return self._scene is not None and self._scene.polished and not self._resting.isActive()

    @property
    def shot(self) -> Shot | None:
        if self._scene is None:
            return None
        scale = self.surface.devicePixelRatioF()
        size = (round(self.surface.width() * scale), round(self.surface.height() * scale))
        return Shot(scenery=self._scene.scenery, view=self.view, size=size, scale=scale)

    def show_scenery(self, scenery: Scenery, view: View, moment: Moment | None) -> None:
        self._scene, self._moment, self.view = Scene(scenery), moment, view
        self._pointed = self._grip = None
        self.frame_all()

    def show_moment(self, moment: Moment) -> None:
        before, self._moment = self._moment, moment
        # While a goal is in hand the camera stands still, or the goal would run from the pointer.
        if before is not None and moment.time != before.time and self._grip is None:
            self._follow(moment.time - before.time if moment.time > before.time else math.inf)
        self.surface.update()

    def set_following(self, on: bool) -> None:
        self.change_view(follow=on)
        self._fitted = on
        self._follow(math.inf)

    def change_view(self, **changes: Any) -> None:
        self._fitted &= "camera" not in changes
        self.view = replace(self.view, **changes)
        self._resting.start()
        self.surface.update()
        for follow in self.on_view_change:
            follow()

    def frame_all(self) -> None:
        if self._scene is not None:
            scenery = self._scene.scenery
            camera = framed(self.view, scenery, self._aspect, self._frame).camera
            self.change_view(camera=camera, follow=self.view.follow and scenery.unbounded)
            self._fitted = True
            self._follow(math.inf)

    def look_at(self, point: Floats) -> None:
        """Centre on a point in the user's coordinates, from near by."""
        if self._scene is not None:
            camera, target = self.view.camera, tuple(point - self._scene.scenery.centre)
            camera = replace(camera, target=target, distance=min(camera.distance, 25.0))
            self.change_view(camera=camera, follow=False)

    def look_from_above(self) -> None:
        self.change_view(camera=replace(self.view.camera, azimuth=0.0, elevation=90.0))
        self.frame_all()

    def orbit(self, azimuth: float, elevation: float) -> None:
        fitted = self._fitted and self.view.follow
        self.change_view(camera=self.view.camera.orbited(azimuth, elevation))
        self._fitted = fitted

    def zoom(self, notches: float, point: Floats | None = None) -> None:
        """Towards a screen point; by default the middle."""
        ray, depth = self._aim(np.zeros(2) if point is None or self.view.follow else point)
        self.change_view(camera=self.view.camera.zoomed(ZOOM_PER_NOTCH**notches, ray, depth))

    @property
    def _frame(self) -> Frame | None:
        return None if self._moment is None else self._moment.frame

    def _follow(self, elapsed: float) -> None:
        if self.view.follow and self._scene is not None and self._frame is not None:
            fit, scenery = self._fitted, self._scene.scenery
            camera = following(
                self.view.camera, scenery, self._aspect, self._frame, elapsed=elapsed, fit=fit
            )
            self.change_view(camera=camera)
            self._fitted = fit

    @property
    def _aspect(self) -> float:
        return float(self.surface.width() / max(self.surface.height(), 1))

    def _on_screen(self, pixel: Floats) -> Floats:
        return np.asarray((pixel / (self.surface.width(), self.surface.height()) - 0.5) * (2, -2))

    def _aim(self, point: Floats) -> tuple[Floats, float]:
        """The ray through a screen point, and the depth of what is seen there."""
        camera, hit = self.view.camera, None
        ray = camera.ray(point, self._aspect)
        if self._scene is not None and not self.view.see_through:
            hit = self._scene.scenery.first_hit(camera.eye, ray, self.view.cut)
        return ray, camera.distance if hit is None else hit

    def _draw(self, event: Any) -> None:
        shot = self.shot
        if self._scene is None or shot is None:
            gloo.clear(color=HORIZON)
            return
        at_rest = not self._resting.isActive()
        self._scene.draw(shot, self._moment, polish=1 if at_rest else 0, pointed=self._pointed)
        gloo.set_clear_color(HORIZON)  # VisPy now fills the alpha channel from it
        if at_rest and not self._scene.polished:
            self.surface.update()

    def _resized(self, event: Any) -> None:
        self._resting.start()
        if self.view.follow:
            self._follow(math.inf)
        elif self._fitted:
            self.frame_all()

    def _pressed(self, event: Any) -> None:
        self._pointer, shot, frame = np.array(event.pos, float), self.shot, self._frame
        self._point_at(self._pointer)
        goal = self._pointed if self.move_goal and event.button == LEFT_BUTTON else None
        if goal is not None and shot is not None and frame is not None:
            self._grip = Grip(shot, goal, frame.goals[goal], _pixel(shot, self._pointer))
        event.handled = True

    def _released(self, event: Any) -> None:
        self._moved(event)  # VisPy drops moves that come in quick succession
        self._pointer = self._grip = None
        self._point_at(np.array(event.pos, float))

    def _moved(self, event: Any) -> None:
        before, now = self._pointer, np.array(event.pos, float)
        if before is None or event.press_event is None:
            self._point_at(now)
            return
        if (before == now).all():
            return
        self._pointer, shot, shifted = now, self.shot, "Shift" in event.modifiers
        if self._grip is not None and self.move_goal is not None and shot is not None:
            place = self._grip.dragged(shot, _pixel(shot, now), vertically=shifted)
            self.move_goal(shot.scenery.stage.goals[self._grip.index].name, place)
        elif event.press_event.button == LEFT_BUTTON and not shifted:
            right, down = (now - before) * DEGREES_PER_PIXEL
            self.orbit(-right, down)
        else:
            shift = self._on_screen(now) - self._on_screen(before)
            self.change_view(camera=self.view.camera.panned(shift, self._aspect), follow=False)

    def _point_at(self, pointer: Floats) -> None:
        shot, frame, goal = self.shot, self._frame, None
        if shot is not None and frame is not None:
            goal = goal_at(shot, frame.goals, _pixel(shot, pointer))
        if goal != self._pointed:
            self._pointed, shapes = goal, Qt.CursorShape
            movable = goal is not None and self.move_goal is not None
            self.surface.setCursor(shapes.SizeAllCursor if movable else shapes.ArrowCursor)
            self.surface.update()

    def _scrolled(self, event: Any) -> None:
        self.zoom(event.delta[1], self._on_screen(event.pos))
        event.handled = True

    def _double_clicked(self, event: Any) -> None:
        camera = self.view.camera
        ray, depth = self._aim(self._on_screen(event.pos))
        target = tuple(camera.eye + ray * depth)
        self.change_view(camera=replace(camera, target=target, distance=depth), follow=False)


def _pixel(shot: Shot, pointer: Floats) -> Floats:
    """From Qt's logical pixels, which run down, to the shot's."""
    return np.array([pointer[0] * shot.scale, shot.size[1] - pointer[1] * shot.scale])
