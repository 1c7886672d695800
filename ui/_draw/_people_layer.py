"""People: figures for the nearest, then pawns, then dots, each as many as there is time for."""

import numpy as np

from swarm3d._arrays import Floats, Ints
from swarm3d.engine._frame import Frame

from .._scenery import PERSON_HEIGHT
from .._view import Shot
from . import _marker_shaders as glsl
from ._budget import Budget
from ._cards import Cards
from ._figures import Figures
from ._shader import SOFT_EDGED, SOLID, Shader

MOST_FIGURES, FEWEST_FIGURES = 3000, 40
MOST_PAWNS, FEWEST_PAWNS = 10**6, 1500
FIGURES_TIME, PAWNS_TIME = 0.004, 0.007  # s in a frame
SMALLEST_FIGURE = 17.0  # logical pixels of height
SMALLEST_PAWN = 5.0  # when there is no time for all
OWN_SPACE = 0.45  # m in plan: whoever is nearer to the eye would fill the view


class PeopleLayer:
    def __init__(self) -> None:
        self._figures, self._dots = Figures(), Shader(glsl.DOT, glsl.DOT_SHAPE)
        self._pawns = Cards(glsl.CARD, glsl.CARD_SHAPE, u_height=PERSON_HEIGHT)
        self._for_figures = Budget(400, least=FEWEST_FIGURES, most=MOST_FIGURES)
        self._for_pawns = Budget(12_000, least=FEWEST_PAWNS, most=MOST_PAWNS)

    def draw(self, shot: Shot, frame: Frame, paints: Floats, *, hurried: bool) -> None:
        places = (frame.positions - shot.scenery.centre).astype(np.float32)
        shown, depths = _in_view(shot, places)
        heights = PERSON_HEIGHT * shot.focal / shot.scale / np.maximum(depths, 0.1)
        most_figures, most_pawns = MOST_FIGURES, MOST_PAWNS
        if hurried:
            most_figures, most_pawns = self._for_figures.amount, self._for_pawns.amount
        figures = min(int((heights >= SMALLEST_FIGURE).sum()), most_figures)
        near = len(shown)
        if near > figures + most_pawns:
            near = min(int((heights >= SMALLEST_PAWN).sum()), figures + most_pawns)
            order = np.argpartition(depths, near)
            dots, shown, depths = shown[order[near:]], shown[order[:near]], depths[order[:near]]
            colours = paints.take(dots, axis=0).astype(np.float32)
            self._dots.set(a_place=places.take(dots, axis=0), a_colour=colours)
            self._dots.draw(shot, SOLID, "points")
        # Far to near, or a soft edge would blend with the wall behind the whole crowd.
        pawns, posed = np.split(shown[np.argsort(-depths)], [near - figures])
        with self._for_pawns.spending(len(pawns) * hurried, PAWNS_TIME):
            people = np.column_stack([places[pawns], shot.scenery.stage.radii[frame.ids[pawns]]])
            self._pawns.draw(shot, SOFT_EDGED, a_person=people, a_colour=paints[pawns])
        if figures:
            with self._for_figures.spending(figures * hurried, FIGURES_TIME):
                self._figures.draw(shot, frame.only(posed), paints[posed])


def _in_view(shot: Shot, places: Floats) -> tuple[Ints, Floats]:
    """Whom the view may show, and their depths."""
    camera, aspect = shot.view.camera, shot.size[0] / shot.size[1]
    offsets = places + (np.array([0, 0, PERSON_HEIGHT / 2]) - camera.eye).astype(np.float32)
    right, up, back = camera.axes.astype(np.float32) @ offsets.T
    reach, margin = -back * camera.half_height, PERSON_HEIGHT * (1 + camera.half_height)
    seen = (np.abs(right) < aspect * reach + margin) & (np.abs(up) < reach + margin)
    shown = np.flatnonzero(seen & (back < PERSON_HEIGHT / 2) & shot.shows(places[:, 2]))
    close = shown[back[shown] > -PERSON_HEIGHT]
    inside = (np.hypot(*offsets[close, :2].T) < OWN_SPACE) & (np.abs(offsets[close, 2]) < 1)
    if inside.any():
        shown = np.setdiff1d(shown, close[inside])
    return shown, -back[shown]
