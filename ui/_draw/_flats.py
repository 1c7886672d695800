"""Flat triangles or quadrilaterals, each of one colour, plain or striped."""

from typing import Any

import numpy as np
from vispy import gloo

from swarm3d._arrays import Floats

from .._view import Shot
from ._shader import SLICED, Shader

VERTEX = """
attribute vec3 a_position;
attribute vec4 a_colour;
uniform mat4 u_transform;
uniform vec2 u_depth_range;
varying vec4 v_colour;
varying float v_height;
void main() {
    v_colour = a_colour;
    v_height = a_position.z;
    gl_Position = u_transform * vec4(a_position, 1.0);
    gl_Position.z -= 0.001 * u_depth_range.x;  // they often lie flush with a floor or a wall
}
"""

FRAGMENT = """
uniform float u_stripes;
uniform float u_scale;
varying vec4 v_colour;
varying float v_height;
void main() {
    if (is_cut_away(v_height)) discard;
    float dark = u_stripes * step(0.6, fract((gl_FragCoord.x - gl_FragCoord.y) / (11.0 * u_scale)));
    gl_FragColor = vec4(v_colour.rgb * (1.0 - 0.75 * dark), v_colour.a);
}
"""

FAN = np.array([0, 1, 2, 0, 2, 3], np.uint32)


class Flats:
    def __init__(self, *, striped: bool = False) -> None:
        self._shader = Shader(VERTEX, SLICED + FRAGMENT, u_stripes=float(striped))
        self._indices = gloo.IndexBuffer(FAN)
        self._count = 0

    def load(self, corners: Floats, colours: Any) -> "Flats":
        """(n, 3 or 4, 3) corners, and RGBA: one for all, or one for each."""
        self._count, sides, _ = corners.shape
        if self._count:
            colours = np.broadcast_to(np.asarray(colours, np.float32), (self._count, 4))
            self._shader.set(
                a_position=np.ascontiguousarray(corners, np.float32).reshape(-1, 3),
                a_colour=colours.repeat(sides, axis=0),
            )
            firsts = sides * np.arange(self._count, dtype=np.uint32)
            self._indices.set_data((firsts[:, None] + FAN[: 3 * (sides - 2)]).ravel())
        return self

    def draw(self, shot: Shot, state: dict[str, Any]) -> None:
        if self._count:
            self._shader.draw(shot, state, indices=self._indices)
