"""A run as a film sees it: at evenly spaced times of its own."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from swarm3d._arrays import Floats
from swarm3d.engine._frame import Frame
from swarm3d.runs._rows import between
from swarm3d.runs._run import Run

from .._timelines import ROUNDING


class Resampled(Run):
    """Being a run, it gives counts and trails that belong to exactly these times."""

    def __init__(self, run: Run, times: Floats) -> None:
        super().__init__(run._file, replace(run._contents, times=times), None)
        self._recorded_times, self._recorded = run.times, lru_cache(4)(run.frame)

    def frame(self, index: int) -> Frame:
        time, recorded = float(self.times[index]), self._recorded_times
        last = max(int(recorded.searchsorted(time + ROUNDING)) - 1, 0)
        before = self._recorded(last)
        if last + 1 == len(recorded) or time < before.time + ROUNDING:
            return replace(before, time=time)
        # Whoever leaves before the next frame keeps going as they were until they do.
        blend = between(before, self._recorded(last + 1), time)
        staying = np.searchsorted(before.ids, blend.ids)
        moved: dict[str, Any] = {
            "positions": before.positions + before.velocities * (time - before.time),
            "velocities": before.velocities.copy(),
            "orientations": before.orientations.copy(),
        }
        for name, values in moved.items():
            values[staying] = getattr(blend, name)
        return replace(blend, ids=before.ids, colliding=before.colliding, **moved)
