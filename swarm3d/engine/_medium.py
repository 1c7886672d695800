"""What a group of robots moves through: the air or the ground."""

from typing import NamedTuple, Protocol

import numpy as np

from swarm3d._arrays import Flags, Floats, Ints
from swarm3d.engine._filter import Traffic
from swarm3d.engine._robots import Robots
from swarm3d.scenario._groups import Group


class Spots(NamedTuple):
    """Places in the user's coordinates, each with its node if it is on a surface."""

    points: Floats
    nodes: Ints

    def take(self, indices: Ints) -> "Spots":
        return Spots(self.points.take(indices, axis=0), self.nodes[indices])


def distances(starts: Floats, ends: Floats) -> Floats:
    x, y, z = np.square(ends - starts).T  # `norm` is slow along so short an axis
    return np.asarray(np.sqrt(x + y + z))


class Guidance(NamedTuple):
    aims: Floats  # (m, 3) a point to head for
    remaining: Floats  # (m,) infinite where there is no route
    in_sight: Flags  # (m,) a straight way leads to the goal


class Medium(Protocol):
    on_ground: bool
    too_narrow: str  # what a route needs, and the mend where there is none

    def berths(self, goals: Floats, radii: Floats) -> Spots:
        """For each goal a spot within its radius where the robot fits; NaN where there is none."""

    def locate(self, points: Floats) -> Spots:
        """These points with their nodes, -1 for one that is on no surface."""

    def in_sight(self, starts: Spots, ends: Spots) -> Flags:
        """Whether a straight way leads from each start to its end."""

    def guide(self, robots: Spots, goals: Ints, berths: Spots, charted: Spots) -> Guidance:
        """Lead each robot to its entry of `berths`.

        Where no straight way is open, routes lead to the entry of `charted` instead: where the goal
        was a moment ago, so that they need not be found again at every move of it.
        """

    def place(
        self, group: Group, goals: Spots, taken: Floats, gap: float, seed: tuple[int, ...]
    ) -> tuple[Spots, str]:
        """The group's starts, and a note. A region is filled only where a goal is in reach."""

    def steer(self, robots: Robots, traffic: Traffic, members: Ints, dt: float) -> None: ...

    def move(self, robots: Robots, members: Ints, dt: float) -> None: ...


class Charts:
    """A table with a row for each goal, which holds the route to it once that is asked for."""

    def __init__(self, goals: int, width: int, dtype: np.dtype[np.void]) -> None:
        self.rows = np.empty((goals, width), dtype)  # a row takes memory only once it is written
        self._lead_to = np.full((goals, 3), np.nan)

    def stale(self, goals: Ints, charted: Spots) -> Ints:
        """Those of the goals whose rows the caller must now fill."""
        goals = np.unique(goals)
        goals = goals[(self._lead_to[goals] != charted.points[goals]).any(axis=1)]
        self._lead_to[goals] = charted.points[goals]
        return np.asarray(goals)
