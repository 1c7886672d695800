"""Names on signs that point at places, all drawn at once from one sheet."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from vispy import gloo

from swarm3d._arrays import Floats

from .._view import Shot
from . import _lettering as lettering
from ._cards import Cards
from ._shader import PAINT, TINT

HIDDEN = 0.45  # opacity where the building is in the way
FORWARD = 2.5  # m towards the eye at which that is judged, since exits lie close to walls
SHEET = 2048  # pixels a side

VERTEX = f"""
attribute vec4 a_box;  // left, bottom, width and height in pixels
attribute vec3 a_anchor;
attribute vec3 a_source;  // left and top on the sheet; opacity
uniform vec2 u_size;
varying vec3 v_place;
void main() {{
    place_card(a_anchor, 0.0, {FORWARD});
    vec2 corner = 0.5 * a_corner + 0.5;
    float depth = max(gl_Position.z / gl_Position.w, -1.0);
    gl_Position = vec4((a_box.xy + corner * a_box.zw) / u_size * 2.0 - 1.0, depth, 1.0);
    v_place = a_source + vec3(corner.x * a_box.z, (1.0 - corner.y) * a_box.w, 0.0);
}}
"""

FRAGMENT = f"""
uniform sampler2D u_sheet;
varying vec3 v_place;
void main() {{
    gl_FragColor = texture2D(u_sheet, v_place.xy / {SHEET}.0) * vec4(1.0, 1.0, 1.0, v_place.z);
}}
"""


class Tag(NamedTuple):
    sign: tuple[str, str, str]  # its text, its colour, and that of a dot or ""
    anchor: Floats
    lift: float  # pixels above the anchor


class Tags:
    def __init__(self) -> None:
        self._sheet = gloo.Texture2D((SHEET, SHEET, 4))
        self._cards = Cards(VERTEX, FRAGMENT, u_sheet=self._sheet)
        self._clear(0.0)

    def draw(self, shot: Shot, tags: Sequence[Tag]) -> None:
        """Where names would overlap, the first keeps its place."""
        if not tags:
            return
        if shot.scale != self._scale or self._full:
            self._clear(shot.scale)
        anchors, placed = np.array([tag.anchor for tag in tags]), list[tuple[float, ...]]()
        for k, (x, y) in enumerate(shot.project(anchors)[0].tolist()):
            if (found := self._find(tags[k].sign)) is None:
                continue
            (*source, width, height), y = found, y + tags[k].lift
            if all(
                abs(x - u - w / 2) > (width + w) / 2 or abs(y - v) > height
                for u, v, w, *_ in placed
            ):
                placed.append((round(x - width / 2), round(y), width, height, *anchors[k], *source))
        rows = np.array(placed).reshape(-1, 9)
        for state, opacity in ((PAINT, HIDDEN), (TINT, 1.0)):
            sources = np.column_stack([rows[:, 7:], np.full(len(rows), opacity)])
            self._cards.draw(
                shot, state, a_box=rows[:, :4], a_anchor=rows[:, 4:7], a_source=sources
            )

    def _clear(self, scale: float) -> None:
        self._scale, self._full, self._left, self._top = scale, False, 0, 0
        self._places: dict[tuple[str, str, str], tuple[int, int, int, int]] = {}

    def _find(self, sign: tuple[str, str, str]) -> tuple[int, int, int, int] | None:
        if sign not in self._places and not self._full:
            image = np.asarray(lettering.tag(*sign, self._scale))[:, :SHEET]
            height, width = image.shape[:2]
            if self._left + width > SHEET:
                self._left, self._top = 0, self._top + height
            self._full = self._top + height > SHEET
            if not self._full:
                self._sheet.set_data(image, offset=(self._top, self._left), copy=True)
                self._places[sign] = (self._left, self._top, width, height)
                self._left += width
        return self._places.get(sign)
