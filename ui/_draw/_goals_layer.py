"""Goals: the sphere that counts as arriving, a sign at its centre, and a stalk to the grid."""

import numpy as np

from swarm3d._arrays import Floats

from .._palette import EXIT, GOAL, rgb
from .._view import Shot
from ._bubbles import Bubbles
from ._cards import Cards
from ._ribbons import Ribbons
from ._shader import PAINT

FEW = 8  # more goals than this are drawn small and faint, and not named
SIGN, SMALL_SIGN = 8.0, 4.5  # logical pixels of radius

VERTEX = """
attribute vec4 a_sign;  // centre, and radius in pixels
attribute vec4 a_look;  // colour, and whether it is a sink
uniform float u_focal;
varying vec4 v_look;
varying vec3 v_place;
void main() {
    float depth = (u_transform * vec4(a_sign.xyz, 1.0)).w;
    place_card(a_sign.xyz, (a_sign.w + 2.0) * depth / u_focal, 0.0);
    v_place = vec3(a_corner * (a_sign.w + 2.0), a_sign.w);
    v_look = a_look;
}
"""

# A diamond, or for a sink a ring round a hole. A dark edge sets either off from a light floor.
FRAGMENT = """
varying vec4 v_look;
varying vec3 v_place;
void main() {
    float size = v_place.z, radial = length(v_place.xy);
    float diamond = (abs(v_place.x) + abs(v_place.y) - size) * 0.7071;
    float outside = mix(diamond, radial - 0.9 * size, v_look.a);
    float paint = clamp(0.5 - max(outside, v_look.a * (0.55 * size - radial) - 0.5), 0.0, 1.0);
    vec3 colour = mix(vec3(0.04, 0.06, 0.08), v_look.rgb, paint);
    gl_FragColor = vec4(colour, clamp(1.5 - outside, 0.0, 1.0));
}
"""


class GoalsLayer:
    def __init__(self) -> None:
        self._spheres, self._stalks = Bubbles(), Ribbons()
        self._signs = Cards(VERTEX, FRAGMENT)

    def draw(self, shot: Shot, goals: Floats, pointed: int | None) -> None:
        listed, toned = shot.scenery.stage.goals, shot.look.toned
        radii = np.array([goal.radius for goal in listed])
        looks = np.array([(*rgb(toned(EXIT if g.sink else GOAL)), g.sink) for g in listed])
        centres = goals - shot.scenery.centre
        shown = shot.shows(centres[:, 2])
        chosen = np.arange(len(goals)) == pointed
        bold = chosen | (len(goals) <= FEW)
        colours = np.column_stack([looks[:, :3], np.where(bold, 0.6, 0.2)])
        if shot.scenery.grid_height is not None:
            stalks = centres[shown & bold, None].repeat(2, axis=1)
            stalks[:, 1, 2] = shot.scenery.grid_height
            fading = colours[shown & bold, None] * [[1, 1, 1, 0.9], [1, 1, 1, 0.3]]
            self._stalks.draw(shot, stalks, fading, 1.0)
        self._spheres.draw(shot, centres[shown], radii[shown], colours[shown])
        # Signs show through walls and swarms, so that a goal can always be found and dragged.
        sizes = (np.where(bold, SIGN, SMALL_SIGN) + 2 * chosen) * shot.scale
        signs = np.column_stack([centres, sizes])
        self._signs.draw(shot, PAINT, a_sign=signs[shown], a_look=looks[shown])
