"""Glassy spheres, which show what is inside them."""

import numpy as np

from swarm3d._arrays import Floats

from .._view import Shot
from ._cards import Cards
from ._shader import TINT

VERTEX = """
attribute vec4 a_ball;
attribute vec4 a_colour;
uniform float u_focal;
varying vec4 v_colour;
varying vec3 v_place;  // in radii: across, up, one pixel
void main() {
    // From nearby, a sphere's outline is wider than its radius. From inside it has none.
    float away = distance(u_eye, a_ball.xyz), nearness = a_ball.w / away;
    float radius = nearness < 0.95 ? a_ball.w / sqrt(1.0 - nearness * nearness) : 0.0;
    float pixel = away / u_focal;
    place_card(a_ball.xyz, radius > 0.0 ? radius + pixel : 0.0, a_ball.w);
    v_place = vec3(a_corner * (radius + pixel), pixel) / max(radius, 1e-6);
    v_colour = a_colour;
}
"""

FRAGMENT = """
varying vec4 v_colour;
varying vec3 v_place;
void main() {
    float out_from_middle = length(v_place.xy), inside = (1.0 - out_from_middle) / v_place.z;
    float rim = max(0.45 * pow(out_from_middle, 5.0), 0.85 * clamp(1.8 - inside, 0.0, 1.0));
    gl_FragColor = v_colour * vec4(1.0, 1.0, 1.0, (0.15 + rim) * clamp(inside + 0.5, 0.0, 1.0));
}
"""


class Bubbles:
    def __init__(self) -> None:
        self._cards = Cards(VERTEX, FRAGMENT)

    def draw(self, shot: Shot, centres: Floats, radii: Floats, colours: Floats) -> None:
        """`colours` are RGBA: one for all, or one for each."""
        colours = np.broadcast_to(colours, (len(radii), 4))
        self._cards.draw(shot, TINT, a_ball=np.column_stack([centres, radii]), a_colour=colours)
