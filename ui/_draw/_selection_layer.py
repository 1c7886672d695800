"""The selected agent: a ring round it, a pin over it, and the way that it has come and will go."""

import numpy as np

from swarm3d._arrays import Floats

from .._palette import DARK, LIGHT, rgb
from .._scenery import PERSON_HEIGHT
from .._timelines import Moment
from .._view import Shot
from ._cards import Cards
from ._ribbons import Ribbons
from ._shader import PAINT, TINT

# White in a dark casing shows on any floor, and is no colour of any scale.
CORE, CASING = rgb("#ffffff"), rgb(LIGHT.ink)
ROUTE_LIFT = 0.12  # m above the floor, and so over a stair's treads
DASH, MOST_DASHES = 9.0, 2000  # logical pixels
PIN = 9.0  # logical pixels of half its height

VERTEX = """
attribute vec4 a_pin;  // its tip, and half its height in pixels
uniform vec2 u_size;
varying vec3 v_place;
void main() {
    gl_Position = u_transform * vec4(a_pin.xyz, 1.0);
    vec2 pixels = a_corner * (a_pin.w + 3.0);
    gl_Position.xy += 2.0 * (pixels + vec2(0.0, a_pin.w + 3.0)) / u_size * gl_Position.w;
    v_place = vec3(pixels, a_pin.w);
}
"""

FRAGMENT = f"""
varying vec3 v_place;
void main() {{
    float size = v_place.z;
    float outside = max(v_place.y - size, 0.91 * abs(v_place.x) - 0.41 * (v_place.y + size));
    vec3 colour = mix(vec3{CORE}, vec3{rgb(DARK.horizon)}, clamp(outside + 1.0, 0.0, 1.0));
    gl_FragColor = vec4(colour, clamp(1.8 - outside, 0.0, 1.0));
}}
"""


class SelectionLayer:
    def __init__(self) -> None:
        self._ribbons, self._pin = Ribbons(), Cards(VERTEX, FRAGMENT)

    def draw(self, shot: Shot, moment: Moment) -> None:
        scenery, frame, agent = shot.scenery, moment.frame, shot.view.selected
        if agent is None or not 0 <= agent < len(scenery.stage.radii):
            return
        lift = np.array([0, 0, 0 if scenery.cast.flying[agent] else ROUTE_LIFT]) - scenery.centre
        if moment.walked is not None and len(moment.walked) > 1:
            self._line(shot, (moment.walked + lift)[None])
        if moment.ahead is not None and len(moment.ahead) > 1:
            dash = DASH * shot.scale * shot.view.camera.distance / shot.focal
            self._line(shot, _dashed(moment.ahead + lift, dash))
        if frame is None or not len(slot := np.flatnonzero(frame.ids == agent)):
            return
        place, radius = frame.positions[slot] + lift, scenery.stage.radii[agent]
        depth = shot.project(place)[1][0]
        if depth < shot.depth_range[0] or not shot.shows(
            frame.positions[slot, 2] - scenery.centre[2]
        ):
            return
        ring = max(1.8 * radius, 9 * shot.scale * depth / shot.focal)
        turns = np.linspace(0, 2 * np.pi, 33)
        self._line(shot, place + ring * np.dstack([np.cos(turns), np.sin(turns), 0 * turns]))
        top = PERSON_HEIGHT if scenery.cast.walking[agent] else ring
        pin = np.append(place + np.array([0, 0, top]), PIN * shot.scale)
        self._pin.draw(shot, PAINT, a_pin=pin[None])

    def _line(self, shot: Shot, lines: Floats) -> None:
        """Fainter where something hides it."""
        for colour, opacity, width, state in (
            (CASING, 0.3, 4.0, PAINT),
            (CORE, 0.5, 2.0, PAINT),
            (CASING, 0.9, 4.5, TINT),
            (CORE, 1.0, 2.4, TINT),
        ):
            colours = np.broadcast_to((*colour, opacity), (*lines.shape[:2], 4))
            self._ribbons.draw(shot, lines, colours, width, state)


def _dashed(points: Floats, dash: float) -> Floats:
    """(n, 3, 3), counted from the far end, so that they stay put as the agent goes on."""
    points = points[::-1]
    along = np.append(0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum())
    dash = max(dash, along[-1] / MOST_DASHES)
    marks = np.arange(0, along[-1], 1.8 * dash)[:, None] + dash * np.array([0, 0.5, 1])
    return np.stack([np.interp(marks, along, axis) for axis in points.T], axis=2)
