"""How crowded the floor is at one moment, by the measure that the report's maps use."""

from typing import NamedTuple

import numpy as np

from swarm3d._arrays import Flags, Floats, Ints
from swarm3d.analysis._cells import NEARBY_M2, divide
from swarm3d.analysis._crowding import levels_of
from swarm3d.analysis._floor import Floor
from swarm3d.engine._frame import Frame
from swarm3d.world._grid import CELL
from swarm3d.world._surface import Surface

from ._floor_patches import LIFT


class Density(NamedTuple):
    frame: Frame
    ids: Ints  # (m,) of its people
    of_people: Floats  # (m,) persons/m2; NaN for anyone who is off the floor
    cell_levels: Ints  # Fruin's, from 0 for A
    levels: Ints  # of the people, or -1

    def levels_of(self, ids: Ints) -> Ints:
        """For the agents of a frame that may be a little later."""
        by_id = np.full(max(ids.max(initial=0), self.ids.max(initial=0)) + 1, -1)
        by_id[self.ids] = self.levels
        return by_id[ids]


class DensityGauge:
    def __init__(self, surface: Surface, walkable: Flags, centre: Floats) -> None:
        self._floor = Floor(surface=surface, walkable=walkable, levels=np.zeros(1), names=("",))
        self._cells = cells = divide(self._floor)
        self._floor_m2 = np.minimum(cells.nearby @ cells.areas, NEARBY_M2)
        self._spread = cells.nearby.T.tocsr()
        self._boxes = self._extents() + (surface.origin - centre).astype(np.float32)
        self.latest: Density | None = None

    def read(self, frame: Frame, walking: Flags) -> Density:
        """`walking` is by id. This runs a kernel: Qt's thread looks at `latest` instead."""
        if (latest := self.latest) is not None and latest.frame is frame:
            return latest
        people = walking[frame.ids]
        where = self._cells.of_node[self._floor.nodes_under(frame.positions[people])]
        reach = self._spread[where[where >= 0]]
        densities = np.bincount(reach.indices, reach.data, len(self._floor_m2)) / self._floor_m2
        used, levels = np.flatnonzero(densities), np.full(len(densities) + 1, -1)
        levels[used] = levels_of(densities[used], self._cells.stairs[used])
        own = np.append(densities, np.nan)[where]
        latest = Density(frame, frame.ids[people], own, levels[:-1], levels[where])
        self.latest = latest
        return latest

    def tiles(self, cells: Ints) -> Floats:
        """(n, 4, 3) corners, about the scenery's centre."""
        corners = [[0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]]
        return np.asarray(self._boxes[cells][:, corners, [0, 1, 2]])

    def _extents(self) -> Floats:
        """(c, 2, 3) a box round each cell."""
        own, count = np.flatnonzero(self._floor.walkable), len(self._floor_m2)
        low, high = np.full((2, 3, count), [[[np.inf]], [[-np.inf]]], np.float32)
        cell_of = self._cells.of_node[own]
        for axis, name in enumerate(("column", "row", "height")):
            values = self._floor.surface.nodes[name][own].astype(np.float32)
            np.minimum.at(low[axis], cell_of, values)
            np.maximum.at(high[axis], cell_of, values)
        boxes = np.stack([low.T, high.T + np.array([1, 1, LIFT])], axis=1) * [CELL, CELL, 1]
        return np.asarray(boxes, np.float32)
