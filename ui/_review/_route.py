"""The way that one agent took, read from a recording a little at a time."""

from copy import copy
from time import monotonic

import numpy as np

from swarm3d._arrays import Floats
from swarm3d.runs._run import Run
from swarm3d.runs._track import rows_of_agent

from .._moment import ROUNDING

EVERY_FRAME_UP_TO = 4000  # agents; of more, a place is read for each second


class Route:
    def __init__(self, agent: int) -> None:
        self.agent = agent
        self.samples = np.zeros((0, 5))  # t, x, y, z, vz
        self.coarse = False
        self._next = 0  # frame

    def unread(self, run: Run) -> range:
        self.coarse = len(run.stage.group_of) > EVERY_FRAME_UP_TO
        stride = max(round(run.scenario.record.fps), 1) if self.coarse else 1
        due, left = run.stage.people["due_s"][self.agent], run.departures.times[self.agent]
        first, end = run.times.searchsorted([due - ROUNDING, left - ROUNDING])
        return range(max(self._next, first), end, stride)

    def known_until(self, run: Run) -> float:
        unread = self.unread(run)
        return float(run.times[unread[0]]) - 2 * ROUNDING if unread else np.inf

    def read(self, run: Run, deadline: float) -> None:
        """At least one frame, and more until the monotonic clock reaches the deadline."""
        unread, found = self.unread(run), [self.samples]
        run = copy(run)  # or it would lose what it has read ahead for the view
        for index in unread:
            for row in rows_of_agent(run, index, self.agent):
                place = row["position"] + run._contents.origin
                found.append(np.array([[run.times[index], *place, row["velocity"][2]]]))
            self._next = index + unread.step
            if monotonic() > deadline:
                break
        self.samples = np.concatenate(found)

    def split(self, time: float) -> tuple[Floats, Floats]:
        """The samples before this time, and those after it."""
        times = self.samples[:, 0]
        return self.samples[times < time - ROUNDING], self.samples[times > time + ROUNDING]


def length_of(samples: Floats, *, on_foot: bool) -> float:
    steps = np.diff(samples, axis=0)
    # A walker's height follows the treads, and would make a stair longer than its slope.
    rises = samples[:-1, 4] * steps[:, 0] if on_foot else steps[:, 3]
    return float(np.hypot(np.hypot(steps[:, 1], steps[:, 2]), rises).sum())
