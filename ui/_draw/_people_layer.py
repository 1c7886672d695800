"""People as upright figures coloured by speed, each painted on one card that faces the eye."""

import numpy as np
from vispy import gloo

from swarm3d.engine._frame import Frame

from .._palette import class_colours, speed_colours
from .._scenery import PERSON_HEIGHT
from .._view import Shot, View
from ._shader import SOFT_EDGED, Shader

VERTEX = """
attribute vec4 a_person;  // the floor under them, and their radius
attribute vec3 a_colour;
attribute vec2 a_corner;  // left or right; feet or head
uniform mat4 u_transform;
uniform vec3 u_eye;
uniform vec2 u_size;
uniform float u_focal;
uniform float u_scale;
uniform float u_height;
varying vec3 v_colour;
varying vec4 v_figure;  // in radii: across, up from the feet, the figure's length, one pixel

void main() {
    float radius = a_person.w;
    vec3 low = a_person.xyz + vec3(0.0, 0.0, 0.6 * radius);
    vec3 high = a_person.xyz + vec3(0.0, 0.0, u_height - 0.7 * radius);
    // The card stands at the body's near side, but never so far out as to cross a wall.
    vec4 feet = u_transform * vec4(low + 0.9 * radius * normalize(u_eye - low), 1.0);
    vec4 head = u_transform * vec4(high + 0.9 * radius * normalize(u_eye - high), 1.0);
    vec2 axis = (head.xy / head.w - feet.xy / feet.w) * u_size * 0.5;
    vec2 up = length(axis) > 0.01 ? normalize(axis) : vec2(0.0, 1.0);
    // True size, but never too thin to see.
    float pixels = max(radius * u_focal / feet.w, 1.25 * u_scale);
    vec2 corner = vec2(a_corner.x, 2.0 * a_corner.y - 1.0) * (pixels + 0.5);
    vec4 end = mix(feet, head, a_corner.y);
    vec2 offset = corner.x * vec2(up.y, -up.x) + corner.y * up;
    gl_Position = vec4(end.xyz / end.w + vec3(2.0 * offset / u_size, 0.0), 1.0);
    if (min(feet.w, head.w) < 0.3) gl_Position = vec4(0.0, 0.0, 2.0, 1.0);
    v_figure = vec4(corner.x, corner.y + a_corner.y * length(axis), length(axis), 1.0) / pixels;
    v_colour = a_colour;
}
"""

FRAGMENT = """
varying vec3 v_colour;
varying vec4 v_figure;

void main() {
    vec2 point = v_figure.xy;
    float span = v_figure.z, pixel = v_figure.w;
    // A body that widens to the shoulders, under a round head. From afar it is a plain bar.
    float detail = 1.0 - smoothstep(0.35, 0.8, pixel);
    float shoulders = span * 0.79;
    float along = clamp(point.y, 0.0, shoulders);
    float width = mix(1.0, mix(0.58, 1.0, along / max(shoulders, 0.001)), detail);
    vec2 from_body = point - vec2(0.0, along), from_head = point - vec2(0.0, span);
    float body = length(from_body) - width, head = length(from_head) - 0.72;
    float cover = clamp(0.5 - min(body, head) / pixel, 0.0, 1.0);
    if (cover < 0.25) discard;

    vec2 slope = head < max(body, 0.0) ? from_head / 0.72 : from_body / width;
    float facing = sqrt(max(1.0 - dot(slope, slope), 0.0));
    float light = 0.5 + 0.55 * facing + dot(slope, vec2(-0.14, 0.16));
    light *= mix(0.7, 1.03, clamp(point.y / max(shoulders, 0.001) + step(span, 1.0), 0.0, 1.0));
    gl_FragColor = vec4(v_colour * mix(0.98, light, 0.6 + 0.4 * detail), cover);
}
"""

CORNERS = np.array([[-1, 0], [1, 0], [1, 1], [-1, 1]], np.float32)
CARD = np.array([0, 1, 2, 0, 2, 3], np.uint32)


class PeopleLayer:
    def __init__(self) -> None:
        self._shader = Shader(VERTEX, FRAGMENT, u_height=PERSON_HEIGHT)
        self._cards = gloo.IndexBuffer(CARD)
        self._count = 0
        self._loaded: tuple[Frame, View] | None = None

    def draw(self, shot: Shot, frame: Frame) -> None:
        if self._loaded != (frame, shot.view):
            self._load(shot, shot.scenery.cast.people(frame))
            self._loaded = (frame, shot.view)
        if self._count:
            self._shader.draw(shot, SOFT_EDGED, indices=self._cards)

    def _load(self, shot: Shot, frame: Frame) -> None:
        positions = frame.positions - shot.scenery.centre
        shown = np.flatnonzero(positions[:, 2] <= shot.cut)
        # Far to near, or a figure's soft edge would blend with the wall behind the whole crowd.
        shown = shown[np.argsort(positions[shown] @ shot.view.camera.axes[2])]
        count = len(shown)
        if count:
            radii = shot.scenery.stage.radii[frame.ids]
            people = np.column_stack([positions, radii])[shown]
            if shot.view.speed_classes:
                colours = class_colours(shot.scenery.stage.people["speed"][frame.ids[shown]])
            else:
                # Over the ground, as walking speeds are given: a stair's treads would flicker.
                colours = speed_colours(np.hypot(*frame.velocities[shown, :2].T))
            self._shader.set(
                a_person=people.astype(np.float32).repeat(4, axis=0),
                a_colour=colours.astype(np.float32).repeat(4, axis=0),
            )
            if count != self._count:
                self._shader.set(a_corner=np.tile(CORNERS, (count, 1)))
                self._cards.set_data(
                    (4 * np.arange(count, dtype=np.uint32)[:, None] + CARD).ravel()
                )
        self._count = count
