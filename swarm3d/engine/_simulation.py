"""The step loop that the window, the commands and the Python API all drive."""

import math
from dataclasses import replace
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from swarm3d import _jit
from swarm3d._arrays import Flags, Floats, Ints, Records
from swarm3d._errors import InputError, SimulationError, suggest
from swarm3d._progress import Progress, silent
from swarm3d.engine._agenda import Agenda
from swarm3d.engine._ascending import gather
from swarm3d.engine._barriers import barriers_at_first
from swarm3d.engine._courtesy import People
from swarm3d.engine._crowd import Crowd
from swarm3d.engine._event_checks import check_events, with_event
from swarm3d.engine._fleet import STATISTICS, Fleet
from swarm3d.engine._frame import PERSON, Departures, Frame, Stage
from swarm3d.engine._goals import Goals
from swarm3d.engine._launch import prepare_launches
from swarm3d.engine._muster import muster
from swarm3d.engine._outlook import Outlook
from swarm3d.engine._restoring import plain_parts, restore
from swarm3d.engine._site import Site
from swarm3d.engine._snapshot import Snapshot, capture
from swarm3d.engine._state import State, Team
from swarm3d.engine._summary import (
    event_notes,
    head_count,
    people_notes,
    queue_notes,
    refuge_notes,
    whereabouts,
)
from swarm3d.engine._throttle import Throttle
from swarm3d.engine._ways import boxes_of
from swarm3d.engine._worlds import Worlds
from swarm3d.scenario._events import Event, in_words
from swarm3d.scenario._files import blaming
from swarm3d.scenario._schema import Scenario

_OF_THE_MACHINE = {"_began", "_threads", "_throttles"}
_NOT_STATE = _OF_THE_MACHINE | {"_site", "_scenario", "_notes", "_agenda", "_outlook"}
_REST = 3.0  # s for which robots must stand still to end a run


