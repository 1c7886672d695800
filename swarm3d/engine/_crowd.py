"""All the pedestrians of a run, stepped together."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from swarm3d._arrays import Ints, Records
from swarm3d.engine._behaviours import Behaviours
from swarm3d.engine._detours import Detours
from swarm3d.engine._families import keep_together
from swarm3d.engine._footsteps import GONE, arrive, look_about, part, stride, take_places
from swarm3d.engine._frame import Stage
from swarm3d.engine._lattice import sample_surface
from swarm3d.engine._neighbours import count_within, find_neighbours
from swarm3d.engine._queues import Queues
from swarm3d.engine._skirting import skirt_rovers
from swarm3d.engine._sources import Source
from swarm3d.engine._state import State
from swarm3d.engine._timetable import Timetable
from swarm3d.engine._wayfinding import Wayfinder
from swarm3d.engine._ways import Ways
from swarm3d.models._walkers import CrowdScene, Setting
from swarm3d.scenario._events import Event
from swarm3d.scenario._schema import Scenario

_CONTACT_PASSES = 2
_ALWAYS_LISTED = 0.7  # m: a pair this close is never missing from the neighbours
_LEAST_MARGIN = 0.6  # m
_SIGHT_KEPT = 0.4  # s for which a line of sight is not walked again
_QUEUE, _QUEUE_WITHIN = 5, 1.2  # people, and m from one who leaves


class Crowd:
    _scene: CrowdScene
    _drift: float  # m: the farthest that anyone has moved since the neighbours were listed
    _sight_age: float  # s

    def __init__(
        self,
        walkers: Records,
        sources: Sequence[Source],
        scenario: Scenario,
        ways: Ways,
        timetable: Timetable,
        stage: Stage,
        state: State,
    ) -> None:
        self._sources, self._timetable, self._time = sources, timetable, 0.0
        setting = Setting(
            stage.people,
            scenario.seed,
            ways.surface,
            timetable.nodes,
            timetable.routes,
            lambda: self._time,
        )
        self._behaviours = Behaviours(scenario, setting, stage.group_of)
        self._origin, self._boxes, self._state = ways.surface.origin, ways.boxes, state
        self._people, self._caught = stage.people, np.zeros(len(stage.people), bool)
        self._largest_family = int(np.bincount(stage.people["family"])[1:].max(initial=0))
        self._wayfinder = Wayfinder(
            ways.itineraries, timetable.routes, stage.group_of, stage.people["family"]
        )
        self.present = len(walkers)
        self.queued_at = np.zeros(len(self._boxes), int)  # by exit: who left straight from a queue
        self._fastest = float(walkers["speed"].max())
        self._enter(walkers)
        self._walkers = walkers[:0]
        self._let_in(walkers[state.entered[walkers["id"]]], 0.0)
        self._survey_floor()
        self._find_ways(0.0)

    @property
    def awaited(self) -> int:
        """Of those present, how many a source has yet to let in."""
        return sum(source.awaited for source in self._sources)

    def trapped(self) -> Ints:
        return self._wayfinder.trapped(self._walkers)

    def notes(self) -> list[str]:
        caught = int(self._caught.sum())
        note = (
            f"{caught:,} were inside a door or area when it closed, or an obstacle when it "
            "appeared. They were let walk on through it, and are not counted as trapped for that."
        )
        return [note] * bool(caught) + [note for source in self._sources for note in source.notes()]

    def set_params(self, group: str, params: Mapping[str, Any]) -> None:
        self._behaviours.set_params(group, params)
        self._list_neighbours()

    def announce(self, events: Sequence[Event]) -> None:
        """The floor and the routes change at once. People respond when told to `heed`."""
        self._behaviours.expect([event for event in events if event.group is not None])
        if on_floor := [event for event in events if event.group is None]:
            self._timetable.carry_out(on_floor)

    def heed(self) -> None:
        self._find_ways(self._time)

    def courses(self) -> tuple[Timetable, Ints, Ints, Ints]:
        """The routes, and the id, route and node of everyone inside."""
        walkers, inside = self._walkers, self._walkers["exit"] < 0
        ids, routes, nodes = (walkers[key][inside] for key in ("id", "route", "node"))
        return self._timetable, ids, routes, nodes

    def step(self, time: float, dt: float) -> None:
        # Two people who each drift half the margin may have crossed it between them.
        if 2 * self._drift > self._radius - _ALWAYS_LISTED:
            self._list_neighbours()
        scene, now = self._scene, self._timetable
        if self._sight_age >= _SIGHT_KEPT - 1e-9:
            scene.sight[:], self._sight_age = 0, 0.0
        self._sight_age += dt
        if not (alone := self._behaviours.alone):
            self._detours.step(scene.walkers, dt)
        if self._largest_family:
            keep_together(scene.walkers, self._people["family"], self._largest_family)
        for tag, model in enumerate(self._behaviours.models):
            model.propose(scene, tag, dt)
        if len(rovers := self._state.rovers):
            skirt_rovers(scene.walkers, scene.nodes, rovers - np.append(self._origin, 0))
        stride(scene.walkers, scene.nodes, dt)
        for _ in range(0 if alone else _CONTACT_PASSES):
            if not part(scene.walkers, scene.starts, scene.neighbours, scene.nodes, dt):
                break
        left, self._drift = arrive(
            scene.walkers, now.nodes, now.routes, self._boxes, now.usable, dt
        )
        if left:
            self._see_off(time)
        self._find_ways(time)

    def publish(self) -> None:
        self._enter(self._walkers[self._walkers["exit"] < 0])

    def _find_ways(self, time: float) -> None:
        self._time = time
        if self._behaviours.catch_up(time):
            self._list_neighbours()
        if changed := self._timetable.catch_up(time):
            self._survey_floor()
            self._wayfinder.reroute(self._walkers)
            inside = self._walkers[self._walkers["exit"] < 0]
            self._caught[inside["id"][self._timetable.is_in_closed_box(inside["node"])]] = True
        for source in self._sources:
            if len(entering := source.admit(self._walkers, self._timetable.nodes, time)):
                self._let_in(entering, time)
        if self._wayfinder.step(self._walkers, time, self._queues) or changed:
            look_about(self._walkers, self._timetable.nodes, self._timetable.routes)

    def _survey_floor(self) -> None:
        nodes, routes = self._timetable.nodes, self._timetable.routes
        lattice = sample_surface(nodes)
        self._detours = Detours(nodes, routes, lattice)
        self._queues = Queues(nodes, routes, lattice) if self._wayfinder.minds_queues else None

    def _let_in(self, walkers: Records, time: float) -> None:
        take_places(walkers, self._timetable.nodes, self._timetable.routes)
        ids = walkers["id"]
        self._state.entered[ids] = True
        self._wayfinder.expect(ids, time + self._people["pre_movement_s"][ids])
        self._walkers = np.concatenate([self._walkers, walkers], dtype=walkers.dtype)
        self._list_neighbours()

    def _list_neighbours(self) -> None:
        reach = max(model.reach(self._fastest) for model in self._behaviours.models)
        self._radius = max(reach, _ALWAYS_LISTED + _LEAST_MARGIN)
        self._walkers["model"] = self._behaviours.tag_of[self._walkers["id"]]
        inside = np.flatnonzero(self._walkers["exit"] < 0)
        x, y, z = (self._walkers[axis][inside] for axis in "xyz")
        points = np.column_stack([x, y, z] if len(z) and np.ptp(z) > 0.5 else [x, y])
        order, starts, neighbours = find_neighbours(points, self._radius)
        self._walkers = self._walkers.take(inside[order])
        self._walkers["drift_x"] = self._walkers["drift_y"] = self._drift = 0.0
        sight, self._sight_age = np.zeros(len(neighbours), np.int8), 0.0
        nodes, routes = self._timetable.nodes, self._timetable.routes
        self._scene = CrowdScene(self._walkers, starts, neighbours, sight, nodes, len(routes))

    def _see_off(self, time: float) -> None:
        slots = np.flatnonzero(self._walkers["exit"] >= 0)
        slots = slots[self._walkers["x"][slots] < GONE]
        leaving = self._walkers.take(slots)
        self._enter(leaving)
        company = count_within(self._walkers, *self._scene[1:3], slots, _QUEUE_WITHIN)
        np.add.at(self.queued_at, leaving["exit"], company >= _QUEUE)
        self._state.left_at[leaving["id"]] = time
        self._state.left_by[leaving["id"]] = leaving["exit"]
        self._walkers["x"][slots] = GONE
        self.present -= len(slots)

    def _enter(self, walkers: Records) -> None:
        state, ids = self._state, walkers["id"]
        for axis, name in enumerate("xyz"):
            state.positions[ids, axis] = walkers[name] + self._origin[axis]
            state.velocities[ids, axis] = walkers[f"v{name}"]
        half_yaw = np.arctan2(walkers["facing_y"], walkers["facing_x"], dtype=float) / 2
        state.orientations[ids, 2] = np.sin(half_yaw)
        state.orientations[ids, 3] = np.cos(half_yaw)
