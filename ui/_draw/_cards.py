"""Many small things in one draw, each painted by a shader on a square that faces the eye."""

from typing import Any

import numpy as np
from vispy import gloo

from swarm3d._arrays import Floats

from .._view import Shot
from ._shader import Shader

FACING = """
attribute vec2 a_corner;
uniform mat4 u_transform;
uniform vec3 u_eye;
uniform vec3 u_right;

// This corner of a card through a point. It is drawn as if `lift` metres nearer the eye.
vec3 place_card(vec3 centre, float half_width, float lift) {
    vec3 back = normalize(u_eye - centre);
    vec3 up = normalize(cross(back, u_right));
    vec3 corner = centre + half_width * (a_corner.x * cross(up, back) + a_corner.y * up);
    float nearer = min(lift / distance(u_eye, centre), 0.5);
    gl_Position = u_transform * vec4(mix(corner, u_eye, nearer), 1.0);
    return corner;
}
"""

CORNERS = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]], np.float32)
CARD = np.array([0, 1, 2, 0, 2, 3], np.uint32)


class Cards:
    def __init__(self, vertex: str, fragment: str, **values: Any) -> None:
        self._shader = Shader(FACING + vertex, fragment, **values)
        self._indices = gloo.IndexBuffer(CARD)
        self._count = 0

    def draw(self, shot: Shot, state: dict[str, Any], **attributes: Floats) -> None:
        """Each attribute has a row for each card."""
        count = len(next(iter(attributes.values())))
        if not count:
            return
        rows = {name: row.astype(np.float32).repeat(4, axis=0) for name, row in attributes.items()}
        self._shader.set(**rows)
        if count != self._count:
            self._count = count
            self._shader.set(a_corner=np.tile(CORNERS, (count, 1)))
            self._indices.set_data((4 * np.arange(count, dtype=np.uint32)[:, None] + CARD).ravel())
        self._shader.draw(shot, state, indices=self._indices)
