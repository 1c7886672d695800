"""The robots' trails, and the grid that gives open space a scale."""

import math

import numpy as np

from swarm3d._arrays import Floats

from .._cast import LEAST_RADII
from .._palette import rgb
from .._trails import Trails
from .._view import Shot
from ._ribbons import Ribbons

GRID_LINES = 14  # to each side of the middle
TRAIL_LIGHT = 0.78  # robots stand out even where many trails lie together
TRAIL_LIFT = 0.3  # radii above the floor, for a rover


class TrailsLayer:
    def __init__(self) -> None:
        self._ribbons = Ribbons()

    def draw(self, shot: Shot, trails: Trails, paints: Floats) -> None:
        """`paints` has a colour for each trail."""
        scenery, ids = shot.scenery, trails.ids
        lines = trails.points.transpose(1, 0, 2) - scenery.centre
        lines[..., 2] += (TRAIL_LIFT * scenery.stage.radii[ids] * ~scenery.cast.flying[ids])[
            :, None
        ]
        # Fainter in a large group, where they would hide the robots themselves.
        weights = scenery.cast.least_radii[ids, None] / LEAST_RADII[0]
        colours = np.empty((*lines.shape[:2], 4))
        colours[..., :3] = TRAIL_LIGHT * paints[:, None]
        colours[..., 3] = (0.3 + 0.45 * weights) * (1 - trails.ages) ** 1.3
        self._ribbons.draw(shot, lines, colours, 0.7 + 0.9 * weights.max())


class GridLayer:
    def __init__(self) -> None:
        self._ribbons = Ribbons()

    def draw(self, shot: Shot, height: float) -> None:
        spacing, centre = grid_spacing(shot), shot.scenery.centre
        middle = np.array(shot.view.camera.target[:2])
        # The lines stay at round coordinates of the user's, so a followed swarm is seen to move.
        nearest = np.round((middle + centre[:2]) / spacing) * spacing - centre[:2]
        ticks = np.arange(-GRID_LINES, GRID_LINES + 1) * spacing
        nodes = np.stack(np.meshgrid(ticks, ticks), axis=2) + nearest
        nodes = np.concatenate([nodes, nodes.transpose(1, 0, 2)])
        outward = np.linalg.norm(nodes - middle, axis=2) / ((GRID_LINES - 1) * spacing)
        colours = np.empty((*outward.shape, 4))
        colours[..., :3], colours[..., 3] = (
            rgb(shot.look.grid),
            0.26 * np.clip(1 - outward**2, 0, 1) ** 2,
        )
        self._ribbons.draw(shot, np.dstack([nodes, np.full(outward.shape, height)]), colours, 1.0)


def grid_spacing(shot: Shot) -> float:
    """Metres: 1, 2 or 5 times a power of ten, to suit the camera's distance."""
    wanted = shot.view.camera.distance / 11
    power = 10.0 ** math.floor(math.log10(wanted))
    return max(step * power for step in (1, 2, 5) if step == 1 or step * power <= wanted)
