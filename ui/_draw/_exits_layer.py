"""Exits as green boxes, at the size that the scenario gives them."""

import itertools

import numpy as np

from .._palette import EXIT, rgb
from .._scenery import Scenery
from .._view import Shot
from ._shader import TINT, Shader

VERTEX = """
attribute vec3 a_position;
uniform mat4 u_transform;
varying float v_height;
void main() {
    v_height = a_position.z;
    gl_Position = u_transform * vec4(a_position, 1.0);
    gl_Position.z -= 0.00002 * gl_Position.w;  // a box often lies flush with a floor or wall
}
"""

FRAGMENT = """
uniform vec4 u_colour;
uniform float u_cut;
varying float v_height;
void main() {
    if (v_height > u_cut) discard;
    gl_FragColor = u_colour;
}
"""

CORNERS = np.array(list(itertools.product((0, 1), repeat=3)))
SIDES = np.array(
    [[0, 1, 3, 2], [4, 5, 7, 6], [0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5]]
)
TRIANGLES = SIDES[:, [0, 1, 2, 0, 2, 3]].ravel()
LINES = SIDES[:4, [0, 1, 1, 2, 2, 3, 3, 0]].ravel()


class ExitsLayer:
    def __init__(self, scenery: Scenery) -> None:
        self._parts: dict[str, Shader] = {}
        if not scenery.exits:
            return
        corners = np.array([box[CORNERS, [0, 1, 2]] for box in scenery.exits.values()], np.float32)
        for mode, order, opacity in (("triangles", TRIANGLES, 0.25), ("lines", LINES, 0.8)):
            positions = np.ascontiguousarray(corners[:, order].reshape(-1, 3))
            colour = (*rgb(EXIT), opacity)
            self._parts[mode] = Shader(VERTEX, FRAGMENT, a_position=positions, u_colour=colour)

    def draw(self, shot: Shot) -> None:
        for mode, shader in self._parts.items():
            shader.draw(shot, TINT, mode)
