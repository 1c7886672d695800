"""Exits as green boxes, whatever is closed as a striped one, and dropped obstacles as solid."""

import itertools
from collections.abc import Hashable, Sequence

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
        self._open, self._closed, self._solid = _Boxes(), _Boxes(striped=True), _Boxes()

    def draw_obstacles(self, shot: Shot, dropped: Sequence[Floats]) -> None:
        self._solid.draw(shot, [box - shot.scenery.centre for box in dropped], OBSTACLE, 1.0)

    def draw(self, shot: Shot, moment: Moment | None) -> None:
        closed = closed_boxes(shot, moment)
        usable = [box for name, box in shot.scenery.exits.items() if name not in closed]
        self._open.draw(shot, usable, shot.look.toned(EXIT), 0.25)
        self._closed.draw(shot, list(closed.values()), CLOSED, 0.45)


class _Boxes:
    def __init__(self, *, striped: bool = False) -> None:
        self._sides, self._edges = Flats(striped=striped), Ribbons()
        self._loaded: Hashable = None

    def draw(self, shot: Shot, listed: Sequence[Floats], colour: str, opacity: float) -> None:
        if not listed:
            return
        boxes, solid = in_slice(shot, listed), opacity == 1
        if self._loaded != (wanted := (boxes.tobytes(), colour)):
            self._loaded, corners = wanted, boxes[:, CORNERS, [0, 1, 2]]
            sides = np.outer(LIGHTS if solid else np.ones(6), rgb(colour))
            sides = np.column_stack([sides, np.full(6, opacity)])
            self._sides.load(corners[:, SIDES].reshape(-1, 4, 3), np.tile(sides, (len(boxes), 1)))
            lines = corners[:, EDGES].reshape(-1, 2, 3)
            ink = np.append(np.multiply(rgb(colour), 0.35 if solid else 1), 0.9)
            self._edges.load(lines, np.broadcast_to(ink, (len(lines), 2, 4)))
        self._sides.draw(shot, SOLID if solid else TINT)
        self._edges.draw_loaded(shot, 1.2)
