"""What lies flat over the view: the names of exits and goals, the legend and a caption."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PIL.Image import Image
from vispy import gloo

from swarm3d._arrays import Floats

from .._colouring import Entry, colouring_of, sink_colour
from .._palette import CLOSED
from .._timelines import Moment
from .._view import Shot
from . import _lettering as lettering
from ._boxes_layer import belongs, closed_boxes
from ._goals_layer import FEW, SIGN
from ._legend import entries, legend, passing_entries
from ._shader import IMAGE_FRAGMENT, IMAGE_VERTEX, PAINT, Shader
from ._tags import Tag, Tags

MARGIN = 16  # logical pixels from the edge of the view
TAG_HEIGHT = 3.0  # m above an exit's underside, at most


class LabelsLayer:
    def __init__(self) -> None:
        corners = np.array([[0, 0], [1, 0], [0, 1], [1, 1]], np.float32)
        self._shader, self._tags = Shader(IMAGE_VERTEX, IMAGE_FRAGMENT, a_corner=corners), Tags()
        self._legend: tuple[Any, Any] = (None, None)
        self._collisions = False  # once seen, they stay in the legend, or it would flicker

    def forget(self) -> None:
        self._collisions = False

    def draw(
        self,
        shot: Shot,
        moment: Moment | None,
        overlay_key: Sequence[Entry],
        *,
        caption: Image | None,
        pointed: int | None,
    ) -> None:
        frame = None if moment is None else moment.frame
        tags = [] if frame is None else _of_goals(shot, frame.goals - shot.scenery.centre, pointed)
        self._tags.draw(shot, tags + _of_boxes(shot, moment))
        self._collisions |= frame is not None and bool(frame.colliding.any())
        rows = [*entries(shot, frame, collisions=self._collisions), *overlay_key]
        rows += [] if moment is None else passing_entries(shot, moment)
        margin = MARGIN * shot.scale
        if rows:
            if self._legend[0] != (wanted := (rows, shot.scale, shot.look)):
                self._legend = wanted, gloo.Texture2D(np.asarray(legend(*wanted)))
            self._paste(shot, self._legend[1], margin, margin)
        if caption is not None:
            bottom = shot.size[1] - margin - caption.height
            self._paste(shot, gloo.Texture2D(np.asarray(caption)), margin, bottom)

    def _paste(self, shot: Shot, texture: Any, left: float, bottom: float) -> None:
        height, width = texture.shape[:2]
        self._shader.set(u_image=texture, u_box=(round(left), round(bottom), width, height))
        self._shader.draw(shot, PAINT, "triangle_strip")


def _of_boxes(shot: Shot, moment: Moment | None) -> list[Tag]:
    closed = closed_boxes(shot, moment)
    named = {**shot.scenery.exits, **closed}
    boxes, names = np.array(list(named.values())).reshape(-1, 2, 3), list(named)
    heights = np.minimum(boxes[:, 1, 2], boxes[:, 0, 2] + TAG_HEIGHT).clip(max=shot.cut)
    anchors = np.column_stack([boxes.mean(axis=1)[:, :2], heights])
    shown, tags = belongs(shot, boxes), []
    for k in _in_view(shot, anchors):
        if shown[k] and names[k] in closed:
            text = lettering.one_line(names[k], lettering.LONGEST_TAG) + ": closed"
            tags.append(Tag((text, lettering.CLOSED_SIGN, CLOSED), anchors[k], 0))
        elif shown[k]:
            tags.append(Tag((names[k], lettering.EXIT_SIGN, _dot(shot, k)), anchors[k], 0))
    return tags


def _of_goals(shot: Shot, places: Floats, pointed: int | None) -> list[Tag]:
    goals, shown = shot.scenery.stage.goals, shot.shows(places[:, 2])
    seen = [k for k in _in_view(shot, places) if shown[k]]
    sinks = [k for k in seen if goals[k].sink]
    named = next(choice for choice in (seen, sinks, []) if len(choice) <= FEW)
    if pointed is not None and pointed in seen:
        named = [pointed, *named]
    tags = []
    for k in named:
        name, sign, dot = goals[k].name, lettering.GOAL_SIGN, ""
        if goals[k].sink:
            sign, dot = lettering.EXIT_SIGN, _dot(shot, shot.scenery.stage.sinks.index(name))
        tags.append(Tag((name, sign, dot), places[k], (SIGN + 3) * shot.scale))
    return tags


def _dot(shot: Shot, sink: int) -> str:
    """The colour of those who are bound for it, while they are coloured so."""
    by_exit = colouring_of(shot.scenery, shot.view) == "exit"
    return shot.look.toned(sink_colour(sink)) if by_exit else ""


def _in_view(shot: Shot, points: Floats) -> list[int]:
    """Nearest first."""
    clip = np.column_stack([points, np.ones(len(points))]) @ shot.transform
    seen = np.flatnonzero((np.abs(clip[:, :3]) < clip[:, 3:]).all(axis=1))
    return list(seen[np.argsort(clip[seen, 3])])
