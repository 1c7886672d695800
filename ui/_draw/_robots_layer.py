"""Robots: bodies for the nearest, markers for the rest, and a white sphere on a collision."""

import numpy as np

from swarm3d._arrays import Flags, Floats
from swarm3d.engine._frame import Frame

from .._view import Shot
from . import _robot_shaders as glsl
from ._bubbles import Bubbles
from ._cards import Cards
from ._shader import SOFT_EDGED, Shader

MOST_BODIES = 400
SMALLEST_BODY = 6.0  # logical pixels of radius, as drawn
MOST_ENLARGED = 4.0  # times its true size; a robot that is smaller still becomes a marker
MARKER_SHARE = 0.85  # of a body's least radius: a solid marker weighs more
HALO = 1.45  # radii
FARTHEST_LIGHT = 0.55  # on the far side of a large swarm, which gives it depth
WHITE = np.array([1.0, 1.0, 1.0, 0.95])


class RobotsLayer:
    def __init__(self) -> None:
        self._markers = Shader(glsl.MARKER, glsl.MARKER_SHAPE)
        self._drones, self._rovers = Cards(glsl.BODY, glsl.DRONE), Cards(glsl.BODY, glsl.ROVER)
        self._halos = Bubbles()

    def draw(self, shot: Shot, frame: Frame) -> None:
        cast, positions = shot.scenery.cast, frame.positions - shot.scenery.centre
        pixels, depths = shot.project(positions)
        true_radii = shot.scenery.stage.radii[frame.ids]
        ahead = depths > shot.depth_range[0]
        metres = np.where(ahead, depths, 1.0) / shot.focal  # to a pixel
        least = cast.least_radii[frame.ids] * shot.scale * metres
        reach = (HALO * np.maximum(true_radii, least) / metres)[:, None]
        on_screen = ((pixels > -reach) & (pixels < shot.size + reach)).all(axis=1)
        shown = np.flatnonzero(ahead & on_screen & (positions[:, 2] <= shot.cut))
        if not len(shown):
            return
        shown = shown[np.argsort(-depths[shown])]  # far to near, for the soft edges
        ids, true_radii, least = frame.ids[shown], true_radii[shown], least[shown]

        bodied = _with_bodies(true_radii, least, metres[shown] * shot.scale)
        radii = np.maximum(true_radii, least * np.where(bodied, 1.0, MARKER_SHARE))
        flying, centres = cast.flying[ids], positions[shown]
        centres[:, 2] += np.where(flying, 0.0, glsl.ROVER_MIDDLE * radii)
        colours = cast.colours[ids]
        if len(ids) > MOST_BODIES:
            colours = colours * np.linspace(FARTHEST_LIGHT, 1.05, len(ids))[:, None]
        rows = {
            "a_ball": np.column_stack([centres, radii]).astype(np.float32),
            "a_turn": frame.orientations[shown].astype(np.float32),
            "a_colour": colours.astype(np.float32),
        }

        def of(chosen: Flags) -> dict[str, Floats]:
            return {name: row[chosen] for name, row in rows.items()}

        if not bodied.all():
            self._markers.set(**of(~bodied))
            self._markers.draw(shot, SOFT_EDGED, "points")
        self._rovers.draw(shot, SOFT_EDGED, **of(bodied & ~flying))
        self._drones.draw(shot, SOFT_EDGED, **of(bodied & flying))
        colliding = frame.colliding[shown]
        self._halos.draw(shot, centres[colliding], HALO * radii[colliding], WHITE)


def _with_bodies(radii: Floats, least: Floats, pixel: Floats) -> Flags:
    """Of those large enough to show a shape, the largest on the screen. All are in metres."""
    fit = (np.maximum(radii, least) >= SMALLEST_BODY * pixel) & (radii * MOST_ENLARGED >= least)
    candidates = np.flatnonzero(fit)
    fit[candidates[np.argsort((radii / pixel)[candidates])[:-MOST_BODIES]]] = False
    return fit
