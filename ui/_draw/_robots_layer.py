"""Robots: bodies for the nearest, markers for the rest, and a sphere on a collision."""

import numpy as np

from swarm3d._arrays import Flags, Floats
from swarm3d.engine._frame import Frame

from .._palette import rgb
from .._view import Shot
from . import _robot_shaders as glsl
from ._bubbles import Bubbles
from ._budget import Budget
from ._cards import Cards
from ._shader import SOFT_EDGED, Shader

MOST_BODIES, FEWEST_BODIES = 1500, 30
BODIES_TIME = 0.008  # s in a frame
LARGE_SWARM = 400
SMALLEST_BODY = 6.0  # logical pixels of radius, as drawn
MOST_ENLARGED = 4.0  # times its true size; a robot that is smaller still becomes a marker
MARKER_SHARE = 0.85  # of a body's least radius: a solid marker weighs more
HALO = 1.45  # radii
FARTHEST_LIGHT = 0.55  # on the far side of a large swarm, which gives it depth


class RobotsLayer:
    def __init__(self) -> None:
        self._markers = Shader(glsl.MARKER, glsl.MARKER_SHAPE)
        self._drones, self._rovers = Cards(glsl.BODY, glsl.DRONE), Cards(glsl.BODY, glsl.ROVER)
        self._halos = Bubbles()
        self._budget = Budget(400, least=FEWEST_BODIES, most=MOST_BODIES)

    def draw(self, shot: Shot, frame: Frame, paints: Floats, *, hurried: bool) -> None:
        cast, positions = shot.scenery.cast, frame.positions - shot.scenery.centre
        pixels, depths = shot.project(positions)
        true_radii = shot.scenery.stage.radii[frame.ids]
        ahead = depths > shot.depth_range[0]
        metres = np.where(ahead, depths, 1.0) / shot.focal  # to a pixel
        least = cast.least_radii[frame.ids] * shot.scale * metres
        reach = (HALO * np.maximum(true_radii, least) / metres)[:, None]
        on_screen = ((pixels > -reach) & (pixels < shot.size + reach)).all(axis=1)
        shown = np.flatnonzero(ahead & on_screen & shot.shows(positions[:, 2]))
        if not len(shown):
            return
        shown = shown[np.argsort(-depths[shown])]  # far to near, for the soft edges
        ids, true_radii, least = frame.ids[shown], true_radii[shown], least[shown]

        most = self._budget.amount if hurried else MOST_BODIES
        bodied = _with_bodies(true_radii, least, metres[shown] * shot.scale, most)
        radii = np.maximum(true_radii, least * np.where(bodied, 1.0, MARKER_SHARE))
        flying, centres = cast.flying[ids], positions[shown]
        centres[:, 2] += np.where(flying, 0.0, glsl.ROVER_MIDDLE * radii)
        colours = paints[shown]
        if len(ids) > LARGE_SWARM:
            haze = np.array(rgb(shot.look.horizon))
            colours = haze + (colours - haze) * np.linspace(FARTHEST_LIGHT, 1, len(ids))[:, None]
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
        with self._budget.spending(int(bodied.sum()) * hurried, BODIES_TIME):
            self._rovers.draw(shot, SOFT_EDGED, **of(bodied & ~flying))
            self._drones.draw(shot, SOFT_EDGED, **of(bodied & flying))
        colliding, halo = frame.colliding[shown], np.append(rgb(shot.look.ink), 0.95)
        self._halos.draw(shot, centres[colliding], HALO * radii[colliding], halo)


def _with_bodies(radii: Floats, least: Floats, pixel: Floats, most: int) -> Flags:
    """Of those large enough to show a shape, the largest on the screen. All are in metres."""
    fit = (np.maximum(radii, least) >= SMALLEST_BODY * pixel) & (radii * MOST_ENLARGED >= least)
    candidates = np.flatnonzero(fit)
    fit[candidates[np.argsort((radii / pixel)[candidates])[:-most]]] = False
    return fit
