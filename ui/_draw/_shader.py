"""A VisPy program that takes the camera from a shot, and the surfaces that programs draw on."""

from typing import Any

import numpy as np
from vispy import gloo

from .._view import Shot

WHOLE_SCREEN = """
attribute vec2 a_corner;
varying vec2 v_place;
void main() {
    v_place = a_corner * 0.5 + 0.5;
    gl_Position = vec4(a_corner, 0.0, 1.0);
}
"""

# A picture in a rectangle of the screen.
IMAGE_VERTEX = """
attribute vec2 a_corner;
uniform vec4 u_box;  // left, bottom, width and height in pixels
uniform vec2 u_size;
varying vec2 v_place;
void main() {
    v_place = vec2(a_corner.x, 1.0 - a_corner.y);
    gl_Position = vec4((u_box.xy + a_corner * u_box.zw) / u_size * 2.0 - 1.0, 0.0, 1.0);
}
"""

IMAGE_FRAGMENT = """
uniform sampler2D u_image;
varying vec2 v_place;
void main() { gl_FragColor = texture2D(u_image, v_place); }
"""

SLICED = """
uniform float u_cut;
uniform float u_floor;
bool is_cut_away(float height) { return height > u_cut || height < u_floor; }
"""

SOLID = {"depth_test": True, "depth_mask": True, "depth_func": "lequal", "blend": False}
# The surface's own alpha is left alone: a window would show the desktop through it.
OVER = ("src_alpha", "one_minus_src_alpha", "zero", "one")
SOFT_EDGED = SOLID | {"blend": True, "blend_func": OVER}
TINT = SOFT_EDGED | {"depth_mask": False}
SHOW = {"depth_test": True, "depth_mask": True, "depth_func": "always", "blend": False}
PAINT = {"depth_test": False, "blend": True, "blend_func": OVER}


class Shader:
    def __init__(self, vertex: str, fragment: str, **values: Any) -> None:
        self._program = gloo.Program(vertex, fragment)
        self._declared = {name for _, _, name in self._program.variables}
        self._sent: dict[str, Any] = {}
        self.set(**values)

    @classmethod
    def whole_screen(cls, fragment: str, **values: Any) -> "Shader":
        corners = np.array([[-1, -1], [3, -1], [-1, 3]], np.float32)
        return cls(WHOLE_SCREEN, fragment, a_corner=corners, **values)

    def set(self, **values: Any) -> None:
        for name, value in values.items():
            self._program[name] = value
            self._sent.pop(name, None)

    def draw(
        self, shot: Shot, state: dict[str, Any], mode: str = "triangles", indices: Any = None
    ) -> None:
        # Every OpenGL call lets go of the GIL, and may have to wait for it.
        for name in self._declared & shot.uniforms.keys():
            if self._sent.get(name) != (value := shot.uniforms[name]):
                self._program[name] = self._sent[name] = value
        gloo.set_state(**state)
        self._program.draw(mode, indices)


def surface(size: tuple[int, int], *, depth: bool = False, storage: str = "rgba8") -> Any:
    """A frame buffer of textures. VisPy's depth render buffer has 16 bits, which is too few."""
    width, height = size
    colour = gloo.Texture2D((height, width, 4), internalformat=storage)
    if not depth:
        return gloo.FrameBuffer(colour)
    kind = "depth_component"
    return gloo.FrameBuffer(
        colour, gloo.Texture2D((height, width, 1), format=kind, internalformat=kind)
    )
