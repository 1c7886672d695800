"""Where a scenario's goals are at any time, and how much room its sinks have left."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from swarm3d._arrays import Floats
from swarm3d.scenario._events import Event
from swarm3d.scenario._scenery import Goal

_INSTANT = 1e-3  # s over which a goal's velocity is taken


class Goals:
    def __init__(self, goals: Sequence[Goal], first_sink: int = 0) -> None:
        self.names = tuple(goal.name for goal in goals)
        self.radii = np.array([goal.radius for goal in goals], float)
        self.is_sink = np.array([goal.sink for goal in goals], bool)
        self.sink_index = first_sink + np.cumsum(self.is_sink) - 1  # into the stage's sinks
        self.room = np.array([goal.capacity or np.inf for goal in goals], float)
        self._resting = np.array([goal.position for goal in goals], float).reshape(-1, 3)
        self._moving = {k: goal for k, goal in enumerate(goals) if goal.path or goal.orbit}

    @property
    def any_moves(self) -> bool:
        return bool(self._moving)

    def positions(self, time: float) -> Floats:
        positions = self._resting.copy()
        for k, goal in self._moving.items():
            positions[k] = position_at(goal, time)
        return positions

    def velocities(self, time: float) -> Floats:
        velocities = np.zeros_like(self._resting)
        for k, goal in self._moving.items():
            velocities[k] = (
                position_at(goal, time + _INSTANT) - position_at(goal, time)
            ) / _INSTANT
        return velocities

    def put(self, index: int, position: Floats) -> None:
        """From now on the goal rests here."""
        self._moving.pop(index, None)
        self._resting[index] = position


def after_events(positions: Floats, names: Sequence[str], events: Iterable[Event]) -> Floats:
    """The goals' positions, once these events have moved some of them."""
    for event in events:
        if event.goal in names:
            positions[names.index(event.goal)] = event.position
    return positions


def position_at(goal: Goal, time: float) -> Floats:
    if goal.orbit is not None:
        (x, y, z), (centre_x, centre_y, _) = goal.position, goal.orbit.centre
        turn = 2 * math.pi * time / goal.orbit.period
        arm = complex(x - centre_x, y - centre_y) * complex(math.cos(turn), math.sin(turn))
        return np.array([centre_x + arm.real, centre_y + arm.imag, z])
    corners = np.array([goal.position, *(goal.path or []), *[goal.position] * goal.loop], float)
    along = np.cumsum([0, *np.linalg.norm(np.diff(corners, axis=0), axis=1)])
    travelled = time * (goal.speed or 0)
    if goal.loop and along[-1] > 0:
        travelled %= along[-1]
    return np.array([np.interp(travelled, along, corners[:, axis]) for axis in range(3)])
