"""Draws what the scene does not: regions, lines, areas, doors, the selection and its handles."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from vispy import gloo

from swarm3d._arrays import Floats

from .._draw._lettering import tag
from .._draw._shader import IMAGE_FRAGMENT, IMAGE_VERTEX, PAINT, TINT, Shader
from .._palette import rgb
from .._view import Shot
from ._shapes import Ball, Shape
from ._survey import is_shown

COLOURS = {
    "exit": "#1fcf7c",
    "people": "#3d94ff",
    "drones": "#e055d8",
    "rovers": "#9b7bff",
    "goal": "#f0b400",
    "obstacle": "#e08a45",
    "wall": "#3d94ff",
    "line": "#ff5a8a",
    "door": "#ff9a3c",
    "area": "#17b8c4",
}
IN_THE_SCENE = ("exit", "goal", "obstacle", "wall")  # marked only while they are selected
MOST_NAMES = 40
HANDLE = 4.5  # logical pixels from its middle to its edge

VERTEX = """
attribute vec3 a_position;
attribute vec4 a_colour;
uniform mat4 u_transform;
uniform float u_strength;
varying vec4 v_colour;
void main() {
    v_colour = vec4(a_colour.rgb, a_colour.a * u_strength);
    gl_Position = u_transform * vec4(a_position, 1.0);
    gl_Position.z -= 0.00005 * gl_Position.w;  // marks lie flush with floors and walls
}
"""
FRAGMENT = "varying vec4 v_colour; void main() { gl_FragColor = v_colour; }"
SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 0], [1, 1], [0, 1]], np.float32)

Part = tuple[Floats, tuple[float, ...]]  # (t, 3, 3) triangles and their RGBA


class MarksLayer:
    def __init__(self) -> None:
        self._marks = Shader(VERTEX, FRAGMENT)
        self._signs = Shader(IMAGE_VERTEX, IMAGE_FRAGMENT, a_corner=SQUARE)
        self._sign = lru_cache(2 * MOST_NAMES)(_sign)

    def draw(
        self,
        shot: Shot,
        others: Sequence[Shape],
        chosen: Shape | None,
        preview: Shape | None,
        *,
        handles: bool,
    ) -> None:
        marked = [s for s in others if s.look not in IN_THE_SCENE and is_shown(shot, s)]
        parts = [part for shape in marked for part in _parts(shot, shape, 0.10, 1.5)]
        self._paint(shot, parts, hidden=0.25)
        in_hand = [shape for shape in (chosen, preview) if shape is not None]
        parts = [part for shape in in_hand for part in _parts(shot, shape, 0.16, 2.5)]
        self._paint(shot, parts, hidden=0.55)
        if handles and chosen is not None:
            rims = ((HANDLE + 1.5, rgb(COLOURS[chosen.look])), (HANDLE - 0.5, (1.0, 1.0, 1.0)))
            parts = [(_squares(shot, chosen.handles, size), (*ink, 1.0)) for size, ink in rims]
            self._paint(shot, parts, hidden=1.0)
        for shape in [*marked[:MOST_NAMES], *in_hand]:
            if shape.name and shape.look not in IN_THE_SCENE:
                self._name(shot, shape)

    def _paint(self, shot: Shot, parts: Sequence[Part], hidden: float) -> None:
        """`hidden` is how strongly they show through the building."""
        if not any(len(triangles) for triangles, _ in parts):
            return
        points = np.concatenate([triangles.reshape(-1, 3) for triangles, _ in parts])
        colours = np.repeat([ink for _, ink in parts], [3 * len(each) for each, _ in parts], axis=0)
        points = (points - shot.scenery.centre).astype(np.float32)
        self._marks.set(a_position=points, a_colour=colours.astype(np.float32))
        for state, strength in ((PAINT, hidden), (TINT, 1.0)):
            self._marks.set(u_strength=strength)
            self._marks.draw(shot, state)

    def _name(self, shot: Shot, shape: Shape) -> None:
        """Over the corner that is highest in the view, where it covers nothing of its own."""
        pixels, depths = shot.project(shape.blocks.reshape(-1, 3) - shot.scenery.centre)
        if depths.min() > 0:
            texture = self._sign(shape.name, COLOURS[shape.look], shot.scale)
            height, width = texture.shape[:2]
            level = pixels[pixels[:, 1] > pixels[:, 1].max() - 3].mean(axis=0)
            left, bottom = np.round(level + np.array([-width / 2, 7 * shot.scale]))
            self._signs.set(u_image=texture, u_box=(left, bottom, width, height))
            self._signs.draw(shot, PAINT)


def _sign(name: str, colour: str, scale: float) -> gloo.Texture2D:
    dark = "#" + bytes(round(150 * share) for share in rgb(colour)).hex()  # to bear white letters
    return gloo.Texture2D(np.asarray(tag(name, dark, "", scale)))


def _parts(shot: Shot, shape: Shape, fill: float, width: float) -> list[Part]:
    ink = rgb(COLOURS[shape.look])
    edges = (_ribbons(shot, shape.edges, width), (*ink, 0.95))
    if isinstance(shape, Ball):
        return [edges]
    return [(shape.triangles, (*ink, 0.6 if shape.look == "line" else fill)), edges]


def _metres(shot: Shot, points: Floats, pixels: float) -> Floats:
    """(..., 1) that so many logical pixels span at each point."""
    camera = shot.view.camera
    depths = (camera.eye + shot.scenery.centre - points) @ camera.axes[2]
    return np.asarray(np.maximum(depths, 0.05)[..., None] * pixels * shot.scale / shot.focal)


def _ribbons(shot: Shot, edges: Floats, width: float) -> Floats:
    """OpenGL's own lines may be no wider than a pixel."""
    sight = edges[:, 0] - shot.view.camera.eye - shot.scenery.centre
    across = np.cross(edges[:, 1] - edges[:, 0], sight)
    across /= np.maximum(np.linalg.norm(across, axis=1, keepdims=True), 1e-12)
    half = across[:, None] * _metres(shot, edges, width / 2)
    corners = np.concatenate([edges - half, edges + half], axis=1)
    return corners[:, [[0, 1, 3], [0, 3, 2]]].reshape(-1, 3, 3)


def _squares(shot: Shot, points: Floats, size: float) -> Floats:
    offsets = (2 * SQUARE - 1) @ shot.view.camera.axes[:2]
    corners = points[:, None] + offsets * _metres(shot, points, size)[:, None]
    return np.asarray(corners.reshape(-1, 3, 3))
