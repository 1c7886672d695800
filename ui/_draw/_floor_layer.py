"""What is painted on the building: the section through its walls, and the overlays."""

from collections.abc import Hashable

import numpy as np

from swarm3d._arrays import Floats

from .._atlas import Chart, Part
from .._density import Density, DensityGauge
from .._palette import DENSITY_COLOURS, NO_ROUTE, WALKABLE, rgb
from .._scenery import Scenery
from .._section import section_fill, section_lines
from .._view import Shot
from ._flats import Flats
from ._ribbons import Ribbons
from ._shader import TINT

SECTION, INK = "#4d586c", "#151922"
QUICK_SECTION, LARGEST_SECTION = 400, 6000  # lines whose walls are filled in a draft, and at all


class SectionLayer:
    def __init__(self) -> None:
        self._fill, self._ribbons = Flats(), Ribbons()
        self._cut: tuple[Scenery, float] | None = None
        self._lines: Floats = np.zeros((0, 2, 3))
        self._filled: Hashable = None

    def draw(self, shot: Shot, *, draft: bool) -> None:
        if shot.view.cut is None:
            return
        triangles = shot.scenery.triangles
        if not (self._cut and self._cut[0].triangles is triangles and self._cut[1] == shot.cut):
            self._cut, self._filled = (shot.scenery, shot.cut), None
            self._lines = section_lines(triangles, shot.cut - 0.001)
        colour = (*rgb(shot.look.muted), 0.6) if shot.view.see_through else (*rgb(SECTION), 1.0)
        most = QUICK_SECTION if draft and self._filled is None else LARGEST_SECTION
        if self._filled != colour and len(self._lines) <= most:
            self._fill.load(section_fill(self._lines), colour)
            self._filled = colour
        if self._filled == colour:
            self._fill.draw(shot, TINT)
        if not draft or len(self._lines) <= QUICK_SECTION:
            colours = np.broadcast_to(
                colour if shot.view.see_through else (*rgb(INK), 1), (len(self._lines), 2, 4)
            )
            self._ribbons.draw(shot, self._lines, colours, 1.2)


class OverlayLayer:
    def __init__(self) -> None:
        self._flats: dict[tuple[Part, bool], Flats] = {}
        self._loaded: dict[tuple[Part, bool], Hashable] = {}
        self._tiles = Flats()
        self._tiled: Hashable = None
        self._density: Density | None = None

    def draw(self, shot: Shot, chart: Chart, *, draft: bool) -> None:
        glass = shot.view.see_through
        colours = {
            "walkable": (*rgb(WALKABLE), 0.3 if glass else 0.62),
            "no_route": (*rgb(NO_ROUTE), 0.5 if glass else 0.8),
            "arrows": (*rgb(shot.look.ink if glass else INK), 0.7),
        }
        for part, patches in chart.parts.items():
            if (key := (part, draft)) not in self._flats:
                self._flats[key] = Flats(striped=part == "no_route")
            if self._loaded.get(key) != (wanted := (chart, colours[part], shot.floor, shot.cut)):
                corners = patches.rough if draft else patches.fine
                self._flats[key].load(corners[shot.shows(corners[:, 0, 2])], colours[part])
                self._loaded[key] = wanted
            self._flats[key].draw(shot, TINT)

    def draw_density(self, shot: Shot, gauge: DensityGauge, density: Density) -> None:
        wanted = (shot.floor, shot.cut, shot.look)
        if density is not self._density or self._tiled != wanted:
            self._density, self._tiled = density, wanted
            cells = np.flatnonzero(density.cell_levels >= 0)
            tiles = gauge.tiles(cells)
            colours = np.array([(*rgb(shot.look.toned(c)), 0.9) for c in DENSITY_COLOURS])
            shown = shot.shows(tiles[:, 0, 2])
            self._tiles.load(tiles[shown], colours[density.cell_levels[cells[shown]]])
        self._tiles.draw(shot, TINT)
