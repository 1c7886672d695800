"""Exits as green boxes, whatever is closed as a striped one, and dropped obstacles as solid."""

import itertools
from collections.abc import Sequence

import numpy as np

from swarm3d._arrays import Flags, Floats

from .._palette import CLOSED, EXIT, OBSTACLE, rgb
from .._timelines import Moment
from .._view import Shot
from ._flats import Flats
from ._ribbons import Ribbons
from ._shader import SOLID, TINT

CORNERS = np.array(list(itertools.product((0, 1), repeat=3)))
SIDES = np.array(
    [[0, 1, 3, 2], [4, 5, 7, 6], [0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5]]
)
LIGHTS = np.array([0.72, 0.62, 0.85, 0.58, 0.45, 1.0])  # on each side
EDGES = np.array([(a, b) for a in range(8) for b in range(a) if a ^ b in (1, 2, 4)])


def closed_boxes(shot: Shot, moment: Moment | None) -> dict[str, Floats]:
    """Of the exits, doors and areas, in the scenery's coordinates."""
    scenery, closed = shot.scenery, frozenset() if moment is None else moment.closed
    places = {name: box - scenery.centre for name, box in scenery.stage.places.items()}
    return {name: box for name, box in {**places, **scenery.exits}.items() if name in closed}


def in_slice(shot: Shot, boxes: Sequence[Floats]) -> Floats:
    """(n, 2, 3) what is left of them between the floor and the cut."""
    kept = np.array(boxes, float).reshape(-1, 2, 3)
    kept = kept[belongs(shot, kept)]
    kept[..., 2] = kept[..., 2].clip(shot.floor + 0.001, shot.cut - 0.001)
    return kept


def belongs(shot: Shot, boxes: Floats) -> Flags:
    """Whether each is on a floor in view. The top of one from the storey below does not count."""
    reaches = boxes[:, 1, 2] >= max(shot.floor, shot.storey - 0.05)
    return np.asarray((boxes[:, 0, 2] <= shot.cut) & (reaches | (boxes[:, 0, 2] > shot.floor)))


class BoxesLayer:
    def __init__(self) -> None:
        self._open, self._closed, self._solid = Flats(), Flats(striped=True), Flats()
        self._edges = Ribbons()

    def draw_obstacles(self, shot: Shot, dropped: Sequence[Floats]) -> None:
        boxes = in_slice(shot, [box - shot.scenery.centre for box in dropped])
        colours = np.column_stack([np.outer(LIGHTS, rgb(OBSTACLE)), np.ones(len(SIDES))])
        self._solid.load(_sides(boxes), np.tile(colours, (len(boxes), 1))).draw(shot, SOLID)
        self._outline(shot, boxes, "#40342a")

    def draw(self, shot: Shot, moment: Moment | None) -> None:
        closed = closed_boxes(shot, moment)
        usable = [box for name, box in shot.scenery.exits.items() if name not in closed]
        for flats, listed, colour, opacity in (
            (self._open, usable, shot.look.toned(EXIT), 0.25),
            (self._closed, list(closed.values()), CLOSED, 0.45),
        ):
            if len(boxes := in_slice(shot, listed)):
                flats.load(_sides(boxes), (*rgb(colour), opacity)).draw(shot, TINT)
                self._outline(shot, boxes, colour)

    def _outline(self, shot: Shot, boxes: Floats, colour: str) -> None:
        lines = boxes[:, CORNERS, [0, 1, 2]][:, EDGES].reshape(-1, 2, 3)
        self._edges.draw(shot, lines, np.broadcast_to((*rgb(colour), 0.9), (len(lines), 2, 4)), 1.2)


def _sides(boxes: Floats) -> Floats:
    return np.asarray(boxes[:, CORNERS, [0, 1, 2]][:, SIDES].reshape(-1, 4, 3))
