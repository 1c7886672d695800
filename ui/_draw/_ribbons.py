"""Smooth lines. OpenGL's own are jagged, and many drivers draw them only one pixel wide."""

from typing import Any

import numpy as np
from vispy import gloo

from swarm3d._arrays import Floats

from .._view import Shot
from ._shader import SLICED, TINT, Shader

VERTEX = """
attribute vec4 a_point;  // and which side of the line
attribute vec3 a_along;
attribute vec4 a_colour;
uniform mat4 u_transform;
uniform vec2 u_size;
uniform vec2 u_depth_range;
uniform float u_reach;  // pixels from the middle of the line to where it has faded out
varying vec4 v_colour;
varying vec3 v_place;  // across the line, times the depth to undo perspective; height; depth
void main() {
    vec4 here = u_transform * vec4(a_point.xyz, 1.0), ahead = u_transform * vec4(a_along, 0.0);
    vec2 along = (ahead.xy * here.w - here.xy * ahead.w) * u_size;
    vec2 across = length(along) > 0.0 ? normalize(vec2(-along.y, along.x)) : vec2(0.0);
    gl_Position = here + vec4(2.0 * a_point.w * u_reach * across / u_size * here.w, 0.0, 0.0);
    gl_Position.z -= 0.003 * u_depth_range.x;  // a line may lie on a floor
    v_colour = a_colour;
    v_place = vec3(a_point.w * here.w, a_point.z, here.w);
}
"""

FRAGMENT = """
uniform float u_reach;
varying vec4 v_colour;
varying vec3 v_place;
void main() {
    if (is_cut_away(v_place.y)) discard;
    float inside = (1.0 - abs(v_place.x / v_place.z)) * u_reach;
    gl_FragColor = v_colour * vec4(1.0, 1.0, 1.0, min(inside, 1.0));
}
"""

SEGMENT = np.array([0, 1, 2, 2, 1, 3], np.uint32)


class Ribbons:
    def __init__(self) -> None:
        self._shader = Shader(VERTEX, SLICED + FRAGMENT)
        self._indices = gloo.IndexBuffer(SEGMENT)
        self._empty = True

    def draw(
        self, shot: Shot, lines: Floats, colours: Floats, width: float, state: dict[str, Any] = TINT
    ) -> None:
        self.load(lines, colours).draw_loaded(shot, width, state)

    def draw_loaded(self, shot: Shot, width: float, state: dict[str, Any] = TINT) -> None:
        """`width` is in logical pixels."""
        if not self._empty:
            self._shader.set(u_reach=(width * shot.scale + 1) / 2)
            self._shader.draw(shot, state, indices=self._indices)

    def load(self, lines: Floats, colours: Floats) -> "Ribbons":
        """(n, k, 3) lines, broken at NaN, with (n, k, 4) RGBA."""
        steps = np.diff(lines, axis=1)
        drawn = np.isfinite(steps[..., 0]) & (colours[:, 1:, 3] + colours[:, :-1, 3] > 0)
        line, point = np.nonzero(drawn)
        self._empty = not len(line)
        if self._empty:
            return self
        steps, along = np.nan_to_num(steps), np.zeros(lines.shape, np.float32)
        along[:, 1:] += steps
        along[:, :-1] += steps
        points = np.empty((lines.size // 3, 2, 4), np.float32)
        points[..., :3], points[..., 3] = np.nan_to_num(lines).reshape(-1, 1, 3), (-1, 1)
        self._shader.set(
            a_point=points.reshape(-1, 4),
            a_along=along.reshape(-1, 3).repeat(2, axis=0),
            a_colour=colours.astype(np.float32).reshape(-1, 4).repeat(2, axis=0),
        )
        firsts = (2 * (line * lines.shape[1] + point)).astype(np.uint32)
        self._indices.set_data((firsts[:, None] + SEGMENT).ravel())
        return self
