"""The 3D view: draws the scene, and gives the mouse to the hand or to the camera."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QVBoxLayout, QWidget
from vispy import gloo

from swarm3d._arrays import Floats

from .._draw._canvas import canvas_in
from .._draw._scene import Scene
from .._palette import HORIZON
from .._scenery import Scenery
from .._timelines import Moment
from .._view import Shot, View
from ._pilot import Pilot
from ._touch import Hand, Touch

DEGREES_PER_PIXEL = 0.3
REST_MS = 150  # without a change of view before the picture is polished
LEAST_DRAG = 4  # logical pixels; less is a click
LEFT_BUTTON = 1
CURSORS = {
    "arrow": Qt.CursorShape.ArrowCursor,
    "cross": Qt.CursorShape.CrossCursor,
    "move": Qt.CursorShape.SizeAllCursor,
    "resize": Qt.CursorShape.SizeFDiagCursor,
    "point": Qt.CursorShape.PointingHandCursor,
}


class Viewport(QWidget, Pilot):
    def __init__(self) -> None:
        super().__init__()
        self.hand: Hand | None = None
        self._scene: Scene | None = None
        self._pointer: Floats | None = None  # while a button is down
        self._in_hand = self._dragged = False
        self._resting = QTimer(self)
        self._resting.setSingleShot(True)
        self._resting.setInterval(REST_MS)

        self._canvas = canvas_in(self)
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
        self.on_view_change += [self._resting.start, self.surface.update]
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.surface)
        self.setMinimumSize(320, 240)

    @property
    def polished(self) -> bool:
        return self._scene is not None and self._scene.polished and not self._resting.isActive()

    @property
    def aspect(self) -> float:
        return float(self.surface.width() / max(self.surface.height(), 1))

    @property
    def shot(self) -> Shot | None:
        if self.scenery is None:
            return None
        scale = self.surface.devicePixelRatioF()
        size = (round(self.surface.width() * scale), round(self.surface.height() * scale))
        return Shot(scenery=self.scenery, view=self.view, size=size, scale=scale)

    def show_scenery(self, scenery: Scenery, view: View, moment: Moment | None) -> None:
        self.mode, self.view = "orbit", replace(view, light=self.view.light)
        self.restage(scenery, moment)
        self.frame_all()

    def restage(self, scenery: Scenery, moment: Moment | None) -> None:
        """After an edit: the view stays as it is."""
        if self._scene is None:
            self._scene = Scene(scenery)
        else:
            self._scene.restage(scenery)
        self.scenery, self.moment = scenery, moment
        self.change_view(selected=None, follow=self.view.follow and self.view.selected is None)

    def show_moment(self, moment: Moment) -> None:
        before, self.moment = self.moment, moment
        # While something is in hand the camera stands still, or it would run from the pointer.
        if before is not None and moment.time != before.time and not self._in_hand:
            self._follow(moment.time - before.time if moment.time > before.time else math.inf)
        self.surface.update()

    def _on_screen(self, pixel: Floats) -> Floats:
        return np.asarray((pixel / (self.surface.width(), self.surface.height()) - 0.5) * (2, -2))

    def _touch(self, event: Any) -> Touch | None:
        if (shot := self.shot) is None:
            return None
        # Qt's logical pixels run down.
        pixel = np.array([event.pos[0] * shot.scale, shot.size[1] - event.pos[1] * shot.scale])
        return Touch(shot=shot, frame=self.frame, pixel=pixel, shifted="Shift" in event.modifiers)

    def _draw(self, event: Any) -> None:
        shot, hand = self.shot, self.hand
        if self._scene is None or shot is None:
            gloo.clear(color=HORIZON)
            return
        # While a button is down the next move is near, and must not wait for a polish.
        at_rest = not self._resting.isActive() and (self._pointer is None or self._in_hand)
        pointed = None if hand is None else hand.pointed_goal
        self._scene.draw(shot, self.moment, polish=1 if at_rest else 0, pointed=pointed)
        if hand is not None:
            hand.draw(shot, self.frame)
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
        event.handled = True
        self.surface.setFocus()
        if self._in_hand:  # a second button
            return
        self._pointer, self._dragged = np.array(event.pos, float), False
        offered = event.button == LEFT_BUTTON and "Alt" not in event.modifiers
        if offered and self.hand is not None and (touch := self._touch(event)):
            self._in_hand = self.hand.press(touch)

    def _released(self, event: Any) -> None:
        if self._pointer is None or (self._in_hand and event.button != LEFT_BUTTON):
            return
        self._moved(event)
        in_hand, self._in_hand, self._pointer = self._in_hand, False, None
        if self.hand is not None and (touch := self._touch(event)):
            if in_hand:
                self.hand.release(touch, dragged=self._dragged)
            elif event.button == LEFT_BUTTON and not self._dragged:
                self.hand.click(touch)
        self._moved(event)
        self.surface.update()

    def _moved(self, event: Any) -> None:
        before, now, touch = self._pointer, np.array(event.pos, float), self._touch(event)
        if before is None:
            if self.hand is not None and touch is not None:
                self.surface.setCursor(CURSORS[self.hand.hover(touch)])
            return
        if np.abs(now - before).max() < (1 if self._dragged else LEAST_DRAG):
            return
        self._pointer, self._dragged = now, True
        button = (event.press_event or event).button
        if self._in_hand and self.hand is not None and touch is not None:
            self.hand.drag(touch)
        elif button == LEFT_BUTTON and "Shift" not in event.modifiers:
            right, down = (now - before) * DEGREES_PER_PIXEL
            self.orbit(-right, down)
        else:
            self.pan(self._on_screen(now) - self._on_screen(before))

    def _scrolled(self, event: Any) -> None:
        self.zoom(event.delta[1], self._on_screen(event.pos))
        event.handled = True

    def _double_clicked(self, event: Any) -> None:
        self.go_to(self._on_screen(event.pos))
