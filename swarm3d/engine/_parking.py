"""Places round a goal for robots to stop at, one each."""

import math

import numpy as np
from scipy.spatial import cKDTree

from swarm3d._arrays import Floats, Ints
from swarm3d._errors import InputError
from swarm3d.engine._medium import Medium, Spots

_AISLE = 0.3  # m beyond two bodies' widths, so that one can pass between two that are parked
_OFFERED = 12  # places tried for each robot
_APPROACH = 1.5  # m outside the furthest place at which a robot chooses one


def lay_out(medium: Medium, berth: Spots, count: int, radius: float, others: Floats) -> Spots:
    """The nearest places on a level honeycomb that are in sight of the goal and clear of others."""
    spacing, rings = 4 * radius + _AISLE, math.ceil(math.sqrt(_OFFERED * count / 3)) + 2
    a, b = np.mgrid[-rings : rings + 1, -rings : rings + 1].reshape(2, -1)
    offsets = spacing * np.column_stack([a + b / 2, b * math.sqrt(0.75), np.zeros(len(a))])
    points = (
        berth.points + offsets[np.argsort(np.linalg.norm(offsets, axis=1).round(6), kind="stable")]
    )
    points = points[cKDTree(others).query(points)[0] > 0.99 * spacing]
    places = medium.berths(points, np.full(len(points), 0.01))
    places = places.take(np.flatnonzero(~np.isnan(places.points[:, 0])))
    places = places.take(
        np.flatnonzero(medium.in_sight(berth.take(np.zeros(len(places.points), int)), places))
    )
    if len(places.points) < count:
        raise InputError(
            f"there is room to park {len(places.points)} of {count} robots. Move it into the open."
        )
    return places.take(np.arange(count))


class Lot:
    def __init__(self, places: Spots, medium: Medium) -> None:
        self._places, self._medium = places, medium
        self._free = np.ones(len(places.points), bool)
        self._reach = np.linalg.norm(places.points - places.points[0], axis=1).max() + _APPROACH

    def give_up(self, places: Floats) -> None:
        self._free |= (self._places.points[:, None] == places).all(axis=2).any(axis=1)

    def admit(self, robots: Spots) -> tuple[Ints, Floats]:
        """Which of the robots take a place now, and where."""
        points, admitted, chosen = self._places.points, [], []
        distances = np.linalg.norm(robots.points - points[0], axis=1)
        for robot in np.flatnonzero(distances < self._reach):
            # The furthest first, so that those who follow need not get past.
            free = np.flatnonzero(self._free)
            free = free[
                np.argsort(
                    -np.linalg.norm(points[free] - robots.points[robot], axis=1), kind="stable"
                )
            ]
            seen = self._medium.in_sight(
                robots.take(np.full(len(free), robot)), self._places.take(free)
            )
            for place in free[seen][:1]:
                self._free[place] = False
                admitted.append(robot)
                chosen.append(place)
        return np.array(admitted, int), points[np.array(chosen, int)]
