"""All the robots of a run, stepped together."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.spatial.transform import Rotation

from swarm3d._arrays import Flags, Floats, Ints, Records
from swarm3d._errors import SimulationError
from swarm3d.engine._barriers import Barriers
from swarm3d.engine._courtesy import People, mind_people
from swarm3d.engine._embodied import Embodied
from swarm3d.engine._flock import Flock
from swarm3d.engine._goals import Goals
from swarm3d.engine._launch import Launch, moved_lots, substeps_for
from swarm3d.engine._robots import GRAVITY, new_robots
from swarm3d.engine._state import State
from swarm3d.engine._statistics import COLUMNS, swarm_statistics
from swarm3d.engine._traffic import Lookout
from swarm3d.engine._worlds import Worlds
from swarm3d.scenario._events import Event
from swarm3d.scenario._schema import Scenario

_STILL = 0.02  # m/s along each axis
STATISTICS = np.dtype(
    [("t", "<f8"), ("group", "<i4"), ("count", "<i4"), *((c, "<f8") for c in (*COLUMNS, "energy"))]
)


class Fleet:
    def __init__(
        self,
        launches: Sequence[Launch],
        scenario: Scenario,
        worlds: Worlds,
        ids: Ints,
        goals: Goals,
        state: State,
        people_of: Callable[[str | None], People] | None,
    ) -> None:
        self._ids, self._goals, self._state, self._people_of = ids, goals, state, people_of
        self._robots = robots = new_robots(len(ids))
        self.present = len(ids)
        counts = [len(launch.first_targets) for launch in launches]
        self._flocks = [
            Flock(launch, scenario, robots, int(first), goals, worlds, self._positions_of)
            for launch, first in zip(launches, np.cumsum([0, *counts]), strict=False)
        ]
        self._keep = np.repeat([launch.limits.keep for launch in launches], counts)
        self._substeps = self._most_substeps = 0
        self._pace(scenario.dt)
        self._worlds, self._safety, self._dt = worlds, scenario.safety, scenario.dt
        self._barriers = Barriers(scenario)
        kinds = ["robots", "surfaces", *["people"] * (people_of is not None)]
        self._too_near = {kind: np.zeros(len(ids), bool) for kind in kinds}
        self._violations = dict.fromkeys(self._too_near, 0)
        # With bodies, `_robots` is only their plan. What is shown and judged is `_actual`.
        self._bodies, self._actual = None, robots
        if scenario.physics.backend == "pybullet":
            poses = attitudes(robots.lean, robots.yaw)
            geometry = worlds.site(self._barriers.solid).for_robots
            self._bodies = Embodied(geometry, self._flocks, robots, ids, poses)
            self._actual = self._bodies.actual

    def step(self, time: float, dt: float) -> None:
        dt /= self._substeps
        for left in range(self._substeps - 1, -1, -1):
            if self.present:
                self._substep(time - left * dt, dt)

    def publish(self) -> None:
        self._enter(np.flatnonzero(self._robots.present))

    def stands_still(self) -> bool:
        return bool(np.abs(self._actual.velocity[self._robots.present]).max(initial=0) < _STILL)

    def move_goal(self, goal: int, position: Floats) -> None:
        for flock in self._flocks:
            flock.accept_goal(goal, position)
        self._review(goal, position)

    def heed(self, events: Sequence[Event]) -> None:
        """The goals have been moved already."""
        for event in events:
            if event.goal is not None:
                self._review(self._goals.names.index(event.goal), np.array(event.position, float))
            for flock in self._flocks:
                if event.group == flock.launch.group.name:
                    flock.change(event)
        self._pace(self._dt)
        if self._bodies is None and self._barriers.follow(events):
            for flock in self._flocks:
                flock.medium.change(self._barriers.solid, flock.rows)
                flock.look_again()
            self._worlds.keep_only({key for f in self._flocks for key in f.medium.in_use()})

    def heading_for(self) -> tuple[Ints, Ints]:
        """The ids of those present, and the present goal of each or -1."""
        rows = np.concatenate([flock.rows for flock in self._flocks])
        return self._ids[rows], np.concatenate([flock.heading_for() for flock in self._flocks])

    def way_ahead(self, agent: int) -> Floats:
        row = int(np.searchsorted(self._ids, agent))
        return next(flock for flock in self._flocks if row in flock.rows).way_ahead(row)

    def _review(self, goal: int, position: Floats) -> None:
        launches = [flock.launch for flock in self._flocks]
        moved = moved_lots(launches, self._goals, goal, position)
        for flock, lots in zip(self._flocks, moved, strict=True):
            if goal in flock.launch.goals:
                flock.review_goal(lots)

    def summary(self, time: float) -> dict[str, Any]:
        notes = [note for flock in self._flocks for note in flock.notes()]
        if (most := self._most_substeps) > 1:
            notes.append(f"For a stable result, robots took {most} steps in each dt.")
        physical = {}
        if self._bodies is not None:
            physical, notes = self._bodies.summary(), notes + self._bodies.notes()
        arrived = {
            f.launch.group.name: f.at_goal(time) for f in self._flocks if len(f.launch.goals)
        }
        return {
            "violations": dict(self._violations),
            "at_goal": arrived,
            **physical,
            "notes": notes,
        }

    def statistics(self, time: float) -> Records:
        """A STATISTICS row for each group that has a robot left."""
        rows = []
        for flock in self._flocks:
            if len(flock.rows):
                scene = replace(
                    flock.scene(time, review=False),
                    positions=self._actual.position[flock.rows],
                    velocities=self._actual.velocity[flock.rows],
                )
                figures = swarm_statistics(scene.positions, scene.velocities)
                rows.append(
                    (time, flock.launch.index, len(flock.rows), *figures, flock.model.energy(scene))
                )
        return np.array(rows, STATISTICS)

    def _substep(self, time: float, dt: float) -> None:
        robots, flocks = self._robots, [flock for flock in self._flocks if len(flock.rows)]
        for flock in flocks:
            flock.propose(time - dt, dt)
            self._require_finite(flock, time - dt)
        self._mind_people(flocks)
        traffic = self._lookout.traffic()
        for flock in flocks:
            flock.medium.steer(robots, traffic, flock.rows, dt)
        actual, before = self._actual, self._actual.position.copy()
        for flock in flocks:
            flock.medium.move(robots, flock.rows, dt)
        if self._bodies is not None:
            self._bodies.follow(time, dt)
        for flock in flocks:
            sunk, sinks = flock.arrive(time, before, actual.position)
            if len(sunk):
                self._enter(sunk)
                if self._bodies is not None:
                    self._bodies.remove(sunk)
                self._state.left_at[self._ids[sunk]] = time
                self._state.left_by[self._ids[sunk]] = sinks
                self.present -= len(sunk)
                self._state.rovers = np.zeros((0, 4))
        self._count("robots", (self._bodies or self._lookout).overlapping())
        self._count("surfaces", self._clearances() < self._keep - 1e-6)

    def _clearances(self) -> Floats:
        clearances = self._actual.clearance
        for flock in self._flocks:
            clearances = flock.medium.with_barriers(clearances)
        return clearances

    def _pace(self, dt: float) -> None:
        needed = max(substeps_for(f.model, f.launch.group.name, dt) for f in self._flocks)
        if needed != self._substeps:
            speed = max(flock.launch.limits.speed for flock in self._flocks)
            acceleration = max(flock.launch.limits.acceleration for flock in self._flocks)
            self._lookout = Lookout(self._robots, speed, acceleration, dt / needed)
            self._substeps, self._most_substeps = needed, max(needed, self._most_substeps)

    def _count(self, kind: str, too_near: Flags) -> None:
        self._violations[kind] += int(np.count_nonzero(too_near & ~self._too_near[kind]))
        self._too_near[kind] = too_near

    def _mind_people(self, flocks: list[Flock]) -> None:
        if self._people_of is None:
            return
        people, too_near = self._people_of(None), np.zeros(len(self._ids), bool)
        rovers = [np.zeros(0, int)]
        for flock in flocks:
            on_ground = flock.launch.medium.on_ground
            margin = self._safety.rover_people if on_ground else self._safety.people
            too_near[flock.rows] = mind_people(
                self._robots,
                flock.rows,
                people,
                self._worlds.site(self._barriers.solid).solids,
                flock.launch.limits,
                margin,
                on_ground,
            )
            rovers += [flock.rows] * on_ground
        rows = np.concatenate(rovers)
        self._state.rovers = np.column_stack(
            [self._actual.position[rows], self._actual.radius[rows]]
        )
        self._count("people", too_near)

    def _require_finite(self, flock: Flock, time: float) -> None:
        if not -1e100 < self._robots.wanted.min() <= self._robots.wanted.max() < 1e100:
            row = np.flatnonzero(~(np.abs(self._robots.wanted) < 1e100).all(axis=1))[0]
            raise SimulationError(
                f"agent {self._ids[row]} of group '{flock.launch.group.name}' has no finite "
                f"velocity at {time:g} s. Check the model's `params`, or lower `dt`."
            )

    def _positions_of(self, name: str) -> Floats:
        for flock in self._flocks:
            if flock.launch.group.name == name:
                return self._robots.position[flock.rows]
        return np.zeros((0, 3)) if self._people_of is None else self._people_of(name).positions

    def _enter(self, rows: Ints) -> None:
        robots, state, ids = self._actual, self._state, self._ids[rows]
        state.positions[ids], state.velocities[ids] = robots.position[rows], robots.velocity[rows]
        if self._bodies is None:
            state.orientations[ids] = attitudes(robots.lean[rows], robots.yaw[rows])
            touching = self._clearances()[rows] < robots.radius[rows]
        else:
            state.orientations[ids] = self._bodies.attitudes(rows)
            touching = self._bodies.touching(rows)
        state.colliding[ids] = self._too_near["robots"][rows] | touching


def attitudes(lean: Floats, yaw: Floats) -> Floats:
    """Quaternions with +Z along the thrust or the floor's normal, and +X at this yaw."""
    if not len(yaw):
        return np.zeros((0, 4))
    up = lean + np.array([0, 0, GRAVITY])
    up[:, 2] = np.maximum(up[:, 2], 0.1)  # a plan beyond free fall is for the check to refuse
    up /= np.linalg.norm(up, axis=1, keepdims=True)
    front = np.cross(np.column_stack([-np.sin(yaw), np.cos(yaw), np.zeros(len(yaw))]), up)
    front /= np.linalg.norm(front, axis=1, keepdims=True)
    frames = np.stack([front, np.cross(up, front), up], axis=2)
    return np.asarray(Rotation.from_matrix(frames).as_quat(canonical=True))
