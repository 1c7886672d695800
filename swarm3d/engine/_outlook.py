"""Where agents are heading, and by which way. It only looks, and never changes a run."""

import numpy as np

from swarm3d._arrays import Floats, Ints
from swarm3d.engine._crowd import Crowd
from swarm3d.engine._fleet import Fleet
from swarm3d.engine._frame import Stage
from swarm3d.engine._goals import Goals
from swarm3d.engine._timetable import Timetable
from swarm3d.engine._trace import follow_to_ends, trace
from swarm3d.engine._ways import Ways
from swarm3d.models._walkers import WAITING
from swarm3d.world._routes import standing_room

_EVERY = 4  # cells between the points of a way


class Outlook:
    def __init__(self, stage: Stage, ways: Ways | None) -> None:
        self._stage, self._ways = stage, ways
        goals = Goals(stage.goals, len(stage.exits))
        self._sink_of_goal = np.append(np.where(goals.is_sink, goals.sink_index, -1), -1)
        # Where a group has only one route, it is known before they set off.
        self._first_route = np.full(len(stage.group_names), WAITING)
        for group, (_, legs, choices, _) in ways.itineraries.items() if ways else ():
            if legs or len(choices) == 1:
                self._first_route[group] = (legs or choices)[0]
        self._exit_at: dict[int, Ints] = {}  # by route and node: 1 + the exit, or 0 until known

    def forget(self) -> None:
        """The routes have changed."""
        self._exit_at = {}

    def bound_for(self, crowd: Crowd | None, fleet: Fleet | None) -> Ints:
        sinks = np.full(len(self._stage.group_of), -1)
        if fleet is not None:
            ids, goals = fleet.heading_for()
            sinks[ids] = self._sink_of_goal[goals]
        if crowd is not None:
            now, ids, routes, nodes = self._courses(crowd)
            for route in np.flatnonzero(np.bincount(routes[routes >= 0])):
                own = np.flatnonzero(routes == route)
                own = own[np.isfinite(now.routes[route]["remaining"][nodes[own]])]
                sinks[ids[own]] = self._exits(now, int(route), nodes[own])
        return sinks

    def way_ahead(self, crowd: Crowd, agent: int) -> Floats:
        now, ids, routes, nodes = self._courses(crowd)
        (slot,) = np.flatnonzero(ids == agent)
        if self._ways is None or routes[slot] < 0:
            return np.zeros((0, 3))
        passed = trace(now.nodes, now.routes[routes[slot]], int(nodes[slot]))
        return self._ways.surface.points(passed[:0:-_EVERY][::-1])

    def _courses(self, crowd: Crowd) -> tuple[Timetable, Ints, Ints, Ints]:
        now, ids, routes, nodes = crowd.courses()
        first = self._first_route[self._stage.group_of[ids]]
        return now, ids, np.where(routes == WAITING, first, routes), nodes.astype(np.int64)

    def _exits(self, now: Timetable, route: int, nodes: Ints) -> Ints:
        assert self._ways is not None
        if len(usable := np.flatnonzero(now.usable[route])) < 2:
            return np.full(len(nodes), usable[0] if len(usable) else -1)
        if route not in self._exit_at:
            self._exit_at[route] = np.zeros(len(now.nodes), np.int16)
            boxes = list(self._ways.exits.values())
            for k in usable[::-1]:
                self._exit_at[route][standing_room(self._ways.surface, boxes[k])] = k + 1
        follow_to_ends(now.nodes, now.routes[route], nodes, self._exit_at[route])
        return np.asarray(self._exit_at[route][nodes] - 1)
