"""All the pedestrians of a run, stepped together."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from swarm3d._arrays import Ints, Records
from swarm3d._jit import threads
from swarm3d.engine._behaviours import Behaviours
from swarm3d.engine._detours import Detours
from swarm3d.engine._families import keep_together
from swarm3d.engine._footsteps import Ground, look_about, take_places
from swarm3d.engine._frame import Stage
from swarm3d.engine._lattice import Lattice, sample_surface
from swarm3d.engine._listing import Listing
from swarm3d.engine._moves import Mover
from swarm3d.engine._publishing import enter, see_off
from swarm3d.engine._queues import Queues
from swarm3d.engine._sight import Sight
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
_SIGHT_KEPT = 0.4  # s between listings at most, since lines of sight are walked only then


class Surveys(NamedTuple):
    """Of the floor before any event. Every crowd that sets out on it shares them."""

    lattice: Lattice
    by_model: dict[Any, Any]


class Crowd:
    _scene: CrowdScene
    _drift: float  # m: the farthest that anyone has moved since the neighbours were listed
    _age: float  # s since then

    def __init__(
        self,
        walkers: Records,
        sources: Sequence[Source],
        scenario: Scenario,
        ways: Ways,
        timetable: Timetable,
        stage: Stage,
        state: State,
        surveys: Surveys,
    ) -> None:
        self._sources, self._timetable, self._time = sources, timetable, 0.0
        setting = Setting(
            stage.people,
            scenario.seed,
            ways.surface,
            timetable.nodes,
            timetable.routes,
            lambda: self._time,
            surveys.by_model,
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
        self._listing, self._mover, self._revision = Listing(walkers), Mover(len(walkers)), 0
        self._walkers = walkers
        self.publish()
        self._walkers = walkers[:0]
        with threads(1):
            self._take_up_floor(surveys.lattice)
            self._let_in(walkers[state.entered[walkers["id"]]], 0.0)
            self._find_ways(0.0)
        self._see_off(np.zeros(0, np.int64), 0.0)  # compiles it before the run is timed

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
        with threads(1):
            self._take_up_models()

    def announce(self, events: Sequence[Event]) -> None:
        """The floor and the routes change at once. People respond when told to `heed`."""
        self._behaviours.expect([event for event in events if event.group is not None])
        if on_floor := [event for event in events if event.group is None]:
            self._timetable.carry_out(on_floor)

    def heed(self) -> None:
        with threads(1):
            self._find_ways(self._time)

    def courses(self) -> tuple[Timetable, Ints, Ints, Ints]:
        """The routes, and the id, route and node of everyone inside."""
        walkers, inside = self._walkers, self._walkers["exit"] < 0
        ids, routes, nodes = (walkers[key][inside] for key in ("id", "route", "node"))
        return self._timetable, ids, routes, nodes

    def step(self, time: float, dt: float) -> None:
        stale = self._age >= _SIGHT_KEPT - 1e-9 and self._drift > 0
        # Two people who each drift half the margin may have crossed it between them.
        if stale or 2 * self._drift > self._radius - _ALWAYS_LISTED:
            self._list_neighbours()
        self._age += dt
        scene, now = self._scene, self._timetable
        alone = self._behaviours.alone
        turned = not alone and self._detours.step(scene.walkers, dt)
        if self._largest_family:
            keep_together(scene.walkers, scene.bodies, self._people["family"], self._largest_family)
        for tag, model in enumerate(self._behaviours.models):
            model.propose(scene, tag, dt)
        if len(rovers := self._state.rovers):
            skirt_rovers(scene.walkers, scene.nodes, rovers - np.append(self._origin, 0))
        ground = Ground(now.nodes, now.routes, self._boxes, now.usable)
        passes = 0 if alone else _CONTACT_PASSES
        # A family turns its members at every step, and other models may change a body's radius.
        everyone = turned or self._largest_family > 0 or not self._behaviours.all_default
        left, self._drift = self._mover.step(scene, ground, passes, everyone, dt)
        if len(left):
            self._see_off(left, time)
        self._find_ways(time)

    def publish(self) -> None:
        state = self._state
        enter(self._walkers, self._origin, state.positions, state.velocities, state.orientations)

    def _find_ways(self, time: float) -> None:
        self._time = time
        if self._behaviours.catch_up(time):
            self._take_up_models()
        if changed := self._timetable.catch_up(time):
            self._revision += 1
            self._take_up_floor(sample_surface(self._timetable.nodes))
            self._wayfinder.reroute(self._walkers)
            inside = self._walkers[self._walkers["exit"] < 0]
            self._caught[inside["id"][self._timetable.is_in_closed_box(inside["node"])]] = True
        for source in self._sources:
            if len(entering := source.admit(self._walkers, self._timetable.nodes, time)):
                self._let_in(entering, time)
        turned = self._wayfinder.step(self._walkers, time, self._queues)
        if changed or len(turned):
            slots, now = np.arange(len(self._walkers)) if changed else turned, self._timetable
            look_about(self._walkers, self._listing.bodies, now.nodes, now.routes, slots)
            if changed:
                self._list_neighbours()
            else:
                self._look_at_neighbours()

    def _take_up_floor(self, lattice: Lattice) -> None:
        nodes, routes = self._timetable.nodes, self._timetable.routes
        self._detours, self._sight = Detours(routes, lattice), Sight(len(self._people))
        self._queues = Queues(nodes, routes, lattice) if self._wayfinder.minds_queues else None

    def _let_in(self, walkers: Records, time: float) -> None:
        take_places(walkers, self._timetable.nodes, self._timetable.routes)
        ids = walkers["id"]
        self._state.entered[ids] = True
        self._wayfinder.expect(ids, time + self._people["pre_movement_s"][ids])
        self._walkers = np.concatenate([self._walkers, walkers], dtype=walkers.dtype)
        self._take_up_models()

    def _take_up_models(self) -> None:
        self._walkers["model"] = self._behaviours.tag_of[self._walkers["id"]]
        self._list_neighbours()

    def _list_neighbours(self) -> None:
        reach = max(model.reach(self._fastest) for model in self._behaviours.models)
        self._radius = max(reach, _ALWAYS_LISTED + _LEAST_MARGIN)
        self._walkers = self._listing.renew(self._walkers, self._radius)
        self._drift = self._age = 0.0
        lists, now = self._listing, self._timetable
        tables = lists.bodies, lists.neighbours, lists.counts, lists.seen
        self._scene = CrowdScene(self._walkers, *tables, now.nodes, len(now.routes), self._revision)
        self._look_at_neighbours()

    def _look_at_neighbours(self) -> None:
        if not self._behaviours.alone:
            self._sight.look(self._scene)

    def _see_off(self, slots: Ints, time: float) -> None:
        scene, state = self._scene, self._state
        leaving = scene.walkers.take(slots)
        see_off(scene.walkers, scene.bodies, scene.neighbours, scene.counts, slots, self.queued_at)
        enter(leaving, self._origin, state.positions, state.velocities, state.orientations)
        state.left_at[leaving["id"]], state.left_by[leaving["id"]] = time, leaving["exit"]
        self.present -= len(slots)