class Simulation:
    """A scenario in motion.

    Making one reads the building, finds its floors and routes and places the agents, and raises
    `InputError` if that cannot be done. `threads` limits the cores used, not the result.
    """

    def __init__(
        self, scenario: Scenario, *, threads: int | None = None, progress: Progress = silent
    ) -> None:
        if not isinstance(scenario, Scenario):
            raise InputError("a Simulation needs a Scenario. Get one from `load_scenario`.")
        if threads is not None and threads < 1:
            raise InputError(f"threads: is {threads}, but must be 1 or more.")
        self._began = perf_counter()
        self._scenario, self._threads = scenario, threads or _jit.core_count()
        with blaming(scenario._source), _jit.threads(self._threads):
            self._site = site = Site(scenario, progress)
            self._prepare(site, progress)
            # A trial step compiles the kernels, so that the first real one is like any other.
            progress("Preparing the engine", None)
            self.reset()
            self.step()
            self.reset()
        site.progress = silent  # the caller's is for loading only

    def _prepare(self, site: Site, progress: Progress) -> None:
        scenario, groups = self._scenario, self._scenario.groups
        counts, radii = np.zeros(len(groups), int), np.zeros(len(groups))
        self._muster, people, self._notes = None, np.zeros((0, 3)), list(site.geometry.notes)
        if any(group.kind == "pedestrian" for group in groups):
            self._muster = crowd = muster(scenario, site, progress)
            people = np.column_stack([crowd.walkers[axis] for axis in "xyz"])
            people = (people + crowd.ways.surface.origin)[crowd.people["due_s"] == 0]
            counts += np.bincount(crowd.group_of, minlength=len(groups))
            radii[crowd.group_of] = crowd.walkers["radius"].astype(float).round(6)
            for k, width in crowd.widths.items():
                radii[k] = max(radii[k], width / 2)
            self._notes += crowd.notes + people_notes(scenario, crowd.models)
        self._launches = prepare_launches(scenario, site, people)
        self._worlds = Worlds(site, barriers_at_first(scenario))
        check_events(scenario, site, self._launches, self._worlds)
        for launch in self._launches:
            counts[launch.index], radii[launch.index] = (
                len(launch.first_targets),
                launch.limits.radius,
            )
        self._notes += [launch.note for launch in self._launches if launch.note]
        if not counts.any():
            raise InputError("groups: every group is empty. Give one a `count` of 1 or more.")
        self._stage = Stage(
            name=scenario.name,
            geometry=site.geometry,
            exits=site.exits,
            goals=tuple(scenario.goals),
            group_names=tuple(group.name for group in groups),
            group_kinds=tuple(group.kind for group in groups),
            group_of=np.repeat(np.arange(len(groups)), counts),
            radii=np.repeat(radii, counts),
            people=np.zeros(counts.sum(), PERSON),
            places=boxes_of(scenario),
        )
        if self._muster is not None:
            self._stage.people[self._stage.is_kind("pedestrian")] = self._muster.people

    def reset(self) -> None:
        """Go back to time zero. The run of `scenario` follows, with what `apply` added to it."""
        stage = self._stage
        self._state, self._goals = State(len(stage.group_of)), Goals(stage.goals, len(stage.exits))
        self._steps = self._agent_steps = self._still_steps = 0
        self._stepping_s, self._published = 0.0, False
        self._teams: list[Team] = []
        self._fleet = None
        self._crowd: Crowd | None = None
        self._changes: list[str] = []
        walking = stage.is_kind("pedestrian")
        if self._muster is not None and walking.any():
            self._crowd = replace(self._muster, scenario=self._scenario).set_out(stage, self._state)
            self._teams.append(self._crowd)
        if self._launches:
            ids, goals = np.flatnonzero(~walking), self._goals
            people = self._people_of if walking.any() else None
            with _jit.threads(self._threads):
                self._fleet = Fleet(
                    self._launches, self._scenario, self._worlds, ids, goals, self._state, people
                )
            self._teams.append(self._fleet)
        self._throttles = [Throttle() for _ in self._teams]
        self._agenda = Agenda(self._scenario, self._crowd, self._fleet, self._goals)
        self._outlook = Outlook(stage, self._muster.ways if self._muster else None)
        self._announce()

    def step(self) -> None:
        """Advance by `dt`. Does nothing once the run has finished."""
        if self.finished:
            return
        began = perf_counter()
        self._agenda.heed(self._threads)
        self._steps, self._published = self._steps + 1, False
        self._agent_steps -= self._crowd.awaited if self._crowd else 0
        for team, throttle in zip(self._teams, self._throttles, strict=True):
            if team.present:
                self._agent_steps += team.present
                with throttle.threads(self._threads, team.present):
                    team.step(self.time, self.dt)
        self._still_steps = self._still_steps + 1 if self._may_end_at_rest() else 0
        self._announce()
        self._stepping_s += perf_counter() - began

    def apply(self, **keys: Any) -> Event:
        """Make a change now. The keys are those of an event, without `time`.

        The event joins `scenario`, whose run is this one again. If it is refused with
        `InputError`, nothing has changed.
        """
        if self.finished:
            raise InputError("the run has ended, so nothing can change in it. Reset it first.")
        with _jit.threads(self._threads):
            self._scenario = with_event(
                self._scenario, self.time, keys, self._site, self._launches, self._worlds
            )
        self._agenda.take_up(self._scenario)
        self._announce()
        return self._scenario.events[-1]

    def move_goal(self, name: str, position: ArrayLike) -> None:
        """From now on the goal rests here. Raises `InputError` if its robots do not fit there."""
        if name not in self._goals.names:
            raise InputError(f"there is no goal '{name}'. {suggest(name, self._goals.names)}")
        point, index = np.array(position, float), self._goals.names.index(name)
        if point.shape != (3,) or not np.abs(point).max() <= 1e9:
            raise InputError(f"goals.{name}: a position is three finite numbers.")
        if self._fleet is not None:
            self._fleet.move_goal(index, point)
        self._goals.put(index, point)

    def set_params(self, group: str, **params: Any) -> None:
        """From now on these parameters of a group of people's model have these values."""
        if self._crowd is None:
            raise InputError("only the models of people can be changed, and there are none here.")
        self._crowd.set_params(group, params)
        self._changes.append(f"At {self.time:g} s, group '{group}' was given {params}.")

    @property
    def scenario(self) -> Scenario:
        return self._scenario

    @property
    def stage(self) -> Stage:
        """What does not change: the building, the exits, and each agent's group."""
        return self._stage

    @property
    def dt(self) -> float:
        return self._scenario.dt

    @property
    def time(self) -> float:
        return round(self._steps * self.dt, 9)

    @property
    def finished(self) -> bool:
        """Whether nobody is left, the time limit is reached, or `end_at_rest` has ended it."""
        last_step = max(math.ceil(self._scenario.duration / self.dt - 1e-6), 1)
        nobody = not any(team.present for team in self._teams)
        return self._steps >= last_step or nobody or self._rested

    @property
    def positions(self) -> Floats:
        """(n, 3) by id, a copy. An agent that has left stays where it left."""
        return self._current().positions.copy()

    @property
    def velocities(self) -> Floats:
        """(n, 3) by id, a copy. Zero for an agent that has left."""
        return np.where(self.present[:, None], self._current().velocities, 0.0)

    @property
    def present(self) -> Flags:
        """(n,) by id: who has entered and not left."""
        return self._state.entered & (self._state.left_by < 0)

    @property
    def departures(self) -> Departures:
        return Departures(times=self._state.left_at.copy(), exits=self._state.left_by.copy())

    def frame(self) -> Frame:
        """The agents that are present now."""
        state, ids = self._current(), np.flatnonzero(self.present)
        return Frame(
            time=self.time,
            ids=ids,
            positions=gather(state.positions, ids),
            velocities=gather(state.velocities, ids),
            orientations=gather(state.orientations, ids),
            colliding=gather(state.colliding, ids),
            goals=self._agenda.goal_positions(self.time),
        )

    def statistics(self) -> Records:
        """The swarm statistics now: a structured array with a row for each group of robots."""
        if self._fleet is None:
            return np.zeros(0, STATISTICS)
        with _jit.threads(self._threads):
            return self._fleet.statistics(self.time)

    def summary(self) -> dict[str, Any]:
        """What `summary.json` would hold now; its status is "running" until the run finishes."""
        counts, ids = head_count(self._stage, self.departures), np.flatnonzero(self.present)
        ending = "at_rest" if self._rested else "time_limit"
        status = ending if counts["remaining"] else "complete"
        trapped = self._crowd.trapped() if self._crowd else ids[:0]
        seen = event_notes(self._scenario) + refuge_notes(self._scenario, counts["exits"])
        if self._crowd is not None:
            seen += self._crowd.notes()
            seen += queue_notes(counts["exits"], self._crowd.queued_at, self._scenario.preset)
        robots = self._fleet.summary(self.time) if self._fleet is not None else {"notes": []}
        return {
            "name": self._scenario.name,
            "seed": self._scenario.seed,
            "preset": self._scenario.preset,
            "walking_models": self._muster.models if self._muster else {},
            "status": status if self.finished else "running",
            **counts,
            "simulated_s": self.time,
            "dt": self.dt,
            "agent_steps": self._agent_steps,
            "stepping_s": self._stepping_s,
            "wall_s": perf_counter() - self._began,
            "remaining_at": whereabouts(self._stage, ids, self._current().positions[ids]),
            "trapped": len(trapped),
            "trapped_at": whereabouts(self._stage, trapped, self._current().positions[trapped]),
            "trapped_ids": trapped.tolist(),
            "not_entered": self._crowd.awaited if self._crowd else 0,
            "unreachable_m2": round(self._muster.unreachable_m2, 1) if self._muster else 0.0,
            "events": [
                {"time": event.time, "what": in_words(event)} for event in self._agenda.past
            ],
            **robots,
            "notes": self._notes + self._changes + seen + robots["notes"],
        }

    @property
    def _rested(self) -> bool:
        return self._still_steps * self.dt >= _REST - 1e-9

    def _may_end_at_rest(self) -> bool:
        return (
            self._scenario.end_at_rest
            and not (self._crowd and self._crowd.present)
            and not self._goals.any_moves
            and self._fleet is not None
            and self._fleet.stands_still()
            and self._agenda.is_done_since(self.time - self.dt)
        )

    def _bound_for(self) -> Ints:
        """(n,) by id: the index into the stage's sinks of where each is heading, or -1."""
        return self._outlook.bound_for(self._crowd, self._fleet)

    def _way_ahead(self, agent: int) -> Floats:
        """(k, 3) from where the agent is to its exit, waypoint or goal. Empty if it is absent."""
        if not self.present[agent]:
            return np.zeros((0, 3))
        if self._fleet is not None and not self._stage.is_kind("pedestrian")[agent]:
            with _jit.threads(self._threads):
                return self._fleet.way_ahead(agent)
        assert self._crowd is not None
        way = self._outlook.way_ahead(self._crowd, agent)
        return np.vstack([self._current().positions[agent], way])

    def _announce(self) -> None:
        due = self._agenda.due(self.time)
        if not self.finished and self._agenda.announce(due, self._threads):
            self._outlook.forget()

    def _snapshot(self) -> Snapshot:
        """Raises `CannotCaptureError` with physical bodies or a user's model."""
        counts = {"announced": self._agenda.announced, "heeded": self._agenda.heeded}
        return capture(self._changing() | counts, self._fixed())

    def _restore(self, snapshot: Snapshot) -> None:
        """At time zero. If it raises `CannotCaptureError`, call `reset`."""
        # The floor and the routes are large, and follow from the events.
        self._agenda.announce(plain_parts(snapshot).get("announced", 0), self._threads)
        state = restore(snapshot, self._changing(), self._fixed())
        self._agenda.heeded = state.get("heeded", 0)
        vars(self).update({key: state.get(key) for key in self._changing()})
        self._announce()

    def _changing(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key not in _NOT_STATE}

    def _fixed(self) -> dict[str, Any]:
        floor = self._crowd.courses()[0] if self._crowd else None
        fixed = {"scenario": self._scenario, "groups": self._scenario.groups}
        parts = self._stage, self._muster, self._launches, self._worlds
        return {**fixed, "floor": (floor.nodes, floor.routes) if floor else (), "parts": parts}

    def _people_of(self, group: str | None) -> People:
        """The pedestrians that are present, of one group or of all."""
        self._teams[0].publish()
        stage, chosen = self._stage, self._stage.is_kind("pedestrian") & self.present
        if group is not None:
            chosen &= stage.group_of == stage.group_names.index(group)
        return People(self._state.positions[chosen], self._state.velocities[chosen])

    def _current(self) -> State:
        if not self._published:
            for team in self._teams:
                team.publish()
            for agent in np.flatnonzero(~np.isfinite(self._state.positions))[:1] // 3:
                group = self._stage.group_names[self._stage.group_of[agent]]
                raise SimulationError(
                    f"agent {agent} of group '{group}' has no finite position at {self.time:g} s."
                )
            self._published = True
        return self._state
