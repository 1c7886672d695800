"""The building: sketched while the camera moves, then refined a little each frame, and kept."""

from collections.abc import Callable, Hashable, Iterator
from time import perf_counter
from typing import Any

import numpy as np
from vispy import gloo

from .._scenery import Scenery
from .._view import Shot
from ._budget import Budget
from ._building_mesh import BuildingMesh
from ._building_passes import JITTERS, Passes
from ._keepsake import Keepsake, is_software

FEWEST_FACES = 2000
# A larger building is given longer, or too much of it would be missing from the sketch.
FACES, SKETCH_TIMES = (12_000, 80_000, 450_000), (0.010, 0.017, 0.045)  # s
REFINING_TIME = 0.008  # s in a frame, after which no further piece is begun
SHOWN_PASSES = (0, 1, 4)  # and the last


class BuildingLayer:
    def __init__(self, scenery: Scenery) -> None:
        self._passes, self._keepsake = Passes(), Keepsake()
        self._budgets = [Budget(60_000, least=FEWEST_FACES, most=10**9) for _ in ("solid", "glass")]
        self._software: bool | None = None
        self.load(scenery)

    def load(self, scenery: Scenery) -> None:
        self._faces = len(scenery.triangles)
        self._mesh = BuildingMesh(scenery) if self._faces else None
        self._passes.load(self._mesh)
        self._view: Hashable = None
        self._kept: Hashable = None
        self._work: Iterator[bool] = iter(())
        self._midway = False  # through a pass
        self._done, self._most = 0, len(JITTERS) if self._faces else 0

    @property
    def polished(self) -> bool:
        return self._view is not None and self._done == self._most

    def draw(self, shot: Shot, polish: int, paint: Callable[[bool], None], motif: Hashable) -> None:
        """Fill the surface's colours and depths.

        `paint` adds what is kept with the building, and is told whether this is a sketch. It is
        called again when `motif` changes.
        """
        if self._software is None:
            self._software = is_software()
        if moved := (view := self._view_of(shot)) != self._view:
            self._view, self._kept, self._done, self._midway = view, None, 0, False
            self._work = self._passes.refine(shot)
        budget = self._budgets[shot.view.see_through]
        if polish > 1:
            self._refine(polish + 1, np.inf)
        elif moved and not self._software and budget.amount > 2 * self._faces:
            self._refine(1, np.inf)
        elif polish and not moved:
            self._refine(self._done + 1, REFINING_TIME)

        if self._kept == (self._stage(polish), motif):
            self._keepsake.restore()
            return
        if self._done:
            self._refine(self._done + self._midway, np.inf)  # or its depths would be half drawn
            self._passes.show(shot)
        else:
            self._sketch(shot, budget)
        paint(not self._done)
        # A moving camera would never use the copy.
        if (polish or not moved) and self._keepsake.keep(shot.size):
            self._kept = self._stage(polish), motif

    def _stage(self, polish: int) -> int:
        """The last pass that is worth showing."""
        if polish > 1 or self.polished:
            return self._done
        return max(count for count in SHOWN_PASSES if count <= self._done)

    def _view_of(self, shot: Shot) -> Hashable:
        """All that the picture depends on. The backdrop alone is the same from every side."""
        view: list[Any] = [shot.size, shot.view.light]
        if self._faces:
            view += [shot.transform.tobytes(), shot.scale, shot.floor, shot.cut]
        return (*view, shot.view.see_through)

    def _refine(self, passes: int, seconds: float) -> None:
        stop = perf_counter() + seconds
        while self._done < min(passes, self._most) and perf_counter() < stop:
            self._midway = not next(self._work)
            self._done += not self._midway
            if seconds < np.inf:
                gloo.finish()

    def _sketch(self, shot: Shot, budget: Budget) -> None:
        self._passes.clear(shot)
        if self._mesh is None:
            return
        choice = self._mesh.sketch(shot, budget.amount)
        allowed = float(np.interp(self._faces, FACES, SKETCH_TIMES))
        with budget.spending(min(budget.amount, 3 * self._faces), allowed):
            self._passes.sketch(shot, choice)
