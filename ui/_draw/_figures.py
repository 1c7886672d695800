"""Posed people. Each limb is painted on one card, which is smooth at any size and few triangles."""

import numpy as np

from swarm3d._arrays import Floats
from swarm3d.engine._frame import Frame

from .._poses import BUILD, Limbs, seated, walking
from .._view import Shot
from ._cards import Cards
from ._shader import SOFT_EDGED, TINT

CHAIR = np.array([0.42, 0.45, 0.52])

LIMB = """
attribute vec4 a_start;  // a place and a radius
attribute vec4 a_end;
attribute vec3 a_colour;
attribute vec2 a_face;  // the way that a head looks; zero for any other limb
uniform vec2 u_size;
uniform vec3 u_back;
uniform float u_focal;
varying vec3 v_colour;
varying vec3 v_place;  // in pixels: across, along, and the limb's length
varying vec4 v_shape;  // its two radii in pixels, and its direction on the screen
varying vec3 v_face;

// The card lies at the limb's near side.
vec4 near_side(vec4 end) {
    return u_transform * vec4(end.xyz + 0.8 * end.w * normalize(u_eye - end.xyz), 1.0);
}

void main() {
    vec4 start = near_side(a_start), end = near_side(a_end);
    vec2 axis = (end.xy / end.w - start.xy / start.w) * u_size * 0.5;
    float span = length(axis), far = 0.5 * a_corner.y + 0.5;
    vec2 along = span > 0.01 ? axis / span : vec2(0.0, 1.0);
    vec2 radii = max(vec2(a_start.w / start.w, a_end.w / end.w) * u_focal, 0.6);
    vec2 corner = a_corner * (max(radii.x, radii.y) + 0.5);
    vec2 offset = corner.x * vec2(along.y, -along.x) + corner.y * along;
    vec4 here = mix(start, end, far);
    gl_Position = vec4(here.xyz / here.w + vec3(2.0 * offset / u_size, 0.0), 1.0);
    if (min(start.w, end.w) < 0.1) gl_Position = vec4(0.0, 0.0, 2.0, 1.0);
    v_place = vec3(corner.x, corner.y + far * span, max(span, 0.01));
    v_shape = vec4(radii, along);
    vec3 face = vec3(a_face, -0.2 * length(a_face));
    v_face = vec3(dot(face, u_right), dot(face, cross(u_back, u_right)), dot(face, u_back));
    v_colour = a_colour;
}
"""

ROUNDED = """
varying vec3 v_colour;
varying vec3 v_place;
varying vec4 v_shape;
varying vec3 v_face;
void main() {
    float share = clamp(v_place.y / v_place.z, 0.0, 1.0), radius = mix(v_shape.x, v_shape.y, share);
    vec2 off = v_place.xy - vec2(0.0, share * v_place.z);
    float cover = clamp(0.5 + radius - length(off), 0.0, 1.0);
    if (cover < 0.2) discard;
    vec2 slope = (off.x * vec2(v_shape.w, -v_shape.z) + off.y * v_shape.zw) / radius;
    vec3 normal = vec3(slope, sqrt(max(1.0 - dot(slope, slope), 0.0)));
    vec3 colour = mix(v_colour, vec3(1.0), 0.42 * smoothstep(0.5, 0.6, dot(normal, v_face)));
    gl_FragColor = vec4(colour * (0.6 + dot(normal, vec3(-0.12, 0.16, 0.42))), cover);
}
"""

SPOT = """
attribute vec4 a_spot;
varying vec2 v_place;
void main() {
    v_place = a_corner;
    gl_Position = u_transform * vec4(a_spot.xyz + vec3(a_corner * a_spot.w, 0.04), 1.0);
}
"""

SHADOW = """
varying vec2 v_place;
void main() {
    gl_FragColor = vec4(0.0, 0.0, 0.03, 0.3 * (1.0 - smoothstep(0.35, 1.0, length(v_place))));
}
"""


class Figures:
    def __init__(self) -> None:
        self._limbs, self._shadows = Cards(LIMB, ROUNDED), Cards(SPOT, SHADOW)

    def draw(self, shot: Shot, frame: Frame, paints: Floats) -> None:
        """In the frame's order, which should be far to near."""
        scenery = shot.scenery
        places, radii = frame.positions - scenery.centre, scenery.stage.radii[frame.ids]
        if not shot.view.see_through:
            self._shadows.draw(shot, TINT, a_spot=np.column_stack([places, 1.5 * radii]))
        wheeled = scenery.cast.wheeled[frame.ids]
        if wheeled.any():
            limbs = seated(int(wheeled.sum()))
            self._draw(shot, frame.only(wheeled), paints[wheeled], limbs, np.ones(wheeled.sum()))
        if not wheeled.all():
            frame = frame.only(~wheeled)
            limbs = walking(frame.ids, np.hypot(*frame.velocities[:, :2].T), frame.time)
            builds = np.clip(radii[~wheeled] / BUILD, 0.9, 1.4)
            self._draw(shot, frame, paints[~wheeled], limbs, builds)

    def _draw(self, shot: Shot, frame: Frame, paints: Floats, limbs: Limbs, builds: Floats) -> None:
        yaw = 2 * np.arctan2(frame.orientations[:, 2], frame.orientations[:, 3])
        count, parts, cosine, sine = len(yaw), len(limbs.shades), np.cos(yaw), np.sin(yaw)
        turn = np.zeros((count, 4, 4), np.float32)
        turn[:, 0, 0], turn[:, 0, 1], turn[:, 2, 2], turn[:, 3, 3] = cosine, sine, 1, builds
        turn[:, 1, 0], turn[:, 1, 1] = -sine * builds, cosine * builds
        places = np.zeros((count, 1, 4), np.float32)
        places[:, 0, :3] = frame.positions - shot.scenery.centre
        faces = np.zeros((count, parts, 2), np.float32)
        faces[:, -1] = turn[:, 0, :2]
        colours = paints[:, None] * limbs.shades[:, None]
        colours[:, limbs.shades < 0] = CHAIR
        self._limbs.draw(
            shot,
            SOFT_EDGED,
            a_start=(limbs.starts @ turn + places).reshape(-1, 4),
            a_end=(limbs.ends @ turn + places).reshape(-1, 4),
            a_colour=colours.reshape(-1, 3),
            a_face=faces.reshape(-1, 2),
        )
