"""What lies flat over the view: the names of exits and goals, the legend and a caption."""

from typing import Any

import numpy as np
from PIL.Image import Image
from vispy import gloo

from swarm3d._arrays import Floats
from swarm3d.engine._frame import Frame

from .._scenery import Scenery
from .._view import Shot
from . import _lettering as lettering
from ._goals_layer import FEW, SIGN
from ._legend import Entry, entries, legend
from ._shader import PAINT, Shader

VERTEX = """
attribute vec2 a_corner;
uniform vec4 u_box;  // left, bottom, width and height in pixels
uniform vec2 u_size;
varying vec2 v_place;
void main() {
    v_place = vec2(a_corner.x, 1.0 - a_corner.y);
    gl_Position = vec4((u_box.xy + a_corner * u_box.zw) / u_size * 2.0 - 1.0, 0.0, 1.0);
}
"""

FRAGMENT = """
uniform sampler2D u_image;
uniform sampler2D u_depths;
uniform vec3 u_anchor;  // the label fades when the building hides this point
varying vec2 v_place;
void main() {
    gl_FragColor = texture2D(u_image, v_place);
    if (texture2D(u_depths, u_anchor.xy).r < u_anchor.z) gl_FragColor.a *= 0.45;
}
"""

MARGIN = 16  # logical pixels from the edge of the view
TAG_HEIGHT = 3.0  # m above an exit's underside, at most
IN_FRONT = (0.0, 0.0, 0.0)


class LabelsLayer:
    def __init__(self, scenery: Scenery, scale: float) -> None:
        corners = np.array([[0, 0], [1, 0], [0, 1], [1, 1]], np.float32)
        self._shader = Shader(VERTEX, FRAGMENT, a_corner=corners)
        self._boxes = np.array(list(scenery.exits.values())).reshape(-1, 2, 3)
        self._sinks = np.array([goal.sink for goal in scenery.stage.goals], bool)
        self._tags: dict[tuple[str, str], Any] = {}
        self._legends: dict[tuple[Entry, ...], Any] = {}
        self._collisions = False  # once seen, they stay in the legend, or it would flicker
        self.scale = scale

    def draw(
        self,
        shot: Shot,
        depths: Any,
        frame: Frame | None,
        *,
        caption: Image | None,
        pointed: int | None,
    ) -> None:
        self._shader.set(u_depths=depths)
        taken: list[tuple[float, float, int]] = []
        if frame is not None:
            self._name_goals(shot, frame.goals - shot.scenery.centre, pointed, taken)
            self._collisions |= bool(frame.colliding.any())
        self._name_exits(shot, taken)
        margin = MARGIN * shot.scale
        if rows := entries(shot, frame, collisions=self._collisions):
            if rows not in self._legends:
                self._legends[rows] = _texture(legend(rows, self.scale))
            self._paste(shot, self._legends[rows], margin, margin, IN_FRONT)
        if caption is not None:
            bottom = shot.size[1] - margin - caption.height
            self._paste(shot, _texture(caption), margin, bottom, IN_FRONT)

    def _name_exits(self, shot: Shot, taken: list[tuple[float, float, int]]) -> None:
        undersides, tops = self._boxes[:, 0, 2], self._boxes[:, 1, 2]
        heights = np.minimum(tops, undersides + TAG_HEIGHT).clip(max=shot.cut)
        anchors, seen = _in_view(shot, np.column_stack([self._boxes.mean(axis=1)[:, :2], heights]))
        names = list(shot.scenery.exits)
        for k in seen:
            if undersides[k] <= shot.cut:
                self._name(shot, (names[k], lettering.EXIT_SIGN), anchors[k], 0, taken)

    def _name_goals(
        self, shot: Shot, goals: Floats, pointed: int | None, taken: list[tuple[float, float, int]]
    ) -> None:
        anchors, seen = _in_view(shot, goals)
        seen = [k for k in seen if goals[k, 2] <= shot.cut]
        sinks = [k for k in seen if self._sinks[k]]
        named = next(choice for choice in (seen, sinks, []) if len(choice) <= FEW)
        if pointed is not None and pointed in seen:
            named = [pointed, *named]
        for k in named:
            colour = lettering.EXIT_SIGN if self._sinks[k] else lettering.GOAL_SIGN
            tag = (shot.scenery.stage.goals[k].name, colour)
            self._name(shot, tag, anchors[k], (SIGN + 3) * shot.scale, taken)

    def _name(
        self,
        shot: Shot,
        tag: tuple[str, str],
        anchor: Floats,
        lift: float,
        taken: list[tuple[float, float, int]],
    ) -> None:
        """Where names would overlap, the first keeps its place."""
        if tag not in self._tags:
            self._tags[tag] = _texture(lettering.tag(*tag, self.scale))
        x, y = anchor[:2] * shot.size + (0, lift)
        height, width = self._tags[tag].shape[:2]
        if all(abs(x - u) > (width + w) / 2 or abs(y - v) > height for u, v, w in taken):
            taken.append((x, y, width))
            self._paste(shot, self._tags[tag], x - width / 2, y, tuple(anchor))

    def _paste(
        self, shot: Shot, texture: Any, left: float, bottom: float, anchor: tuple[float, ...]
    ) -> None:
        height, width = texture.shape[:2]
        box = (round(left), round(bottom), width, height)
        self._shader.set(u_image=texture, u_box=box, u_anchor=anchor)
        self._shader.draw(shot, PAINT, "triangle_strip")


def _in_view(shot: Shot, points: Floats) -> tuple[Floats, list[int]]:
    """Each point's place and depth from 0 to 1, and those that are in view, nearest first."""
    clip = np.column_stack([points, np.ones(len(points))]) @ shot.transform
    seen = np.flatnonzero((np.abs(clip[:, :3]) < clip[:, 3:]).all(axis=1))
    anchors = clip[:, :3] / np.maximum(clip[:, 3:], 1e-9) / 2 + 0.5
    return anchors, seen[np.argsort(clip[seen, 3])].tolist()


def _texture(image: Image) -> Any:
    return gloo.Texture2D(np.asarray(image))
